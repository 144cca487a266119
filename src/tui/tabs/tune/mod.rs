//! The Tune tab: change one thing, and see what it did.

mod curve;
mod guide;
mod inspector;
mod keys;
mod panes;
mod placing;
mod result;
mod settings;
mod today;
mod turning;

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;

pub(super) use self::placing::ask_name;
use self::{placing::Entry, settings::Setting, turning::Turning};
use super::{
    blocks::{self, BlocksPane},
    tab::{Hints, Tab, TabInfo, next_pane},
    typing::direction,
};
use crate::{
    error::{Result, bad_input, refuse},
    methods::{self, Recipe, Solution},
    model::{Limit, Problem},
    study::{self, Tuned},
    tui::{
        action::{self, Action},
        dialogs::{Picker, Prompt},
        effect::{Effect, Spot},
        jobs::{Cue, Shown, Task},
        widgets::{Cursor, Painter},
        workspace::Workspace,
    },
};

pub(super) const INFO: TabInfo = TabInfo {
    name: "Tune",
    about: "Change a setting and the cells follow. ■ is an operation in its cell, · a void, X an exceptional element, * what the last change moved. A large plant shows whole: the darker a patch, the fuller. Efficacy is the operations inside cells, over all operations plus voids.",
    opener: Action { name: "tune", keys: "2", help: "the Tune tab: form cells" },
    next: (super::cells::OPENER, "cells"),
    actions: keys::ALL,
    new: || Box::<TuneTab>::default(),
};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Pane {
    #[default]
    Settings,
    Blocks,
    Result,
}

#[derive(Default)]
struct TuneTab {
    focus: Pane,
    settings: Cursor,
    figures: Cursor,
    turning: Turning,
    blocks: BlocksPane,
    /// The inspector's cursor, while it takes the place of the blocks.
    inspector: Option<Cursor>,
    /// Local search on stored cells, and what it started from.
    improving: Option<(Arc<Shown>, Task<Result<Solution>>)>,
    /// Likewise the search for better parameters.
    tuning: Option<(Arc<Problem>, Recipe, Task<Result<Tuned>>)>,
}

impl TuneTab {
    fn point_at(&mut self, place: (usize, usize)) {
        self.blocks.cursor.go(place);
        (self.focus, self.inspector) = (Pane::Blocks, None);
    }

    fn selected_setting(&self, workspace: &Workspace) -> Setting {
        let settings = Setting::all(&workspace.grouping().recipe);
        settings[self.settings.row.within(settings.len())]
    }

    fn start_tuning(&mut self, workspace: &Workspace) {
        let (problem, recipe) =
            (Arc::clone(&workspace.grouping().problem), workspace.grouping().recipe.clone());
        let asked = (Arc::clone(&problem), recipe.clone());
        let task =
            Task::spawn(workspace.waker(), move |post| study::tune(&problem, &recipe, &[], &post.control));
        self.tuning = Some((asked.0, asked.1, task));
    }

    /// Sets what tuning chose. Any change in the meantime cancels it.
    fn take_tuning(&mut self, workspace: &Workspace) -> Result<Effect> {
        let grouping = workspace.grouping();
        self.tuning.take_if(|(problem, recipe, _)| {
            !Arc::ptr_eq(problem, &grouping.problem) || *recipe != grouping.recipe
        });
        let Some(tuned) = self.tuning.as_ref().and_then(|tuning| tuning.2.news()) else {
            return Ok(Effect::Nothing);
        };
        self.tuning = None;
        let tuned = tuned?;
        let edit = workspace.retune("tuning", |project| {
            project.settings = tuned.recipe.settings().over(&project.settings);
            Ok(())
        })?;
        Ok(edit.and(Effect::Tell(tuned.words())))
    }

