//! The grouping on show, and beside it the best possible.

use std::sync::Arc;

use super::{Cue, Replay, Trace, Waker, run::Watched};
use crate::{
    error::{Error, Result, refuse},
    methods::{EXACT, Recipe, Solution},
    model::{Advice, Blocks, Cells, Measures, Problem},
    project::Project,
};

/// A solution, ready to draw.
pub(in crate::tui) struct Shown {
    pub solution: Solution,
    pub blocks: Blocks,
    pub advice: Option<Advice>,
}

impl Shown {
    pub fn new(problem: &Problem, solution: Solution) -> Arc<Self> {
        Arc::new(Self {
            blocks: Blocks::new(&problem.plant, &solution.cells),
            advice: Advice::on(problem, &solution.cells),
            solution,
        })
    }

    pub fn of_cells(problem: &Problem, mut cells: Cells) -> Arc<Self> {
        cells.complete(&problem.plant);
        Self::new(problem, Solution::score(problem, cells))
    }
}

pub(in crate::tui) struct Grouping {
    /// A new `Arc` for each change that matters to a grouping; prices do not.
    pub problem: Arc<Problem>,
    pub recipe: Recipe,
    /// The cells on show are the project's, not a run's.
    pub is_stored: bool,
    /// Always fits the problem: until a run reports, it is the last grouping, measured anew.
    result: Arc<Shown>,
    /// The measures before the last change.
    pub previous: Option<Measures>,
    previous_trace: Option<(&'static str, Trace)>,
    /// The selected method, unless that is the proof.
    run: Option<Watched>,
    proof: Watched,
    replay: Option<Replay>,
}

impl Grouping {
    pub fn start(project: &Project, waker: &Waker) -> Result<Self> {
        let recipe = project.settings.recipe()?;
        let problem = Arc::new(project.problem(&recipe)?);
        let mut grouping = Self {
            result: Shown::of_cells(&problem, project.cells.clone().unwrap_or_default()),
            proof: Watched::start(&problem, project.settings.recipe_for(EXACT)?, waker),
            is_stored: project.cells.is_some(),
            previous: None,
            previous_trace: None,
            run: None,
            replay: None,
            problem,
            recipe,
        };
        grouping.start_run(waker);
        Ok(grouping)
    }

    fn is_exact(&self) -> bool {
        self.recipe.info().name == EXACT.info().name
    }

    fn start_run(&mut self, waker: &Waker) {
        self.run = (!self.is_stored && !self.is_exact())
            .then(|| Watched::start(&self.problem, self.recipe.clone(), waker));
    }

    /// Starts whatever the project's last change has outdated.
    pub fn follow(&mut self, project: &Project, waker: &Waker) -> Result<()> {
        let recipe = project.settings.recipe()?;
        let old = Arc::clone(&self.problem);
        let same_problem = old.objective == recipe.objective
            && old.constraints == project.constraints
            && (Arc::ptr_eq(&old.plant, &project.plant) || old.plant.groups_like(&project.plant));
        let same_cells = project.cells.as_ref() == self.is_stored.then_some(&self.result.solution.cells);
        if same_problem && same_cells && recipe == self.recipe {
            return Ok(());
        }
        if self.is_stored || self.watched().solution().is_some() {
            self.previous = Some(self.result.solution.measures);
            self.previous_trace = Some((self.watched().recipe.info().name, self.watched().trace.clone()));
        }
        if !same_problem {
            self.problem = Arc::new(project.problem(&recipe)?);
            // Without a machine or part that they name, the old cells mean nothing.
            let fits = project.plant.machines.len() >= old.plant.machines.len()
                && project.plant.parts.len() >= old.plant.parts.len();
            self.previous_trace.take_if(|_| old.objective != recipe.objective);
            self.result = Shown::of_cells(
                &self.problem,
                if fits { self.result.solution.cells.clone() } else { Cells::default() },
            );
        }
        self.recipe = recipe;
        self.is_stored = project.cells.is_some();
        self.replay = None;
        if !same_problem || (self.is_exact() && self.proof.recipe != self.recipe) {
            self.proof = Watched::start(&self.problem, project.settings.recipe_for(EXACT)?, waker);
        }
        self.start_run(waker);
        match &project.cells {
            Some(cells) => self.result = Shown::of_cells(&self.problem, cells.clone()),
            None => self.show_latest(),
        }
        Ok(())
    }

    pub fn collect(&mut self) {
        let from_proof = self.proof.collect();
        let from_run = self.run.as_mut().is_some_and(Watched::collect);
        if !self.is_stored && if self.run.is_some() { from_run } else { from_proof } {
            self.show_latest();
        }
        if let Some(replay) = &mut self.replay {
            replay.advance();
        }
    }

    pub fn cue(&mut self, cue: Cue, waker: &Waker) -> Result<()> {
        let is_new = self.replay.is_none();
        if is_new && cue != Cue::End {
            let Watched { recipe, trace, .. } = self.watched();
            if trace.steps() == 0 {
                refuse!("there is no run to replay");
            }
            self.replay = Some(Replay::start(&self.problem, recipe, trace.steps(), waker));
        }
        match (&mut self.replay, cue) {
            (Some(replay), Cue::PlayOrPause) => replay.play_or_pause(),
            (Some(replay), Cue::Forward) => replay.step_by(isize::from(!is_new)),
            (Some(replay), Cue::Back) => replay.step_by(if is_new { isize::MAX } else { -1 }),
            _ => self.replay = None,
        }
        Ok(())
    }

    pub fn replay(&self) -> Option<&Replay> {
        self.replay.as_ref()
    }

    fn show_latest(&mut self) {
        if let Some(solution) = self.watched().solution() {
            self.result = Shown::new(&self.problem, solution.clone());
        }
    }

    fn watched(&self) -> &Watched {
        self.run.as_ref().unwrap_or(&self.proof)
    }

    /// The step being replayed, or else the result.
    pub fn shown(&self) -> &Arc<Shown> {
        self.replay.as_ref().and_then(Replay::shown).unwrap_or(&self.result)
    }

    /// The cells that are stored or that the method has given; `None` while there are only leftovers.
    pub fn result(&self) -> Option<&Solution> {
        (self.is_stored || self.watched().solution().is_some()).then_some(&self.result.solution)
    }

    pub fn error(&self) -> Option<&Error> {
        self.watched().outcome.as_ref()?.as_ref().err()
    }

    /// Why there are no cells to show.
    pub fn failure(&self) -> Option<&Error> {
        self.error().filter(|_| !self.is_stored)
    }

    pub fn best(&self) -> Option<&Solution> {
        self.proof.solution()
    }

    /// The run that the curve is of, its curve, and the same method's curve before the last change.
    pub fn curve(&self) -> (&Recipe, &Trace, Option<&Trace>) {
        let Watched { recipe, trace, .. } = self.watched();
        let previous = self.previous_trace.as_ref().filter(|previous| previous.0 == recipe.info().name);
        (recipe, trace, previous.map(|previous| &previous.1))
    }

    pub fn is_running(&self) -> bool {
        !self.is_stored && self.watched().is_busy()
    }

    pub fn is_proving(&self) -> bool {
        self.proof.is_busy()
    }
}
