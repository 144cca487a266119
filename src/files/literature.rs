//! The literature's text format, and its `.sol` answer.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::{
    error::{Result, bad_input, refuse},
    model::{CellId, Cells, Hosts, MachineId, PartId, Plant, check_size},
};

/// The numbered lines that say something, without comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
    (1..).zip(uncommented).filter(|(_, line)| !line.is_empty())
}

pub(super) fn looks_like(text: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let first = lines(text).next().and_then(|(_, line)| line.split_whitespace().collect_tuple());
    // A matrix with two numbered columns starts the same way, but goes on with a name.
    let goes_on = lines(text).nth(1).is_none_or(|(_, line)| line.starts_with(|c: char| c.is_ascii_digit()));
    goes_on && first.is_some_and(|(machines, parts)| is_number(machines) && is_number(parts))
}

fn numbers(line: &str) -> impl Iterator<Item = Result<usize>> {
    line.split_whitespace().map(|word| {
        word.parse().map_err(|_| bad_input!("\"{word}\" is not a whole number within the limits"))
    })
}

pub(super) fn read(text: &str) -> Result<Plant> {
    let mut lines = lines(text);
    let (number, first) = lines.next().unwrap_or_default();
    let blank = || match numbers(first).collect::<Result<Vec<usize>>>()?[..] {
        [machines @ (1..), parts @ (1..)] => Plant::blank(machines, parts),
        _ => Err(bad_input!("the first line must give the numbers of machines and parts, each 1 or more")),
    };
    let mut plant = blank().map_err(|error| error.at(format!("line {number}")))?;
    let mut seen = vec![false; plant.machines.len()];
    let mut operations = 0;
    for (number, line) in lines {
        read_machine(line, &mut plant, &mut seen, &mut operations)
            .map_err(|error| error.at(format!("line {number}")))?;
    }
    if let Some(missing) = seen.iter().position(|&seen| !seen) {
        refuse!("machine {} of {} has no line; is the file cut short?", missing + 1, seen.len());
    }
    Ok(plant)
}

fn read_machine(line: &str, plant: &mut Plant, seen: &mut [bool], operations: &mut usize) -> Result<()> {
    let within = |kind: &str, number: usize, count: usize| {
        let index = number.checked_sub(1).filter(|&index| index < count);
        index.ok_or_else(|| {
            bad_input!("there is no {kind} {number}: the first line numbers them 1 to {count}")
        })
    };
    let mut numbers = numbers(line);
    let machine = MachineId::new(within("machine", numbers.next().unwrap_or(Ok(0))?, seen.len())?);
    if std::mem::replace(&mut seen[machine.index()], true) {
        refuse!("machine {} has a line already", machine.index() + 1);
    }
    for number in numbers {
        let part = PartId::new(within("part", number?, plant.parts.len())?);
        if plant.parts[part].steps().last() != Some(&machine) {
            *operations += 1;
            check_size(0, 0, *operations)?;
            plant.parts[part].route.push([machine.into()]);
        }
    }
    Ok(())
}

pub(super) fn write(plant: &Plant) -> String {
    let mut rows = (1..=plant.machines.len()).map(|machine| vec![machine]).collect_vec();
    for (id, part) in plant.parts.iter_enumerated() {
        part.steps().iter().unique().for_each(|machine| rows[machine.index()].push(id.index() + 1));
    }
    let rows = rows.iter().map(|row| row.iter().join(" ")).join("\n");
    format!("{} {}\n{rows}\n", plant.machines.len(), plant.parts.len())
}

/// One for each machine or part in turn, or pairs such as `3_1` or `m3_1` in any order: item 3 is in cell 1.
fn cell_numbers(line: &str) -> Result<Vec<usize>> {
    if !line.contains('_') {
        return numbers(line).try_collect();
    }
    let pair = |word: &str| {
        let (item, cell) = word.trim_start_matches(char::is_alphabetic).split_once('_')?;
        item.parse::<u32>().ok().zip(cell.parse::<usize>().ok())
    };
    let pairs = line.split_whitespace().map(|word| {
        pair(word).ok_or_else(|| bad_input!("\"{word}\" is no pair of a number and its cell, such as 3_1"))
    });
    let pairs = pairs.try_collect::<_, Vec<_>, _>()?.into_iter().sorted().collect_vec();
    let first = pairs.first().map_or(1, |pair| pair.0.min(1));
    match (first..).zip(&pairs).find(|(expected, pair)| *expected != pair.0) {
        Some((expected, pair)) if pair.0 < expected => refuse!("number {} has two cells", pair.0),
        Some((expected, _)) => refuse!("number {expected} has no cell"),
        None => Ok(pairs.into_iter().map(|pair| pair.1).collect()),
    }
}

pub(super) fn read_sol(text: &str, plant: &Plant) -> Result<Cells> {
    let Some((machines, parts)) = lines(text).collect_tuple() else {
        refuse!("a .sol file has two lines: each machine's cell number, then each part's");
    };
    let labels = |(number, line): (usize, &str), wanted: usize| {
        let labels = cell_numbers(line).map_err(|error| error.at(format!("line {number}")))?;
        if labels.len() != wanted {
            refuse!("line {number} has {} cell numbers, but {wanted} are needed", labels.len());
        }
        Ok(labels)
    };
    let machines = labels(machines, plant.cell_machines().count())?;
    let parts = labels(parts, plant.parts.len())?;
    let mut cells = Cells::default();
    let numbers = machines.iter().chain(&parts).copied().sorted().dedup().collect_vec();
    Cells::check_count(numbers.len())?;
    let ids: BTreeMap<usize, CellId> = numbers.into_iter().map(|number| (number, cells.add())).collect();
    plant
        .cell_machines()
        .zip(&machines)
        .for_each(|(machine, number)| cells[ids[number]].machines.push(machine));
    plant.parts.indices().zip(&parts).for_each(|(part, number)| cells[ids[number]].parts.push(part));
    Ok(cells)
}

pub(super) fn write_sol(plant: &Plant, cells: &Cells) -> Result<String> {
    let hosts = Hosts::new(plant, cells);
    let number = |machine: MachineId| match hosts.of(machine) {
        [cell] => Ok(cell.index() + 1),
        _ => Err(bad_input!(
            ".sol cannot hold {}, which stands in several cells; write .toml or .csv",
            plant.machines[machine].name
        )),
    };
    let machines: Vec<usize> = plant.cell_machines().map(number).try_collect()?;
    Ok(format!(
        "{}\n{}\n",
        machines.iter().join(" "),
        cells.homes(plant).iter().map(|cell| cell.index() + 1).join(" ")
    ))
}
