//! What can be bought, and the routes that would gain from it.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;
use itertools::Itertools;

use super::{Keep, Planning};
use crate::{
    design::usual_size,
    error::{Error, Result, refuse},
    lead_time::Scale,
    methods::placing::{Placement, Shift},
    model::{
        Cell, CellId, Cells, Constraints, Hosts, Load, MAX_MACHINES, MachineId, Objective, PartId, Plant,
        Segments, quantum, routing::RoutingInstance,
    },
    text,
};

/// Of a cost step, allowed on top of a budget for rounding in sums of prices.
const SLIVER: f64 = 1e-4;
/// A smaller gain in the score is within the error of its estimate.
const LEAST_SCORE: f64 = 1e-3;
/// Where there is no estimate; above what breaks ties between paths.
pub(super) const SCORE_ROUNDING: f64 = 1e-6;

/// One more of a machine, for one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Offer {
    pub machine: MachineId,
    pub cell: CellId,
}

impl Offer {
    /// `None` for a copy that is moved.
    pub(super) fn of(shift: &Shift) -> Option<Self> {
        Some(Self { machine: shift.machine, cell: CellId::new(shift.to.filter(|_| shift.from.is_none())?) })
    }

    pub(super) fn all(shifts: &[Shift]) -> Vec<Self> {
        shifts.iter().filter_map(Self::of).collect()
    }

    pub(super) fn shift(&self) -> Shift {
        Shift { machine: self.machine, from: None, to: Some(self.cell.index()) }
    }

    /// In a table by machine and cell.
    pub(super) fn at(self) -> [usize; 2] {
        [self.machine.index(), self.cell.index()]
    }

    pub fn joins(self, load: &Load) -> bool {
        (load.machine, load.cell) == (self.machine, Some(self.cell))
    }
}

/// An owned copy going to another cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Relocation {
    pub machine: MachineId,
    pub from: CellId,
    pub to: CellId,
}

impl Relocation {
    pub(super) fn of(shift: &Shift) -> Option<Self> {
        Some(Self { machine: shift.machine, from: CellId::new(shift.from?), to: CellId::new(shift.to?) })
    }
}

/// Parts that take the same route and have moves to lose.
#[derive(Debug)]
pub(super) struct Demand {
    pub steps: Vec<MachineId>,
    pub ordered: bool,
    pub volume: f64,
    pub parts: Vec<PartId>,
}

impl Demand {
    /// The moves of one unit. A part without an order lives in the cell that lacks the fewest of its machines.
    pub fn moves(&self, hosts: &Hosts) -> usize {
        if self.ordered {
            return hosts.changes(&self.steps);
        }
        let homes = self.steps.iter().flat_map(|&machine| hosts.of(machine));
        homes.map(|&cell| hosts.lacking(cell, &self.steps)).min().unwrap_or(0)
    }
}

/// What plans are judged by.
#[derive(Debug)]
enum Goal {
    Moves,
    /// The score of flow.
    Score {
        has_lead_time: bool,
    },
    /// The same without a lead time, when it is all moves: those of this problem's [`Segments`], and a constant.
    AllMoves(Box<PurchaseProblem>),
}

#[derive(Debug)]
pub(crate) struct PurchaseProblem {
    goal: Goal,
    pub plant: Arc<Plant>,
    pub cells: Cells,
    /// No machine has a price, so each counts as 1.
    pub unpriced: bool,
    /// Those that hold for the cells after buying.
    pub constraints: Constraints,
    /// The price of moving an owned machine, if that is allowed.
    pub(super) relocation: Option<f64>,
    /// Set where a plan's moves take routing, and not only a count along each route.
    pub(super) instance: Option<RoutingInstance>,
    pub(super) regroups: bool,
    pub(super) seed: u64,
    pub(super) notes: Vec<String>,
    pub(super) hosts: Hosts,
    pub(super) demands: Vec<Demand>,
    pub(super) demands_of: IndexVec<MachineId, Vec<usize>>,
    pub(super) forced: Vec<Offer>,
    /// The least by which two plans can differ in cost, and in moves.
    pub(super) cost_step: f64,
    pub(super) moves_step: f64,
}

