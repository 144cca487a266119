//! Text that is being typed into a prompt, which the recovery file keeps too.

use super::App;
use crate::{
    model::{MachineId, PartId},
    tui::{
        effect::{Effect, Spot},
        storage::Draft,
        tabs,
    },
};

impl App {
    /// What the open prompt holds, and the way back to it.
    pub(super) fn typed(&self) -> Option<Draft> {
        let (title, typed) = self.dialog.as_ref()?.draft()?;
        Some(Draft {
            title: title.to_owned(),
            typed,
            tab: self.tabs.info().name.to_owned(),
            action: self.last_action.map(|action| action.name.to_owned()).unwrap_or_default(),
            entry: self
                .tabs
                .open()
                .entry(&self.workspace)
                .map(|(machine, part)| (machine.index(), part.index())),
        })
    }

    /// Opens a recovered draft's prompt again. Failing that, the draft waits until the user opens it.
    pub(super) fn resume(&mut self, draft: Draft) {
        self.tabs.go_to(&draft.tab);
        let plant = &self.workspace.project().plant;
        if let Some((machine, part)) =
            draft.entry.filter(|at| at.0 < plant.machines.len() && at.1 < plant.parts.len())
        {
            self.tabs.show(Spot::Entry(MachineId::new(machine), PartId::new(part)), &self.workspace);
        }
        let action = tabs::actions().into_iter().find(|(_, action)| action.name == draft.action);
        // Any effect but that prompt is dropped.
        if let Some(Ok(Effect::Ask(mut dialog))) = action.map(|(_, action)| self.act(action, None))
            && dialog.resume(&draft.title, &draft.typed)
        {
            (self.dialog, self.last_action) = (Some(dialog), action.map(|found| found.1));
            return;
        }
        let news = format!("Recovered; \"{}\" will hold what you had typed: {}", draft.title, draft.typed);
        (self.message, self.draft) = (Some(Ok(news)), Some(draft));
    }
}
