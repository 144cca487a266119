//! The scheduling literature's instances: job shops as OR-Library and Taillard write them, and flexible job
//! shops (`.fjs`). All start with the numbers of jobs and of machines.

use itertools::Itertools;

use crate::{
    error::{Result, bad_input, refuse},
    model::{MachineId, Operation, Plant, Time, check_amount},
};

/// How many lines of description may come first.
const PREAMBLE: usize = 8;

/// For each step, the machines that can do it, by the file's own numbers, and their times.
type Job = Vec<Vec<(usize, f64)>>;

/// The plant and the name of its format, or `None` if the text is no such instance.
pub(super) fn read(text: &str, is_named_flexible: bool) -> Option<Result<(Plant, &'static str)>> {
    let numbers = |line: &str| line.split_whitespace().map(str::parse).try_collect::<f64, Vec<_>, _>().ok();
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    let mut lines = lines.filter(|line| !line.is_empty());
    let first = lines.by_ref().take(PREAMBLE).find_map(numbers)?;
    let (jobs, machines) = (whole(*first.first()?)?, whole(*first.get(1)?)?);
    // Taillard heads his two tables with a word each, and OR-Library draws a line between instances.
    let is_heading =
        |line: &&str| ["times", "machines"].contains(&line.trim_end_matches(':').to_lowercase().as_str());
    let mut body = lines.filter(|line| !is_heading(line) && !line.starts_with('+'));
    let rows = body.take_while_ref(|line| numbers(line).is_some()).filter_map(numbers).collect_vec();
    let numbered = |jobs: &Vec<Job>| first_number(jobs, machines).is_some();
    let classic = || {
        let as_pairs = (rows.len() == jobs).then(|| rows.iter().map(|row| pairs(row)).collect()).flatten();
        as_pairs
            .or_else(|| two_tables(&rows, jobs, machines))
            .filter(numbered)
            .zip(Some("a job-shop instance"))
    };
    let flexible = || flexible(&rows, jobs).filter(numbered).zip(Some("a flexible job-shop instance"));
    let found = match (is_named_flexible, first.len()) {
        (true, _) => flexible(),
        (false, 3) => flexible().or_else(classic),
        (false, _) => classic().or_else(flexible),
    };
    let Some((found, format)) = found.filter(|_| jobs > 0) else {
        return is_named_flexible.then(|| {
            Err(bad_input!(
                "the lines do not give {jobs} jobs on {machines} machines; each needs its number of steps, and each step its number of machines and then pairs of machine and time"
            ))
        });
    };
    Some(match body.next() {
        Some(more) if !more.eq_ignore_ascii_case("eof") => {
            Err(bad_input!("\"{more}\" follows {format}; keep one instance in a file"))
        }
        _ => plant(&found, machines).map(|plant| (plant, format)),
    })
}

fn whole(number: f64) -> Option<usize> {
    (f64::from(number as u32) == number).then_some(number as usize)
}

/// A machine and its time for each step. Short routes may be padded with -1.
fn pairs(row: &[f64]) -> Option<Job> {
    let (pairs, []) = row.as_chunks() else { return None };
    let steps = pairs.iter().filter(|&&[machine, _]| machine != -1.0);
    steps.map(|&[machine, time]| Some(vec![(whole(machine)?, time)])).collect()
}

/// A row of times for each job, then a row of machines for each.
fn two_tables(rows: &[Vec<f64>], jobs: usize, machines: usize) -> Option<Vec<Job>> {
    let fits = rows.len() == 2 * jobs && rows.iter().all(|row| row.len() == machines);
    let (times, routes) = rows.split_at_checked(jobs).filter(|_| fits)?;
    let job = |(route, times): (&Vec<f64>, &Vec<f64>)| {
        route.iter().zip(times).map(|(&machine, &time)| Some(vec![(whole(machine)?, time)])).collect()
    };
    routes.iter().zip(times).map(job).collect()
}

/// Line ends do not matter here, since every list starts with its length.
fn flexible(rows: &[Vec<f64>], jobs: usize) -> Option<Vec<Job>> {
    let mut numbers = rows.iter().flatten().copied();
    let mut next = || numbers.next();
    let mut all = Vec::new();
    for _ in 0..jobs {
        let mut job = Job::new();
        for _ in 0..whole(next()?)? {
            let choices = whole(next()?).filter(|&choices| choices > 0)?;
            job.push((0..choices).map(|_| Some((whole(next()?)?, next()?))).collect::<Option<_>>()?);
        }
        all.push(job);
    }
    next().is_none().then_some(all)
}

/// Whether the machines are numbered from 0 or from 1; `None` if neither fits.
fn first_number(jobs: &[Job], machines: usize) -> Option<usize> {
    let (least, most) = jobs.iter().flatten().flatten().map(|choice| choice.0).minmax().into_option()?;
    Some(least.min(1)).filter(|first| most < first + machines)
}

fn plant(jobs: &[Job], machines: usize) -> Result<Plant> {
    let mut plant = Plant::blank(machines, jobs.len())?;
    let first = first_number(jobs, machines).unwrap_or(0);
    for (part, job) in plant.parts.iter_mut().zip(jobs) {
        for step in job {
            if step.len() > machines {
                refuse!("a step of {} lists more machines than there are", part.name);
            }
            let operation = |&(machine, run): &(usize, f64)| {
                let time = Time { run: check_amount("a time", run)?, setup: 0.0 };
                Ok(Operation { machine: MachineId::new(machine - first), time })
            };
            part.route.push(step.iter().map(operation).collect::<Result<Vec<_>>>()?);
        }
        part.ordered = !job.is_empty();
    }
    plant.check_size()?;
    Ok(plant)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn routes(text: &str) -> String {
        let (plant, _) = read(text, false).unwrap().unwrap();
        let step = |operation: Operation| {
            format!("{}@{}", plant.machines[operation.machine].name, operation.time.run)
        };
        let routes = plant
            .parts
            .iter()
            .map(|part| part.route.steps().map(|each| each.map(step).join("/")).join(" > "));
        routes.collect_vec().join(" | ")
    }

    #[test]
    fn job_shops_in_each_custom() {
        for text in [
            "# from 0\n2 2\n1 5 0 3\n0 4 1 6",
            "2 2\n2 5 1 3\n1 4 2 6 -1 -1",
            "++++\n instance x\n++++\n A 2x2 instance\n 2 2\n 1 5 0 3\n 0 4 1 6\n++++",
            "Nb of jobs, Nb of Machines, Time seed\n2 2 840 398 12 11\nTimes\n5 3\n4 6\nMachines\n2 1\n1 2",
        ] {
            assert_eq!(routes(text), "M2@5 > M1@3 | M1@4 > M2@6", "{text}");
        }
    }

    #[test]
    fn flexible_job_shops_with_or_without_their_third_number() {
        for text in ["2\t3\t1.5\n2 2 1 4 2 6 1 3 5\n1 1 2 7", "2 3\n2 2 0 4 1 6\n1 2 5\n1 1 1 7"] {
            assert_eq!(routes(text), "M1@4/M2@6 > M3@5 | M2@7", "{text}");
        }
        assert!(read("2 3 1.5\n2 2 1 4", true).unwrap().is_err());
    }

    #[test]
    fn tables_of_numbers_are_left_alone() {
        for text in ["1 0 1\n1 1 0", "Part Op WC\n1 10 3\n1 20 4\n2 10 3", "2 3\n1 1 2"] {
            assert!(read(text, false).is_none(), "{text}");
        }
    }
}
