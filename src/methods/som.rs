//! The self-organising map of Lee and Kang, "Machine-Part Grouping Formation Using Grid Computing", section 3.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::{
    Info, Job, Learned, Method, Outcome, Param, Point, Run,
    params::Domain,
    prototypes::{Prototypes, RATES, winner},
    random::Random,
};
use crate::{
    error::Result,
    model::{Labels, Side},
};

const RATE: Param = Param {
    name: "rate",
    help: "How far the map bends towards each machine at first. The paper uses 0.1-0.4.",
    domain: Domain::Real { default: 0.3, max: 1.0, ladder: RATES },
};
const EPOCHS: Param = Param {
    name: "epochs",
    help: "Passes over all machines; auto is one pass per machine.",
    domain: Domain::Count { default: None, max: 1_000_000, ladder: &[2, 5, 10, 20, 50, 100, 200, 500] },
};
const NODES: Param = Param {
    name: "nodes",
    help: "Places on the line that machines spread over; auto is two per machine.",
    domain: Domain::Count { default: None, max: 100_000, ladder: &[5, 10, 20, 30, 50, 100, 200, 500] },
};

pub(super) struct Som;

impl Method for Som {
    fn info(&self) -> &'static Info {
        &Info {
            name: "som",
            summary: "Lines machines up by likeness, then cuts the line at its largest gaps.",
            params: &[RATE, EPOCHS, NODES],
            step: "epoch",
            curve: Some("quantisation error"),
        }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        let matrix = &job.problem.matrix;
        let nodes = job.params.count(&NODES).unwrap_or(2 * matrix.rows.len());
        Prototypes::check_size(nodes, matrix.columns.len())?;

        Ok(Box::new(Map {
            job,
            rows: matrix.packed(Side::Machines),
            nodes: Prototypes::random(nodes, matrix.columns.len(), 1.0, &mut Random::new(job.seed, 0)),
            epoch: 0,
            epochs: job.params.count(&EPOCHS).unwrap_or(matrix.rows.len()),
        }))
    }
}

struct Map<'a> {
    job: Job<'a>,
    rows: Vec<FixedBitSet>,
    nodes: Prototypes,

    epoch: usize,
    epochs: usize,
}

impl Map<'_> {
    /// Each machine with its node, in the order of the line.
    fn line(&self) -> Vec<(usize, usize)> {
        let nodes = self.job.problem.matrix.rows.iter().map(|input| winner(&self.nodes.distances(input)));
        nodes.enumerate().sorted_by_key(|&(_, node)| node).collect()
    }

    /// Steps 2 to 7: cuts all of the largest gaps at once, again and again, until the cells wanted are
    /// reached or efficacy stops rising.
    fn cut(&self, line: &[(usize, usize)]) -> (Labels, Vec<usize>) {
        let matrix = &self.job.problem.matrix;
        let constraints = &self.job.problem.constraints;
        let order = line.iter().map(|&(machine, _)| machine).collect_vec();
        let gap = |position: usize| {
            self.rows[order[position - 1]].symmetric_difference_count(&self.rows[order[position]])
        };
        let by_gap = (1..order.len()).map(|position| (gap(position), position)).filter(|&(gap, _)| gap > 0);
        let grouped = |cuts: &[usize]| matrix.complete(Side::Machines, Labels::cut(&order, cuts));
        let mut best = (grouped(&[]), Vec::new());
        for (_, positions) in by_gap.into_group_map().into_iter().sorted().rev() {
            if constraints.cells.or(constraints.max_cells).is_some_and(|wanted| best.1.len() + 1 >= wanted) {
                break;
            }
            let cuts = [best.1.as_slice(), &positions].concat();
            let labels = grouped(&cuts);
            let may_stop = constraints.cells.is_none() && !best.1.is_empty();
            if may_stop && matrix.efficacy(&labels) <= matrix.efficacy(&best.0) {
                break;
            }
            best = (labels, cuts);
        }
        best
    }
}

impl Run for Map<'_> {
    fn step(&mut self) -> Option<Point> {
        if self.epoch == self.epochs {
            return None;
        }
        let inputs = &self.job.problem.matrix.rows;
        let nodes = self.nodes.nodes();
        let rate = self.job.params.real(&RATE) * (1.0 - self.epoch as f64 / self.epochs as f64);
        self.epoch += 1;
        let radius = (nodes - 1) * (self.epochs - self.epoch) / (self.epochs - 1).max(1);
        let mut error = 0.0;
        for input in inputs {
            let distances = self.nodes.show(input);
            let node = winner(&distances);
            error += distances[node].sqrt();
            let neighbours = node.saturating_sub(radius)..(node + radius + 1).min(nodes);
            self.nodes.attract(input, neighbours, |_| rate);
        }
        Some((error / inputs.len() as f64).into())
    }

    fn labels(&self) -> Labels {
        self.cut(&self.line()).0
    }

    fn outcome(&self) -> Outcome {
        let line = self.line();
        let (labels, cuts) = self.cut(&line);
        let learned = Learned::line(
            "The map's line of machines, cut at the largest gaps",
            self.job.problem,
            &line,
            &cuts,
        );
        Outcome { learned, ..Outcome::of(labels) }
    }
}
