//! Runs `design`, and remembers the sizes that it looked at.

use super::{Task, Waker};
use crate::{
    design::{Design, DesignOptions, Size, design},
    error::{Result, bad_input},
    model::{Constraints, Objective},
    project::Project,
};

/// How much of the plant a design is for.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::tui) enum Extent {
    /// All of it, in cells whose size the design chooses.
    #[default]
    Whole,
    /// All of it, in cells of at most this many machines.
    CellsOf(usize),
    /// This many cells, taken out of today's layout, and the most machines in one if the user has stepped that.
    Pilots(usize, Option<usize>),
}

struct Request {
    /// What it is for. Its answer is for no other.
    project: Project,
    /// No key asked for it: it follows from opening the plant, or from an edit.
    is_automatic: bool,
    task: Task<Result<Design>>,
}

pub(in crate::tui) struct Designed {
    pub size: Size,
    pub is_automatic: bool,
}

#[derive(Default)]
pub(in crate::tui) struct Designing {
    request: Option<Request>,
    /// Of the latest request.
    extent: Extent,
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

impl Request {
    /// Prices and names of snapshots have no say in a design.
    fn is_for(&self, project: &Project) -> bool {
        let own = &self.project;
        own.plant.groups_like(&project.plant)
            && (&own.constraints, &own.settings, &own.cells, own.known_today())
                == (&project.constraints, &project.settings, &project.cells, project.known_today())
    }
}

impl Designing {
    pub fn start(&mut self, project: &Project, extent: Extent, waker: &Waker) {
        let present = limits(&project.constraints);
        if self.sizes.iter().all(|size| limits(&size.problem.constraints) != present) {
            self.given = present;
        }
        self.extent = extent;
        let (mut designed, most) = (project.clone(), self.size_asked());
        (designed.constraints.min_machines, designed.constraints.max_machines) =
            (self.given.0, most.or(self.given.1));
        // Stepping the size keeps to the objective of the cells on show.
        let present =
            project.settings.objective.filter(|objective| most.is_some() && objective.follows_routes());
        designed.aim_at(present.unwrap_or(Objective::Flow));
        let task = Task::spawn(waker, move |post| {
            if let Extent::Pilots(count, _) = extent {
                return designed.design_pilot(count, false, &post.control);
            }
            let (recipe, options) =
                (designed.settings.recipe()?, DesignOptions { may_share: most.is_none(), patient: false });
            design(&designed.problem(&recipe)?, &recipe, options, &post.control)
        });
        self.request = Some(Request { project: project.clone(), is_automatic: false, task });
    }

    /// Repeats the latest design, for a plant that has changed.
    pub fn start_again(&mut self, project: &Project, waker: &Waker) {
        self.start(project, self.extent, waker);
        self.request.iter_mut().for_each(|request| request.is_automatic = true);
    }

    fn size_asked(&self) -> Option<usize> {
        match self.extent {
            Extent::CellsOf(most) => Some(most),
            Extent::Pilots(_, most) => most,
            Extent::Whole => None,
        }
    }

    /// Stops a design that a change has outdated. An automatic one starts again while today's layout holds its place.
    pub fn follow(&mut self, project: &Project, waker: &Waker) -> Result<()> {
        match self.request.take_if(|request| !request.is_for(project)) {
            Some(Request { is_automatic: false, .. }) => {
                return Err(bad_input!("the design was dropped, as the project changed while it ran"));
            }
            Some(_) if project.awaits_design() => self.start_again(project, waker),
            _ => {}
        }
        Ok(())
    }

    pub fn cancel(&mut self) -> bool {
        self.request.take().is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.request.is_some()
    }

    /// The size that is being worked on.
    pub fn pending(&self) -> Option<usize> {
        self.size_asked().filter(|_| self.is_busy())
    }

    /// The limit under which the latest pilot was asked for, which its cells may not reach.
    pub fn pilot_size(&self) -> Option<usize> {
        self.size_asked().filter(|_| matches!(self.extent, Extent::Pilots(..)))
    }

    /// The size that was chosen.
    pub fn collect(&mut self, project: &Project) -> Option<Result<Designed>> {
        let outcome = self.request.as_ref()?.task.news()?;
        let (is_automatic, most) = (self.request.take()?.is_automatic, self.size_asked());
        Some(outcome.map(|design| {
            let best = design.best().clone();
            if design.pilot.is_some() {
                self.sizes.clear();
            } else if most.is_none() || self.sizes(project).is_empty() {
                (self.sizes, self.choices) = (design.sizes, design.choices);
            } else {
                let place = self.sizes.partition_point(|size| size.max_machines() < most);
                self.sizes.insert(place, best.clone());
            }
            Designed { size: best, is_automatic }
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