    /// Stores an improvement, unless the cells have changed since it was asked for.
    fn take_improvement(&mut self, workspace: &Workspace) -> Result<Effect> {
        self.improving.take_if(|(start, _)| start.solution.cells != workspace.shown().solution.cells);
        let Some(outcome) = self.improving.as_ref().and_then(|improving| improving.1.news()) else {
            return Ok(Effect::Nothing);
        };
        self.improving = None;
        match outcome?.cells {
            cells if cells == workspace.shown().solution.cells => {
                Ok(Effect::tell("Local search finds nothing better"))
            }
            cells => Ok(workspace
                .store_cells("local search", cells)?
                .and(Effect::tell("Improved by local search"))),
        }
    }

    fn selected_entry(&self, workspace: &Workspace) -> Entry {
        let blocks = &workspace.shown().blocks;
        let (row, column) = self.blocks.cursor.place(blocks::size(blocks));
        (blocks.rows[row], blocks.columns[column])
    }
}

impl Tab for TuneTab {
    fn act(&mut self, action: Action, workspace: &Workspace) -> Result<Effect> {
        let (setting, shown) = (self.selected_setting(workspace), workspace.shown());
        if let Some(up) = direction(action, self.focus == Pane::Settings) {
            return step(workspace, setting, up);
        }
        match action {
            action::SELECT if self.focus == Pane::Settings => return Ok(ask(workspace, setting)),
            action::SELECT if self.focus == Pane::Result => {}
            keys::NEXT_CHANGE | keys::PREVIOUS_CHANGE => {
                self.turning.ask_jump(action == keys::NEXT_CHANGE)?
            }
            keys::TOGETHER => return Ok(ask(workspace, Setting::Together)),
            keys::APART => return Ok(ask(workspace, Setting::Apart)),
            keys::SHARE => return Ok(ask(workspace, Setting::Shared)),
            keys::WHY | action::SELECT => {
                return Ok(placing::explain(workspace, self.selected_entry(workspace)));
            }
            keys::MOVE_MACHINE | keys::MOVE_PART => {
                return Ok(placing::ask_move(
                    workspace,
                    self.selected_entry(workspace),
                    action == keys::MOVE_MACHINE,
                ));
            }
            keys::TODAY => return Ok(today::ask(workspace)),
            keys::NAME_CELL => return Ok(ask_name(workspace, self.selected_entry(workspace).0.1)),
            keys::TUNE => self.start_tuning(workspace),
            keys::REFORM => return workspace.retune("forming cells again", |_| Ok(())),
            keys::PLAY => return Ok(Effect::Replay(Cue::PlayOrPause)),
            keys::STEP_BACK => return Ok(Effect::Replay(Cue::Back)),
            keys::STEP_FORWARD => return Ok(Effect::Replay(Cue::Forward)),
            action::BACK => {
                (self.blocks.zoomed, self.inspector, self.tuning) = (false, None, None);
                return Ok(Effect::Replay(Cue::End));
            }
            keys::NEXT_EXCEPTION | keys::PREVIOUS_EXCEPTION => {
                jump(self, workspace, action == keys::NEXT_EXCEPTION)?
            }
            keys::IMPROVE => self.improving = Some((Arc::clone(shown), improve(workspace)?)),
            action::NEXT_PANE | action::PREVIOUS_PANE => {
                self.focus = next_pane(&[Pane::Settings, Pane::Blocks, Pane::Result], self.focus, action);
            }
            action::VIEW => self.inspector = self.inspector.xor(Some(Cursor::default())),
            action::ZOOM => (self.blocks.zoomed, self.inspector) = (!self.blocks.zoomed, None),
            _ if self.focus == Pane::Result => self.figures.steer(action, (result::MOST_LINES, 1)),
            _ if self.focus == Pane::Settings => {
                self.settings.steer(action, (Setting::all(&workspace.grouping().recipe).len(), 1))
            }
            _ => match &mut self.inspector {
                Some(cursor) => cursor.steer(action, inspector::size(&shown.solution.learned)),
                None => self.blocks.cursor.steer(action, blocks::size(&shown.blocks)),
            },
        }
        Ok(Effect::Nothing)
    }

