//! microlp under a run's control. It knows a time limit but no cancelling, so it runs a slice at a time.

use std::time::Duration;

use microlp::{Problem, ResumeOptions, Solution, SolveOptions, SolveOutcome};

use super::Control;

/// Short enough for a cancelled run to seem to stop at once.
const SLICE: Duration = Duration::from_millis(200);

/// The optimum; if `control` stops an integer program, the best so far.
pub(crate) fn solve(program: &Problem, presolve: bool, control: &Control) -> Option<Solution> {
    let mut options = SolveOptions::default();
    (options.presolve, options.time_limit) = (presolve, Some(control.remaining().min(SLICE)));
    finish(program.solve_with(options).ok()?, control)
}

/// Goes on with what a first slice has left.
pub(super) fn finish(mut outcome: SolveOutcome, control: &Control) -> Option<Solution> {
    while !outcome.is_optimal() && !control.stopped() {
        let mut options = ResumeOptions::default();
        options.time_limit = Some(control.remaining().min(SLICE));
        outcome = outcome.resume_with(options).ok()?;
    }
    outcome.into_solution().ok()
}
