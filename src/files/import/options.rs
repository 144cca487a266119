//! What the user has settled, by flag or by key. It outranks every guess.

use std::path::PathBuf;

use clap::{Args, builder::NonEmptyStringValueParser};

use itertools::Itertools;

use super::{
    Answer, Decimal, Quantities, Role, Shape,
    values::{headers, moments::DateOrder, times::Unit},
};
use crate::text;

#[derive(Debug, Clone, Default, PartialEq, Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct ImportOptions {
    /// Says which column holds the part, order, operation, machine, route, quantity, run, setup, count, hours,
    /// cell and so on, by header or number; `none` for no column
    #[arg(long = "column", value_name = "ROLE=HEADER", value_parser = role_and_header)]
    pub columns: Vec<(Role, String)>,
    /// The table's shape, if its headers do not tell
    #[arg(long)]
    pub shape: Option<Shape>,
    /// The sheet that holds the routes; NAME#2 is its second table, and `all` joins the candidates
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// Leaves out a sheet or table
    #[arg(long, value_name = "NAME")]
    pub skip: Vec<String>,
    /// A sheet or table that holds the times of the routes' steps
    #[arg(long, value_name = "NAME")]
    pub times: Vec<String>,
    /// The number of the header's row; 0 if there is none
    #[arg(long, value_name = "ROW")]
    pub header: Option<usize>,
    /// Reads a matrix the other way round
    #[arg(long)]
    pub transpose: bool,
    /// The text's encoding, such as cp1252, cp949, gbk or cp850
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal separator
    #[arg(long)]
    pub decimal: Option<Decimal>,
    /// What stands between the steps in a route column
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub divider: Option<String>,
    /// What stands between the machines that can do a step; `rows` for rows with one operation number, or `none`
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = NonEmptyStringValueParser::new())]
    pub choices: Option<String>,
    /// The unit of run, setup, fixed or hours, such as run=s, setup=h or run=pieces/h
    #[arg(long = "unit", value_name = "ROLE=UNIT", value_parser = role_and_unit)]
    pub units: Vec<(Role, String)>,
    /// How a log writes its dates
    #[arg(long)]
    pub dates: Option<DateOrder>,
    /// Which of a part's routings to use: a revision's name, first, last, alternatives, separate or merge
    #[arg(long, value_name = "WHICH")]
    pub revision: Option<String>,
    /// What to make of several quantities for one part
    #[arg(long)]
    pub quantities: Option<Quantities>,
    /// A newer export, whose routings and volumes replace the project's; the flags above then apply to it
    #[arg(long, value_name = "FILE")]
    pub refresh: Option<PathBuf>,
    /// A table of machines: their prices, counts, hours and departments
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
    let own = Role::chosen().find(|known| known.name() == role.trim());
    let known = own.or_else(|| headers::meaning(role).map(|(role, _)| role));
    let known = known.ok_or_else(|| text::unknown("role", role, Role::chosen().map(Role::name)))?;
    Ok((known, header.trim().to_owned()))
}

fn role_and_unit(typed: &str) -> Result<(Role, String), String> {
    let timed = |(role, unit): &(Role, String)| {
        matches!(role, Role::Run | Role::Setup | Role::Fixed | Role::Hours) && Unit::named(unit).is_some()
    };
    let advice = "write run, setup, fixed or hours, then = and a unit such as s, min, h, h/100 or pieces/h";
    role_and_header(typed).ok().filter(timed).ok_or(advice.to_owned())
}

