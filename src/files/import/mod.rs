//! Gives meaning to tables: which sheet, which shape, which column is what.

mod dividers;
mod headers;
mod layout;
mod marks;
mod matrix;
mod numbers;
mod options;
mod revisions;
mod routing;
mod side;
#[cfg(test)]
mod tests;

use itertools::Itertools;

pub(crate) use headers::Role;
pub(super) use headers::known_headers;
pub(crate) use options::{Decimal, ImportOptions, Quantities, Shape};

use self::layout::{Layout, Table};
use super::{Content, Opened, Source, grid::Grid};
use crate::{
    error::{Error, Result, refuse},
    project::Project,
    text,
};

/// The top of a table as it is understood so far, also when that is not enough to read it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Preview {
    pub sheets: Vec<String>,
    pub is_matrix: bool,
    pub columns: Vec<PreviewColumn>,
}

#[derive(Debug, Clone)]
pub(crate) struct PreviewColumn {
    /// Counted from 1, as `--column` takes it.
    pub number: usize,
    pub header: String,
    pub role: Option<Role>,
    pub values: Vec<String>,
}

pub(super) fn read(grids: &[Grid], options: &ImportOptions) -> Result<Opened> {
    let grid = main_grid(grids, options)?;
    let mut notes = Vec::new();
    let mut read = || {
        let layout = Layout::find(grid, options)?;
        notes.push(format!("read as {} ({})", layout.describe(), grid.origin));
        notes.extend(layout.skipped_titles());
        match layout.table {
            Table::Matrix => matrix::read(&layout, options, &mut notes),
            Table::Routing(shape) => routing::read(&layout, shape, options, &mut notes),
            Table::Machines | Table::Demand => refuse!(
                "this is {}, with no routes; give it with --machines or --demand, or name the work centres with --column machine=HEADER",
                layout.describe()
            ),
        }
    };
    let mut plant = read().map_err(|error| grid.blame(error))?;
    if plant.parts.is_empty() || plant.machines.is_empty() {
        refuse!("there are no data rows with a machine below the header");
    }
    let side_options = options.for_side_tables();
    for other in grids.iter().filter(|other| !std::ptr::eq(*other, grid) && other.rows().next().is_some()) {
        let wanted = |layout: &Layout| match layout.table {
            Table::Machines => options.machines.is_none(),
            Table::Demand => options.demand.is_none(),
            Table::Matrix | Table::Routing(_) => false,
        };
        match Layout::find(other, &side_options).ok().filter(|layout| wanted(layout) && !other.hidden) {
            Some(layout) => side::add(&layout, &mut plant, &side_options, &mut notes)
                .map_err(|error| other.blame(error))?,
            None => notes.push(format!("ignored {}", other.origin)),
        }
    }
    let counts =
        [(plant.machines.len(), "machine"), (plant.parts.len(), "part"), (plant.operations(), "operation")];
    notes.insert(1, counts.map(|(count, noun)| text::count(count, noun)).join(", "));
    Ok(Opened { project: Project::of(plant), notes })
}

/// Reads the files of `--machines` and `--demand`.
pub(super) fn add_side_files(opened: &mut Opened, options: &ImportOptions) -> Result<()> {
    let side_options = options.for_side_tables();
    for (path, table) in [(&options.machines, Table::Machines), (&options.demand, Table::Demand)] {
        let Some(path) = path else { continue };
        let source = Source::load(path, &side_options)?;
        let grids = if let Content::Grids(grids) = &source.content { &grids[..] } else { &[] };
        let layout = Layout::find_side(grids, table, &side_options);
        let added = layout.and_then(|layout| {
            side::add(&layout, opened.project.plant_mut(), &side_options, &mut opened.notes)
        });
        added.map_err(|error| error.at(&source.name))?;
        opened.project.complete_groupings();
    }
    Ok(())
}

/// The sheet with the routes.
fn main_grid<'a>(grids: &'a [Grid], options: &ImportOptions) -> Result<&'a Grid> {
    let name = |grid: &'a Grid| grid.sheet.as_deref().unwrap_or_default();
    if let Some(wanted) = &options.sheet {
        let found = grids.iter().find(|&grid| name(grid).eq_ignore_ascii_case(wanted));
        return found.ok_or_else(|| {
            Error::Input(text::unknown(
                "sheet",
                wanted,
                grids.iter().filter_map(|grid| grid.sheet.as_deref()),
            ))
        });
    }
    let standing = |grid: &'a Grid| {
        let table = Layout::find(grid, options).map(|layout| match layout.table {
            Table::Routing(_) => 2 + usize::from(headers::names_routes(name(grid))),
            Table::Matrix => usize::from(
                matrix::read(&layout, options, &mut Vec::new()).is_ok_and(|plant| plant.operations() > 0),
            ),
            Table::Machines | Table::Demand => 0,
        });
        (table.unwrap_or(0), !grid.hidden)
    };
    let filled = grids.iter().filter(|grid| grid.rows().next().is_some()).collect_vec();
    let best =
        if filled.len() > 1 { filled.into_iter().max_set_by_key(|&grid| standing(grid)) } else { filled };
    match best[..] {
        [] => refuse!("the table is empty"),
        [only] => Ok(only),
        // None looks right, so the largest is the one whose error will help.
        [first, ..] if standing(first).0 == 0 => {
            Ok(best.into_iter().max_by_key(|grid| grid.rows().count()).unwrap_or(first))
        }
        _ => refuse!(
            "the sheets {} could each hold the routes; choose one with --sheet",
            best.into_iter().map(name).join(", ")
        ),
    }
}

pub(super) fn preview(grids: &[Grid], options: &ImportOptions) -> Preview {
    const ROWS: usize = 8;
    let sheets = grids.iter().filter_map(|grid| grid.sheet.clone()).collect();
    let Some(grid) = main_grid(grids, options).ok().or(grids.first()) else { return Preview::default() };
    let Some(layout) = Layout::find(grid, options).ok().or_else(|| Layout::unknown(grid, options)) else {
        return Preview { sheets, ..Preview::default() };
    };
    let rows = std::iter::once(layout.header).chain(layout.body().take(ROWS));
    let columns =
        rows.flat_map(|row| row.entries().take(200)).map(|entry| entry.column).sorted().dedup().map(
            |column| PreviewColumn {
                number: column + 1,
                header: layout.header.text(column).to_owned(),
                role: layout.role_of(column),
                values: layout.body().take(ROWS).map(|row| row.text(column).to_owned()).collect(),
            },
        );
    Preview { sheets, is_matrix: layout.table == Table::Matrix, columns: columns.collect() }
}
