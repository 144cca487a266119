//! The Tune tab: change one thing, and see what it did.

mod inspector;
mod panes;
mod settings;

use std::sync::Arc;

use itertools::Itertools;

pub(super) use panes::draw;

use self::settings::Setting;
use super::{
    Hints,
    blocks::{self, BlocksPane},
    direction,
};
use crate::{
    error::{Result, bad_input, refuse},
    methods::{self, Solution},
    model::{CellId, Cells, Limit, MachineId, Measures, PartId, why_machine, why_part},
    text,
    tui::{
        app::App,
        bindings::Action,
        dialogs::{Page, Picker, Prompt},
        jobs::{Replay, Shown, Task},
        widgets::Cursor,
    },
};

#[derive(Default)]
pub(super) struct TuneTab {
    pub on_blocks: bool,
    settings: Cursor,
    blocks: BlocksPane,
    /// The inspector's cursor, while it takes the place of the blocks.
    inspector: Option<Cursor>,
    /// Local search on stored cells, and what it started from.
    improving: Option<(Arc<Shown>, Task<Result<Solution>>)>,
}

impl TuneTab {
    pub fn point_at(&mut self, place: (usize, usize)) {
        self.blocks.cursor.go(place);
        (self.on_blocks, self.inspector) = (true, None);
    }

    pub fn is_busy(&self) -> bool {
        self.improving.is_some()
    }
}

pub(super) fn hints(app: &App) -> Hints {
    if app.grouping.replay.is_some() {
        &[
            (Action::Play, "play or pause"),
            (Action::StepBack, "back"),
            (Action::StepForward, "on"),
            (Action::Back, "the result"),
        ]
    } else if app.tabs.tune.on_blocks {
        &[
            (Action::NextPane, "pane"),
            (Action::NextException, "next X"),
            (Action::MoveMachine, "move machine"),
            (Action::MovePart, "move part"),
            (Action::Why, "why"),
            (Action::Zoom, "zoom"),
        ]
    } else {
        &[
            (Action::NextPane, "pane"),
            (Action::Increase, "adjust"),
            (Action::Best, "best"),
            (Action::Play, "replay"),
            (Action::Open, "open"),
            (Action::View, "inspect"),
            (Action::Snapshot, "snapshot"),
        ]
    }
}

fn selected_setting(app: &App) -> Setting {
    let settings = Setting::all(&app.grouping.recipe);
    settings[app.tabs.tune.settings.row.within(settings.len())]
}

/// The machine and the part under the cursor, each with its cell.
fn selected_entry(app: &App) -> ((MachineId, CellId), (PartId, CellId)) {
    let blocks = &app.grouping.shown().blocks;
    let (row, column) = app.tabs.tune.blocks.cursor.place(blocks::size(blocks));
    (blocks.rows[row], blocks.columns[column])
}

pub(super) fn act(app: &mut App, action: Action) -> Result<()> {
    let setting = selected_setting(app);
    let on_blocks = app.tabs.tune.on_blocks;
    let shown = Arc::clone(app.grouping.shown());
    if let Some(up) = direction(action, !on_blocks) {
        return step(app, setting, up);
    }
    let tab = &mut app.tabs.tune;
    match action {
        Action::Select if !on_blocks => ask(app, setting),
        Action::Together => ask(app, Setting::Together),
        Action::Apart => ask(app, Setting::Apart),
        Action::Share => ask(app, Setting::Shared),
        Action::Why | Action::Select => explain(app),
        Action::MoveMachine | Action::MovePart => ask_move(app, action == Action::MoveMachine),
        Action::NextException | Action::PreviousException => jump(app, action == Action::NextException)?,
        Action::Improve => improve(app)?,
        Action::Reform => app.retune("forming cells again", |_| Ok(()))?,
        Action::Play | Action::StepBack | Action::StepForward => replay(app, action)?,
        Action::View => tab.inspector = tab.inspector.xor(Some(Cursor::default())),
        Action::Zoom => (tab.blocks.zoomed, tab.inspector, tab.on_blocks) = (!tab.blocks.zoomed, None, true),
        Action::Back => (tab.blocks.zoomed, tab.inspector, app.grouping.replay) = (false, None, None),
        _ if !on_blocks => tab.settings.steer(action, (Setting::all(&app.grouping.recipe).len(), 1)),
        _ => match &mut tab.inspector {
            Some(cursor) => cursor.steer(action, inspector::size(&shown.solution.learned)),
            None => tab.blocks.cursor.steer(action, blocks::size(&shown.blocks)),
        },
    }
    Ok(())
}

fn step(app: &mut App, setting: Setting, up: bool) -> Result<()> {
    if setting.is_list() {
        ask(app, setting);
        return Ok(());
    }
    let sizes = app
        .grouping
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
    set(app, setting, &setting.stepped(up, app.project(), &app.grouping.recipe, formed))
}

fn set(app: &mut App, setting: Setting, typed: &str) -> Result<()> {
    let mut tried = app.project().clone();
    setting.set(typed, &mut tried)?;
    // Stored cells give way only to a real change.
    if setting.value(&tried, &tried.settings.recipe()?) == setting.value(app.project(), &app.grouping.recipe)
    {
        return Ok(());
    }
    let what = format!("{} {typed}", setting.name());
    match setting {
        Setting::TimeLimit => app.edit(&what, |project| setting.set(typed, project)),
        _ => app.retune(&what, |project| setting.set(typed, project)),
    }
}

