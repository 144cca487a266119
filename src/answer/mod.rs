//! Results by name, as JSON and the library give them.

mod conversion;
pub(crate) mod findings;
pub(crate) mod gains;
mod lead_time;
mod notes;
mod plan;
mod routed;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use conversion::NamedRelocation;
use conversion::NamedStage;
pub use lead_time::{NamedLeadTime, PartTime};
pub(crate) use plan::PlanAnswer;
pub use routed::{NamedLoad, NamedPath, NamedStep};

use crate::{
    design::{BuildOrder, Design, Size, Unseen},
    methods::{Params, Solution, Status, Stop},
    model::{Cells, Measures, Objective, Plant, Problem},
    project::Today,
    text,
};

/// A grouping and its measures. It serialises to the JSON of `cellform solve`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    pub(crate) problem: Summary,
    /// The method that formed the cells; `None` for stored cells.
    pub method: Option<String>,
    /// What the grouping is judged by.
    pub objective: Objective,
    pub(crate) seed: Option<u64>,
    pub(crate) params: Params,
    pub(crate) improved: bool,
    /// Whether it is proven optimal, and whether it keeps the constraints.
    pub status: Status,
    /// A proven limit on the objective: no grouping is better.
    pub bound: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) energy: Option<f64>,
    /// A sentence for each broken constraint.
    pub violations: Vec<String>,
    pub(crate) stop: Stop,
    pub(crate) seconds: Option<f64>,
    /// The cells and their part families.
    pub cells: Vec<NamedCell>,
    /// How good the grouping is.
    pub measures: Measures,
    /// The machines that serve the whole plant, and stand in no cell.
    #[serde(default)]
    pub shared: Vec<String>,
    /// The moves of today's layout: the stored cells, or else a department for each type of machine.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moves_today: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) in_one_cell_today: Option<f64>,
    /// The same of all moves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub all_moves_today: Option<f64>,
    /// `None` without times or hours, and unless the cells were designed, simulated or judged by flow.
    #[serde(default)]
    pub lead_time: Option<NamedLeadTime>,
    /// Of each part that a full simulation saw.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub part_times: Vec<PartTime>,
    /// What a design for flow would give at other weights of lead time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trade_off: Vec<TradeOff>,
    /// The names of the new cells, if a pilot was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pilot: Option<Vec<String>>,
    /// Of a design: each machine that leaves its place of today.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relocations: Option<Vec<NamedRelocation>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) build_order: Vec<NamedStage>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) unseen: Option<Unseen>,
    /// Sentences on lead time that must not be missed: bad news, or why there is none. Their wording may change.
    #[serde(default)]
    pub findings: Vec<String>,
    /// Where each part is made. Empty unless the project has format 2 or the cells were designed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub paths: Vec<NamedPath>,
    /// The work of each machine in each cell; empty where `paths` is.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loads: Vec<NamedLoad>,
    /// The sizes of cell that a design tried.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<SizeTried>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) choices: Vec<Choice>,
    /// Sentences on what was assumed, on overloads, and on what to try next. Their wording may change.
    pub notes: Vec<String>,
}

/// What a design found for one limit on the size of a cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeTried {
    /// The limit.
    pub max_machines: Option<usize>,
    /// How many cells there are.
    pub cell_count: usize,
    /// As in [`Measures`].
    pub moves: f64,
    /// As in [`Measures`].
    pub in_one_cell: f64,
    /// As in [`Measures`].
    #[serde(default)]
    pub all_moves: f64,
    /// Estimated, in hours.
    #[serde(default)]
    pub lead_time: Option<f64>,
}

/// The best cells that a short search found for one weight of lead time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TradeOff {
    /// From 0, for moves alone, to 1.
    pub lead_weight: f64,
    /// As in [`Measures`].
    pub all_moves: f64,
    /// Estimated, in hours; `None` if a queue grows without end.
    pub lead_time: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Choice {
    pub what: String,
    pub why: String,
}

/// One cell and its part family.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedCell {
    /// `Cell 1` and so on, unless the project names it.
    pub name: String,
    /// The names of its machines, each type once.
    pub machines: Vec<String>,
    /// How many of each it holds.
    #[serde(default)]
    pub copies: BTreeMap<String, usize>,
    /// The names of its parts.
    pub parts: Vec<String>,
}

