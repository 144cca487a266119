//! The flow between each two items, in both directions together.

use ndarray::Array2;

use crate::methods::Control;

/// The most items whose subsets are all listed. A table of them takes 32 MB.
pub(super) const MOST_EXACT: usize = 22;

#[derive(Debug, Clone)]
pub(super) struct Weights {
    between: Array2<f64>,
    /// For each item, the others that it has flow with, and how much.
    pub neighbours: Vec<Vec<(usize, f64)>>,
}

impl Weights {
    pub fn new(items: usize, flows: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut between = Array2::zeros([items; 2]);
        for (from, to, volume) in flows.into_iter().filter(|flow| flow.0 != flow.1) {
            between[[from, to]] += volume;
            between[[to, from]] += volume;
        }
        let rows = between.rows().into_iter();
        let neighbours =
            rows.map(|row| row.iter().copied().enumerate().filter(|other| other.1 > 0.0).collect()).collect();
        Self { between, neighbours }
    }

    pub fn items(&self) -> usize {
        self.neighbours.len()
    }

    pub fn between(&self, a: usize, b: usize) -> f64 {
        self.between[[a, b]]
    }

    /// Each pair with flow, once.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let of = self.neighbours.iter().enumerate();
        of.flat_map(|(a, others)| {
            others.iter().filter(move |b| b.0 > a).map(move |&(b, weight)| (a, b, weight))
        })
    }

    pub fn total(&self) -> f64 {
        self.pairs().fold(0.0, |total, pair| total + pair.2)
    }

    /// For each set of the items, as bits, the flow between it and the rest. `None` if stopped.
    pub fn cuts(&self, control: &Control) -> Option<Vec<f64>> {
        let mut cuts = vec![0.0; 1 << self.items()];
        for item in 0..self.items() {
            if control.stopped() {
                return None;
            }
            let (without, with) = cuts.split_at_mut(1 << item);
            // First what the item adds to the cut of each set of earlier ones.
            with[0] = self.between.row(item).sum();
            for earlier in 0..item {
                let inside = 2.0 * self.between(item, earlier);
                (0..1 << earlier).for_each(|set| with[set | 1 << earlier] = with[set] - inside);
            }
            with.iter_mut().zip(without).for_each(|(with, without)| *with += *without);
        }
        Some(cuts)
    }
}

/// The items of a set, rising.
pub(super) fn members(mut set: usize) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let item = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(item)
    })
}

/// Whether a loop over sets should end. Asks the clock only now and then.
pub(super) fn is_due(count: usize, control: &Control) -> bool {
    count.is_multiple_of(1 << 14) && control.stopped()
}