impl PurchaseProblem {
    /// Of the constraints, it keeps those that the planning asks for.
    pub fn new(
        plant: Arc<Plant>,
        cells: Cells,
        constraints: &Constraints,
        planning: &Planning,
        objective: Objective,
        seed: u64,
    ) -> Result<Self> {
        let goal = match objective.weighs_lead_time().then(|| Scale::of(&plant).clock.is_some()) {
            None => Goal::Moves,
            Some(false) if Segments::are_exact(&plant) => {
                let cut = Segments::of(&plant).map_or_else(|| Arc::clone(&plant), |cut| Arc::new(cut.plant));
                let cells = cells.rehomed(&cut);
                Goal::AllMoves(Box::new(Self::new(
                    cut,
                    cells,
                    constraints,
                    planning,
                    Objective::Moves,
                    seed,
                )?))
            }
            Some(has_lead_time) => Goal::Score { has_lead_time },
        };
        let hosts = Hosts::new(&plant, &cells);
        let demands = demands(&plant, &hosts);
        let mut demands_of = index_vec![Vec::new(); plant.machines.len()];
        for (index, demand) in demands.iter().enumerate() {
            demand.steps.iter().unique().for_each(|&machine| demands_of[machine].push(index));
        }
        let mut prices =
            plant.cell_machines().filter_map(|machine| plant.machines[machine].cost).collect_vec();
        let (unpriced, relocation) =
            (prices.is_empty(), planning.relocation_cost.filter(|_| !planning.regroup));
        prices.extend(relocation.into_iter().chain(unpriced.then_some(1.0)));
        let (constraints, assumption) = kept(&plant, constraints, planning);
        let is_routed =
            plant.is_flexible() || planning.regroup || relocation.is_some() || objective.weighs_lead_time();
        let mut problem = Self {
            goal,
            unpriced,
            relocation,
            cost_step: quantum(prices.into_iter()),
            moves_step: quantum(demands.iter().map(|demand| demand.volume)),
            forced: Vec::new(),
            notes: Vec::new(),
            instance: is_routed.then(|| RoutingInstance::new(&plant)),
            regroups: planning.regroup,
            seed,
            constraints,
            plant,
            cells,
            hosts,
            demands,
            demands_of,
        };
        if !problem.regroups {
            problem.forced = problem.checked_forced()?;
        }
        problem.notes = problem.caveats(assumption);
        Ok(problem)
    }

    pub(super) fn is_under_flow(&self) -> bool {
        !matches!(self.goal, Goal::Moves)
    }

    pub(super) fn buys_by_score(&self) -> bool {
        matches!(self.goal, Goal::Score { .. })
    }

    pub(super) fn weighs_queues(&self) -> bool {
        matches!(self.goal, Goal::Score { has_lead_time: true })
    }

    /// Whether a cell can gain from a second copy: only where copies have limits, or queues count.
    pub fn has_use_for_twins(&self) -> bool {
        self.plant.is_flexible() || self.weighs_queues()
    }

    /// The problem that plans are sought for, and whose values the frontier holds.
    pub(super) fn searched(&self) -> &Self {
        match &self.goal {
            Goal::AllMoves(of_segments) => of_segments,
            Goal::Moves | Goal::Score { .. } => self,
        }
    }

    fn caveats(&self, assumption: Option<String>) -> Vec<String> {
        let unpriced = self.unpriced.then(|| "no prices are given, so each machine counts as 1".to_owned());
        let unsold = self.plant.cell_machines().filter(|&machine| self.price(machine).is_none());
        let unsold = text::some_of(unsold.map(|machine| &self.plant.machines[machine].name), 4);
        let unsold =
            (!unsold.is_empty()).then(|| format!("without a price, these cannot be bought: {unsold}"));
        let has_wishes = |cell: &Cell| cell.forced.len() + cell.forbidden.len() > 0 || cell.space.is_some();
        let ignored =
            "the old cells' space and their forced and forbidden purchases do not apply to new ones";
        let ignored = (self.regroups && self.cells.iter().any(has_wishes)).then(|| ignored.to_owned());
        [unpriced, unsold, assumption, ignored].into_iter().flatten().collect()
    }

    fn checked_forced(&self) -> Result<Vec<Offer>> {
        let mut forced: Vec<Offer> = Vec::new();
        for (id, cell) in self.cells.iter_enumerated() {
            let is_new = |&&machine: &&MachineId| self.has_use_for_twins() || !self.hosts.has(id, machine);
            let wanted = cell.forced.iter().filter(is_new).collect_vec();
            if self.space(id) < wanted.len() {
                return Err(Error::Infeasible(format!(
                    "{} has no space for all that is forced on it",
                    cell.name
                )));
            }
            for &machine in wanted {
                let (name, offer) = (&self.plant.machines[machine].name, Offer { machine, cell: id });
                if self.price(machine).is_none() {
                    refuse!("{name} is forced on {} but has no price; give it a cost", cell.name);
                }
                if cell.forbidden.contains(&machine) {
                    refuse!("{name} is both forced on and forbidden for {}", cell.name);
                }
                if let Some(rival) = self
                    .rivals(offer)
                    .find(|rival| self.hosts.has(id, rival.machine) || forced.contains(rival))
                {
                    let rival = &self.plant.machines[rival.machine].name;
                    return Err(Error::Infeasible(format!(
                        "{name} is forced on {}, but must be apart from {rival}",
                        cell.name
                    )));
                }
                forced.push(offer);
            }
        }
        Ok(forced)
    }

    /// How many more machines a cell may take.
    pub(super) fn space(&self, cell: CellId) -> usize {
        let Cell { machines, space, .. } = &self.cells[cell];
        let by_size = self.constraints.max_machines.map(|most| most.saturating_sub(machines.len()));
        space.iter().copied().chain(by_size).fold(MAX_MACHINES, usize::min)
    }

    /// The most machines that a cell may hold.
    pub(super) fn room(&self, cell: CellId) -> usize {
        self.cells[cell].machines.len() + self.space(cell)
    }

