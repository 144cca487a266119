//! Today's layout, which every result is read against.

use std::sync::{Arc, OnceLock};

use super::{Project, Snapshot};
use crate::{
    lead_time::{Clock, Effort, Lack, LeadTimes},
    methods::{Control, Solution, flow},
    model::{Cells, Objective, Plant, Problem, Routing},
};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Baseline {
    pub cells: Cells,
    /// Whether the user described it. If not, it is a department for each type of machine.
    pub is_given: bool,
}

impl Baseline {
    /// `known` is what [`Project::known_today`] gives.
    pub fn new(plant: &Plant, known: Option<Cells>) -> Self {
        let cells = known.unwrap_or_else(|| Cells::departments(plant));
        Self { is_given: !cells.are_departments(plant), cells }
    }

    /// What follows one of its figures: "against 120 today".
    pub fn words(&self) -> &'static str {
        if self.is_given { "today" } else { "in departments" }
    }

    /// The head of its row or column.
    pub fn name(&self) -> &'static str {
        if self.is_given { "today" } else { "departments" }
    }
}

/// The baseline, measured. It is a fact, so its figures are the same under every objective.
#[derive(Debug, Clone)]
pub(crate) struct Today {
    pub baseline: Baseline,
    pub solution: Solution,
    for_flow: OnceLock<Arc<Routing>>,
}

impl Today {
    pub fn new(problem: &Problem, baseline: Baseline) -> Self {
        let (plant, cells) = (&problem.plant, &baseline.cells);
        let mut solution =
            Solution::routed(problem, cells.clone(), plant.is_flexible().then(|| Routing::new(plant, cells)));
        let (routing, score) =
            problem.objective.weighs_lead_time().then(|| flow::routing(plant, cells)).unzip();
        solution.measures.score = score;
        Self {
            baseline,
            solution,
            for_flow: routing.map_or_else(OnceLock::new, |routing| Arc::new(routing).into()),
        }
    }

    /// The paths of a proposal and of today, for their lead times. Today's are chosen for flow under any objective:
    /// those with the fewest moves may fill a machine, and would make any proposal look good.
    pub fn routings<'a>(&'a self, plant: &Plant, proposal: &'a Solution) -> [&'a Routing; 2] {
        let own = proposal.routing(plant);
        if self.baseline.cells.group_like(&proposal.cells) {
            return [own, own];
        }
        [own, self.for_flow.get_or_init(|| Arc::new(flow::routing(plant, &self.baseline.cells).0))]
    }

    pub fn lead_times(
        &self,
        plant: &Plant,
        proposal: &Solution,
        run: (Effort, u64),
        control: &Control,
    ) -> Result<LeadTimes, Lack> {
        Clock::of(plant)?;
        LeadTimes::simulated(plant, self.routings(plant, proposal), run, control, |_| ())
    }
}

impl Project {
    pub(crate) fn baseline(&self) -> Baseline {
        Baseline::new(&self.plant, self.known_today().cloned())
    }

    /// The layout kept as today's, or else the stored cells unless a run formed them.
    pub(crate) fn known_today(&self) -> Option<&Cells> {
        self.kept_today().or(self.cells.as_ref().filter(|_| !self.formed))
    }

    pub(crate) fn kept_today(&self) -> Option<&Cells> {
        self.snapshots.iter().find(|snapshot| snapshot.is_today()).map(|snapshot| &snapshot.cells)
    }

    /// Makes these cells today's layout, whatever cells the project goes on to store.
    pub(crate) fn keep_as_today(&mut self, cells: Cells) {
        self.snapshots.retain(|snapshot| !snapshot.is_today());
        self.snapshots.insert(0, Snapshot { name: Snapshot::TODAY.to_owned(), cells });
    }

    /// Sets the baseline aside, so that it outlasts a change to the stored cells.
    pub(crate) fn keep_baseline(&mut self) {
        if self.kept_today().is_none() {
            self.keep_as_today(self.baseline().cells);
        }
    }

    /// Stores cells that could be built, which must not then pass for today's.
    pub(crate) fn propose(&mut self, cells: Cells) {
        self.keep_baseline();
        (self.cells, self.formed) = (Some(cells), false);
        self.complete_groupings();
    }

    /// Stores today's layout as the cells, to hold the place of a design for flow.
    pub(crate) fn await_design(&mut self) {
        self.aim_at(Objective::Flow);
        self.propose(self.baseline().cells);
    }

    pub(crate) fn awaits_design(&self) -> bool {
        let both = self.cells.as_ref().zip(self.kept_today());
        self.settings.objective == Some(Objective::Flow)
            && both.is_some_and(|(cells, today)| cells.group_like(today))
    }

    /// Where departments only stand in for today's layout, they follow an edit of the machines. Otherwise a new
    /// or pooled machine would make them look like a layout that the user gave.
    pub(crate) fn with_departments_following<T>(&mut self, edit: impl FnOnce(&mut Self) -> T) -> T {
        let stand_in = self.kept_today().filter(|today| today.are_departments(&self.plant));
        let before = stand_in.map(|_| self.plant.machines.clone());
        let outcome = edit(self);
        if let Some((before, today)) = before.zip(self.kept_today()) {
            let is_old = |name: &str| name == Cells::UNASSIGNED || before.iter().any(|old| old.name == name);
            if before != self.plant.machines
                && !today.are_departments(&self.plant)
                && today.iter().all(|cell| is_old(&cell.name))
            {
                self.keep_as_today(Cells::departments(&self.plant));
            }
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cells, plant};

    #[test]
    fn storing_other_cells_never_changes_the_baseline() {
        for (today, formed) in itertools::iproduct!([None, Some("A | B C")], [true, false]) {
            let mut project = Project::of(plant("A>B>C"));
            project.cells = today.map(|today| cells(&project.plant, today));
            let before = project.baseline();
            project.replace_cells(Some(cells(&project.plant, "A B | C")), formed);
            assert_eq!((project.baseline(), before.is_given), (before, today.is_some()));
        }
    }

    #[test]
    fn departments_stay_departments_when_a_machine_is_added() {
        let mut project = Project::of(plant("A>B>C"));
        project.propose(cells(&project.plant, "A B | C"));
        project.with_departments_following(|project| project.add_machine("D")).unwrap();
        assert_eq!((project.baseline().is_given, project.baseline().cells.len()), (false, 4));
    }
}
