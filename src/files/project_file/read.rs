//! From a document to a checked project.

use std::{collections::HashSet, sync::Arc};

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;
use serde::Deserialize;
use toml::Spanned;
use toml_parser::lexer::TokenKind;

use super::{Amount, CellEntry, ConstraintsEntry, Document, FORMAT, Name, PartEntry, at_offset, parse_toml};
use crate::{
    error::{Error, Result, bad_input, refuse},
    files::Opened,
    model::{Cell, Cells, Constraints, MachineId, Part, PartId, PlantBuilder, check_amount},
    project::{Project, Snapshot},
    text,
};

pub(in crate::files) fn read(text: &str) -> Result<Opened> {
    // A later format may well have other keys; its number is then the thing to report.
    let document: Document = parse_toml(text).map_err(|error| format_error(text).unwrap_or(error))?;
    check_format(document.format)?;
    let mut reader = Reader { text, builder: PlantBuilder::default() };
    for entry in &document.machine {
        let machine = reader.builder.new_machine(entry.name.get_ref());
        let machine = reader.at(&entry.name, machine)?;
        reader.builder.plant.machines[machine].cost = reader.amount("the cost", entry.cost.as_ref())?;
        reader.builder.plant.machines[machine].shared = entry.shared;
    }
    for entry in &document.part {
        let volume = reader.amount("the volume", entry.volume.as_ref())?;
        let added = reader.part(entry, volume.unwrap_or(1.0));
        reader.at(&entry.name, added)?;
    }
    if reader.builder.plant.parts.is_empty() || reader.builder.plant.machines.is_empty() {
        refuse!("the project is empty: it needs a [[part]] with a route or machines");
    }
    let constraints = reader.constraints(&document.constraints)?;
    let cells = (!document.cell.is_empty()).then(|| reader.cells(&document.cell)).transpose()?;
    let snapshots = document
        .snapshot
        .iter()
        .map(|entry| Ok(Snapshot { name: entry.name.clone(), cells: reader.cells(&entry.cell)? }));
    let snapshots = snapshots.collect::<Result<_>>()?;
    document.run.recipe().map_err(|error| error.at("[run]"))?;
    document.planner.check().map_err(|error| error.at("[planner]"))?;
    let mut plant = reader.builder.plant;
    plant.name = document.name;
    let strays = cells.iter().flat_map(|cells| cells.iter().skip(document.cell.len()));
    let stray_note = |cell: &Cell| {
        format!(
            "{} stand in no cell, so they are put in \"{}\"",
            text::some_of(plant.machine_names(&cell.machines), 5),
            cell.name
        )
    };
    let notes = strays.map(stray_note).collect();
    let formed = document.formed;
    let settings = document.run;
    let planning = document.planner;
    let comments = comments(text);
    Ok(Opened {
        project: Project {
            plant: Arc::new(plant),
            constraints,
            cells,
            formed,
            settings,
            planning,
            snapshots,
            comments,
        },
        notes,
    })
}

fn comments(text: &str) -> Vec<String> {
    let found = toml_parser::Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    found.filter_map(|token| text.get(token.span().start()..token.span().end())).map(str::to_owned).collect()
}

fn check_format(format: i64) -> Result<()> {
    if format != FORMAT {
        refuse!(
            "this project has format {format}, but this cellform reads format {FORMAT}; use a newer cellform"
        );
    }
    Ok(())
}

fn format_error(text: &str) -> Option<Error> {
    #[derive(Deserialize)]
    struct Version {
        format: Option<i64>,
    }
    match parse_toml::<Version>(text).ok()?.format {
        Some(format) => check_format(format).err(),
        None => {
            Some(bad_input!("the key `format` is missing; start the file with the line: format = {FORMAT}"))
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    builder: PlantBuilder,
}

impl Reader<'_> {
    fn at<T, U>(&self, place: &Spanned<U>, outcome: Result<T>) -> Result<T> {
        outcome.map_err(|error| at_offset(error, self.text, place.span().start))
    }

    fn amount(&self, what: &str, amount: Option<&Spanned<Amount>>) -> Result<Option<f64>> {
        amount.map(|amount| self.at(amount, check_amount(what, amount.get_ref().0))).transpose()
    }

    fn part(&mut self, entry: &PartEntry, volume: f64) -> Result<PartId> {
        let name = entry.name.get_ref();
        if entry.route.is_some() && entry.machines.is_some() {
            refuse!("part \"{name}\" has both route and machines; keep one");
        }
        let steps = entry
            .route
            .iter()
            .chain(&entry.machines)
            .flatten()
            .map(|step| self.builder.machine(step))
            .try_collect()?;
        self.builder.new_part(Part { volume, ..Part::new(name, steps, entry.route.is_some()) })
    }

    fn machines(&self, names: &[Name]) -> Result<Vec<MachineId>> {
        let find = |name: &Name| match self.builder.find_machine(name.get_ref()) {
            Some(machine) => Ok(machine),
            None => self.at(name, self.builder.plant.machine_named(name.get_ref())),
        };
        if let Some(twice) = names.iter().duplicates_by(|name| name.get_ref()).next() {
            return self.at(twice, Err(bad_input!("\"{}\" is in this list twice", twice.get_ref())));
        }
        names.iter().map(find).collect()
    }

    fn constraints(&self, entry: &ConstraintsEntry) -> Result<Constraints> {
        let lists =
            |lists: &[Vec<Name>]| lists.iter().map(|names| self.machines(names)).collect::<Result<_>>();
        let ConstraintsEntry { cells, max_cells, min_machines, max_machines, allow_residual, .. } = *entry;
        let together = lists(&entry.together)?;
        let apart = lists(&entry.apart)?;
        let constraints =
            Constraints { cells, max_cells, min_machines, max_machines, together, apart, allow_residual };
        constraints.check().map_err(|error| error.at("[constraints]"))?;
        Ok(constraints)
    }

    fn cells(&self, entries: &[CellEntry]) -> Result<Cells> {
        Cells::check_count(entries.len())?;
        let plant = &self.builder.plant;
        let mut cells = Cells::default();
        let mut placed: IndexVec<PartId, bool> = index_vec![false; plant.parts.len()];
        let mut place = |name: &Name| match self.builder.find_part(name.get_ref()) {
            None => Err(Error::Input(text::unknown(
                "part",
                name.get_ref(),
                plant.parts.iter().map(|part| part.name.as_str()),
            ))),
            Some(part) if std::mem::replace(&mut placed[part], true) => {
                Err(bad_input!("part \"{}\" is placed twice; a part lives in one cell", name.get_ref()))
            }
            Some(part) => Ok(part),
        };
        let mut names: HashSet<String> = HashSet::new();
        for entry in entries {
            let id = cells.add();
            let name =
                entry.name.as_ref().map_or_else(|| cells[id].name.clone(), |name| name.get_ref().clone());
            if let Some(given) = entry.name.as_ref().filter(|_| names.contains(&name)) {
                return self.at(given, Err(bad_input!("there are two cells named \"{name}\"; rename one")));
            }
            names.insert(name.clone());
            cells[id] = Cell {
                name,
                machines: self.machines(&entry.machines)?,
                parts: entry.parts.iter().map(|name| self.at(name, place(name))).try_collect()?,
                space: entry.space,
                forced: self.machines(&entry.force)?,
                forbidden: self.machines(&entry.forbid)?,
            };
        }
        cells.complete(plant);
        Ok(cells)
    }
}
