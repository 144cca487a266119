//! Matrices of marks or operation numbers, either way round.

use std::{
    borrow::Cow,
    collections::{HashMap, HashSet},
    rc::Rc,
};

use indexmap::IndexMap;
use itertools::Itertools;

use super::fields;
use crate::{
    files::{
        grid::{Entry, Row},
        import::{
            Answer, Asking, Findings, Question, Role, Shape,
            reading::{Matrix, Strip, Table},
            records::{Heading, Line, MachineFacts, Records, Work},
            values::marks::Mark,
        },
    },
    model::{Side, check_size},
    text,
};

/// The rows, or the columns.
#[derive(Debug, Default)]
struct Axis<'a> {
    /// Each with the number of its row. A bare matrix has empty names.
    names: Vec<(&'a str, usize)>,
    /// From a column of quantities or the like beside the rows, or such a row under the columns.
    margins: Vec<(usize, Role, Row<'a>, Entry<'a>)>,
}

#[derive(Debug, Default)]
struct Body<'a> {
    /// Rows, then columns.
    axes: [Axis<'a>; 2],
    /// Each operation's row and column, and its number if it has one.
    marks: Vec<([usize; 2], Option<u32>)>,
}

pub fn read<'a>(
    table: &Table<'a>,
    matrix: &Matrix,
    records: &mut Records<'a>,
    findings: &mut Findings,
) -> Asking<()> {
    let mut body = Body::read(table, matrix, findings)?;
    if body.marks.iter().all(|mark| mark.1.is_none_or(|number| number == 1)) {
        body.marks.iter_mut().for_each(|mark| mark.1 = None);
    }
    let (machine_axis, part_axis) = if matrix.rows_are == Side::Machines { (0, 1) } else { (1, 0) };
    let values = if body.marks.iter().any(|mark| mark.1.is_some()) { "operation numbers" } else { "marks" };
    findings
        .doubt(format!("{values}; {} are rows", ["machines", "parts"][machine_axis]), [Answer::Transpose]);
    let (machines, parts) = (&body.axes[machine_axis], &body.axes[part_axis]);
    check_size(machines.names.len(), parts.names.len(), body.marks.len())?;
    let name = |given: &'a str, letter: char, index: usize| match given {
        "" => Cow::Owned(format!("{letter}{}", index + 1)),
        given => given.into(),
    };
    let twice = |kind: &str, name: &str| {
        Question::new(format!("{kind} \"{name}\" is listed twice; rename or remove one"), [])
    };
    (records.are_routes, records.lists_machines, records.are_orders) = (true, true, matrix.lists_orders);
    for (index, &(given, _)) in machines.names.iter().enumerate() {
        if !records.machines.insert(name(given, 'M', index)) {
            return Err(twice("machine", given));
        }
    }
    let mut steps = vec![Vec::new(); parts.names.len()];
    body.marks.iter().for_each(|(at, number)| steps[at[part_axis]].push((*number, at[machine_axis])));
    let line =
        |(index, (&(given, row), steps))| Asking::Ok(Line { row, ..route(&name(given, 'P', index), steps)? });
    let mut lines: Vec<Line> = parts.names.iter().zip(steps).enumerate().map(line).try_collect()?;
    take_margins([machines, parts], matrix, &mut lines, records, findings)?;
    for (index, (&(given, _), line)) in parts.names.iter().zip(lines).enumerate() {
        let routings = records.parts.entry(name(given, 'P', index)).or_default();
        if !routings.is_empty() && line.heading.revision.is_empty() && !matrix.lists_orders {
            return Err(twice("part", given));
        }
        routings.push(line);
    }
    let used: HashSet<usize> = body.marks.iter().map(|mark| mark.0[machine_axis]).collect();
    let idle =
        records.machines.iter().enumerate().filter(|(index, _)| !used.contains(index)).map(|(_, name)| name);
    let unmarked = text::some_of(
        idle.chain(records.parts.iter().filter(|part| part.1[0].work.is_empty()).map(|part| part.0)),
        3,
    );
    if !unmarked.is_empty() {
        findings.note(format!("{unmarked}: no marks; delete what is only a remark"));
    }
    Ok(())
}

fn route<'a>(part: &str, mut steps: Vec<(Option<u32>, usize)>) -> Asking<Line<'a>> {
    steps.sort_unstable();
    let numbers = || steps.iter().map(|step| step.0);
    let is_ticked = numbers().all(|number| number.is_none())
        || (steps.len() > 1 && numbers().all(|number| number == Some(1)));
    if !is_ticked && (numbers().contains(&None) || numbers().all_equal() && steps.len() > 1) {
        let text = format!("the values of part \"{part}\" give no order of operations");
        return Err(Question::new(text, [Answer::Transpose, Answer::Shape(Shape::Marks)]));
    }
    Ok(Line {
        work: steps.into_iter().map(|step| Work::on(step.1)).collect(),
        heading: Heading { is_unordered: is_ticked, ..Heading::default() }.into(),
        ..Line::default()
    })
}

