//! The plan for the cells on show.

use std::{sync::Arc, time::Duration};

use super::{Task, Waker};
use crate::{
    error::Result,
    model::{Blocks, Cells, Plant, Routing},
    planner::{self, Frontier, Market, Plan, Planning},
    project::Project,
};

pub(in crate::tui) struct Planned {
    pub market: Arc<Market>,
    pub plan: Plan,
    /// After the purchases.
    pub blocks: Blocks,
    pub routing: Routing,
    known: Frontier,
}

#[derive(Default)]
pub(in crate::tui) struct Buying {
    question: Option<(Arc<Plant>, Cells, Planning)>,
    task: Option<Task<Result<Planned>>>,
    /// Stays on show until the next arrives, so it may be for an earlier question.
    pub outcome: Option<Result<Planned>>,
}

impl Buying {
    pub fn follow(&mut self, project: &Project, cells: &Cells, limit: Duration, waker: &Waker) {
        let is_asked = |(plant, asked, planning): &(Arc<Plant>, Cells, Planning)| {
            Arc::ptr_eq(plant, &project.plant) && asked == cells && *planning == project.planning
        };
        if self.question.as_ref().is_some_and(is_asked) {
            return;
        }
        let plant = Arc::clone(&project.plant);
        let planning = project.planning.clone();
        // What is known of the frontier answers another budget at once.
        let earlier = self
            .for_market(project, cells)
            .filter(|planned| planned.plan.planning.has_frontier_of(&planning));
        let earlier = earlier.map(|planned| (Arc::clone(&planned.market), planned.known.clone()));
        self.question = Some((Arc::clone(&plant), cells.clone(), planning.clone()));
        let (cells, constraints) = (cells.clone(), project.constraints.clone());
        self.task = Some(Task::spawn(waker, move |post| {
            let (market, mut known) = match earlier {
                Some(earlier) => earlier,
                None => (Arc::new(Market::new(plant, cells, &constraints, &planning)?), Frontier::default()),
            };
            let planned = |plan: Plan, known: Frontier| {
                let routing = Routing::new(&market.plant, &plan.cells);
                Ok(Planned {
                    market: Arc::clone(&market),
                    blocks: Blocks::routed(
                        &market.plant,
                        &plan.cells,
                        market.plant.is_flexible().then_some(&routing),
                    ),
                    routing,
                    plan,
                    known,
                })
            };
            let control = post.control.within(limit);
            let plan = planner::plan_observed(&market, &planning, &mut known, &control, |known| {
                post.interim(|| planned(Plan::new(&market, &planning, known, &control), known.clone()));
            })?;
            planned(plan, known)
        }));
    }

    pub fn collect(&mut self) {
        self.outcome = self.task.as_ref().and_then(Task::news).or(self.outcome.take());
    }

    pub fn planned(&self) -> Option<&Planned> {
        self.outcome.as_ref()?.as_ref().ok()
    }

    /// The plan, if it is for this plant and these cells, at whatever budget.
    pub fn for_market(&self, project: &Project, cells: &Cells) -> Option<&Planned> {
        self.planned().filter(|planned| {
            Arc::ptr_eq(&planned.market.plant, &project.plant) && planned.market.cells == *cells
        })
    }

    /// The plan, if nothing has changed since it was made.
    pub fn current(&self, project: &Project, cells: &Cells) -> Option<&Plan> {
        self.for_market(project, cells)
            .map(|planned| &planned.plan)
            .filter(|plan| plan.planning == project.planning)
    }

    pub fn is_busy(&self) -> bool {
        self.task.as_ref().is_some_and(Task::is_busy)
    }
}
