//! The constructive start: average-linkage clustering of the machines.

use std::collections::BinaryHeap;

use itertools::Itertools;
use ndarray::Array2;

use super::Space;
use crate::methods::Control;

pub(super) struct Dendrogram {
    /// How much two units have to do with each other, relative to how busy they are.
    pub affinity: Array2<f64>,
    /// Pairs of clusters, each named by a unit, in the order of merging; the first name is kept.
    merges: Vec<(usize, usize)>,
}

impl Dendrogram {
    pub fn new(space: &Space, control: &Control) -> Self {
        let affinity = affinity(space);
        let mut linkage = affinity.clone();
        let mut members: Vec<Vec<usize>> = (0..space.units()).map(|unit| vec![unit]).collect();
        let mut sizes: Vec<usize> = (0..space.units()).map(|unit| space.size(unit)).collect();
        // Positive floats order as their bits do.
        let entry =
            |linkage: &Array2<f64>, a: usize, b: usize| (linkage[[a, b]].to_bits(), a as u32, b as u32);
        let pairs = (0..space.units()).tuple_combinations();
        let mut queue: BinaryHeap<_> =
            pairs.map(|(a, b)| entry(&linkage, a, b)).filter(|entry| entry.0 > 0).collect();
        let mut merges = Vec::new();
        while let Some(popped) = queue.pop() {
            let (a, b) = (popped.1 as usize, popped.2 as usize);
            let outdated = members[a].is_empty() || members[b].is_empty() || popped != entry(&linkage, a, b);
            let clash =
                |&unit: &usize| space.rules.conflicts[unit].iter().any(|other| members[b].contains(other));
            if outdated || sizes[a] + sizes[b] > *space.rules.sizes.end() || members[a].iter().any(clash) {
                continue;
            }
            let share = sizes[a] as f64 / (sizes[a] + sizes[b]) as f64;
            let absorbed = std::mem::take(&mut members[b]);
            members[a].extend(absorbed);
            sizes[a] += sizes[b];
            merges.push((a, b));
            for other in (0..members.len()).filter(|&other| other != a && !members[other].is_empty()) {
                let mean = share * linkage[[a, other]] + (1.0 - share) * linkage[[b, other]];
                (linkage[[a, other]], linkage[[other, a]]) = (mean, mean);
                queue.extend((mean > 0.0).then(|| entry(&linkage, a, other)));
            }
            if merges.len() + 1 == members.len() || control.stopped() {
                break;
            }
        }
        Self { affinity, merges }
    }

    /// A cluster for each unit, with as near to `cells` clusters as the rules let merge.
    pub fn cut(&self, cells: usize) -> Vec<usize> {
        let units = self.affinity.nrows();
        let mut cluster: Vec<usize> = (0..units).collect();
        for &(kept, absorbed) in self.merges.iter().take(units.saturating_sub(cells)).rev() {
            cluster[absorbed] = cluster[kept];
        }
        cluster
    }
}

fn affinity(space: &Space) -> Array2<f64> {
    let mut shared = space.ties();
    let busy: Vec<f64> = shared.rows().into_iter().map(|row| row.sum().sqrt()).collect();
    for ((a, b), value) in shared.indexed_iter_mut().filter(|(_, value)| **value > 0.0) {
        *value /= busy[a] * busy[b];
    }
    shared
}