fn take_margins<'a>(
    [machines, parts]: [&Axis<'a>; 2],
    matrix: &Matrix,
    lines: &mut [Line<'a>],
    records: &mut Records<'a>,
    findings: &mut Findings,
) -> Asking<()> {
    let amount = |role: Role, row: Row, entry: Entry| {
        fields::amount(role, entry, matrix.separator)
            .map(Some)
            .map_err(fields::without_column_answers)
            .map_err(fields::in_row(row))
    };
    let mut misplaced = Vec::new();
    for &(index, role, row, entry) in &parts.margins {
        let heading = Rc::make_mut(&mut lines[index].heading);
        match role {
            Role::Revision => heading.revision.push(entry.text),
            Role::Quantity => heading.quantity = amount(role, row, entry)?,
            Role::Lot => heading.lot = amount(role, row, entry)?.filter(|&lot| lot > 0.0),
            _ => misplaced.push(format!("the {} of parts", role.name())),
        }
    }
    let mut facts: IndexMap<usize, MachineFacts> = IndexMap::new();
    for &(index, role, row, entry) in &machines.margins {
        let name = records.machines[index].clone();
        let facts =
            facts.entry(index).or_insert(MachineFacts { row: row.number, name, ..MachineFacts::default() });
        match role {
            Role::Cost => facts.cost = amount(role, row, entry)?,
            Role::Count => facts.count = amount(role, row, entry)?,
            Role::Hours => facts.hours = amount(role, row, entry)?,
            Role::Cell => facts.cell = Some(entry.name()?),
            _ => misplaced.push(format!("the {} of machines", role.name())),
        }
    }
    records.facts.rows.extend(facts.into_values());
    if !misplaced.is_empty() {
        findings.note(format!("ignored {}", misplaced.into_iter().unique().join(" and ")));
    }
    Ok(())
}

impl<'a> Body<'a> {
    fn read(table: &Table<'a>, matrix: &Matrix, findings: &mut Findings) -> Asking<Self> {
        let (header, mut body) = (table.header(), Self::default());
        // Each column's strip, and its place among those with marks.
        let (mut columns, mut ignored) = (HashMap::new(), Vec::new());
        for &(column, strip) in &matrix.columns {
            columns.insert(column, (strip, body.axes[1].names.len()));
            match strip {
                Strip::Marks => {
                    body.axes[1].names.push((header.get(column).map_or(Ok(""), Entry::name)?, header.number))
                }
                Strip::Remark => ignored.push(format!("column {}", table.label(column))),
                Strip::Margin(_) => {}
            }
        }
        for (row, &strip) in table.body().zip(&matrix.rows) {
            match strip {
                Strip::Remark => ignored.push(format!("row {}", row.number)),
                _ => body.read_row(row, strip, matrix, &columns).map_err(fields::in_row(row))?,
            }
        }
        if !ignored.is_empty() {
            findings.note(format!("ignored totals and remarks: {}", text::some_of(ignored, 5)));
        }
        Ok(body)
    }

    fn read_row(
        &mut self,
        row: Row<'a>,
        strip: Strip,
        matrix: &Matrix,
        columns: &HashMap<usize, (Strip, usize)>,
    ) -> Asking<()> {
        let index = self.axes[0].names.len();
        for entry in row.cells().filter(|entry| Some(entry.column) != matrix.labels) {
            let headless = || {
                Question::new(
                    format!(
                        "\"{}\" stands in a column without a header; head that column or delete it",
                        entry.text
                    ),
                    [],
                )
            };
            match (strip, *columns.get(&entry.column).ok_or_else(headless)?) {
                (Strip::Marks, (Strip::Marks, column)) => {
                    self.mark([index, column], entry.calculated()?, matrix.ticks_only)?
                }
                (Strip::Marks, (Strip::Margin(role), _)) => {
                    self.axes[0].margins.push((index, role, row, entry))
                }
                (Strip::Margin(role), (Strip::Marks, column)) => {
                    self.axes[1].margins.push((column, role, row, entry))
                }
                _ => {}
            }
        }
        if strip == Strip::Marks {
            let nameless = || Question::new("it has values but no name; name it or delete it", []);
            // A part's name may stand only beside the first of its routes.
            let is_revision = self.axes[0]
                .margins
                .iter()
                .rev()
                .take_while(|margin| margin.0 == index)
                .any(|margin| margin.1 == Role::Revision);
            let name = match matrix.labels.map(|labels| row.get(labels)) {
                Some(Some(label)) => label.name()?,
                Some(None) => self.axes[0].names.last().filter(|_| is_revision).ok_or_else(nameless)?.0,
                None => "",
            };
            self.axes[0].names.push((name, row.number));
        }
        Ok(())
    }

    fn mark(&mut self, at: [usize; 2], entry: Entry, ticks_only: bool) -> Asking<()> {
        match Mark::read(entry.value) {
            Some(Mark::Blank) => {}
            Some(Mark::Numbers(numbers)) if !ticks_only => {
                self.marks.extend(numbers.into_iter().map(|number| (at, Some(number))))
            }
            Some(Mark::Amount) | None if !ticks_only => {
                let text = format!("\"{}\" is no mark (1, x) or operation number", entry.text);
                return Err(Question::new(text, [Answer::Shape(Shape::Marks)]));
            }
            _ => self.marks.push((at, None)),
        }
        Ok(check_size(0, 0, self.marks.len())?)
    }
}
