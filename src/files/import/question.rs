//! A doubt is a question with its answers. The command line words an answer as a flag, the workbench as a key.

use itertools::Itertools;

use super::{Decimal, Quantities, Role, Shape, values::moments::DateOrder};
use crate::{error::Error, text};

/// One thing that the user can settle.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Answer {
    /// By header or number, or `none`.
    Column(Role, String),
    Shape(Shape),
    Sheet(String),
    Skip(String),
    /// A row's number, or 0 for none.
    Header(usize),
    Transpose,
    Encoding(String),
    Decimal(Decimal),
    Divider(String),
    /// A divider, `rows` or `none`.
    Choices(String),
    Unit(Role, String),
    Dates(DateOrder),
    Revision(String),
    Quantities(Quantities),
}

impl Answer {
    pub(super) fn no_column(role: Role) -> Self {
        Self::Column(role, "none".to_owned())
    }

    pub fn flag(&self) -> (&'static str, Option<String>) {
        let (flag, value) = match self {
            Self::Transpose => return ("transpose", None),
            Self::Column(role, header) => ("column", format!("{}={header}", role.name())),
            Self::Shape(shape) => ("shape", text::choice(shape)),
            Self::Sheet(name) => ("sheet", name.clone()),
            Self::Skip(name) => ("skip", name.clone()),
            Self::Header(row) => ("header", row.to_string()),
            Self::Encoding(name) => ("encoding", name.clone()),
            Self::Decimal(decimal) => ("decimal", text::choice(decimal)),
            Self::Divider(divider) => ("divider", divider.clone()),
            Self::Choices(how) => ("choices", how.clone()),
            Self::Unit(role, unit) => ("unit", format!("{}={unit}", role.name())),
            Self::Dates(order) => ("dates", text::choice(order)),
            Self::Revision(which) => ("revision", which.clone()),
            Self::Quantities(which) => ("quantities", text::choice(which)),
        };
        (flag, Some(value))
    }

    /// In words, with no flag in them.
    pub fn describe(&self) -> String {
        match self {
            Self::Column(role, header) if header == "none" => format!("no {} column", role.name()),
            Self::Column(role, header) if header.parse::<usize>().is_ok() => {
                format!("{}: column {header}", role.name())
            }
            Self::Column(role, header) => format!("{}: {header}", role.name()),
            Self::Shape(shape) => shape.describe().to_owned(),
            Self::Sheet(name) if name == "all" => "all of them".to_owned(),
            Self::Sheet(name) => format!("table {name}"),
            Self::Skip(name) => format!("leave out {name}"),
            Self::Header(0) => "no header".to_owned(),
            Self::Header(row) => format!("header in row {row}"),
            Self::Transpose => "the other way round".to_owned(),
            Self::Encoding(name) => format!("{name}{}", region(name)),
            Self::Decimal(decimal) => format!("decimal {}", text::choice(decimal)),
            Self::Divider(divider) => format!("steps divided by \"{divider}\""),
            Self::Choices(how) if how == "none" => "each cell is one machine".to_owned(),
            Self::Choices(how) if how == "rows" => "rows of one operation are a choice".to_owned(),
            Self::Choices(divider) => format!("a choice divided by \"{divider}\""),
            Self::Unit(role, unit) => format!("{} in {unit}", role.name()),
            Self::Dates(order) => text::choice(order).replace('-', " "),
            Self::Revision(which) => match which.as_str() {
                "first" | "last" => format!("the {which} routing"),
                "alternatives" => "as alternatives".to_owned(),
                "separate" => "a part each".to_owned(),
                "merge" => "merged in one route".to_owned(),
                name => format!("routing {name}"),
            },
            Self::Quantities(Quantities::First) => "the first quantity".to_owned(),
            Self::Quantities(Quantities::Max) => "the largest quantity".to_owned(),
            Self::Quantities(Quantities::Sum) => "add them up".to_owned(),
        }
    }
}

fn region(encoding: &str) -> &'static str {
    match encoding {
        "cp1252" => " (Western)",
        "cp1250" => " (Central European)",
        "cp1251" => " (Cyrillic)",
        "cp949" => " (Korean)",
        "gbk" => " (Chinese)",
        "big5" => " (traditional Chinese)",
        "cp932" => " (Japanese)",
        "cp850" => " (DOS, Western)",
        "cp437" => " (DOS, American)",
        "cp852" => " (DOS, Central European)",
        _ => "",
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Question {
    pub text: String,
    /// None where only mending the file will help.
    pub answers: Vec<Answer>,
    /// What only the command line can do about it.
    hint: Option<&'static str>,
}

/// A question stops the reading.
pub(crate) type Asking<T> = Result<T, Question>;

impl Question {
    pub(in crate::files) fn new(text: impl Into<String>, answers: impl IntoIterator<Item = Answer>) -> Self {
        Self { text: text.into(), answers: answers.into_iter().collect(), hint: None }
    }

    pub(super) fn with_hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    pub(super) fn or(mut self, answer: Answer) -> Self {
        self.answers.push(answer);
        self
    }

    pub(in crate::files) fn at(self, place: impl std::fmt::Display) -> Self {
        Self { text: format!("{place}: {}", self.text), ..self }
    }

    /// With its answers as flags, after a word such as `choose`.
    pub(super) fn with_flags(&self, verb: &str) -> String {
        let flags = self.answers.iter().map(Answer::flag).chunk_by(|(flag, _)| *flag);
        let flags = flags.into_iter().map(|(flag, values)| {
            let mut values =
                values.filter_map(|(_, value)| Some(text::shell_word(&value?))).take(9).collect_vec();
            let last = values.pop().map(|last| format!(" {last}")).unwrap_or_default();
            let others = if values.is_empty() { String::new() } else { format!(" {} or", values.join(", ")) };
            format!("--{flag}{others}{last}")
        });
        let flags = Some(flags.collect_vec().join(", or ")).filter(|flags| !flags.is_empty());
        let cures =
            self.hint.map(str::to_owned).into_iter().chain(flags.map(|flags| format!("{verb} with {flags}")));
        std::iter::once(self.text.clone()).chain(cures).join("; ")
    }
}

impl From<Error> for Question {
    fn from(error: Error) -> Self {
        Self::new(error.to_string(), [])
    }
}

impl From<Question> for Error {
    fn from(question: Question) -> Self {
        Self::Input(question.with_flags("choose"))
    }
}

/// What there is to say about a file that could be read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Findings {
    pub notes: Vec<String>,
    /// Doubts that had a likeliest answer. Each says what was taken, and offers the others.
    pub doubts: Vec<Question>,
}

impl Findings {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn doubt(&mut self, text: String, answers: impl IntoIterator<Item = Answer>) {
        if self.doubts.iter().all(|doubt| doubt.text != text) {
            self.doubts.push(Question::new(text, answers));
        }
    }

    pub fn with_flags(self) -> Vec<String> {
        self.notes
            .into_iter()
            .chain(self.doubts.iter().map(|doubt| doubt.with_flags("change that")))
            .collect()
    }

    pub fn in_words(self) -> Vec<String> {
        self.notes.into_iter().chain(self.doubts.into_iter().map(|doubt| doubt.text)).collect()
    }
}