    fn draw(&mut self, workspace: &Workspace, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, workspace, painter, area)
    }

    fn hints(&self, workspace: &Workspace) -> Hints {
        if workspace.grouping().replay().is_some() {
            &[
                (keys::PLAY, "play or pause"),
                (keys::STEP_BACK, "back"),
                (keys::STEP_FORWARD, "on"),
                (action::VIEW, "what it learns"),
                (action::BACK, "the result"),
            ]
        } else if self.focus == Pane::Result {
            &[(action::NEXT_PANE, "pane"), (action::DOWN, "what the next figure means")]
        } else if self.focus == Pane::Blocks {
            &[
                (action::NEXT_PANE, "pane"),
                (keys::NEXT_EXCEPTION, "next X"),
                (keys::MOVE_MACHINE, "move machine"),
                (keys::MOVE_PART, "move part"),
                (keys::WHY, "why"),
                (action::ZOOM, "zoom"),
            ]
        } else if self.turning.axis().is_some() {
            &[
                (action::INCREASE, "adjust"),
                (keys::NEXT_CHANGE, "next change"),
                (keys::PLAY, "replay"),
                (action::NEXT_PANE, "pane"),
                (keys::TUNE, "tune"),
                (action::BEST, "best"),
            ]
        } else if study::is_tunable(workspace.grouping().recipe.info()) {
            &[
                (action::NEXT_PANE, "pane"),
                (action::INCREASE, "adjust"),
                (keys::TUNE, "tune"),
                (action::BEST, "best"),
                (keys::PLAY, "replay"),
                (action::VIEW, "inspect"),
            ]
        } else {
            &[
                (action::NEXT_PANE, "pane"),
                (action::INCREASE, "adjust"),
                (action::BEST, "best"),
                (action::OPEN, "open"),
                (keys::TODAY, "today's cells"),
                (keys::PLAY, "replay"),
                (action::SNAPSHOT, "snapshot"),
            ]
        }
    }

    fn follow(&mut self, workspace: &Workspace) {
        self.turning.follow(self.selected_setting(workspace), workspace);
    }

    fn collect(&mut self, workspace: &Workspace) -> Result<Effect> {
        let jump = match self.turning.take_jump(workspace) {
            Some(value) => set(workspace, self.selected_setting(workspace), &value?.to_string())?,
            None => Effect::Nothing,
        };
        Ok(jump.and(self.take_improvement(workspace)?).and(self.take_tuning(workspace)?))
    }

    fn is_busy(&self) -> bool {
        self.improving.is_some() || self.tuning.is_some() || self.turning.is_busy()
    }

    fn paste(&mut self, text: &str, workspace: &Workspace) -> Result<Effect> {
        today::paste(workspace, text)
    }

    /// A part is shown at its first exceptional element.
    fn show(&mut self, spot: Spot, workspace: &Workspace) -> bool {
        let blocks = &workspace.shown().blocks;
        let place = match spot {
            Spot::Entry(machine, part) => blocks.row_of(machine).zip(blocks.column_of(part)),
            Spot::Part(part) => blocks.column_of(part).map(|column| {
                let mut own = blocks.exceptional().chain(blocks.operations());
                own.find(|place| place.1 == column).unwrap_or((0, column))
            }),
            Spot::Machine(machine) => blocks.row_of(machine).map(|row| {
                (row, blocks.columns.iter().position(|column| column.1 == blocks.rows[row].1).unwrap_or(0))
            }),
        };
        place.map(|place| self.point_at(place)).is_some()
    }
}

fn step(workspace: &Workspace, setting: Setting, up: bool) -> Result<Effect> {
    if setting.is_list() {
        return Ok(ask(workspace, setting));
    }
    let sizes = workspace
        .shown()
        .solution
        .cells
        .iter()
        .map(|cell| cell.machines.len())
        .filter(|&size| size > 0)
        .collect_vec();
    let formed = |limit: Limit| match limit {
        Limit::Cells | Limit::MaxCells => sizes.len(),
        Limit::MinMachines => sizes.iter().copied().min().unwrap_or(1),
        Limit::MaxMachines => sizes.iter().copied().max().unwrap_or(1),
    };
    set(workspace, setting, &setting.stepped(up, workspace.project(), &workspace.grouping().recipe, formed))
}

