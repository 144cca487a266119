//! The order of stations along a line with the least travel.

use itertools::Itertools;
use pathfinding::undirected::connected_components::connected_components;

use super::{
    Ends,
    weights::{MOST_EXACT, Weights, is_due, members},
};
use crate::methods::{Control, Random};

/// About how many steps the search of a long line may take.
const EFFORT: usize = 60_000_000;
/// What entering and leaving weigh when orders are compared. All orders without backtracking have the same travel from
/// end to end; a little less than 1 prefers the one with the shortest steps between machines.
const ENDS_WEIGHT: f64 = 1.0 - 1e-7;

/// Stations, counted from 0, and the flows from one to another.
#[derive(Debug, Clone, Default)]
pub(super) struct Row {
    pub lengths: Vec<f64>,
    pub flows: Vec<(usize, usize, f64)>,
    /// For each station, if work enters at the start of the line and leaves at its end. Otherwise empty.
    pub ends: Vec<Ends>,
}

impl Row {
    /// The centre of each station, and the end of the line.
    fn centres(&self, order: &[usize]) -> (Vec<f64>, f64) {
        let (mut centres, mut end) = (vec![0.0; order.len()], 0.0);
        for &station in order {
            centres[station] = end + self.lengths[station] / 2.0;
            end += self.lengths[station];
        }
        (centres, end)
    }

    /// The travel from the start of the line, and to its end.
    pub fn travel_at_ends(&self, order: &[usize]) -> f64 {
        let (centres, end) = self.centres(order);
        self.ends
            .iter()
            .zip(centres)
            .fold(0.0, |sum, (ends, centre)| sum + ends.entering * centre + ends.leaving * (end - centre))
    }

    /// The flow times the distance between centres or to an end, and the flow that runs backwards.
    pub fn measure(&self, order: &[usize]) -> (f64, f64) {
        let (centres, _) = self.centres(order);
        self.flows.iter().fold(
            (self.travel_at_ends(order), 0.0),
            |(travel, backwards), &(from, to, volume)| {
                let distance: f64 = centres[to] - centres[from];
                (travel + volume * distance.abs(), backwards + if distance < 0.0 { volume } else { 0.0 })
            },
        )
    }

    /// The best order found, and whether it is proven.
    pub fn arrange(&self, seed: u64, control: &Control) -> (Vec<usize>, bool) {
        let (mut whole, mut proven) = (Vec::new(), true);
        // Stations that exchange nothing only lengthen each other's trips, so each group stands by itself.
        for group in self.groups() {
            let row = self.only(&group);
            let weights = row.weights();
            let exact = (group.len() <= MOST_EXACT).then(|| row.exact(&weights, control)).flatten();
            proven &= exact.is_some() || group.len() <= 2 && self.ends.is_empty();
            let mut order = exact.unwrap_or_else(|| row.search(&weights, seed, control));
            if self.ends.is_empty() && 2.0 * row.measure(&order).1 > weights.total() {
                order.reverse();
            }
            whole.extend(order.into_iter().map(|station| group[station]));
        }
        (whole, proven)
    }

    pub(super) fn weights(&self) -> Weights {
        Weights::new(self.lengths.len(), self.flows.iter().copied())
    }

    /// The stations that flows connect, the largest group first. The ends of a line connect them all.
    fn groups(&self) -> Vec<Vec<usize>> {
        let neighbours = self.weights().neighbours;
        let stations = (0..self.lengths.len()).collect_vec();
        if !self.ends.is_empty() {
            return vec![stations];
        }
        let groups =
            connected_components(&stations, |&station| neighbours[station].iter().map(|other| other.0));
        let groups = groups.into_iter().map(|group| group.into_iter().sorted().collect_vec());
        groups.sorted_by_key(|group| (std::cmp::Reverse(group.len()), group[0])).collect()
    }

    /// `stations` must be rising.
    fn only(&self, stations: &[usize]) -> Self {
        let index = |station: usize| stations.binary_search(&station).ok();
        Self {
            lengths: stations.iter().map(|&station| self.lengths[station]).collect(),
            ends: stations.iter().filter_map(|&station| self.ends.get(station).copied()).collect(),
            flows: self
                .flows
                .iter()
                .filter_map(|&(from, to, volume)| Some((index(from)?, index(to)?, volume)))
                .collect(),
        }
    }

    /// How much more draws a station to the start of the line than to its end.
    fn pull_of_ends(&self, station: usize) -> f64 {
        self.ends.get(station).map_or(0.0, |ends| ENDS_WEIGHT * (ends.entering - ends.leaving))
    }

