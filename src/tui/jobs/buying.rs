//! The plan for the cells on show.

use std::{sync::Arc, time::Duration};

use super::{Post, Same, Task, Waker};
use crate::{
    error::Result,
    methods::Recipe,
    model::{Blocks, Cells, Constraints, Objective, Plant},
    planner::{self, Frontier, Keep, Plan, PlanMethod, Planning, PurchaseProblem},
    project::Project,
};

/// How long the curve is worked on beyond the plan on show.
const LOOKING_AHEAD: Duration = Duration::from_secs(3);

pub(in crate::tui) struct Planned {
    pub problem: Arc<PurchaseProblem>,
    pub plan: Plan,
    /// After the purchases.
    pub blocks: Blocks,
    /// No budget was given, and the plan's is the suggested one.
    pub is_suggested: bool,
    known: Frontier,
}

#[derive(PartialEq)]
struct Question {
    plant: Same<Plant>,
    cells: Cells,
    constraints: Constraints,
    planning: Planning,
    objective: Objective,
    seed: u64,
}

impl Question {
    /// Whether they differ at most in what no plan's cost or moves depend on.
    fn has_frontier_of(&self, other: &Self) -> bool {
        (&self.plant, &self.cells, &self.constraints, self.objective, self.seed)
            == (&other.plant, &other.cells, &other.constraints, other.objective, other.seed)
            && self.planning.has_frontier_of(&other.planning)
    }

    fn of(project: &Project, cells: &Cells, recipe: &Recipe) -> Self {
        Self {
            plant: Same::of(&project.plant),
            cells: cells.clone(),
            constraints: project.constraints.clone(),
            planning: Buying::planning(project),
            objective: recipe.objective,
            seed: recipe.seed,
        }
    }
}

#[derive(Default)]
pub(in crate::tui) struct Buying {
    asked: Option<(Arc<Question>, Task<Result<Planned>>)>,
    /// Stays on show until the next arrives, so it may be for an earlier question.
    answered: Option<(Arc<Question>, Result<Planned>)>,
}

impl Buying {
    /// In the workbench, a plan always keeps machines apart that must be.
    pub fn planning(project: &Project) -> Planning {
        let keep = project.planning.keep.filter(|&keep| keep == Keep::Limits).unwrap_or(Keep::Apart);
        Planning { keep: Some(keep), ..project.planning.clone() }
    }

    pub fn follow(&mut self, project: &Project, cells: &Cells, recipe: &Recipe, waker: &Waker) {
        let question = Arc::new(Question::of(project, cells, recipe));
        if self.asked.as_ref().is_some_and(|asked| asked.0 == question) {
            return;
        }
        // What is known of the frontier answers another budget at once.
        let earlier = self.answer_if(|earlier| earlier.has_frontier_of(&question));
        let earlier = earlier.map(|planned| (Arc::clone(&planned.problem), planned.known.clone()));
        let (own, limit) = (Arc::clone(&question), recipe.time_limit);
        self.asked = Some((question, Task::spawn(waker, move |post| work(&own, earlier, limit, post))));
    }

    pub fn collect(&mut self) {
        let news =
            self.asked.as_ref().and_then(|(question, task)| Some((Arc::clone(question), task.news()?)));
        self.answered = news.or(self.answered.take());
    }

    pub fn outcome(&self) -> Option<&Result<Planned>> {
        self.answered.as_ref().map(|answered| &answered.1)
    }

    pub fn planned(&self) -> Option<&Planned> {
        self.answer_if(|_| true)
    }

    /// The plan, if nothing has changed since it was made.
    pub fn current(&self, project: &Project, cells: &Cells, recipe: &Recipe) -> Option<&Planned> {
        self.answer_if(|question| *question == Question::of(project, cells, recipe))
    }

    fn answer_if(&self, holds: impl FnOnce(&Question) -> bool) -> Option<&Planned> {
        self.answered.as_ref().filter(|answered| holds(&answered.0))?.1.as_ref().ok()
    }

    pub fn is_busy(&self) -> bool {
        self.asked.as_ref().is_some_and(|asked| asked.1.is_busy())
    }
}

/// Plans within the budget, or else finds the curve and plans at the budget that it suggests; then looks further along the curve.
fn work(
    Question { plant, cells, constraints, planning, objective, seed }: &Question,
    earlier: Option<(Arc<PurchaseProblem>, Frontier)>,
    limit: Duration,
    post: &mut Post<Result<Planned>>,
) -> Result<Planned> {
    let new = || {
        PurchaseProblem::new(Arc::clone(&plant.0), cells.clone(), constraints, planning, *objective, *seed)
    };
    let (problem, mut known) = match earlier {
        Some(earlier) => earlier,
        None => (Arc::new(new()?), Frontier::default()),
    };
    let control = post.control.clone();
    // pairwise has no curve, only the way to its one plan.
    let is_pairwise = planning.method == Some(PlanMethod::Pairwise);
    let is_suggested = planning.budget.is_none() && !is_pairwise;
    let with_budget = |known: &Frontier| Planning {
        budget: planning.budget.or(is_suggested.then(|| known.suggested_budget(&problem, planning))),
        ..planning.clone()
    };
    let planned = |plan: Plan, known: &Frontier| {
        let blocks = Blocks::new(&plant.0, &plan.cells);
        Ok(Planned { problem: Arc::clone(&problem), blocks, plan, is_suggested, known: known.clone() })
    };
    let explained = |planning: &Planning, known: &Frontier| {
        planned(Plan::new(&problem, planning, known, &control.within(planner::EXPLAINING)), known)
    };
    if is_suggested {
        planner::plan_observed(&problem, planning, &mut known, &control.within(limit / 2), |known| {
            post.interim(|| explained(&with_budget(known), known));
        })?;
    }
    let planning = &with_budget(&known);
    let searching = control.within(if is_suggested { limit / 2 } else { limit });
    let plan = planner::plan_observed(&problem, planning, &mut known, &searching, |known| {
        post.interim(|| explained(planning, known));
    })?;
    if is_pairwise {
        return planned(plan, &known);
    }
    post.deliver(planned(plan, &known), false);
    planner::look_ahead(&problem, &mut known, &control.within(limit.min(LOOKING_AHEAD)), |known| {
        post.interim(|| explained(planning, known));
    });
    explained(planning, &known)
}