    pub(super) fn forced_in(&self, cell: CellId) -> usize {
        self.forced.iter().filter(|offer| offer.cell == cell).count()
    }

    /// What must not stand in the cell if this is bought for it.
    pub(super) fn rivals(&self, Offer { machine, cell }: Offer) -> impl Iterator<Item = Offer> {
        let lists = self
            .constraints
            .apart
            .iter()
            .filter(move |list| list.contains(&machine) && !self.hosts.has(cell, machine));
        lists.flatten().filter(move |&&other| other != machine).map(move |&machine| Offer { machine, cell })
    }

    /// The cells as given, after these shifts.
    pub(super) fn placement(&self, shifts: impl IntoIterator<Item = Shift>) -> Placement {
        let mut placement = Placement::of_cells(&self.plant, &self.cells);
        shifts.into_iter().for_each(|shift| placement.apply(shift));
        placement
    }

    /// `None` for a machine that cannot be bought.
    pub fn price(&self, machine: MachineId) -> Option<f64> {
        if self.unpriced { Some(1.0) } else { self.plant.machines[machine].cost }
    }

    pub(super) fn cost(&self, offers: &[Offer]) -> f64 {
        offers.iter().filter_map(|offer| self.price(offer.machine)).fold(0.0, |sum, price| sum + price)
    }

    /// The cost of buying and moving.
    pub(super) fn outlay(&self, shifts: &[Shift]) -> f64 {
        let price =
            |shift: &Shift| if shift.from.is_some() { self.relocation } else { self.price(shift.machine) };
        shifts.iter().filter_map(price).fold(0.0, |sum, price| sum + price)
    }

    /// Of all that money can be spent on.
    pub(super) fn prices(&self) -> impl Iterator<Item = f64> {
        self.plant.cell_machines().filter_map(|machine| self.price(machine)).chain(self.relocation)
    }

    /// Plans whose values differ by less than this count as equal.
    pub(super) fn tolerance(&self, value: f64) -> f64 {
        match (&self.goal, &self.instance) {
            (Goal::Score { has_lead_time: true }, _) => LEAST_SCORE,
            (Goal::Score { .. } | Goal::AllMoves(_), _) => SCORE_ROUNDING,
            (Goal::Moves, Some(instance)) => 2.0 * instance.tolerance(value),
            (Goal::Moves, None) => self.moves_step / 2.0,
        }
    }

    /// The largest budget that does not stretch to this cost.
    pub(super) fn cheaper_than(&self, cost: f64) -> f64 {
        cost - self.cost_step * (1.0 - SLIVER)
    }

    pub(super) fn sells(&self, offer: Offer) -> bool {
        self.price(offer.machine).is_some() && !self.cells[offer.cell].forbidden.contains(&offer.machine)
    }

    /// The most that a plan within this budget can cost.
    pub(super) fn spendable(&self, budget: Option<f64>) -> f64 {
        let dearest = |machine| self.price(machine).unwrap_or(0.0) + self.relocation.unwrap_or(0.0);
        let all_again: f64 = self.plant.copies().map(dearest).sum();
        // No plan gains from more than a whole plant for each cell, or once routed for each part.
        let cells = self
            .instance
            .as_ref()
            .map_or(self.cells.len(), |_| self.plant.parts.len().max(self.cells.len()) + 1);
        let budget = budget.unwrap_or(f64::INFINITY).min(all_again * cells as f64);
        ((budget / self.cost_step + 1e-6).floor() + SLIVER) * self.cost_step
    }
}

/// The constraints that a plan keeps, and a note if one had to be assumed.
fn kept(plant: &Plant, given: &Constraints, planning: &Planning) -> (Constraints, Option<String>) {
    if !planning.regroup {
        let keep = planning.keep.unwrap_or_default();
        let apart = if keep == Keep::Nothing { Vec::new() } else { given.apart.clone() };
        let max_machines = given.max_machines.filter(|_| keep == Keep::Limits);
        return (Constraints { apart, max_machines, ..Constraints::default() }, None);
    }
    let assumed = given.allow_one_cell(plant).then(|| usual_size(plant));
    let note = assumed.map(|most| format!("no size is given, so a cell holds at most {most} machines"));
    (Constraints { max_machines: given.max_machines.or(assumed), ..given.clone() }, note)
}

fn demands(plant: &Plant, hosts: &Hosts) -> Vec<Demand> {
    let mut demands: IndexMap<(Vec<MachineId>, bool), Demand> = IndexMap::new();
    for (id, part) in plant.parts.iter_enumerated().filter(|(_, part)| part.volume > 0.0) {
        let steps = if part.ordered { plant.route(id).dedup().collect() } else { plant.column(id) };
        let demand = Demand { steps, ordered: part.ordered, volume: 0.0, parts: Vec::new() };
        if demand.moves(hosts) > 0 {
            let demand = demands.entry((demand.steps.clone(), demand.ordered)).or_insert(demand);
            demand.volume += part.volume;
            demand.parts.push(id);
        }
    }
    demands.into_values().collect()
}
