//! Generalised learning vector quantisation, from section II.2 of Lee's comparison of neural networks
//! (see `docs/methods.md`).

use ndarray::Axis;

use super::{
    Info, Job, Learned, Method, Outcome, Param, Params, Plot, Point, Run, cell_counts,
    params::Domain,
    prototypes::{Prototypes, RATES, winner},
    random::Random,
    rank,
    restarts::best_of,
};
use crate::{
    error::Result,
    model::{Labels, Matrix, Side},
};

const RATE: Param = Param {
    name: "rate",
    help: "How far a group's centre moves towards each item at first.",
    domain: Domain::Real { default: 0.6, max: 1.0, ladder: RATES },
};
const EPOCHS: Param = Param {
    name: "epochs",
    help: "The most passes over all items. More is slower and steadier.",
    domain: Domain::Count {
        default: Some(100),
        max: 1_000_000,
        ladder: &[1, 2, 5, 10, 20, 50, 100, 200, 500],
    },
};
const EPSILON: Param = Param {
    name: "epsilon",
    help: "Stop early once the centres move less than this in a pass.",
    domain: Domain::Real { default: 0.001, max: 1000.0, ladder: &[0.0, 0.0001, 0.001, 0.01, 0.1, 1.0] },
};
const INPUT: Param = Param {
    name: "input",
    help: "Group machines into cells, or parts into families; the other side follows.",
    domain: Domain::Choice(&["machines", "parts"]),
};

pub(super) struct Glvq;

impl Method for Glvq {
    fn info(&self) -> &'static Info {
        &Info {
            name: "glvq",
            summary: "Draws one centre per cell towards the items nearest to it.",
            params: &[RATE, EPOCHS, EPSILON, INPUT],
            step: "epoch",
            curve: Some("centres' movement"),
        }
    }

    fn plot(&self, _: &Params) -> Plot {
        Plot::Logarithmic
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        let matrix = &job.problem.matrix;
        let side = job.params.side(&INPUT);
        let counts: Vec<usize> = cell_counts(job.problem, matrix.vectors(side).len()).collect();
        let length = matrix.vectors(side.other()).len();
        Prototypes::check_size(counts[counts.len() - 1], length)?;
        // Step 2 leaves the first centres open. If they are much longer than the inputs, the one that learns
        // first is nearest to every input, so on a sparse matrix they start small.
        let ceiling = (4.0 * matrix.density()).min(1.0);
        let start = |index: usize| Network {
            job,
            matrix,
            side,
            centres: Prototypes::random(
                counts[index],
                length,
                ceiling,
                &mut Random::new(job.seed, counts[index]),
            ),
            epoch: 0,
            converged: false,
        };
        Ok(best_of(counts.len(), job.control, start, |run| rank(job.problem, &run.labels())))
    }
}

struct Network<'a> {
    job: Job<'a>,
    matrix: &'a Matrix,
    side: Side,
    centres: Prototypes,
    epoch: usize,
    converged: bool,
}

impl Run for Network<'_> {
    fn step(&mut self) -> Option<Point> {
        let epochs = self.job.params.count(&EPOCHS)?;
        if self.converged || self.epoch == epochs {
            return None;
        }
        // Step 3. Counting epochs from 0 spares the last one a rate of zero.
        let rate = self.job.params.real(&RATE) * (1.0 - self.epoch as f64 / epochs as f64);
        self.epoch += 1;
        let before = self.centres.apply_scales().clone();
        for input in self.matrix.vectors(self.side) {
            let distances = self.centres.show(input);
            let (nearest, total) = (winner(&distances), distances.sum());
            if total < 1e-12 {
                continue;
            }
            // The losers move by the winner's distance, not by their own as printed. With a total
            // below 1 the factors would leave [0, 1].
            let loser_factor = distances[nearest] / (total * total);
            let factor = |node: usize| loser_factor + if node == nearest { 1.0 - 1.0 / total } else { 0.0 };
            self.centres.attract(input, 0..distances.len(), |node| rate * factor(node).clamp(0.0, 1.0));
        }
        // Steps 4 and 5.
        let movement = (before - self.centres.apply_scales()).pow2().sum_axis(Axis(0)).sqrt().sum();
        self.converged = movement <= self.job.params.real(&EPSILON);
        Some(movement.into())
    }

    fn labels(&self) -> Labels {
        let nearest = |input: &Vec<usize>| winner(&self.centres.distances(input));
        self.matrix.complete(self.side, self.matrix.vectors(self.side).iter().map(nearest).collect())
    }

    fn outcome(&self) -> Outcome {
        let rows = (1..=self.centres.nodes()).map(|centre| format!("centre {centre}")).collect();
        let columns = self.side.other();
        let title = "Centres: the typical member of each group";
        let width = self.matrix.vectors(columns).len();
        let learned = Learned::weights(title, rows, columns, width, |node, at| self.centres.weight(node, at));
        Outcome { learned, ..Outcome::of(self.labels()) }
    }
}
