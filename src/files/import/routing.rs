//! Long routings, wide routings and route columns.

use indexmap::IndexMap;
use itertools::Itertools;

use super::{
    ImportOptions, Role, Shape,
    dividers::Dividers,
    headers,
    layout::Layout,
    numbers::{self, Amounts},
    revisions::{self, Line, Routing},
};
use crate::{
    error::{Result, bad_input, refuse},
    files::grid::{Entry, Row},
    model::{Part, Plant, PlantBuilder, check_size},
    text,
};

/// What people write where they do not know the machine.
const PLACEHOLDERS: [&str; 8] = ["-", "--", "?", "n/a", "none", "null", "tbd", "unknown"];

struct Reader<'a, 'b> {
    layout: &'b Layout<'a>,
    part: usize,
    operation: Option<usize>,
    quantity: Option<usize>,
    ordered: Option<usize>,
    revisions: Vec<usize>,
    /// The columns with machines, in route order.
    steps: Vec<usize>,
    dividers: Option<Dividers<'b>>,
    is_long: bool,
    amounts: Amounts,
}

pub(super) fn read(
    layout: &Layout,
    shape: Shape,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<Plant> {
    if options.transpose {
        refuse!("--transpose is for a matrix, and this is {}", layout.describe());
    }
    let reader = Reader::new(layout, shape, options)?;
    let used: &[Role] = match shape {
        Shape::Long => {
            &[Role::Part, Role::Operation, Role::Machine, Role::Quantity, Role::Revision, Role::Ordered]
        }
        Shape::Wide => &[Role::Part, Role::Step, Role::Quantity, Role::Revision],
        _ => &[Role::Part, Role::Route, Role::Quantity, Role::Revision],
    };
    notes.push(layout.describe_columns(used));
    notes.extend(reader.dividers.as_ref().map(Dividers::describe));
    let mut builder = PlantBuilder::default();
    let mut remarks: IndexMap<&str, Vec<String>> = IndexMap::new();
    for (name, lines) in reader.lines(notes)? {
        for mut routing in revisions::routings(name, lines, !reader.is_long, options)? {
            let row = routing.lines[0].row;
            let volume = routing.volume(options)?;
            routing.lines.retain(|line| !line.machines.is_empty());
            sort_operations(&routing.name, &mut routing.lines)?;
            let lacks_quantity = volume.is_none() && reader.quantity.is_some();
            let uncounted = lacks_quantity.then_some("no quantity, so 1 is taken");
            for remark in uncounted.into_iter().chain(routing.remarks(options)) {
                remarks.entry(remark).or_default().push(routing.name.clone());
            }
            let Routing { name, lines, .. } = routing;
            let steps = lines
                .iter()
                .flat_map(|line| &line.machines)
                .map(|machine| builder.machine(machine))
                .try_collect();
            let ordered = !lines.is_empty() && lines.iter().all(|line| line.ordered);
            let added = steps.and_then(|steps: Vec<_>| {
                builder.new_part(Part { volume: volume.unwrap_or(1.0), ..Part::new(&name, steps, ordered) })
            });
            added.map_err(|error| error.at(format!("row {row}")))?;
        }
    }
    for (name, remark) in doubtful_machines(&builder.plant, reader.dividers.is_some()) {
        remarks.entry(remark).or_default().push(format!("\"{name}\""));
    }
    notes.extend(remarks.iter().map(|(remark, names)| format!("{}: {remark}", text::some_of(names, 3))));
    Ok(builder.plant)
}

/// The names that may be no machine's, each with what to do about it.
fn doubtful_machines(plant: &Plant, were_divided: bool) -> impl Iterator<Item = (&str, &'static str)> {
    let names = plant.machines.iter().map(|machine| machine.name.as_str());
    let is_number = |name: &str| name.bytes().all(|byte| byte.is_ascii_digit());
    let has_words = !names.clone().all(is_number);
    names.filter_map(move |name| {
        let remark = if PLACEHOLDERS.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            "taken as a machine; delete it if it is only a placeholder"
        } else if were_divided && Dividers::may_divide(name) {
            "taken as one machine; if it is several, mend the route or use --divider"
        } else if were_divided && has_words && is_number(name) {
            "taken as a machine; if it is part of a name, divide the steps with >"
        } else {
            return None;
        };
        Some((name, remark))
    })
}

