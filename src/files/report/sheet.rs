//! A table that any format can show.

use itertools::Itertools;

use crate::{files::spreadsheet_text, methods::Status, text};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Text(String),
    Number(f64),
    /// In words for a reader, and by its name in a CSV file.
    Status(Status),
    /// Moves or pieces, which are shown whole though a split part leaves decimals.
    Count(f64),
    /// A fraction of 1, shown in percent.
    Ratio(f64),
    /// A fraction of a machine's hours, which a page also draws as a bar, and whether that is an overload.
    Load(f64, bool),
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl Value {
    pub fn or_blank(value: Option<impl Into<Self>>) -> Self {
        value.map_or("".into(), Into::into)
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text::inert(text).into_owned(),
            Self::Number(number) => text::amount(*number),
            Self::Count(count) => text::whole(*count),
            Self::Status(status) => status.words().to_owned(),
            Self::Ratio(ratio) | Self::Load(ratio, _) => format!("{:.2}%", ratio * 100.0),
        }
    }

    /// In full precision, and harmless in a spreadsheet.
    fn field(&self) -> String {
        match self {
            Self::Text(text) => spreadsheet_text(text).into_owned(),
            Self::Status(status) => status.name().to_owned(),
            Self::Number(number) | Self::Count(number) | Self::Ratio(number) | Self::Load(number, _) => {
                // A fourth decimal keeps 1.125 from being taken for 1125.
                let text = number.to_string();
                if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                    text + "0"
                } else {
                    text
                }
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sheet {
    pub name: &'static str,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

impl Sheet {
    pub fn new(name: &'static str, header: &[impl ToString]) -> Self {
        Self { name, header: header.iter().map(ToString::to_string).collect(), rows: Vec::new() }
    }

    pub fn with(mut self, rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        self.rows.extend(rows);
        self
    }

    /// Without its first column, for a page on which that would not vary.
    pub fn without_first(mut self) -> Self {
        self.header.remove(0);
        self.rows.iter_mut().for_each(|row| _ = row.remove(0));
        self
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .filter_map(|row| row.get(column))
            .any(|value| !matches!(value, Value::Text(_) | Value::Status(_)))
    }

    pub fn aligned(&self) -> String {
        let rows = self.rows.iter().map(|row| row.iter().map(Value::shown).collect());
        text::table(&std::iter::once(self.header.clone()).chain(rows).collect_vec(), |column| {
            self.is_numeric(column)
        })
    }

    pub fn delimited(&self, separator: u8) -> String {
        // Another locale's spreadsheet splits on other separators, which could set a formula free.
        let quoted = |field: String| {
            if field.contains([',', ';', '\t', '|', '"']) {
                format!("\"{}\"", field.replace('"', "\"\""))
            } else {
                field
            }
        };
        let header = self.header.iter().map(|name| Value::from(name.as_str())).collect_vec();
        let line = |row: &Vec<Value>| {
            row.iter().map(Value::field).map(quoted).join(&char::from(separator).to_string()) + "\n"
        };
        std::iter::once(&header).chain(&self.rows).map(line).collect()
    }
}