fn ask(app: &mut App, setting: Setting) {
    let plant = &app.project().plant;
    let mut value = setting.value(app.project(), &app.grouping.recipe);
    if setting.is_list() {
        value += match (value.is_empty(), setting) {
            (true, _) => "",
            (false, Setting::Shared) => ", ",
            (false, _) => "; ",
        };
    }
    let prompt =
        Prompt::new(&setting.name(), setting.help(&app.grouping.recipe), &value, move |app, typed| {
            set(app, setting, typed)
        });
    let names = plant.machines.iter().map(|machine| machine.name.clone());
    app.open_dialog(if setting.is_list() { prompt.listing(names.collect()) } else { prompt });
}

fn explain(app: &mut App) {
    let ((machine, host), (part, home)) = selected_entry(app);
    let problem = &app.grouping.problem;
    let cells = &app.grouping.shown().solution.cells;
    let route = format!("Route: {}", problem.plant.route_text(part));
    let lines = [
        vec!["# The part".to_owned(), route],
        why_part(problem, cells, part, home),
        vec![String::new(), "# The machine".to_owned()],
        why_machine(problem, cells, machine, host),
    ];
    app.open_dialog(Page::new("Why here?", lines.concat()));
}

fn jump(app: &mut App, forward: bool) -> Result<()> {
    let blocks = &app.grouping.shown().blocks;
    let (row, column) = app.tabs.tune.blocks.cursor.place(blocks::size(blocks));
    let all = blocks.exceptional();
    let next = if forward {
        all.clone().find(|place| (place.1, place.0) > (column, row)).or(all.clone().next())
    } else {
        all.clone().rfind(|place| (place.1, place.0) < (column, row)).or(all.clone().next_back())
    };
    app.tabs.tune.point_at(next.ok_or_else(|| bad_input!("there are no exceptional elements"))?);
    Ok(())
}

/// Offers every other cell, with what the move would give.
fn ask_move(app: &mut App, the_machine: bool) {
    const MOST_PRICED: usize = 200_000;
    let ((machine, host), (part, home)) = selected_entry(app);
    let problem = Arc::clone(&app.grouping.problem);
    let plant = Arc::clone(&problem.plant);
    let mut cells = app.grouping.shown().solution.cells.clone();
    let (name, from) = if the_machine {
        (plant.machines[machine].name.clone(), host)
    } else {
        (plant.parts[part].name.clone(), home)
    };
    let fresh = cells.add();
    let targets = cells.indices().filter(|&cell| cell != from).collect_vec();
    let moved = move |cells: &Cells, to: CellId| {
        let mut cells = cells.clone();
        if the_machine {
            cells.move_machine(machine, host, to)
        } else {
            cells.move_part(part, to)
        }
        cells.drop_empty();
        cells
    };
    let item = |&to: &CellId| {
        let members = if to == fresh {
            "new".to_owned()
        } else {
            text::some_of(plant.machine_names(&cells[to].machines), 2)
        };
        let outcome = (targets.len() * problem.matrix.ones <= MOST_PRICED)
            .then(|| Measures::of(&plant, &moved(&cells, to)));
        let outcome = outcome.map(|measures| {
            format!(
                "{} {}",
                problem.objective.name(),
                problem.objective.show(problem.objective.value(&measures))
            )
        });
        [format!("{} ({members})", cells[to].name), outcome.unwrap_or_default()]
    };
    let items = targets.iter().map(item).collect();
    let what = format!("moving {name}");
    app.open_dialog(Picker::new(
        &format!("Move {name} from {} to", cells[from].name),
        items,
        move |app, choice| {
            app.edit_cells(&what, |shown| *shown = moved(&cells, targets[choice]))?;
            let blocks = &app.grouping.shown().blocks;
            app.tabs
                .tune
                .point_at((blocks.row_of(machine).unwrap_or(0), blocks.column_of(part).unwrap_or(0)));
            Ok(())
        },
    ));
}

fn improve(app: &mut App) -> Result<()> {
    let shown = Arc::clone(app.grouping.shown());
    let problem = Arc::clone(&app.grouping.problem);
    let recipe = app.grouping.recipe.clone();
    if shown.blocks.rows.len() > problem.matrix.rows.len() {
        refuse!("local search would drop the duplicated machines");
    }
    let start = shown.solution.clone();
    let task = Task::spawn(&app.waker, move |post| {
        methods::improve(&problem, start, recipe.seed, &post.control.within(recipe.time_limit))
    });
    app.tabs.tune.improving = Some((shown, task));
    Ok(())
}

/// Stores an improvement, unless the cells have changed since it was asked for.
pub(super) fn update(app: &mut App) {
    let Some(outcome) = app.tabs.tune.improving.as_ref().and_then(|improving| improving.1.news()) else {
        return;
    };
    let start = app.tabs.tune.improving.take().map(|improving| improving.0);
    if let Some(start) = start.filter(|start| Arc::ptr_eq(start, app.grouping.shown())) {
        app.attempt(|app| {
            let cells = outcome?.cells;
            if cells == start.solution.cells {
                app.tell("Local search finds nothing better");
                return Ok(());
            }
            app.tell("Improved by local search");
            app.store_cells("local search", cells)
        });
    }
}

fn replay(app: &mut App, action: Action) -> Result<()> {
    let grouping = &mut app.grouping;
    let is_new = grouping.replay.is_none();
    if is_new {
        let (recipe, trace, _) = grouping.curve();
        if trace.steps() == 0 {
            refuse!("there is no run to replay");
        }
        grouping.replay = Some(Replay::start(&grouping.problem, recipe, trace.steps(), &app.waker));
    }
    match (&mut grouping.replay, action) {
        (Some(replay), Action::Play) => replay.play_or_pause(),
        (Some(replay), Action::StepForward) => replay.step_by(isize::from(!is_new)),
        (Some(replay), _) => replay.step_by(if is_new { isize::MAX } else { -1 }),
        (None, _) => {}
    }
    Ok(())
}
