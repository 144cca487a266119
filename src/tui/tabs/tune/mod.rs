//! The Tune tab: change one thing, and see what it did.

mod inspector;
mod keys;
mod panes;
mod settings;

use std::sync::Arc;

use itertools::Itertools;
use ratatui::layout::Rect;

use self::settings::Setting;
use super::{
    blocks::{self, BlocksPane},
    tab::{Hints, Kind, Tab},
    typing::direction,
};
use crate::{
    error::{Result, bad_input, refuse},
    methods::{self, Solution},
    model::{CellId, Cells, Limit, MachineId, Measures, PartId, why_machine, why_part},
    text,
    tui::{
        action::{self, Action},
        desk::Desk,
        dialogs::{Page, Picker, Prompt},
        effect::{Effect, Spot},
        jobs::{Cue, Shown, Task},
        widgets::{Cursor, Painter},
    },
};

pub(super) const KIND: Kind = Kind {
    name: "Tune",
    about: "Change a setting and the cells follow. ■ is an operation in its cell, · a void, X an exceptional element. Efficacy is the operations inside cells, over all operations plus voids.",
    opener: Action { name: "tune", keys: "2", help: "the Tune tab: form cells" },
    actions: keys::ALL,
    new: || Box::<TuneTab>::default(),
};

#[derive(Default)]
struct TuneTab {
    on_blocks: bool,
    settings: Cursor,
    blocks: BlocksPane,
    /// The inspector's cursor, while it takes the place of the blocks.
    inspector: Option<Cursor>,
    /// Local search on stored cells, and what it started from.
    improving: Option<(Arc<Shown>, Task<Result<Solution>>)>,
}

impl TuneTab {
    fn point_at(&mut self, place: (usize, usize)) {
        self.blocks.cursor.go(place);
        (self.on_blocks, self.inspector) = (true, None);
    }

    fn selected_setting(&self, desk: &Desk) -> Setting {
        let settings = Setting::all(&desk.grouping().recipe);
        settings[self.settings.row.within(settings.len())]
    }

    fn selected_entry(&self, desk: &Desk) -> Entry {
        let blocks = &desk.shown().blocks;
        let (row, column) = self.blocks.cursor.place(blocks::size(blocks));
        (blocks.rows[row], blocks.columns[column])
    }
}

/// A machine and a part, each with its cell.
type Entry = ((MachineId, CellId), (PartId, CellId));

impl Tab for TuneTab {
    fn act(&mut self, action: Action, desk: &Desk) -> Result<Effect> {
        let (setting, shown) = (self.selected_setting(desk), desk.shown());
        if let Some(up) = direction(action, !self.on_blocks) {
            return step(desk, setting, up);
        }
        match action {
            action::SELECT if !self.on_blocks => return Ok(ask(desk, setting)),
            keys::TOGETHER => return Ok(ask(desk, Setting::Together)),
            keys::APART => return Ok(ask(desk, Setting::Apart)),
            keys::SHARE => return Ok(ask(desk, Setting::Shared)),
            keys::WHY | action::SELECT => return Ok(explain(desk, self.selected_entry(desk))),
            keys::MOVE_MACHINE | keys::MOVE_PART => {
                return Ok(ask_move(desk, self.selected_entry(desk), action == keys::MOVE_MACHINE));
            }
            keys::REFORM => return desk.retune("forming cells again", |_| Ok(())),
            keys::PLAY => return Ok(Effect::Replay(Cue::PlayOrPause)),
            keys::STEP_BACK => return Ok(Effect::Replay(Cue::Back)),
            keys::STEP_FORWARD => return Ok(Effect::Replay(Cue::Forward)),
            action::BACK => {
                (self.blocks.zoomed, self.inspector) = (false, None);
                return Ok(Effect::Replay(Cue::End));
            }
            keys::NEXT_EXCEPTION | keys::PREVIOUS_EXCEPTION => {
                jump(self, desk, action == keys::NEXT_EXCEPTION)?
            }
            keys::IMPROVE => self.improving = Some((Arc::clone(shown), improve(desk)?)),
            action::NEXT_PANE | action::PREVIOUS_PANE => self.on_blocks ^= true,
            action::VIEW => self.inspector = self.inspector.xor(Some(Cursor::default())),
            action::ZOOM => {
                (self.blocks.zoomed, self.inspector, self.on_blocks) = (!self.blocks.zoomed, None, true)
            }
            _ if !self.on_blocks => {
                self.settings.steer(action, (Setting::all(&desk.grouping().recipe).len(), 1))
            }
            _ => match &mut self.inspector {
                Some(cursor) => cursor.steer(action, inspector::size(&shown.solution.learned)),
                None => self.blocks.cursor.steer(action, blocks::size(&shown.blocks)),
            },
        }
        Ok(Effect::Nothing)
    }

    fn draw(&mut self, desk: &Desk, painter: &mut Painter, area: Rect) -> String {
        panes::draw(self, desk, painter, area)
    }