    /// What passes the first half of a station depends only on the set before it, and what passes its second
    /// half on that set and itself. So the best start of a line is the same whatever follows (Picard and Queyranne).
    fn exact(&self, weights: &Weights, control: &Control) -> Option<Vec<usize>> {
        let mut cuts = weights.cuts(control)?;
        if !self.ends.is_empty() {
            // Past a set of stations also goes what has yet to reach the others, and what leaves from its own.
            let mut passing = vec![self.ends.iter().map(|ends| ENDS_WEIGHT * ends.entering).sum::<f64>()];
            for station in 0..self.ends.len() {
                (0..passing.len()).for_each(|set| passing.push(passing[set] - self.pull_of_ends(station)));
            }
            cuts.iter_mut().zip(passing).for_each(|(cut, passing)| *cut += passing);
        }
        let mut least = vec![0.0; cuts.len()];
        let ending_in = |least: &[f64], set: usize, last: usize| {
            let before = set ^ (1 << last);
            least[before] + self.lengths[last] * (cuts[before] + cuts[set])
        };
        for set in 1..cuts.len() {
            if is_due(set, control) {
                return None;
            }
            least[set] = members(set).map(|last| ending_in(&least, set, last)).fold(f64::INFINITY, f64::min);
        }
        let (mut order, mut set) = (Vec::new(), cuts.len() - 1);
        while let Some(last) = members(set).find(|&last| ending_in(&least, set, last) == least[set]) {
            order.push(last);
            set ^= 1 << last;
        }
        // It was read from its end, which only a line with ends can tell.
        if !self.ends.is_empty() {
            order.reverse();
        }
        Some(order)
    }

    /// Iterated local search: moves each station to its best place until none gains, then displaces a few.
    pub(super) fn search(&self, weights: &Weights, seed: u64, control: &Control) -> Vec<usize> {
        let stations = self.lengths.len();
        let volume = self.ends.iter().fold(weights.total(), |sum, ends| sum + ends.entering);
        let noise = 1e-12 * volume * self.lengths.iter().sum::<f64>();
        let mut random = Random::new(seed, 0);
        let mut best = Queue::new(self, weights);
        best.descend(noise, control);
        let mut current = best.clone();
        let rounds = (EFFORT / (8 * stations * stations)).min(stations.pow(3) / 4);
        for round in (1..=rounds).take_while(|_| !control.stopped()) {
            let mut trial = current.clone();
            // Now and then it starts afresh, as small kicks seldom turn a whole stretch round.
            let is_restart = round % 50 == 0;
            for _ in 0..if is_restart { stations } else { 2 + random.below(stations / 4 + 1) } {
                trial.shift(random.below(stations), random.below(stations));
            }
            trial.descend(noise, control);
            if trial.change < best.change - noise {
                best = trial.clone();
            }
            if is_restart || trial.change <= current.change + noise {
                current = trial;
            }
        }
        best.order
    }
}

/// An order in which two neighbours change places in constant time.
#[derive(Clone)]
struct Queue<'a> {
    lengths: &'a [f64],
    weights: &'a Weights,
    order: Vec<usize>,
    /// For each station, its flow with those before it less its flow with those after it.
    pull: Vec<f64>,
    /// In travel, since the first order.
    change: f64,
}

impl<'a> Queue<'a> {
    fn new(row: &'a Row, weights: &'a Weights) -> Self {
        let mut pull = (0..row.lengths.len()).map(|station| row.pull_of_ends(station)).collect_vec();
        for (first, second, weight) in weights.pairs() {
            pull[first] -= weight;
            pull[second] += weight;
        }
        Self { lengths: &row.lengths, weights, order: (0..pull.len()).collect(), pull, change: 0.0 }
    }

    fn swap_with_next(&mut self, place: usize) {
        let (a, b) = (self.order[place], self.order[place + 1]);
        let weight = self.weights.between(a, b);
        self.change += self.lengths[b] * (self.pull[a] + weight) + self.lengths[a] * (weight - self.pull[b]);
        self.pull[a] += 2.0 * weight;
        self.pull[b] -= 2.0 * weight;
        self.order.swap(place, place + 1);
    }

    fn shift(&mut self, from: usize, to: usize) {
        (from..to).chain((to..from).rev()).for_each(|place| self.swap_with_next(place));
    }

    /// Moves the station at a place to its best one, and returns whether that is another.
    fn reinsert(&mut self, from: usize, noise: f64) -> bool {
        let last = self.order.len() - 1;
        let mut best = (self.change - noise, from);
        self.shift(from, 0);
        for place in 0..=last {
            if self.change < best.0 {
                best = (self.change, place);
            }
            self.shift(place, last.min(place + 1));
        }
        self.shift(last, best.1);
        best.1 != from
    }

    fn descend(&mut self, noise: f64, control: &Control) {
        while (0..self.order.len()).filter(|&place| self.reinsert(place, noise)).count() > 0
            && !control.stopped()
        {}
    }
}
