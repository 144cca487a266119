//! The actions that work on every tab.

use itertools::Itertools;

use super::{
    app::{App, Request},
    bindings::Action,
    dialogs::{Browser, Page, Picker, Prompt},
    tabs::Tab,
    theme::Theme,
};
use crate::{
    config,
    error::{Result, bad_input},
    files::{Report, spreadsheet_text},
    methods::EXACT,
    model::{Advice, MachineId, PartId},
    text,
};

impl App {
    /// `earlier` is the message that was on show.
    pub fn act(&mut self, action: Action, earlier: Option<Result<String>>) -> Result<()> {
        if let Some(&tab) = Tab::ALL.iter().find(|tab| tab.action() == action) {
            self.tab = tab;
            return Ok(());
        }
        match action {
            Action::NextPane | Action::PreviousPane => {
                self.tabs.shift_focus(self.tab, action == Action::NextPane)
            }
            Action::Undo | Action::Redo => self.travel(action == Action::Undo)?,
            Action::Find => self.find(),
            Action::Best => self.adopt_best()?,
            Action::Snapshot => self.ask_snapshot(),
            Action::Advice => self.follow_advice()?,
            Action::Details => self.details(earlier),
            Action::Open => self.open_dialog(Browser::new(self)),
            Action::New => self.ask_new(),
            Action::Save | Action::SaveAs => {
                self.save(action == Action::SaveAs, std::rc::Rc::new(|_| Ok(())))?
            }
            Action::Export => self.ask_export(),
            Action::Copy => self.copy()?,
            Action::Theme => self.next_theme()?,
            Action::Help => self.help(),
            Action::Repaint => self.request = Some(Request::Repaint),
            Action::Suspend => self.request = Some(Request::Suspend),
            Action::Quit => self.quit()?,
            _ => self.act_on_tab(action)?,
        }
        Ok(())
    }

    fn travel(&mut self, back: bool) -> Result<()> {
        let (what, verb) = if back { (self.document.undo(), "undo") } else { (self.document.redo(), "redo") };
        self.tell(what.map_or(format!("Nothing to {verb}"), |what| {
            format!("{}: {what}", if back { "Undone" } else { "Redone" })
        }));
        self.project_changed()
    }

    fn find(&mut self) {
        let plant = &self.project().plant;
        let machines = plant.machines.iter().map(|machine| [machine.name.clone(), "machine".to_owned()]);
        let items =
            machines.chain(plant.parts.iter().map(|part| [part.name.clone(), "part".to_owned()])).collect();
        let machines = plant.machines.len();
        self.open_dialog(Picker::new("Find", items, move |app, item| {
            match item.checked_sub(machines) {
                Some(part) => app.show_part(PartId::new(part)),
                None => app.show_machine(MachineId::new(item)),
            }
            Ok(())
        }));
    }

    fn adopt_best(&mut self) -> Result<()> {
        self.retune("adopting the best grouping", |project| {
            project.settings.method = Some(EXACT.info().name.to_owned());
            Ok(())
        })?;
        self.grouping.replay = None;
        self.message
            .get_or_insert(Ok("The method is now exact, which gives the best possible grouping".to_owned()));
        Ok(())
    }

    fn ask_snapshot(&mut self) {
        let solution = self.grouping.shown().solution.clone();
        let offer = solution.recipe.as_ref().map_or("stored cells".to_owned(), |recipe| recipe.label());
        self.open_dialog(Prompt::new(
            "Snapshot",
            "A name for this grouping in the Compare tab.",
            &offer,
            move |app, name| {
                let name = Some(name)
                    .filter(|name| !name.is_empty())
                    .ok_or_else(|| bad_input!("a snapshot needs a name"))?;
                let name = app.edit("a snapshot", |project| Ok(project.snapshot(name, &solution.cells)))?;
                app.tell(format!("This grouping is in Compare as \"{name}\""));
                Ok(())
            },
        ));
    }

    fn follow_advice(&mut self) -> Result<()> {
        let advice =
            self.grouping.shown().advice.ok_or_else(|| bad_input!("there is no advice to follow"))?;
        self.retune("following advice", |project| {
            match advice {
                Advice::Share(machine, _) => project.set_shared(machine, true),
                Advice::MinMachines(_) => project.constraints.min_machines = Some(2),
            }
            Ok(())
        })
    }

    /// The result as text, with the plan if the Plan tab is open.
    fn result_text(&self, with_matrix: bool) -> String {
        let solution = &self.grouping.shown().solution;
        let plan = self.buying.current(self.project(), &solution.cells).filter(|_| self.tab == Tab::Plan);
        let report = Report::new(self.project(), &self.grouping.problem, solution, plan, "");
        plan.map_or_else(|| report.text(76, !with_matrix), |plan| report.plan_text(plan))
    }

    fn details(&mut self, earlier: Option<Result<String>>) {
        let message = earlier.map(|message| message.unwrap_or_else(|error| error.to_string()));
        let trouble = self
            .grouping
            .error()
            .map(ToString::to_string)
            .into_iter()
            .chain(self.grouping.shown().solution.violations.clone());
        let sections = [
            ("# Messages", message.into_iter().chain(trouble).unique().collect_vec()),
            ("# How the file was read", self.notes.clone()),
            ("# Result", self.result_text(false).lines().map(str::to_owned).collect()),
        ];
        let filled = sections.into_iter().filter(|section| !section.1.is_empty());
        self.open_dialog(Page::new(
            "Details",
            filled
                .flat_map(|(title, lines)| [vec![title.to_owned()], lines, vec![String::new()]].concat())
                .collect(),
        ));
    }

    fn copy(&mut self) -> Result<()> {
        /// Terminals drop longer ones without a word.
        const MOST_BYTES: usize = 70_000;
        let text = [true, false]
            .into_iter()
            .map(|with_matrix| self.result_text(with_matrix))
            .find(|text| text.len() <= MOST_BYTES);
        let text = text.ok_or_else(|| {
            bad_input!("this result is too long for a terminal's clipboard; export it instead")
        })?;
        self.request = Some(Request::Copy(text.lines().map(spreadsheet_text).join("\n")));
        self.tell("Sent to your clipboard, if the terminal allows it (tmux: set-clipboard on)");
        Ok(())
    }

    fn next_theme(&mut self) -> Result<()> {
        let folder = config::theme_folder();
        let names = Theme::names(folder.as_deref());
        let next =
            names.iter().position(|name| *name == self.theme.name).map_or(0, |at| (at + 1) % names.len());
        // Set first, so that a broken theme can be stepped past.
        self.theme.name.clone_from(&names[next]);
        self.theme = Theme::load(&names[next], folder.as_deref())?;
        self.tell(format!("Theme {0}; to keep it, put theme = \"{0}\" in your config.toml", names[next]));
        Ok(())
    }

    fn help(&mut self) {
        let section = |tab| {
            self.keymap.listed(tab).map(|(binding, keys)| {
                format!("{}{}", text::pad_right(&keys.iter().join(" "), 12), binding.help)
            })
        };
        let own = [format!("# {}", self.tab.name()), self.tab.about().to_owned()]
            .into_iter()
            .chain(section(Some(self.tab)));
        self.open_dialog(Page::new(
            "Help",
            own.chain([String::new(), "# Everywhere".to_owned()]).chain(section(None)).collect(),
        ));
    }
}
