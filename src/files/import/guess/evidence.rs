//! What a plant is like, measured on a table's rows: the facts that an assignment of roles is scored by.

use itertools::Itertools;

use super::profile::{Groups, Share, Values, codes_in};
use crate::files::import::values::numbers;

/// The routings that visit more than one machine.
pub fn travelling(routings: &Groups, machine: &Values) -> Share {
    let travels = |rows: &Vec<usize>| !rows.iter().filter_map(|&row| machine.code(row)).all_equal();
    routings.0.iter().map(travels).collect()
}

/// The visits to a machine that another routing visits too.
pub fn recurring(routings: &Groups, machine: &Values) -> Share {
    let visits = routings.0.iter().flat_map(|rows| codes_in(rows, machine)).collect_vec();
    let mut visitors = vec![0_usize; machine.count()];
    visits.iter().for_each(|&code| visitors[code as usize] += 1);
    visits.iter().map(|&code| visitors[code as usize] > 1).collect()
}

/// The routings that do not keep coming back to their machines, as those of a whole family taken together would.
pub fn direct(routings: &Groups, machine: &Values) -> Share {
    routings.longer().map(|rows| 2 * codes_in(rows, machine).len() > rows.len()).collect()
}

/// Of the orders that are not their part's first, those that use the same machines as the one before.
pub fn agreeing(orders: &Groups, part: &Values, machine: &Values) -> Share {
    let mut last = vec![None; part.count()];
    let agrees = |rows: &Vec<usize>| {
        let machines = codes_in(rows, machine);
        let earlier = last[part.code(rows[0])? as usize].replace(machines.clone())?;
        Some(earlier == machines)
    };
    orders.0.iter().filter_map(agrees).collect()
}

/// The operation numbers of each routing.
pub struct Numbering(Vec<Vec<(f64, usize)>>);

impl Numbering {
    pub fn of(routings: &Groups, operation: &Values) -> Self {
        let numbers = operation.entries().map(|entry| numbers::operation(entry.value)).collect_vec();
        let numbered = |rows: &[usize]| {
            let steps = rows.iter().filter_map(|&row| Some((numbers[operation.code(row)? as usize]?, row)));
            steps.sorted_by(|a, b| a.0.total_cmp(&b.0)).collect_vec()
        };
        Self(routings.longer().map(numbered).filter(|steps| steps.len() > 1).collect())
    }

    /// The routings that use no number twice.
    pub fn unrepeated(&self) -> Share {
        self.0.iter().map(|steps| steps.windows(2).all(|pair| pair[0].0 < pair[1].0)).collect()
    }

    /// The routings in which a number determines the machine.
    pub fn unambiguous(&self, machine: &Values) -> Share {
        let agree = |pair: &[(f64, usize)]| {
            pair[0].0 < pair[1].0 || machine.code(pair[0].1) == machine.code(pair[1].1)
        };
        self.0.iter().map(|steps| steps.windows(2).all(agree)).collect()
    }

    /// The routings that count as most do, from the same first number in the same steps. Minutes do not.
    pub fn regular(&self) -> Share {
        let starts = self.0.iter().map(|steps| {
            let mut numbers = steps.iter().map(|step| step.0).dedup().peekable();
            let first = *numbers.peek()?;
            let rise = numbers.tuple_windows().map(|(a, b)| b - a).all_equal_value().ok()?;
            ([1.0, 5.0, 10.0, 100.0].contains(&rise) && first <= 10.0 * rise)
                .then_some([first, rise].map(f64::to_bits))
        });
        Share { holds: starts.flatten().counts().into_values().max().unwrap_or(0), of: self.0.len() }
    }

    /// Whether chance could hardly have given regular numbers: there are many, or they go up in fives or tens.
    pub fn is_telling(&self) -> bool {
        let is_round = || self.0.iter().flatten().all(|step| step.0 % 5.0 == 0.0);
        let is_exact = || {
            self.0.iter().flatten().count() >= 14
                && self.regular().at_least(0.9)
                && self.unrepeated().at_least(0.9)
        };
        self.0.len() > 1 && (is_round() || is_exact())
    }

    /// The machines of one routing after another, in the order of the numbers.
    pub fn visits(&self, machine: &Values) -> impl Iterator<Item = Option<u32>> {
        self.0.iter().flatten().map(|step| machine.code(step.1))
    }

    /// Whether the plant would be the same without the numbers.
    pub fn is_idle(&self, machine: &Values) -> bool {
        let in_file = self.0.iter().flat_map(|steps| steps.iter().map(|step| step.1).sorted_unstable());
        self.visits(machine).eq(in_file.map(|row| machine.code(row))) && !self.unrepeated().below(1.0)
    }

    pub fn follows_file(&self) -> bool {
        self.0.iter().all(|steps| steps.is_sorted_by_key(|step| step.1))
    }
}
