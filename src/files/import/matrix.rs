//! Matrices of marks or operation numbers, either way round.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{
    ImportOptions, Role, Shape, headers,
    layout::{Layout, TOP},
    marks::Mark,
    numbers::Amounts,
};
use crate::{
    error::{Result, bad_input, refuse},
    files::grid::{Entry, Grid, Row},
    model::{MachineId, Part, Plant, PlantBuilder, Side, check_size},
    text,
};

/// The first row that is nearly as full as any: titles are shorter.
pub(super) fn header(grid: &Grid) -> Option<Row<'_>> {
    let widest = grid.rows().take(TOP).map(|row| row.entries().count()).max()?;
    let is_title =
        |row: Row| row.entries().count() == 1 && row.first().column == 0 || row.first().text.ends_with(':');
    grid.rows().find(|&row| row.entries().count() + 1 >= widest && !is_title(row))
}

/// The column headed `Part` or `Machine`, or else the first.
pub(super) fn label_column(layout: &Layout) -> usize {
    let is_label =
        |entry: &Entry| matches!(headers::meaning(entry.text), Some((Role::Part | Role::Machine, 0)));
    let first = layout.body().map(|row| row.first().column).fold(layout.header.first().column, usize::min);
    layout
        .header
        .entries()
        .find(is_label)
        .filter(|_| layout.header.get(first).is_some())
        .map_or(first, |entry| entry.column)
}

/// A column that only numbers the rows, or describes them.
fn is_counter(header: &str) -> bool {
    header == "#"
        || ["no", "nr", "index", "row", "description", "name"].contains(&headers::plain(header).as_str())
}

/// Whether the header is just another row of a routing: names over names, and numbers over numbers.
fn lacks_header(layout: &Layout) -> bool {
    let label_column = label_column(layout);
    let is_mark = |entry: &Entry| Mark::read(entry.text).is_some();
    let (numbers, words): (Vec<_>, Vec<_>) =
        layout.header.entries().filter(|entry| entry.column != label_column).partition(is_mark);
    let heads_words = |word: &Entry| {
        layout.body().take(TOP).all(|row| row.get(word.column).is_some_and(|value| !is_mark(&value)))
    };
    let is_known = |entry: Entry| headers::meaning(entry.text).is_some() || is_counter(entry.text);
    layout.header.get(label_column).is_some()
        && !layout.header.entries().any(is_known)
        && !numbers.is_empty()
        && !words.is_empty()
        && words.iter().all(heads_words)
}

/// The rows, or the columns.
#[derive(Debug, Default)]
struct Lines<'a> {
    names: Vec<String>,
    /// From a column of quantities or of costs beside the rows, or such a row under the columns.
    amounts: HashMap<Role, Vec<(usize, Row<'a>, Entry<'a>)>>,
}

#[derive(Debug, Default)]
struct Body<'a> {
    corner: &'a str,
    /// Rows, then columns.
    lines: [Lines<'a>; 2],
    /// Each operation's row and column, and its number if it has one.
    marks: Vec<([usize; 2], Option<u32>)>,
}

