//! Branch and price. Where prices cannot close a branch, Ryan-Foster branching puts two machines together or apart.

use itertools::Itertools;
use ndarray::Array2;

use super::{
    cpu::Cpu,
    direct::Direct,
    incumbent::Incumbent,
    master::Column,
    relaxation::{Relaxation, Verdict},
};
use crate::{
    methods::{Control, criterion::Criterion, rules::Rules, search::Space},
    model::{Labels, Problem},
};

/// Beyond these, pricing could not finish a useful round, so no proof is tried.
pub(super) const MOST_MACHINES: usize = 256;
const MOST_CLASSES: usize = 20_000;
/// What direct search may spend before the first branch. It doubles as the tree does.
const DIRECT_WORK: usize = 1_000_000;

pub(super) struct Proof {
    pub incumbent: Incumbent,
    /// A proven limit on the objective.
    pub limit: f64,
    open: Vec<Relaxation>,
    branches: usize,
    pub direct_due: bool,
    cpu: Cpu,
}

impl Proof {
    pub fn new(problem: &Problem, start: Labels, cpu: Cpu) -> Self {
        let incumbent = Incumbent::new(problem, start);
        let limit = incumbent.limit(incumbent.instance.total);
        let mut proof = Self { incumbent, limit, open: Vec::new(), branches: 0, direct_due: true, cpu };
        if proof.within_reach() {
            proof.restart();
        }
        proof
    }

    fn within_reach(&self) -> bool {
        self.incumbent.instance.machines <= MOST_MACHINES
            && self.incumbent.instance.classes.len() <= MOST_CLASSES
    }

    pub fn is_complete(&self) -> bool {
        self.incumbent.closes(self.incumbent.instance.total) || (self.open.is_empty() && self.within_reach())
    }

    /// A better incumbent changes what cells weigh, so the tree starts again; its cells are kept.
    fn restart(&mut self) {
        let columns = self.open.pop().map(|branch| branch.columns).unwrap_or_default();
        self.open = vec![Relaxation::root(&self.incumbent, columns)];
    }

    /// Does one round of work. Returns false if there was none to do.
    pub fn advance(&mut self, space: &Space, control: &Control) -> bool {
        if self.is_complete() || self.open.is_empty() {
            return false;
        }
        if std::mem::take(&mut self.direct_due) && self.incumbent.instance.criterion == Criterion::Moves {
            self.search_directly(space, control);
        } else {
            self.price(control);
        }
        let bound = self.open.iter().map(|branch| branch.bound).fold(f64::NEG_INFINITY, f64::max);
        let limit = self.incumbent.limit(bound);
        self.limit = match self.incumbent.instance.criterion {
            _ if self.is_complete() => self.incumbent.value,
            Criterion::Efficacy => self.limit.min(limit),
            Criterion::Moves => self.limit.max(limit),
        };
        true
    }

    fn search_directly(&mut self, space: &Space, control: &Control) {
        let nodes =
            DIRECT_WORK.saturating_mul(self.branches + 1) / (space.units() + space.units_of.len() / 4);
        let direct = Direct::search(space, self.incumbent.value, nodes, control);
        if direct.better.is_some_and(|machines| self.incumbent.offer(&machines)) {
            self.restart();
        }
        if direct.complete {
            self.open.clear();
        }
    }

    fn price(&mut self, control: &Control) {
        let Some(branch) = self.open.last_mut() else { return };
        let verdict = match self.incumbent.instance.machines {
            ..=64 => branch.round::<1>(&self.incumbent, self.cpu, control),
            65..=128 => branch.round::<2>(&self.incumbent, self.cpu, control),
            _ => branch.round::<4>(&self.incumbent, self.cpu, control),
        };
        match verdict {
            Verdict::Open => {}
            Verdict::Closed => self.open.truncate(self.open.len() - 1),
            Verdict::Stuck(mixture) => self.split(&mixture),
        }
    }

    fn split(&mut self, mixture: &[(Column, f64)]) {
        let Some(branch) = self.open.last() else { return };
        let rules = &branch.rules;
        let pair = most_undecided(rules, mixture);
        // With every pair decided, the units themselves are the branch's one grouping.
        let grouping = if pair.is_none() { Some(rules.unit_of.clone()) } else { rounded(rules, mixture) };
        if grouping.is_some_and(|machines| rules.fit_limits(&machines) && self.incumbent.offer(&machines)) {
            return self.restart();
        }
        let children =
            pair.into_iter().flat_map(|pair| [false, true].map(|together| branch.child(pair, together)));
        let children = children.collect_vec();
        self.open.pop();
        self.open.extend(children);
        self.branches += 1;
        self.direct_due = self.branches.is_power_of_two();
    }
}

/// Two machines that could still go either way, and that the mixture is least sure about.
fn most_undecided(rules: &Rules, mixture: &[(Column, f64)]) -> Option<[usize; 2]> {
    let mut together = Array2::<f64>::zeros([rules.machines(); 2]);
    for (column, amount) in mixture {
        column.machines.iter().tuple_combinations().for_each(|(&a, &b)| together[[a, b]] += amount);
    }
    let may_join = |&(a, b): &(usize, usize)| {
        !rules.conflicts[a].contains(&b) && rules.units[a].len() + rules.units[b].len() <= *rules.sizes.end()
    };
    let pairs = (0..rules.units.len())
        .tuple_combinations()
        .filter(may_join)
        .map(|(a, b)| [a, b].map(|unit| rules.units[unit][0]));
    // Leaning above a half prefers a pair that is together to one that is apart.
    pairs.min_by(|&a, &b| (together[a] - 0.501).abs().total_cmp(&(together[b] - 0.501).abs()))
}

/// The grouping made of the mixture's largest shares, if they cover every machine.
fn rounded(rules: &Rules, mixture: &[(Column, f64)]) -> Option<Vec<usize>> {
    let mut cell_of: Vec<Option<usize>> = vec![None; rules.machines()];
    let mut cells = 0;
    for (column, _) in mixture.iter().sorted_by(|a, b| b.1.total_cmp(&a.1)) {
        let unplaced =
            column.machines.iter().copied().filter(|&machine| cell_of[machine].is_none()).collect_vec();
        unplaced.iter().for_each(|&machine| cell_of[machine] = Some(cells));
        cells += usize::from(!unplaced.is_empty());
    }
    cell_of.into_iter().collect()
}
