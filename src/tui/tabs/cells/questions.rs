//! What a design lacks, asked in order. A question that is passed over stays on show as an assumption.

use itertools::Itertools;

use super::keys;
use crate::{
    error::{Result, refuse},
    lead_time::Clock,
    model::{LeadTimeKey, MachineId, Plant, Pool},
    text,
    tui::{
        action::Action,
        dialogs::{Checklist, Pools},
        effect::Effect,
        tabs::{hours, prices},
        workspace::Workspace,
    },
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Topic {
    LikeMachines,
    Hours,
    Shared,
    Prices,
}

/// The topics that have been opened or skipped.
#[derive(Default)]
pub(super) struct Questions {
    passed: Vec<Topic>,
    /// Its dialog is open.
    asked: Option<Topic>,
}

impl Topic {
    pub const ALL: [Self; 4] = [Self::LikeMachines, Self::Hours, Self::Shared, Self::Prices];

    pub fn action(self) -> Action {
        match self {
            Self::LikeMachines => keys::POOL,
            Self::Hours => keys::HOURS,
            Self::Shared => keys::SHARED,
            Self::Prices => keys::PRICES,
        }
    }

    /// Hours are of no use without times.
    fn is_lacking(self, plant: &Plant) -> bool {
        match self {
            Self::LikeMachines => plant.machines.iter().all(|machine| machine.count == 1),
            Self::Hours => Clock::of(plant).is_err_and(|lack| !lack.times),
            Self::Shared => plant.shared_machines().next().is_none(),
            Self::Prices => plant.machines.iter().all(|machine| machine.cost.is_none()),
        }
    }

    /// The question, and what its key does.
    pub fn words(self, plant: &Plant) -> (String, &'static str) {
        match self {
            Self::LikeMachines => match Pool::suggested(plant).iter().map(|pool| pool.machines.len()).sum() {
                0 => ("Can some machines do each other's work?".to_owned(), "name them"),
                alike => (format!("By their names, {alike} machines have twins. Do they?"), "see them"),
            },
            Self::Hours => ("Lead time needs the hours that a machine can work.".to_owned(), "choose"),
            Self::Shared => ("Must some machines stay outside the cells?".to_owned(), "tick them"),
            Self::Prices => ("Advice on what to buy needs prices.".to_owned(), "type them"),
        }
    }

    fn assumption(self) -> &'static str {
        match self {
            Self::LikeMachines => "no twins",
            Self::Hours => "no limit on hours",
            Self::Shared => "none shared",
            Self::Prices => "equal prices",
        }
    }

    fn ask(self, workspace: &Workspace) -> Result<Effect> {
        let plant = &workspace.project().plant;
        Ok(match self {
            Self::LikeMachines => Effect::ask(Pools::suggested(plant)),
            Self::Hours => hours::ask(workspace),
            Self::Shared => ask_shared(plant),
            Self::Prices => match prices::ask_from(plant, MachineId::new(0)) {
                Some(prompt) => prompt,
                None => refuse!("every machine has a price; the Plan tab changes them"),
            },
        })
    }
}

impl Questions {
    /// A sample is there to be looked at, and asks nothing.
    fn lacking(workspace: &Workspace) -> impl Iterator<Item = Topic> {
        let is_real = workspace.document().origin().sample().is_none();
        Topic::ALL.into_iter().filter(move |topic| is_real && topic.is_lacking(&workspace.project().plant))
    }

    /// The open question, its number, and how many there are.
    pub fn current(&self, workspace: &Workspace) -> Option<(Topic, usize, usize)> {
        let open = Self::lacking(workspace).filter(|topic| !self.passed.contains(topic)).collect_vec();
        Some((*open.first()?, self.passed.len() + 1, self.passed.len() + open.len()))
    }

    pub fn ask(&mut self, topic: Topic, workspace: &Workspace) -> Result<Effect> {
        self.asked =
            Self::lacking(workspace).find(|&lacking| lacking == topic && !self.passed.contains(&topic));
        topic.ask(workspace)
    }

    pub fn pass_asked(&mut self) {
        self.passed.extend(self.asked.take());
    }

    pub fn skip(&mut self, workspace: &Workspace) -> Result<Effect> {
        let Some((topic, ..)) = self.current(workspace) else { refuse!("no question is open") };
        self.passed.push(topic);
        Ok(Effect::tell(format!("Skipped; {} comes back to it", workspace.key(topic.action()))))
    }

    /// Each with the key that changes it.
    pub fn assumptions(&self, workspace: &Workspace) -> Vec<(String, String)> {
        let plant = &workspace.project().plant;
        let passed = Self::lacking(workspace).filter(|topic| self.passed.contains(topic));
        let passed = passed.map(|topic| (topic.assumption().to_owned(), workspace.key(topic.action())));
        let key = LeadTimeKey::MoveTime;
        let on_time = match Clock::of(plant) {
            Ok(_) if plant.lead_time.given(key).is_none() => {
                Some(format!("{} a move", key.show(plant.lead_time.get(key))))
            }
            _ => None,
        };
        passed
            .chain(on_time.zip(workspace.keymap().key_named("time").map(|key| format!("tab {key}"))))
            .collect()
    }
}

/// The machines that most parts visit come first.
fn ask_shared(plant: &Plant) -> Effect {
    let visits = |machine: MachineId| plant.parts.iter().filter(|part| part.uses(machine)).count();
    // One that takes any number of lots is always shared.
    let machines = plant.machines.indices().filter(|&machine| plant.machines[machine].wait.is_none());
    let machines = machines
        .map(|machine| (machine, visits(machine)))
        .sorted_by_key(|machine| std::cmp::Reverse(machine.1))
        .collect_vec();
    let item = |(id, visits): (MachineId, usize)| {
        let machine = &plant.machines[id];
        (
            [plant.copies_name(id, machine.count), format!("used by {}", text::count(visits, "part"))],
            machine.shared,
        )
    };
    let help = "Tick those that cannot stand in a cell, such as an oven or a paint line. All cells then share them, and trips to them count as moves.";
    Effect::ask(Checklist::new(
        "Shared machines",
        help,
        machines.clone().into_iter().map(item),
        move |workspace, ticks| {
            let plant = &workspace.project().plant;
            let wanted = machines.iter().map(|machine| machine.0).zip(ticks);
            let changes = wanted.filter(|&(id, &shared)| plant.machines[id].shared != shared).collect_vec();
            if changes.is_empty() {
                return Ok(Effect::Nothing);
            }
            workspace.edit_and_redesign("the shared machines", |project| {
                changes.iter().for_each(|&(id, &shared)| project.set_shared(id, shared));
                Ok(())
            })
        },
    ))
}
