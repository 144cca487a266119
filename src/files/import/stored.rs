//! Answers that a project keeps, so that the next export of the same report asks nothing again.

use clap::Parser;
use itertools::Itertools;

use super::{Answer, Findings, ImportOptions, reading::Table};
use crate::{
    error::{Result, bad_input},
    files::grid::{Grid, Row},
    project::{Project, StoredAnswers},
};

/// Enough to know a report again.
const HEADERS: usize = 40;
/// How far down a header is looked for.
const TOP: usize = 200;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    options: ImportOptions,
}

/// Without a header, a blank for each column.
pub(super) fn headers(table: &Table) -> Vec<String> {
    match table.header {
        Some(_) => table.header().entries().take(HEADERS).map(|entry| entry.text.to_owned()).collect(),
        None => vec![String::new(); width(table.body())],
    }
}

fn width<'a>(rows: impl Iterator<Item = Row<'a>>) -> usize {
    rows.take(TOP).map(|row| row.last().column + 1).max().unwrap_or(0).min(HEADERS)
}

impl StoredAnswers {
    /// What the user said about the table that these findings are of.
    pub(in crate::files) fn of(options: &ImportOptions, findings: &Findings) -> Self {
        let is_about_it = |answer: &Answer| match answer {
            Answer::Column(role, wanted) if wanted != "none" => findings
                .named
                .iter()
                .any(|((named, header), unused)| (named, header) == (role, wanted) && unused.is_none()),
            _ => true,
        };
        let answers = options.answers().filter(is_about_it).map(|answer| answer.arguments());
        Self { headers: findings.headers.clone(), answers: answers.collect() }
    }

    pub(in crate::files) fn parse(&self) -> Result<Vec<Answer>> {
        let parse = |words: &Vec<String>| {
            let options = Flags::try_parse_from(words).ok().map(|flags| flags.options);
            let answers = options.filter(|options| options.side_files().next().is_none());
            answers.map(|options| options.answers().collect_vec()).ok_or_else(|| {
                bad_input!(
                    "\"{}\" is no answer; write one as in [\"--column\", \"part=Item\"]",
                    words.join(" ")
                )
            })
        };
        self.answers.iter().map(parse).flatten_ok().collect()
    }

    /// Whether most of its headers stand in one row of these grids.
    pub(in crate::files) fn is_for(&self, grids: &[Grid]) -> bool {
        let heads =
            |row: Row| self.resembles(&row.entries().take(4 * HEADERS).map(|entry| entry.text).collect_vec());
        match self.headers.iter().all(String::is_empty) {
            true => grids.iter().any(|grid| width(grid.rows()) == self.headers.len()),
            false => grids.iter().any(|grid| grid.rows().take(TOP).any(heads)),
        }
    }

    fn resembles(&self, headers: &[&str]) -> bool {
        3 * self.headers.iter().filter(|header| headers.contains(&header.as_str())).count()
            >= 2 * self.headers.len()
    }

    /// The given options over those stored answers that still name something in these grids. The encoding is left
    /// to the caller, since the next export may well have another.
    pub(in crate::files) fn under(&self, given: &ImportOptions, grids: &[Grid]) -> ImportOptions {
        let has_sheet = |name: &str| {
            let sheet = name.rsplit_once('#').map_or(name, |(sheet, _)| sheet).to_lowercase();
            let is_called = |own: &str| [&sheet, &name.to_lowercase()].contains(&&own.to_lowercase());
            name == "all" || grids.iter().any(|grid| is_called(grid.sheet.as_deref().unwrap_or_default()))
        };
        let has_column = |wanted: &str| {
            let mut rows = grids.iter().flat_map(|grid| grid.rows().take(TOP));
            wanted == "none" || rows.any(|row| super::guess::column_named(row, wanted).is_some())
        };
        let holds = |answer: &Answer| match answer {
            Answer::Column(role, wanted) => {
                has_column(wanted) && given.columns.iter().all(|own| own.0 != *role)
            }
            Answer::Sheet(name) | Answer::Skip(name) | Answer::Times(name) => has_sheet(name),
            Answer::Transpose => !given.transpose,
            Answer::Encoding(_) => false,
            _ => true,
        };
        let mut options = given.without_answers();
        let stored = self.parse().unwrap_or_default().into_iter().filter(holds);
        stored.chain(given.answers()).for_each(|answer| options.apply(answer));
        options
    }

    pub(in crate::files) fn encoding(&self) -> Option<String> {
        self.parse().ok()?.into_iter().find_map(|answer| match answer {
            Answer::Encoding(name) => Some(name),
            _ => None,
        })
    }
}

impl Project {
    /// Replaces what was stored about the same report.
    pub(crate) fn store_answers(&mut self, newer: impl IntoIterator<Item = StoredAnswers>) {
        for newer in newer {
            let headers = newer.headers.iter().map(String::as_str).collect_vec();
            self.imports.retain(|older| !older.resembles(&headers));
            self.imports.extend(Some(newer).filter(|newer| !newer.answers.is_empty()));
        }
    }
}