impl NamedCell {
    fn each(plant: &Plant, cells: &Cells) -> Vec<Self> {
        let cells = cells.iter().map(|cell| Self {
            name: cell.name.clone(),
            machines: plant.machine_names(&cell.types().collect::<Vec<_>>()),
            copies: cell
                .types()
                .map(|machine| (plant.machines[machine].name.clone(), cell.copies(machine)))
                .collect(),
            parts: plant.part_names(&cell.parts),
        });
        cells.collect()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub name: String,
    pub machines: usize,
    pub parts: usize,
    pub ones: usize,
}

impl Answer {
    pub(crate) fn new(problem: &Problem, solution: &Solution) -> Self {
        let plant = &problem.plant;
        let matrix = &problem.matrix;
        let recipe = solution.recipe.as_ref();
        let value = problem.objective.value(&solution.measures);

        let mut answer = Self {
            problem: Summary {
                name: plant.name.clone(),
                machines: plant.cell_machines().count(),
                parts: matrix.columns.len(),
                ones: matrix.ones,
            },
            method: recipe.map(|recipe| recipe.info().name.to_owned()),
            objective: problem.objective,
            seed: recipe.map(|recipe| recipe.seed),
            params: recipe.map(|recipe| recipe.params.clone()).unwrap_or_default(),
            improved: recipe.is_some_and(|recipe| recipe.improve),
            status: solution.status,
            bound: solution.bound,
            gap: solution.bound.map(|bound| (bound - value).abs() / bound.max(value).max(f64::MIN_POSITIVE)),
            energy: solution.energy,
            violations: solution.violations.clone(),
            stop: solution.stop,
            seconds: Some(solution.seconds),
            cells: NamedCell::each(plant, &solution.cells),
            measures: solution.measures,
            shared: plant.shared_machines().map(|id| plant.machines[id].name.clone()).collect(),
            moves_today: None,
            in_one_cell_today: None,
            all_moves_today: None,
            lead_time: None,
            part_times: Vec::new(),
            trade_off: Vec::new(),
            findings: Vec::new(),
            pilot: None,
            relocations: None,
            build_order: Vec::new(),
            unseen: None,
            paths: Vec::new(),
            loads: Vec::new(),
            sizes: Vec::new(),
            choices: Vec::new(),
            notes: [notes::caveats(problem, solution), notes::advice(problem, solution)].concat(),
        };
        if plant.format_2_key().is_some() {
            answer.add_routing(plant, solution);
        }
        answer
    }

    pub(crate) fn add_today(&mut self, today: &Measures) {
        (self.moves_today, self.all_moves_today) = (Some(today.moves), Some(today.all_moves));
        self.in_one_cell_today = Some(today.in_one_cell);
        self.findings.extend(findings::no_gain(&self.measures, today).filter(|_| self.method.is_some()));
    }

    pub(crate) fn add_routing(&mut self, plant: &Plant, solution: &Solution) {
        if self.paths.is_empty() {
            self.paths = routed::paths(plant, &solution.cells, solution.routing(plant));
            self.loads = routed::loads(plant, &solution.cells, solution.routing(plant));
        }
    }

    /// Completes the answer for a design's chosen size.
    pub(crate) fn add_design(&mut self, design: &Design, today: &Today, order: &BuildOrder) {
        let Size { problem, solution } = design.best();
        self.add_conversion(design.best(), &today.baseline.cells, order);
        self.pilot.clone_from(&design.pilot);
        self.findings.extend(
            design
                .pilot
                .as_ref()
                .filter(|new| new.is_empty())
                .map(|_| "no pilot cell was found that beats today's layout; keep it".to_owned()),
        );
        self.add_routing(&problem.plant, solution);
        let sizes = design.sizes.iter().map(|size| SizeTried {
            max_machines: size.max_machines(),
            cell_count: size.solution.cells.count(),
            moves: size.solution.measures.moves,
            in_one_cell: size.solution.measures.in_one_cell,
            all_moves: size.solution.measures.all_moves,
            lead_time: size.hours(),
        });
        self.sizes = sizes.collect();
        let point = |size: &Size| TradeOff {
            lead_weight: size.lead_weight(),
            all_moves: size.solution.measures.all_moves,
            lead_time: size.hours(),
        };
        self.trade_off = design.trade_off.iter().map(point).collect();
        self.choices = design
            .choices
            .iter()
            .map(|(what, why)| Choice { what: (*what).to_owned(), why: why.clone() })
            .collect();
        self.notes = notes::caveats(problem, solution);
        self.notes.retain(|note| !self.findings.contains(note));
        self.notes.extend(notes::spare_machines(problem));
        self.notes.extend(notes::pooling(problem, "--alike auto"));
    }

    /// The status in words.
    pub(crate) fn verdict(&self) -> String {
        let cut_short = if self.stop == Stop::TimeLimit { ", stopped at the time limit" } else { "" };
        match (self.status, self.bound.filter(|&bound| bound > 0.0).zip(self.gap)) {
            (Status::Optimal, _) => format!(
                "optimal: proven the best possible {}",
                if self.objective.weighs_lead_time() { "score for flow" } else { self.objective.name() }
            ),
            (Status::Violated, _) => {
                format!("{}: {}", self.status.words(), text::some_of(&self.violations, 5))
            }
            (Status::Feasible, Some((bound, gap))) => {
                let bound = self.objective.show(bound);
                let gap = text::percent(gap);
                format!("feasible{cut_short}: nothing beats {bound} (gap {gap})")
            }
            (Status::Feasible, None) => format!("feasible{cut_short}: not proven optimal"),
        }
    }
}
