//! Runs `design`, and remembers the sizes that it looked at.

use super::{Task, Waker};
use crate::{
    design::{Design, DesignOptions, Size, design},
    error::{Result, bad_input},
    model::{Constraints, Objective},
    project::Project,
};

struct Request {
    /// What it is for. Its answer is for no other.
    project: Project,
    most: Option<usize>,
    task: Task<Result<Design>>,
}

#[derive(Default)]
pub(in crate::tui) struct Designing {
    request: Option<Request>,
    /// By rising size.
    sizes: Vec<Size>,
    /// What the last free design chose, and why.
    choices: Vec<(&'static str, String)>,
    /// The user's own limits on a cell's size, least and most, which a design has replaced.
    given: (Option<usize>, Option<usize>),
}

fn limits(constraints: &Constraints) -> (Option<usize>, Option<usize>) {
    (constraints.min_machines, constraints.max_machines)
}

impl Designing {
    /// With `most`, only that size is worked on, and nothing more is shared.
    pub fn start(&mut self, project: &Project, most: Option<usize>, waker: &Waker) {
        let present = limits(&project.constraints);
        if self.sizes.iter().all(|size| limits(&size.problem.constraints) != present) {
            self.given = present;
        }
        let mut designed = project.clone();
        (designed.constraints.min_machines, designed.constraints.max_machines) =
            (self.given.0, most.or(self.given.1));
        // Stepping the size keeps to the objective of the cells on show.
        let present =
            project.settings.objective.filter(|objective| most.is_some() && objective.follows_routes());
        designed.aim_at(present.unwrap_or(Objective::Flow));
        let task = Task::spawn(waker, move |post| {
            let (recipe, brief) =
                (designed.settings.recipe()?, DesignOptions { may_share: most.is_none(), patient: false });
            design(&designed.problem(&recipe)?, &recipe, brief, &post.control)
        });
        self.request = Some(Request { project: project.clone(), most, task });
    }

    /// Takes this many cells out of today's layout.
    pub fn start_pilot(&mut self, project: &Project, count: usize, waker: &Waker) {
        let mut designed = project.clone();
        if self.sizes.iter().any(|size| limits(&size.problem.constraints) == limits(&project.constraints)) {
            (designed.constraints.min_machines, designed.constraints.max_machines) = self.given;
        }
        designed.aim_at(Objective::Flow);
        let task = Task::spawn(waker, move |post| designed.design_pilot(count, false, &post.control));
        self.request = Some(Request { project: project.clone(), most: None, task });
    }

    pub fn cancel(&mut self) -> bool {
        self.request.take().is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.request.is_some()
    }

    /// The size that is being worked on.
    pub fn pending(&self) -> Option<usize> {
        self.request.as_ref()?.most
    }

    /// The size that was chosen. It is an error if the project has changed meanwhile.
    pub fn collect(&mut self, project: &Project) -> Option<Result<Size>> {
        let outcome = self.request.as_ref()?.task.news()?;
        let request = self.request.take()?;
        if request.project != *project {
            return Some(Err(bad_input!("the design was dropped, as the project changed while it ran")));
        }
        Some(outcome.map(|design| {
            let best = design.best().clone();
            if design.pilot.is_some() {
                self.sizes.clear();
            } else if request.most.is_none() || self.sizes(project).is_empty() {
                (self.sizes, self.choices) = (design.sizes, design.choices);
            } else {
                let place = self.sizes.partition_point(|size| size.max_machines() < request.most);
                self.sizes.insert(place, best.clone());
            }
            best
        }))
    }

    /// The sizes that were looked at, while they are about this plant and its other constraints.
    pub fn sizes(&self, project: &Project) -> &[Size] {
        let sizeless = |constraints: &Constraints| Constraints {
            min_machines: None,
            max_machines: None,
            ..constraints.clone()
        };
        let holds = self.sizes.first().is_some_and(|size| {
            sizeless(&size.problem.constraints) == sizeless(&project.constraints)
                && size.problem.plant.groups_like(&project.plant)
        });
        if holds { &self.sizes } else { &[] }
    }

    pub fn choices(&self, project: &Project) -> &[(&'static str, String)] {
        if self.sizes(project).is_empty() { &[] } else { &self.choices }
    }
}