impl ImportOptions {
    /// The files that flags name, which no output may replace.
    pub fn side_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.refresh, &self.machines, &self.demand, &self.sol].into_iter().flatten()
    }

    /// The first flag given that only a table can use.
    pub(in crate::files) fn table_flag(&self) -> Option<&'static str> {
        let needs_table = |answer: &Answer| {
            matches!(
                answer,
                Answer::Transpose
                    | Answer::Shape(_)
                    | Answer::Sheet(_)
                    | Answer::Header(_)
                    | Answer::Times(_)
            )
        };
        self.answers().find(needs_table).filter(|_| self.refresh.is_none()).map(|answer| answer.flags()[0].0)
    }

    /// An answer replaces any earlier one to the same question.
    pub fn apply(&mut self, answer: Answer) {
        match answer {
            Answer::Column(role, header) => {
                // A wide routing has times for each step, and one field may hold both order and operation.
                let takes_many = role.takes_many() || matches!(role, Role::Run | Role::Setup);
                let can_share = |other: Role| {
                    matches!((role.min(other), role.max(other)), (Role::Part | Role::Order, Role::Operation))
                };
                let stays = |given: &(Role, String)| {
                    let is_rival = given.0 == role && (!takes_many || given.1 == "none" || header == "none");
                    !is_rival && (given.1 != header || header == "none" || can_share(given.0))
                };
                self.columns.retain(stays);
                self.columns.push((role, header));
            }
            Answer::Shape(shape) => self.shape = Some(shape),
            Answer::Sheet(name) => self.sheet = Some(name),
            Answer::Skip(name) => {
                self.times.retain(|other| *other != name);
                self.skip.push(name);
            }
            Answer::Times(name) => self.times.push(name),
            Answer::All(answers) => answers.into_iter().for_each(|answer| self.apply(answer)),
            Answer::Header(row) => self.header = Some(row),
            Answer::Transpose => self.transpose ^= true,
            Answer::Encoding(name) => self.encoding = Some(name),
            Answer::Decimal(decimal) => self.decimal = Some(decimal),
            Answer::Divider(divider) => self.divider = Some(divider),
            Answer::Choices(how) => self.choices = Some(how),
            Answer::Unit(role, unit) => {
                self.units.retain(|given| given.0 != role);
                self.units.push((role, unit));
            }
            Answer::Dates(order) => self.dates = Some(order),
            Answer::Revision(which) => self.revision = Some(which),
            Answer::Quantities(which) => self.quantities = Some(which),
        }
    }

    /// All that has been settled.
    pub fn answers(&self) -> impl Iterator<Item = Answer> {
        let single = [
            self.shape.map(Answer::Shape),
            self.sheet.clone().map(Answer::Sheet),
            self.header.map(Answer::Header),
            self.encoding.clone().map(Answer::Encoding),
            self.decimal.map(Answer::Decimal),
            self.divider.clone().map(Answer::Divider),
            self.choices.clone().map(Answer::Choices),
            self.dates.map(Answer::Dates),
            self.revision.clone().map(Answer::Revision),
            self.quantities.map(Answer::Quantities),
            self.transpose.then_some(Answer::Transpose),
        ];
        let columns = self.columns.iter().cloned().map(|(role, header)| Answer::Column(role, header));
        let units = self.units.iter().cloned().map(|(role, unit)| Answer::Unit(role, unit));
        columns
            .chain(single.into_iter().flatten())
            .chain(units)
            .chain(self.times.iter().cloned().map(Answer::Times))
            .chain(self.skip.iter().cloned().map(Answer::Skip))
    }

    /// As if the flags had been given one after another, so that a later one outranks an earlier.
    pub(in crate::files) fn in_turn(&self) -> Self {
        let mut options = self.without_answers();
        self.answers().for_each(|answer| options.apply(answer));
        options
    }

    /// Only the files that flags name.
    pub(super) fn without_answers(&self) -> Self {
        let Self { refresh, machines, demand, sol, .. } = self.clone();
        Self { refresh, machines, demand, sol, ..Self::default() }
    }

    /// The file and these options, as a command line gives them.
    pub fn spelled_out(&self, file: &str) -> String {
        let files = [
            ("refresh", &self.refresh),
            ("machines", &self.machines),
            ("demand", &self.demand),
            ("sol", &self.sol),
        ];
        let files = files.into_iter().filter_map(|(flag, path)| {
            Some(format!("--{flag} {}", text::shell_word(&path.as_ref()?.display().to_string())))
        });
        let answers = self.answers().map(|answer| answer.spelled_out());
        std::iter::once(text::shell_word(file)).chain(answers).chain(files).join(" ")
    }
}
