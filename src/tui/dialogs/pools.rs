//! Asks which machines are copies of one type.

use itertools::Itertools;
use ratatui::layout::Rect;

use super::{Prompt, close_on_cancel, is_cancel, window};
use crate::{
    error::{Error, Result, refuse},
    model::{Plant, Pool},
    text,
    tui::{
        action,
        effect::{Dialog, Effect},
        keys::Key,
        theme::Ink,
        widgets::{Cursor, Painter, Table},
        workspace::Workspace,
    },
};

#[derive(Clone)]
struct Entry {
    pool: Pool,
    /// Its machines' names, with commas between.
    members: String,
    is_ticked: bool,
}

pub(in crate::tui) struct Pools {
    entries: Vec<Entry>,
    cursor: Cursor,
    /// Open over the list, which it replaces with a corrected one.
    correcting: Option<Prompt>,
    refusal: Option<String>,
}

impl Entry {
    fn new(plant: &Plant, pool: Pool) -> Self {
        Self { members: plant.machine_names(&pool.machines).join(", "), pool, is_ticked: true }
    }
}

impl Pools {
    pub fn suggested(plant: &Plant) -> Self {
        Self::of(Pool::suggested(plant).into_iter().map(|pool| Entry::new(plant, pool)).collect(), 0)
    }

    fn of(entries: Vec<Entry>, selected: usize) -> Self {
        let mut cursor = Cursor::default();
        cursor.go((selected, 0));
        Self { entries, cursor, correcting: None, refusal: None }
    }

    /// The place after the last is a new pool. A machine that it names leaves any other.
    fn ask_members(&self, plant: &Plant, at: usize) -> Prompt {
        let entries = self.entries.clone();
        let offer = entries.get(at).map_or("", |entry| &entry.members).to_owned();
        let help = "Machines that can do each other's work, with commas between.";
        Prompt::new("Machines of the pool", help, &offer, move |workspace, typed| {
            let plant = &workspace.project().plant;
            let machines = plant.machines_listed(typed.trim_end_matches(','))?;
            if machines.len() < 2 {
                refuse!("a pool needs at least two machines");
            }
            let without = |entry: &Entry| {
                let mut pool = entry.pool.clone();
                pool.machines.retain(|machine| !machines.contains(machine));
                Entry { is_ticked: entry.is_ticked && pool.machines.len() > 1, ..Entry::new(plant, pool) }
            };
            let mut changed = entries.iter().map(without).collect_vec();
            let name =
                entries.get(at).map_or(&plant.machines[machines[0]].name, |entry| &entry.pool.name).clone();
            changed.splice(at..entries.len().min(at + 1), [Entry::new(plant, Pool { name, machines })]);
            Ok(Effect::ask(Self::of(changed, at)))
        })
        .listing(plant.machines.iter().map(|machine| machine.name.clone()).collect())
    }

    fn ask_name(&self, at: usize) -> Prompt {
        let entries = self.entries.clone();
        Prompt::new(
            "Name of the pool",
            "What this type of machine is called.",
            &self.entries[at].pool.name,
            move |_, name| {
                let mut entries = entries.clone();
                name.clone_into(&mut entries[at].pool.name);
                Ok(Effect::ask(Self::of(entries, at)))
            },
        )
    }

    fn accept(&self, workspace: &Workspace) -> Result<Effect> {
        let ticked = self.entries.iter().filter(|entry| entry.is_ticked && entry.pool.machines.len() > 1);
        let pools = ticked.map(|entry| entry.pool.clone()).collect_vec();
        if pools.is_empty() {
            return Ok(Effect::Nothing);
        }
        let news = format!("Pooled {}; {} undoes it", Pool::listed(&pools, 3), workspace.key(action::UNDO));
        Ok(workspace
            .edit_and_redesign("pooling like machines", |project| project.pool(&pools))?
            .and(Effect::Tell(news)))
    }
}

impl Dialog for Pools {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        const WIDTH: usize = 74;
        const MEMBERS: u16 = 4;
        if let Some(prompt) = &mut self.correcting {
            return prompt.draw(painter, screen);
        }
        let hints = [
            ("Enter", "pool"),
            ("Space", "tick"),
            ("e", "machines"),
            ("r", "name"),
            ("a", "add"),
            ("Esc", "cancel"),
        ];
        let lines = self.entries.len().clamp(1, 9) + usize::from(MEMBERS) + 2;
        let room = window(painter, screen, (WIDTH, lines), "Like machines", &hints);
        let advice = if self.entries.is_empty() {
            "No names suggest copies of one type. You can add a pool yourself."
        } else {
            "The names suggest these. Pool only machines that can do each other's work."
        };
        painter.text(room, (0, 0), advice, painter.theme.dim);
        let list = Rect { y: room.y + 1, height: room.height.saturating_sub(MEMBERS + 2), ..room };
        let row = |row: usize| {
            let Entry { pool, is_ticked, .. } = &self.entries[row];
            let name = format!("[{}] {}", if *is_ticked { "x" } else { " " }, pool.name);
            (vec![name, text::count(pool.machines.len(), "machine")], Ink::PLAIN)
        };
        Table { header: &[], rows: self.entries.len(), row: &row }.draw(
            painter,
            list,
            &mut self.cursor,
            true,
        );
        let members = self.entries.get(self.cursor.row.at).map(|entry| (&entry.members, painter.theme.curve));
        if let Some((words, ink)) =
            self.refusal.as_ref().map(|refusal| (refusal, painter.theme.bad)).or(members)
        {
            painter.paragraph(room, usize::from(list.height) + 2, words, ink);
        }
    }

    fn key(&mut self, key: Key, workspace: &Workspace) -> Result<Option<Effect>> {
        if self.correcting.take_if(|_| is_cancel(key)).is_some() {
            return Ok(None);
        }
        if let Some(prompt) = &mut self.correcting {
            return prompt.key(key, workspace);
        }
        let (plant, count) = (&workspace.project().plant, self.entries.len());
        let at = self.cursor.row.within(count);
        self.refusal = None;
        match key {
            Key::Enter => return self.accept(workspace).map(Some),
            Key::Char(' ') if count > 0 => self.entries[at].is_ticked ^= true,
            Key::Char('r') if count > 0 => self.correcting = Some(self.ask_name(at)),
            Key::Char('e') => self.correcting = Some(self.ask_members(plant, at)),
            Key::Char('a') => self.correcting = Some(self.ask_members(plant, count)),
            _ => workspace
                .keymap()
                .action(key, None)
                .into_iter()
                .for_each(|action| self.cursor.steer(action, (count, 1))),
        }
        Ok(close_on_cancel(key))
    }

    fn paste(&mut self, text: &str, workspace: &Workspace) {
        self.correcting.iter_mut().for_each(|prompt| prompt.paste(text, workspace));
    }

    /// The list stays open, so that what was refused can be corrected.
    fn refused(&mut self, error: Error) -> Result<()> {
        match &mut self.correcting {
            Some(prompt) => prompt.refused(error),
            None => {
                self.refusal = Some(error.to_string());
                Ok(())
            }
        }
    }
}