fn set(workspace: &Workspace, setting: Setting, typed: &str) -> Result<Effect> {
    let mut tried = workspace.project().clone();
    setting.set(typed, &mut tried)?;
    // Stored cells give way only to a real change.
    if setting.value(&tried, &tried.settings.recipe()?)
        == setting.value(workspace.project(), &workspace.grouping().recipe)
    {
        return Ok(Effect::Nothing);
    }
    let what = format!("{} {typed}", setting.name());
    match setting {
        Setting::TimeLimit => workspace.edit(&what, |project| setting.set(typed, project)),
        // The published methods know neither flow nor the size that the first design chose.
        Setting::Method if workspace.document().is_first_design() => workspace.edit(&what, |project| {
            *project = workspace.document().clean().unwrap_or(project).clone();
            project.replace_cells(None, false);
            setting.set(typed, project)
        }),
        _ => workspace.retune(&what, |project| setting.set(typed, project)),
    }
}

fn ask(workspace: &Workspace, setting: Setting) -> Effect {
    let plant = &workspace.project().plant;
    let mut value = setting.value(workspace.project(), &workspace.grouping().recipe);
    if let Some(choices) = setting.choices(&workspace.grouping().recipe) {
        return pick(setting, &value, choices);
    }
    if setting.is_list() {
        value += match (value.is_empty(), setting) {
            (true, _) => "",
            (false, Setting::Shared) => ", ",
            (false, _) => "; ",
        };
    }
    let prompt = Prompt::new(
        &setting.name(),
        setting.help(&workspace.grouping().recipe),
        &value,
        move |workspace, typed| set(workspace, setting, typed),
    );
    let names = plant.machines.iter().map(|machine| machine.name.clone());
    Effect::ask(if setting.is_list() { prompt.listing(names.collect()) } else { prompt })
}

fn pick(setting: Setting, present: &str, choices: Vec<(String, &'static str)>) -> Effect {
    let (words, helps): (Vec<String>, Vec<&str>) = choices.into_iter().unzip();
    let at = words.iter().position(|word| word == present).unwrap_or(0);
    let items = words.iter().map(|word| [word.clone(), String::new()]).collect();
    let picker =
        Picker::new(&setting.name(), items, move |workspace, choice| set(workspace, setting, &words[choice]));
    Effect::ask(
        picker
            .explaining(|choice| helps[choice].to_owned())
            .starting_at(at)
            .or_typed(move |workspace, typed| set(workspace, setting, typed)),
    )
}

fn jump(tab: &mut TuneTab, workspace: &Workspace, forward: bool) -> Result<()> {
    let blocks = &workspace.shown().blocks;
    let (row, column) = tab.blocks.cursor.place(blocks::size(blocks));
    let all = blocks.exceptional();
    let next = if forward {
        all.clone().find(|place| (place.1, place.0) > (column, row)).or(all.clone().next())
    } else {
        all.clone().rfind(|place| (place.1, place.0) < (column, row)).or(all.clone().next_back())
    };
    tab.point_at(next.ok_or_else(|| bad_input!("there are no exceptional elements"))?);
    Ok(())
}

fn improve(workspace: &Workspace) -> Result<Task<Result<Solution>>> {
    let shown = Arc::clone(workspace.shown());
    let problem = Arc::clone(&workspace.grouping().problem);
    let recipe = workspace.grouping().recipe.clone();

    let has_purchases = shown.solution.cells.purchases() > 0;
    if has_purchases
        || (!problem.places_copies()
            && shown.blocks.rows.len() > problem.matrix.rows.len() + problem.idle.len())
    {
        refuse!("local search would drop the duplicated machines");
    }
    let start = shown.solution.clone();
    Ok(Task::spawn(workspace.waker(), move |post| {
        methods::improve(&problem, start, recipe.seed, &post.control.within(recipe.time_limit))
    }))
}
