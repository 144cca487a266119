//! ART1, from section II.1 of Lee's comparison of neural networks (see `docs/methods.md`).

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::{
    Info, Job, Learned, Method, Outcome, Param, Params, Plot, Point, Run, params::Domain, random::Random,
};
use crate::{
    error::Result,
    model::{Labels, Matrix, Side},
};

const VIGILANCE: Param = Param {
    name: "vigilance",
    help: "How alike items must be to share a group. Higher gives more, tighter cells.",
    domain: Domain::Real {
        default: 0.5,
        max: 1.0,
        ladder: &[
            0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8,
            0.85, 0.9, 0.95, 1.0,
        ],
    },
};
const INPUT: Param = Param {
    name: "input",
    help: "Group parts into families, or machines into cells; the other side follows.",
    domain: Domain::Choice(&["parts", "machines"]),
};
const ORDER: Param = Param {
    name: "order",
    help: "The order in which items are shown. ART1's answer depends on it.",
    domain: Domain::Choice(&["given", "shuffled", "densest"]),
};
const COMPLEMENT: Param = Param {
    name: "complement",
    help: "Compare what items skip, not what they use (Kaparthi). Needs high vigilance.",
    domain: Domain::Switch,
};

pub(super) struct Art1;

impl Method for Art1 {
    fn info(&self) -> &'static Info {
        &Info {
            name: "art1",
            summary: "Each item joins the first group it resembles enough, or starts a new one.",
            params: &[VIGILANCE, INPUT, ORDER, COMPLEMENT],
            step: "input",
            curve: Some("match"),
        }
    }

    fn plot(&self, params: &Params) -> Plot {
        Plot::Matches { threshold: params.real(&VIGILANCE), name: VIGILANCE.name }
    }

    fn start<'a>(&self, job: Job<'a>) -> Result<Box<dyn Run + 'a>> {
        let matrix = &job.problem.matrix;
        let side = job.params.side(&INPUT);
        let mut inputs = matrix.packed(side);
        let mut order: Vec<usize> = (0..inputs.len()).collect();
        if job.params.is(&ORDER, "shuffled") {
            order = Random::new(job.seed, 0).order(inputs.len());
        } else if job.params.is(&ORDER, "densest") {
            order.sort_by_key(|&item| Reverse(matrix.vectors(side)[item].len()));
        }
        if job.params.is(&COMPLEMENT, "true") {
            inputs.iter_mut().for_each(|input| input.toggle_range(..));
        }
        Ok(Box::new(Network {
            matrix,
            side,
            vigilance: job.params.real(&VIGILANCE),
            classes: vec![None; inputs.len()],
            inputs,
            waiting: order.into_iter(),
            exemplars: Vec::new(),
            has_founded: false,
        }))
    }
}

/// The top-down weights of a class. Its bottom-up weights are these over `0.5 + ones`.
struct Exemplar {
    pattern: FixedBitSet,
    ones: usize,
}

struct Network<'a> {
    matrix: &'a Matrix,
    side: Side,
    vigilance: f64,
    inputs: Vec<FixedBitSet>,
    waiting: std::vec::IntoIter<usize>,
    classes: Vec<Option<usize>>,
    exemplars: Vec<Exemplar>,
    has_founded: bool,
}

impl Network<'_> {
    /// Steps 3 to 6: the class with the best matching score among those that pass the vigilance test.
    fn resonating(&self, input: &FixedBitSet, ones: usize) -> Option<usize> {
        if ones == 0 {
            return self.exemplars.iter().position(|exemplar| exemplar.ones == 0);
        }
        let unused_node_score = ones as f64 / (1 + input.len()) as f64;
        let mut best: Option<(usize, f64)> = None;
        for (class, exemplar) in self.exemplars.iter().enumerate() {
            let common = exemplar.pattern.intersection_count(input);
            let score = common as f64 / (0.5 + exemplar.ones as f64);
            // The test is strict, so at vigilance 1 only the exception for a full match lets anything join.
            let passes = common == ones || common as f64 / ones as f64 > self.vigilance;
            if passes && best.map_or(score >= unused_node_score, |(_, best)| score > best) {
                best = Some((class, score));
            }
        }
        best.map(|(class, _)| class)
    }
}

impl Run for Network<'_> {
    fn step(&mut self) -> Option<Point> {
        let item = self.waiting.next()?;
        let input = &self.inputs[item];
        let ones = input.count_ones(..);
        let class = self.resonating(input, ones);
        self.has_founded = class.is_none();
        let Some(class) = class else {
            let nearest =
                self.exemplars.iter().map(|exemplar| exemplar.pattern.intersection_count(input)).max();
            self.classes[item] = Some(self.exemplars.len());
            self.exemplars.push(Exemplar { pattern: input.clone(), ones });
            return Some((nearest.unwrap_or(0) as f64 / ones.max(1) as f64).into());
        };
        // Step 7: the exemplar keeps only what it shares with the input.
        let exemplar = &mut self.exemplars[class];
        exemplar.pattern.intersect_with(input);
        exemplar.ones = exemplar.pattern.count_ones(..);
        self.classes[item] = Some(class);
        Some((if ones == 0 { 1.0 } else { exemplar.ones as f64 / ones as f64 }).into())
    }

    fn has_founded_group(&self) -> bool {
        self.has_founded
    }

    /// An input that has not been shown yet goes where it fits best, and draws nothing to itself.
    fn labels(&self) -> Labels {
        let shown = self.matrix.vectors(self.side).iter().zip(&self.classes);
        let (vectors, classes): (Vec<_>, Vec<usize>) =
            shown.filter_map(|(ones, &class)| Some((ones.clone(), class?))).unzip();
        let others =
            Matrix::from_columns(self.inputs[0].len(), vectors).complete(Side::Parts, classes).machines;
        let mut labels = self.matrix.complete(self.side.other(), others);
        let own = if self.side == Side::Parts { &mut labels.parts } else { &mut labels.machines };
        own.iter_mut().zip(&self.classes).for_each(|(label, class)| *label = class.unwrap_or(*label));
        labels
    }

    fn outcome(&self) -> Outcome {
        let rows = (0..self.exemplars.len()).map(|class| format!("class {class}")).collect();
        let bit = |class: usize, column: usize| f64::from(u8::from(self.exemplars[class].pattern[column]));
        let title = "Exemplars: what all members of a class share";
        let learned = Learned::weights(title, rows, self.side.other(), self.inputs[0].len(), bit);
        Outcome { learned, ..Outcome::of(self.labels()) }
    }
}
