//! Finds a grouping that meets the constraints, or says which of them collide.

use itertools::Itertools;

use super::{Packing, Rules};
use crate::{
    error::{Error, Result, refuse},
    methods::{Control, criterion::Criterion, random::Random},
    model::{Problem, Side},
    text::count,
};

/// The cell of each unit in some grouping that keeps the rules.
pub(in crate::methods) fn first_grouping(
    problem: &Problem,
    rules: &Rules,
    control: &Control,
) -> Result<Vec<usize>> {
    check_limits(problem, rules.machines())?;
    let names = problem.names(Side::Machines);
    let listed = |rows: &[usize]| rows.iter().map(|&row| &names[row]).join(", ");
    if let Some(conflict) = conflict_of_lists(rules, &listed) {
        return Err(Error::Infeasible(conflict));
    }
    match pack_any(rules, usize::MAX, control) {
        Packing::Found(cells) => Ok(cells),
        Packing::GaveUp => Err(Error::NoneFound),
        Packing::Impossible => {
            let core = needed_lists(rules, control);
            let together = core.together.iter().map(|list| format!("{} together", listed(list)));
            let wanted =
                together.chain(core.apart.iter().map(|list| format!("{} apart", listed(list)))).join(" and ");
            let span = |(low, high): (usize, usize)| {
                if low == high { low.to_string() } else { format!("{low} to {high}") }
            };
            let cells = span(rules.counts.clone().into_inner());
            let sizes = span(rules.sizes.clone().into_inner());
            Err(Error::Infeasible(format!("no {cells} cells of {sizes} machines keep {wanted}")))
        }
    }
}

/// Tries every cell count with growing patience, so that one hard count cannot hide an easy one.
fn pack_any(rules: &Rules, most_patience: usize, control: &Control) -> Packing {
    let mut random = Random::new(0, 0);
    let no_target = vec![usize::MAX; rules.units.len()];
    let mut open: Vec<usize> = rules.counts.clone().filter(|&cells| cells <= rules.units.len()).collect();
    let mut patience = 100_usize;
    while !open.is_empty() {
        for cells in std::mem::take(&mut open) {
            match rules.pack(cells, &no_target, patience, &mut random, control) {
                Packing::Impossible => {}
                Packing::GaveUp if control.stopped() || patience > most_patience => return Packing::GaveUp,
                Packing::GaveUp => open.push(cells),
                found @ Packing::Found(_) => return found,
            }
        }
        patience = patience.saturating_mul(4);
    }
    Packing::Impossible
}

/// Drops each together and apart list without which the rules are still impossible.
fn needed_lists(rules: &Rules, control: &Control) -> Rules {
    let mut core = rules.clone();
    for index in (0..rules.together.len() + rules.apart.len()).rev() {
        let mut together = core.together.clone();
        let mut apart = core.apart.clone();
        match index.checked_sub(rules.together.len()) {
            Some(index) => apart.remove(index),
            None => together.remove(index),
        };
        let looser = core.with_lists(together, apart);
        if pack_any(&looser, 10_000, control) == Packing::Impossible {
            core = looser;
        }
    }
    core
}

/// Refuses limits that this many machines cannot meet, and under moves or flow the lack of any.
pub(in crate::methods) fn check_limits(problem: &Problem, machines: usize) -> Result<()> {
    if Criterion::of(problem) == Criterion::Moves && problem.constraints.allow_one_cell(&problem.plant) {
        let why = if problem.objective.weighs_lead_time() {
            "always win under flow, with the fewest trips and no split queue"
        } else {
            "have no moves"
        };
        refuse!(
            "one big cell would {why}: set a limit, the number of cells (--cells) or their size (--max-machines)"
        );
    }
    conflict_of_limits(problem, &Rules::limits_only(problem, machines))
        .map_or(Ok(()), |conflict| Err(Error::Infeasible(conflict)))
}

fn conflict_of_limits(problem: &Problem, rules: &Rules) -> Option<String> {
    if !rules.counts.is_empty() {
        return None;
    }
    let constraints = &problem.constraints;
    let machines = rules.machines();
    let (least, most) = rules.sizes.clone().into_inner();
    let fewest_cells = *rules.counts.start();
    let parts = problem.matrix.columns.len();
    let all = count(machines, "machine");
    let cells = |cells: usize| count(cells, "cell");
    Some(match (constraints.cells, constraints.max_cells) {
        (Some(exactly), Some(limit)) if exactly > limit => {
            format!("exactly {} are more than at most {limit}", cells(exactly))
        }
        _ if least > machines => {
            format!("a cell needs at least {least} machines, but the plant has {machines}")
        }
        _ if least > most => format!("a cell cannot have at least {least} and at most {most} machines"),
        (Some(limit), _) | (_, Some(limit)) if limit.saturating_mul(most) < machines => {
            format!("{all} do not fit into {} of at most {most}", cells(limit))
        }
        (Some(exactly), _) if exactly.saturating_mul(least) > machines => {
            format!("{all} cannot fill {} with at least {least} each", cells(exactly))
        }
        _ if rules.needs_both && fewest_cells > parts => {
            format!(
                "{} each need a part, but the plant has {parts}; allow residual cells",
                cells(fewest_cells)
            )
        }
        _ => format!("{all} do not divide into cells of {least} to {most}"),
    })
}

fn conflict_of_lists(rules: &Rules, listed: &impl Fn(&[usize]) -> String) -> Option<String> {
    for list in &rules.apart {
        if let Some((&a, &b)) =
            list.iter().tuple_combinations().find(|&(&a, &b)| rules.unit_of[a] == rules.unit_of[b])
        {
            let unit = listed(&rules.units[rules.unit_of[a]]);
            return Some(format!("{} must be apart, but {unit} must be together", listed(&[a, b])));
        }
        if list.len() > *rules.counts.end() {
            let cells = count(*rules.counts.end(), "cell");
            return Some(format!("{} must all be apart, but there can be only {cells}", listed(list)));
        }
    }
    let most = *rules.sizes.end();
    let too_large = rules.units.iter().find(|unit| unit.len() > most)?;
    Some(format!("{} must be together, but a cell holds at most {most}", listed(too_large)))
}
