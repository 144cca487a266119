//! A result beside today's layout: the one source of the figures that JSON, text and reports compare.

use super::{Project, Today};
use crate::{
    answer::Answer,
    lead_time::{Effort, Lack, LeadTimes},
    methods::{Control, Solution},
    model::Problem,
};

pub(crate) struct Appraisal {
    pub answer: Answer,
    pub today: Today,
    /// `None` unless they were asked for.
    pub lead_times: Option<Result<LeadTimes, Lack>>,
}

impl Project {
    /// Lead time is simulated if a `simulation` is asked for, and briefly in any case under flow.
    pub(crate) fn appraise(
        &self,
        problem: &Problem,
        solution: &Solution,
        simulation: Option<(Effort, &Control)>,
    ) -> Appraisal {
        let (plant, today) = (&self.plant, Today::new(problem, self.baseline()));
        let mut answer = Answer::new(problem, solution);
        answer.add_today(&today.solution.measures);
        let unlimited = Control::default();
        let simulation =
            simulation.or(problem.objective.weighs_lead_time().then_some((Effort::Brief, &unlimited)));
        if self.declares_format_2 || simulation.is_some() {
            answer.add_routing(plant, solution);
        }
        let lead_times = simulation
            .map(|(effort, control)| today.lead_times(plant, solution, (effort, self.seed()), control));
        lead_times.iter().for_each(|times| answer.add_lead_time(plant, solution, times));
        Appraisal { answer, today, lead_times }
    }

    pub(crate) fn seed(&self) -> u64 {
        self.settings.recipe().unwrap_or_default().seed
    }
}
