//! What settles the doubts that a table can raise.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Role;
use crate::text;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Shape {
    /// One row an operation
    Long,
    /// One row a part, one column a step
    Wide,
    /// One row a part, its route in one column
    Route,
    /// Marks or operation numbers
    Matrix,
    /// A matrix in which any value but 0 is a mark
    Marks,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Quantities {
    First,
    Max,
    Sum,
}

#[derive(Debug, Clone, Default, PartialEq, Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct ImportOptions {
    /// Says which column holds part, operation, machine, route, quantity, revision or cost, by header
    /// or number; `none` for no column
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = role_and_header)]
    pub columns: Vec<(Role, String)>,
    /// The table's shape, if its headers do not tell
    #[arg(long)]
    pub shape: Option<Shape>,
    /// The sheet that holds the routes
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Reads a matrix the other way round
    #[arg(long)]
    pub transpose: bool,
    /// The text's encoding, such as cp949 or cp1252
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal separator
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// What stands between the steps in a route column
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    pub divider: Option<String>,
    /// Which of a part's routings to use: a revision's name, first, last, separate or merge
    #[arg(long, value_name = "WHICH")]
    pub revision: Option<String>,
    /// What to make of several quantities for one part
    #[arg(long)]
    pub quantities: Option<Quantities>,
    /// A table of machines and their prices
    #[arg(long, value_name = "FILE")]
    pub machines: Option<PathBuf>,
    /// A table of parts and their quantities
    #[arg(long, value_name = "FILE")]
    pub demand: Option<PathBuf>,
    /// Takes the cells from a .sol file
    #[arg(long, value_name = "FILE")]
    pub sol: Option<PathBuf>,
}

fn role_and_header(typed: &str) -> Result<(Role, String), String> {
    let (role, header) = typed.split_once('=').ok_or("write ROLE=HEADER, such as part=MATNR")?;
    let known = Role::named(role).ok_or_else(|| text::unknown("role", role, Role::CHOSEN.map(Role::name)))?;
    Ok((known, header.trim().to_owned()))
}

impl ImportOptions {
    /// The first flag given that only a table can use.
    pub(in crate::files) fn table_flag(&self) -> Option<&'static str> {
        let flags = [
            (self.transpose, "--transpose"),
            (self.shape.is_some(), "--shape"),
            (self.sheet.is_some(), "--sheet"),
        ];
        flags.into_iter().find_map(|(given, flag)| given.then_some(flag))
    }

    /// The files that are read besides the main one.
    pub fn side_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.machines, &self.demand, &self.sol].into_iter().flatten()
    }

    /// The file and these options, as a command line gives them.
    pub fn spelled_out(&self, file: &str) -> String {
        let path = |path: &Option<PathBuf>| path.as_ref().map(|path| path.display().to_string());
        let values = [
            ("shape", self.shape.as_ref().map(text::choice)),
            ("sheet", self.sheet.clone()),
            ("encoding", self.encoding.clone()),
            ("decimal", self.decimal.as_ref().map(text::choice)),
            ("divider", self.divider.clone()),
            ("revision", self.revision.clone()),
            ("quantities", self.quantities.as_ref().map(text::choice)),
            ("machines", path(&self.machines)),
            ("demand", path(&self.demand)),
            ("sol", path(&self.sol)),
        ];
        let columns =
            self.columns.iter().map(|(role, header)| ("column", Some(format!("{}={header}", role.name()))));
        let flags = columns
            .chain(values)
            .filter_map(|(flag, value)| Some(format!(" --{flag} {}", text::shell_word(&value?))));
        format!(
            "{}{}{}",
            text::shell_word(file),
            flags.collect::<String>(),
            if self.transpose { " --transpose" } else { "" }
        )
    }

    pub(super) fn for_side_tables(&self) -> Self {
        Self { shape: None, sheet: None, ..self.clone() }
    }
}
