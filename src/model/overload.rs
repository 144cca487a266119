//! The least overload that remains once choices and alternative routes have taken what they can.
//!
//! This is a linear program over every way of making every part, solved by Dantzig-Wolfe column generation.
//! microlp gives no duals, so the prices come from the dual program and the overloads from the primal one.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::{MachineId, Operation, Part, Plant, Route, Workload};

/// Parts are priced in this many groups. More need fewer rounds, but make each program larger.
const GROUPS: usize = 32;
/// Only guards against rounding errors; whatever has been found by then can be carried out.
const MOST_ROUNDS: usize = 300;

type ByMachine = IndexVec<MachineId, f64>;

/// For each type, the hours beyond the limits of all its copies. Only a type that is overloaded on the usual
/// routes gets any, and never more than there.
pub(super) fn least_overloads(plant: &Plant, workloads: &IndexVec<MachineId, Workload>) -> ByMachine {
    let capacity = |id: MachineId| workloads[id].limit.map(|limit| limit * plant.machines[id].count as f64);
    let excess =
        |id: MachineId| capacity(id).map_or(0.0, |capacity| (workloads[id].usual - capacity).max(0.0));
    let usual: ByMachine = plant.machines.indices().map(excess).collect();
    let flexible = plant.parts.iter().filter(|part| part.is_flexible()).collect_vec();
    if flexible.is_empty() || usual.iter().all(|&excess| excess == 0.0) {
        return usual;
    }
    let room = |id: MachineId| Some((id, (capacity(id)? - workloads[id].usual).max(0.0) - usual[id]));
    let groups = flexible.chunks(flexible.len().div_ceil(GROUPS)).collect();
    let room = plant.machines.indices().filter_map(room).collect();
    let mut relief = Relief { plant, workloads, groups, room, usual: &usual, columns: Vec::new() };
    let mut prices: ByMachine = usual.iter().map(|&excess| f64::from(excess > 0.0)).collect();
    let mut gains = vec![0.0; relief.groups.len()];
    for _ in 0..MOST_ROUNDS {
        match relief.add_columns(&prices, &gains).then(|| relief.dual()).flatten() {
            Some(next) => (prices, gains) = next,
            None => break,
        }
    }
    relief.primal().unwrap_or(usual)
}

struct Relief<'a> {
    plant: &'a Plant,
    workloads: &'a IndexVec<MachineId, Workload>,
    groups: Vec<&'a [&'a Part]>,
    /// What each type with a limit has to spare on the usual routes; negative if it is overloaded.
    room: Vec<(MachineId, f64)>,
    usual: &'a ByMachine,
    /// Each is a group, and the change in each type's work if that group is made in another way.
    columns: Vec<(usize, ByMachine)>,
}

impl Relief<'_> {
    /// Adds each group's cheapest way at these prices, if it gains more than the group's known ones.
    fn add_columns(&mut self, prices: &ByMachine, gains: &[f64]) -> bool {
        let (plant, known) = (self.plant, self.columns.len());
        let tolerance = 1e-9 * self.usual.iter().sum::<f64>();
        for (group, parts) in self.groups.iter().enumerate() {
            let mut change: ByMachine = index_vec![0.0; prices.len()];
            for part in *parts {
                let work = |done: Operation| self.workloads[done.machine].work(part, done);
                let cost = |done: &Operation| prices[done.machine] * work(*done);
                let cheapest = |route: &Route| {
                    let best = |step| plant.candidates(step).min_by(|a, b| cost(a).total_cmp(&cost(b)));
                    route.steps().filter_map(best).collect_vec()
                };
                let total = |way: &[Operation]| way.iter().map(cost).sum::<f64>();
                let best = part.routes().map(cheapest).min_by(|a, b| total(a).total_cmp(&total(b)));
                best.into_iter().flatten().for_each(|done| change[done.machine] += work(done));
                let usual = part.route.steps().filter_map(|step| plant.candidates(step).next());
                usual.for_each(|done| change[done.machine] -= work(done));
            }
            let gain = -change.iter().zip(prices).map(|(work, price)| work * price).sum::<f64>();
            if gain > gains[group] + tolerance {
                self.columns.push((group, change));
            }
        }
        self.columns.len() > known
    }

    /// The price of an hour on each type, and what each group's best known way gains at those.
    fn dual(&self) -> Option<(ByMachine, Vec<f64>)> {
        let mut program = Problem::new(OptimizationDirection::Minimize);
        let mut variable = |cost: f64| program.add_var(cost, (0.0, f64::INFINITY));
        let prices = self.room.iter().map(|&(id, room)| (id, variable(room))).collect_vec();
        let gains = self.groups.iter().map(|_| variable(1.0)).collect_vec();
        for &(id, price) in prices.iter().filter(|(id, _)| self.usual[*id] > 0.0) {
            let beyond_usual = program.add_var(self.usual[id], (0.0, f64::INFINITY));
            program.add_constraint([(price, 1.0), (beyond_usual, -1.0)], ComparisonOp::Le, 1.0);
        }
        for (group, change) in &self.columns {
            let terms = prices.iter().map(|&(id, price)| (price, change[id])).filter(|term| term.1 != 0.0);
            program.add_constraint(terms.chain([(gains[*group], 1.0)]), ComparisonOp::Ge, 0.0);
        }
        let solution = program.solve().ok()?.into_solution().ok()?;
        let mut found: ByMachine = index_vec![0.0; self.usual.len()];
        prices.iter().for_each(|&(id, price)| found[id] = solution[price].max(0.0));
        Some((found, gains.iter().map(|&gain| solution[gain]).collect()))
    }

    fn primal(&self) -> Option<ByMachine> {
        let mut program = Problem::new(OptimizationDirection::Minimize);
        let shares: Vec<Variable> = self.columns.iter().map(|_| program.add_var(0.0, (0.0, 1.0))).collect();
        let columns = || shares.iter().copied().zip(&self.columns);
        for (_, own) in
            columns().into_group_map_by(|(_, column)| column.0).into_iter().sorted_by_key(|own| own.0)
        {
            program.add_constraint(own.iter().map(|&(share, _)| (share, 1.0)), ComparisonOp::Le, 1.0);
        }
        let mut overloads = Vec::new();
        for &(id, room) in &self.room {
            let overload = program.add_var(1.0, (0.0, self.usual[id]));
            let terms = columns().map(|(share, column)| (share, column.1[id])).filter(|term| term.1 != 0.0);
            program.add_constraint(terms.chain([(overload, -1.0)]), ComparisonOp::Le, room);
            overloads.push((id, overload));
        }
        let solution = program.solve().ok()?.into_solution().ok()?;
        let mut least = self.usual.clone();
        for (id, overload) in overloads {
            // A rounding error must not leave the router without a way to make everything.
            least[id] = (solution[overload].max(0.0) + 1e-8 * least[id]).min(least[id]);
        }
        Some(least)
    }
}
