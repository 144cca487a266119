//! The result against the selected setting, and the way to its next value that changes the cells.

use super::settings::Setting;
use crate::{
    error::{Result, bad_input},
    methods::Value,
    study::Axis,
    tui::{jobs::Sweeping, workspace::Workspace},
};

#[derive(Default)]
pub(super) struct Turning {
    pub sweep: Sweeping,
    /// Up or down, if a jump waits for the sweep.
    jump: Option<bool>,
}

impl Turning {
    pub fn follow(&mut self, setting: Setting, workspace: &Workspace) {
        let (problem, recipe) = (&workspace.grouping().problem, &workspace.grouping().recipe);
        let axis = match setting {
            Setting::Param(param) => Axis::of_param(param),
            Setting::Limit(limit) => Axis::of_limit(limit, &problem.plant),
            _ => return *self = Self::default(),
        };
        if self.axis().is_some_and(|before| before.name() != axis.name()) {
            self.jump = None;
        }
        self.sweep.follow(problem, recipe, vec![axis], workspace.waker());
    }

    pub fn axis(&self) -> Option<&Axis> {
        self.sweep.axes().first()
    }

    pub fn present(&self, workspace: &Workspace) -> Option<Value> {
        self.axis()?.present(&workspace.grouping().recipe, &workspace.project().constraints)
    }

    pub fn ask_jump(&mut self, up: bool) -> Result<()> {
        self.axis().ok_or_else(|| bad_input!("select a parameter or a limit first"))?;
        self.jump = Some(up);
        Ok(())
    }

    /// The value to jump to, once the sweep and the present run have ended.
    pub fn take_jump(&mut self, workspace: &Workspace) -> Option<Result<Value>> {
        let grouping = workspace.grouping();
        let up = self.jump.take_if(|_| !self.sweep.is_busy() && !grouping.is_running())?;
        let axis = self.axis()?;
        let here = self.present(workspace).map(|value| axis.place_of(&value));
        let is_ahead =
            |&at: &usize| here.is_none_or(|here| if up { at as f64 > here } else { (at as f64) < here });
        let differs = |&at: &usize| {
            let cells = &workspace.shown().solution.cells;
            self.sweep.run(at).is_some_and(|run| !run.groups_like(&grouping.problem.plant, cells))
        };
        let mut changes = (0..axis.values.len()).filter(is_ahead).filter(differs);
        let next = if up { changes.next() } else { changes.next_back() };
        let (way, name) = (if up { "higher" } else { "lower" }, axis.name().replace('_', " "));
        Some(
            next.map(|at| axis.values[at].clone())
                .ok_or_else(|| bad_input!("no {way} {name} that was tried changes the cells")),
        )
    }

    pub fn is_busy(&self) -> bool {
        self.jump.is_some() || self.sweep.is_busy()
    }
}