pub(super) fn read(layout: &Layout, options: &ImportOptions, notes: &mut Vec<String>) -> Result<Plant> {
    if options.shape.is_none() && lacks_header(layout) {
        refuse!(
            "the table seems to lack its header row, such as Part, Quantity, Route; add it, or use --shape matrix"
        );
    }
    let mut body = Body::read(layout, options.shape == Some(Shape::Marks), notes)?;
    if body.marks.iter().all(|mark| mark.1.is_none_or(|number| number == 1)) {
        body.marks.iter_mut().for_each(|mark| mark.1 = None);
    }
    let rows_are = if options.transpose { body.rows_are().other() } else { body.rows_are() };
    let (machine_axis, part_axis) = if rows_are == Side::Machines { (0, 1) } else { (1, 0) };
    let values = if body.marks.iter().any(|mark| mark.1.is_some()) { "operation numbers" } else { "marks" };
    notes.push(format!("{values}; {} are rows (--transpose swaps)", ["machines", "parts"][machine_axis]));
    let machines = &body.lines[machine_axis];
    let parts = &body.lines[part_axis];
    check_size(machines.names.len(), parts.names.len(), body.marks.len())?;
    let name = |given: &str, letter: char, index: usize| {
        if given.is_empty() { format!("{letter}{}", index + 1) } else { given.to_owned() }
    };
    let mut builder = PlantBuilder::default();
    for (index, given) in machines.names.iter().enumerate() {
        builder.new_machine(&name(given, 'M', index))?;
    }
    let mut steps = vec![Vec::new(); parts.names.len()];
    body.marks
        .iter()
        .for_each(|(at, number)| steps[at[part_axis]].push((*number, MachineId::new(at[machine_axis]))));
    for (index, (given, steps)) in parts.names.iter().zip(steps).enumerate() {
        builder.new_part(part(&name(given, 'P', index), steps)?)?;
    }
    let mut plant = builder.plant;
    for (lines, role) in [(parts, Role::Quantity), (machines, Role::Cost)] {
        let found = lines.amounts.get(&role).map_or(&[][..], Vec::as_slice);
        let amounts = Amounts::new(found.iter().map(|found| found.2), layout, options);
        for &(index, row, entry) in found {
            let amount =
                amounts.read(&format!("the {}", role.name()), entry).map_err(|error| row.blame(error))?;
            if role == Role::Cost {
                plant.machines[index].cost = Some(amount)
            } else {
                plant.parts[index].volume = amount
            }
        }
    }
    let used = plant.parts.iter().flat_map(|part| part.steps()).collect::<HashSet<_>>();
    let idle = plant
        .machines
        .iter_enumerated()
        .filter(|(id, _)| !used.contains(id))
        .map(|(_, machine)| &machine.name);
    let unmarked = text::some_of(
        idle.chain(plant.parts.iter().filter(|part| part.steps().is_empty()).map(|part| &part.name)),
        3,
    );
    notes.extend(
        (!unmarked.is_empty()).then(|| format!("{unmarked}: no marks; delete what is only a remark")),
    );
    if machines.amounts.contains_key(&Role::Quantity) || parts.amounts.contains_key(&Role::Cost) {
        notes.push("ignored quantities of machines and costs of parts".to_owned());
    }
    Ok(plant)
}

fn part(name: &str, mut steps: Vec<(Option<u32>, MachineId)>) -> Result<Part> {
    steps.sort_unstable();
    let numbers = || steps.iter().map(|step| step.0);
    let is_ticked = numbers().all(|number| number.is_none())
        || (steps.len() > 1 && numbers().all(|number| number == Some(1)));
    if !is_ticked && (numbers().contains(&None) || numbers().all_equal() && steps.len() > 1) {
        refuse!(
            "the values of part \"{name}\" give no order of operations; try --transpose, or --shape marks to ignore the order"
        );
    }
    Ok(Part::new(name, steps.into_iter().map(|step| step.1).collect::<Vec<_>>(), !is_ticked))
}

/// What a row or a column holds.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    /// It is the machine or part with this index.
    Marks(usize),
    Amounts(Role),
    /// Totals, descriptions and the like.
    Remark,
}

impl Kind {
    fn of(label: &str, next_index: usize) -> Self {
        match headers::meaning(label) {
            Some((role @ (Role::Quantity | Role::Cost), 0)) => Self::Amounts(role),
            _ if headers::is_total(label) || label == "Σ" || label.eq_ignore_ascii_case("count") => {
                Self::Remark
            }
            _ => Self::Marks(next_index),
        }
    }
}

impl<'a> Body<'a> {
    fn read(layout: &Layout<'a>, all_ticks: bool, notes: &mut Vec<String>) -> Result<Self> {
        let (header, mut body) = (layout.header, Self::default());
        let is_binary = |entry: Entry| Mark::read(entry.text).is_some_and(|mark| mark.is_binary());
        if layout.grid.rows().all(|row| row.entries().all(is_binary)) {
            return Self::unlabelled(layout.grid);
        }
        let label_column = label_column(layout);
        body.corner = header.text(label_column);
        let (mut columns, mut ignored) = (HashMap::new(), Vec::new());
        for entry in header.entries().filter(|entry| entry.column != label_column) {
            let mut values = layout.body().filter_map(|row| row.get(entry.column)).peekable();
            let is_remark = values.peek().is_some() && values.all(|value| Mark::read(value.text).is_none());
            let next = body.lines[1].names.len();
            let kind =
                if is_remark || is_counter(entry.text) { Kind::Remark } else { Kind::of(entry.text, next) };
            match kind {
                Kind::Marks(_) => body.lines[1].names.push(entry.name()?.to_owned()),
                Kind::Remark => ignored.push(format!("column \"{}\"", entry.text)),
                Kind::Amounts(_) => {}
            }
            columns.insert(entry.column, kind);
        }
        for row in layout.body() {
            let label = row.text(label_column);
            let repeats_header =
                row.entries().map(|entry| entry.text).eq(header.entries().map(|entry| entry.text));
            let next = body.lines[0].names.len();
            match if repeats_header || row.is_rule() { Kind::Remark } else { Kind::of(label, next) } {
                Kind::Remark => ignored.push(format!("row {}", row.number)),
                kind => body
                    .read_row(row, kind, label_column, &columns, all_ticks)
                    .map_err(|error| row.blame(error))?,
            }
        }
        notes.extend(
            (!ignored.is_empty())
                .then(|| format!("ignored totals and remarks: {}", text::some_of(ignored, 5))),
        );
        Ok(body)
    }