fn sort_operations(part: &str, lines: &mut [Line]) -> Result<()> {
    if let Some(unnumbered) = lines
        .iter()
        .find(|line| line.operation.is_none())
        .filter(|_| lines.iter().any(|line| line.operation.is_some()))
    {
        let row = unnumbered.row;
        refuse!(
            "row {row}: part \"{part}\" has no operation number here; add it, or keep file order with --column operation=none"
        );
    }
    lines.sort_by(|a, b| a.operation.unwrap_or(0.0).total_cmp(&b.operation.unwrap_or(0.0)));
    Ok(())
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(layout: &'b Layout<'a>, shape: Shape, options: &'b ImportOptions) -> Result<Self> {
        let steps = match shape {
            Shape::Long => layout.column(Role::Machine)?.into_iter().collect(),
            Shape::Wide => layout
                .all(Role::Step)
                .sorted_by_key(|&column| headers::step(layout.header.text(column)))
                .collect(),
            _ => layout.column(Role::Route)?.into_iter().collect_vec(),
        };
        let routes = || layout.body().map(|row| row.text(steps[0])).collect_vec();
        let is_long = shape == Shape::Long;
        let quantity = layout.column(Role::Quantity)?;
        Ok(Self {
            layout,
            part: layout.column(Role::Part)?.unwrap_or(0),
            operation: if is_long { layout.column(Role::Operation)? } else { None },
            quantity,
            ordered: layout.column(Role::Ordered)?,
            revisions: layout.all(Role::Revision).collect(),
            dividers: (shape == Shape::Route).then(|| Dividers::find(&routes(), options.divider.as_deref())),
            steps,
            is_long,
            amounts: Amounts::new(layout.body().filter_map(|row| row.get(quantity?)), layout, options),
        })
    }

    /// Every part's lines, in file order.
    fn lines(&self, notes: &mut Vec<String>) -> Result<IndexMap<&'a str, Vec<Line<'a>>>> {
        let mut parts: IndexMap<&str, Vec<Line>> = IndexMap::new();
        let mut part = None;
        let mut revision = vec![""; self.revisions.len()];
        let mut skipped = Vec::new();
        let mut operations = 0;
        let mut last_number = None;
        for row in self.layout.body() {
            let mut take = || {
                let machines = self.machines(row)?;
                if self.is_furniture(row, &machines) {
                    return Ok(false);
                }
                // Under a part's first row, blank or merged cells repeat what stands above.
                let named = row.get(self.part).map(Entry::name).transpose()?;
                if named.is_some() && named != part || !self.is_long {
                    revision.fill("");
                    part = named;
                }
                // Beside a repeated part, a blank revision is another one, unless the numbering goes on.
                let number = self.operation(row).unwrap_or_default();
                let goes_on = named.is_none() || number > std::mem::replace(&mut last_number, number);
                for (known, &column) in revision.iter_mut().zip(&self.revisions) {
                    *known = row.get(column).map_or(if goes_on { known } else { "" }, |entry| entry.text);
                }
                let quantity = self
                    .quantity
                    .and_then(|column| row.get(column))
                    .map(|entry| self.amounts.read("the quantity", entry));
                if machines.is_empty() && !(named.is_some() && matches!(quantity, Some(Ok(_)))) {
                    return Ok(false);
                }
                let part = part.ok_or_else(|| bad_input!("it names no part"))?;
                operations += machines.len();
                check_size(0, parts.len(), operations)?;
                let operation = self.operation(row)?;
                let quantity = quantity.transpose()?;
                // A row without a machine may only give its part's quantity, unless it is numbered.
                let is_whole = !machines.is_empty() || operation.is_none();
                let ordered = self.ordered.is_none_or(|column| {
                    !["no", "false", "0"].contains(&row.text(column).to_lowercase().as_str())
                });
                parts.entry(part).or_default().push(Line {
                    row: row.number,
                    revision: revision.clone(),
                    operation,
                    machines,
                    quantity,
                    ordered,
                });
                Ok(is_whole)
            };
            if !take().map_err(|error| row.blame(error))? {
                skipped.push(row.number);
            }
        }
        if !skipped.is_empty() {
            let count = text::count(skipped.len(), "row");
            let rows = text::some_of(&skipped, 5);
            notes.push(format!("skipped {count} with a total, a header or no machine: {rows}"));
        }
        Ok(parts)
    }

    /// A total, a rule of dashes, or the header again on a new page.
    fn is_furniture(&self, row: Row, machines: &[&str]) -> bool {
        let is_number = |text: &&str| numbers::operation(text).is_some();
        let is_operation =
            self.operation.iter().chain(&self.ordered).any(|&column| row.get(column).is_some());
        let is_total = || match machines {
            [] => {
                self.ordered.is_none_or(|column| row.get(column).is_none())
                    && row.entries().any(|entry| headers::is_total(entry.text))
            }
            [only] if row.get(self.part).is_none() => !is_operation && headers::is_total(only),
            // A count under the machine column is no machine.
            _ => !is_operation && machines.iter().all(is_number) && headers::is_total(row.text(self.part)),
        };
        let repeats_header = [self.part, self.steps[0]]
            .iter()
            .all(|&column| row.text(column).eq_ignore_ascii_case(self.layout.header.text(column)));
        repeats_header || row.is_rule() || is_total()
    }

    fn machines(&self, row: Row<'a>) -> Result<Vec<&'a str>> {
        let last_header = self.layout.header.last().column;
        let beyond = row.entries().filter(|entry| entry.column > last_header && entry.column != self.part);
        // A route may run on past its last header; anywhere else that is a separator too many.
        let runs_on = !self.is_long && self.steps.contains(&last_header);
        if let Some(extra) = beyond
            .clone()
            .next()
            .filter(|_| !runs_on && self.layout.grid.sheet.is_none() && row.get(self.steps[0]).is_some())
        {
            refuse!(
                "\"{}\" stands beyond the last column; put quotes around a value that holds the separator",
                extra.text
            );
        }
        let mut machines = Vec::new();
        for entry in self.steps.iter().filter_map(|&column| row.get(column)).chain(beyond.filter(|_| runs_on))
        {
            match &self.dividers {
                Some(dividers) => machines.extend(dividers.split(entry.name()?)),
                // Wide tables pad short routes with 0 or a dash.
                None if !self.is_long && ["0", "-"].contains(&entry.text) => {}
                None => machines.push(entry.name()?),
            }
        }
        Ok(machines)
    }

    fn operation(&self, row: Row) -> Result<Option<f64>> {
        let read = |Entry { text, .. }: Entry| {
            let cure = "correct it, or keep file order with --column operation=none";
            numbers::operation(text)
                .ok_or_else(|| bad_input!("the operation \"{text}\" is not a number; {cure}"))
        };
        self.operation.and_then(|column| row.get(column)).map(read).transpose()
    }
}