    fn hints(&self, desk: &Desk) -> Hints {
        if desk.grouping().replay().is_some() {
            &[
                (keys::PLAY, "play or pause"),
                (keys::STEP_BACK, "back"),
                (keys::STEP_FORWARD, "on"),
                (action::BACK, "the result"),
            ]
        } else if self.on_blocks {
            &[
                (action::NEXT_PANE, "pane"),
                (keys::NEXT_EXCEPTION, "next X"),
                (keys::MOVE_MACHINE, "move machine"),
                (keys::MOVE_PART, "move part"),
                (keys::WHY, "why"),
                (action::ZOOM, "zoom"),
            ]
        } else {
            &[
                (action::NEXT_PANE, "pane"),
                (action::INCREASE, "adjust"),
                (action::BEST, "best"),
                (keys::PLAY, "replay"),
                (action::OPEN, "open"),
                (action::VIEW, "inspect"),
                (action::SNAPSHOT, "snapshot"),
            ]
        }
    }

    /// Stores an improvement, unless the cells have changed since it was asked for.
    fn collect(&mut self, desk: &Desk) -> Result<Effect> {
        let outcome = self.improving.as_ref().and_then(|improving| improving.1.news());
        let Some((outcome, (start, _))) = outcome.and_then(|outcome| Some((outcome, self.improving.take()?)))
        else {
            return Ok(Effect::Nothing);
        };
        match outcome?.cells {
            _ if !Arc::ptr_eq(&start, desk.shown()) => Ok(Effect::Nothing),
            cells if cells == start.solution.cells => Ok(Effect::tell("Local search finds nothing better")),
            cells => {
                Ok(desk.store_cells("local search", cells)?.and(Effect::tell("Improved by local search")))
            }
        }
    }

    fn is_busy(&self) -> bool {
        self.improving.is_some()
    }

    /// A part is shown at its first exceptional element.
    fn show(&mut self, spot: Spot, desk: &Desk) -> bool {
        let blocks = &desk.shown().blocks;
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

fn step(desk: &Desk, setting: Setting, up: bool) -> Result<Effect> {
    if setting.is_list() {
        return Ok(ask(desk, setting));
    }
    let sizes = desk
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
    set(desk, setting, &setting.stepped(up, desk.project(), &desk.grouping().recipe, formed))
}

fn set(desk: &Desk, setting: Setting, typed: &str) -> Result<Effect> {
    let mut tried = desk.project().clone();
    setting.set(typed, &mut tried)?;
    // Stored cells give way only to a real change.
    if setting.value(&tried, &tried.settings.recipe()?)
        == setting.value(desk.project(), &desk.grouping().recipe)
    {
        return Ok(Effect::Nothing);
    }
    let what = format!("{} {typed}", setting.name());
    match setting {
        Setting::TimeLimit => desk.edit(&what, |project| setting.set(typed, project)),
        _ => desk.retune(&what, |project| setting.set(typed, project)),
    }
}

fn ask(desk: &Desk, setting: Setting) -> Effect {
    let plant = &desk.project().plant;
    let mut value = setting.value(desk.project(), &desk.grouping().recipe);
    if setting.is_list() {
        value += match (value.is_empty(), setting) {
            (true, _) => "",
            (false, Setting::Shared) => ", ",
            (false, _) => "; ",
        };
    }
    let prompt =
        Prompt::new(&setting.name(), setting.help(&desk.grouping().recipe), &value, move |desk, typed| {
            set(desk, setting, typed)
        });
    let names = plant.machines.iter().map(|machine| machine.name.clone());
    Effect::ask(if setting.is_list() { prompt.listing(names.collect()) } else { prompt })
}

fn explain(desk: &Desk, ((machine, host), (part, home)): Entry) -> Effect {
    let problem = &desk.grouping().problem;
    let cells = &desk.shown().solution.cells;
    let route = format!("Route: {}", problem.plant.route_text(part));
    let lines = [
        vec!["# The part".to_owned(), route],
        why_part(problem, cells, part, home),
        vec![String::new(), "# The machine".to_owned()],
        why_machine(problem, cells, machine, host),
    ];
    Effect::ask(Page::new("Why here?", lines.concat()))
}

fn jump(tab: &mut TuneTab, desk: &Desk, forward: bool) -> Result<()> {
    let blocks = &desk.shown().blocks;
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

/// Offers every other cell, with what the move would give.
fn ask_move(desk: &Desk, ((machine, host), (part, home)): Entry, the_machine: bool) -> Effect {
    const MOST_PRICED: usize = 200_000;
    let problem = Arc::clone(&desk.grouping().problem);
    let plant = Arc::clone(&problem.plant);
    let mut cells = desk.shown().solution.cells.clone();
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
    Effect::ask(Picker::new(
        &format!("Move {name} from {} to", cells[from].name),
        items,
        move |desk, choice| {
            let edit = desk.edit_cells(&what, |shown| *shown = moved(&cells, targets[choice]))?;
            Ok(edit.and(Effect::Show(Spot::Entry(machine, part))))
        },
    ))
}

fn improve(desk: &Desk) -> Result<Task<Result<Solution>>> {
    let shown = Arc::clone(desk.shown());
    let problem = Arc::clone(&desk.grouping().problem);
    let recipe = desk.grouping().recipe.clone();
    if shown.blocks.rows.len() > problem.matrix.rows.len() {
        refuse!("local search would drop the duplicated machines");
    }
    let start = shown.solution.clone();
    Ok(Task::spawn(desk.waker(), move |post| {
        methods::improve(&problem, start, recipe.seed, &post.control.within(recipe.time_limit))
    }))
}
