//! A result beside today's layout: the one source of the figures that JSON, text and reports compare.

use super::{Project, Today};
use crate::{
    answer::Answer,
    design::{BuildOrder, Design, Size},
    lead_time::{Effort, Lack, LeadTimes},
    methods::{Control, Solution},
    model::Problem,
};

pub(crate) struct Appraisal {
    pub answer: Answer,
    pub today: Today,
    /// `None` unless they were asked for.
    pub lead_times: Option<Result<LeadTimes, Lack>>,
    /// Of a design.
    pub build_order: Option<BuildOrder>,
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
        Appraisal { answer, today, lead_times, build_order: None }
    }

    /// Of its chosen size, in the time that the design has left.
    pub(crate) fn appraise_design(&self, design: &Design) -> Appraisal {
        let (Size { problem, solution }, deadlines) = (design.best(), &design.deadlines);
        let mut appraisal = self.appraise(problem, solution, Some((Effort::Brief, &deadlines.simulation)));
        let Appraisal { answer, today, lead_times, build_order } = &mut appraisal;
        let time = lead_times.iter().flatten().next().map(|times| &times.proposed);
        let order = BuildOrder::new(
            problem,
            &today.baseline.cells,
            (solution, time),
            self.seed(),
            &deadlines.build_order,
        );
        answer.add_design(design, today, build_order.insert(order));
        appraisal
    }

    pub(crate) fn seed(&self) -> u64 {
        self.settings.recipe().unwrap_or_default().seed
    }
}