    fn read_row(
        &mut self,
        row: Row<'a>,
        kind: Kind,
        label_column: usize,
        columns: &HashMap<usize, Kind>,
        all_ticks: bool,
    ) -> Result<()> {
        for entry in row.entries().filter(|entry| entry.column != label_column) {
            let column = columns
                .get(&entry.column)
                .ok_or_else(|| bad_input!("\"{}\" stands in a column without a header", entry.text))?;
            let mut note = |axis: usize, role: Role, index: usize| {
                self.lines[axis].amounts.entry(role).or_default().push((index, row, entry))
            };
            match (kind, *column) {
                (Kind::Marks(index), Kind::Marks(column)) => {
                    self.mark([index, column], entry.text, all_ticks)?
                }
                (Kind::Marks(index), Kind::Amounts(role)) => note(0, role, index),
                (Kind::Amounts(role), Kind::Marks(column)) => note(1, role, column),
                _ => {}
            }
        }
        if matches!(kind, Kind::Marks(_)) {
            let label = row
                .get(label_column)
                .ok_or_else(|| bad_input!("it has values but no name; name it or delete it"))?;
            self.lines[0].names.push(label.name()?.to_owned());
        }
        Ok(())
    }

    /// Nothing but ones and zeros.
    fn unlabelled(grid: &Grid) -> Result<Self> {
        let mut body = Self::default();
        let width = grid.rows().map(|row| row.last().column + 1).max().unwrap_or(0);
        check_size(0, width, 0)?;
        for (index, row) in grid.rows().enumerate() {
            body.lines[0].names.push(String::new());
            row.entries().try_for_each(|entry| body.mark([index, entry.column], entry.text, true))?;
        }
        body.lines[1].names = vec![String::new(); width];
        Ok(body)
    }

    fn mark(&mut self, at: [usize; 2], text: &str, all_ticks: bool) -> Result<()> {
        match Mark::read(text) {
            Some(Mark::Blank) => {}
            Some(Mark::Numbers(numbers)) if !all_ticks => {
                self.marks.extend(numbers.into_iter().map(|number| (at, Some(number))))
            }
            Some(Mark::Amount) | None if !all_ticks => {
                refuse!(
                    "\"{text}\" is no mark (1, x) or operation number; --shape marks takes any value but 0 as a mark"
                )
            }
            _ => self.marks.push((at, None)),
        }
        check_size(0, 0, self.marks.len())
    }

    /// By the names, the numbering, the corner and the margins, in that order of trust.
    fn rows_are(&self) -> Side {
        let side = |parts_in_rows: bool| if parts_in_rows { Side::Parts } else { Side::Machines };
        let decide = |[rows, columns]: [bool; 2]| (rows != columns).then(|| side(rows));
        let named = |axis: usize, stems: &[&str]| {
            let has_stem = |name: &String| {
                stems.contains(&headers::plain(name).trim_end_matches(|c: char| c.is_ascii_digit()))
            };
            self.lines[axis].names.iter().all(has_stem)
        };
        let by_names = [0, 1].map(|axis| {
            named(axis, &["p", "part", "item"]) || named(1 - axis, &["m", "mc", "machine", "wc"])
        });
        let by_margins = [0, 1].map(|axis| {
            self.lines[axis].amounts.contains_key(&Role::Quantity)
                || self.lines[1 - axis].amounts.contains_key(&Role::Cost)
        });
        let by_corner = self.corner.split(['/', '\\', '|', '×']).next().and_then(headers::meaning).and_then(
            |(role, _)| match role {
                Role::Part => Some(Side::Parts),
                Role::Machine => Some(Side::Machines),
                _ => None,
            },
        );
        let by_numbering = [0, 1].map(|axis| self.is_numbered_along(axis));
        decide(by_names)
            .or(decide(by_numbering))
            .or(by_corner)
            .or(decide(by_margins))
            .unwrap_or(Side::Machines)
    }

    /// Whether each line on this axis could be a route: no number twice, and all start with the same one.
    fn is_numbered_along(&self, axis: usize) -> bool {
        let lines = self.marks.iter().filter_map(|&(at, number)| Some((at[axis], number?))).into_group_map();
        lines.values().all(|numbers| numbers.iter().all_unique())
            && lines.values().map(|numbers| numbers.iter().min()).all_equal()
    }
}
