//! A doubt is a question with its answers.

use itertools::Itertools;
use jiff::civil::Date;

use super::{Answer, Role};
use crate::{error::Error, text};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Question {
    pub text: String,
    /// None where only mending the file will help.
    pub answers: Vec<Answer>,
    /// Some values of the column that an answer names, for as many answers as have them.
    examples: Vec<(Answer, String)>,
    /// A column that is not offered will do too.
    takes_any_column: bool,
    /// What only the command line can do about it.
    hint: Option<&'static str>,
}

/// A question stops the reading.
pub(crate) type Asking<T> = Result<T, Question>;

impl Question {
    pub(in crate::files) fn new(text: impl Into<String>, answers: impl IntoIterator<Item = Answer>) -> Self {
        Self {
            text: text.into(),
            answers: answers.into_iter().collect(),
            examples: Vec::new(),
            takes_any_column: false,
            hint: None,
        }
    }

    pub(super) fn with_hint(self, hint: &'static str) -> Self {
        Self { hint: Some(hint), ..self }
    }

    pub(super) fn with_any_column(self) -> Self {
        Self { takes_any_column: true, ..self }
    }

    pub(super) fn or(mut self, answer: Answer) -> Self {
        if !self.answers.contains(&answer) {
            self.answers.push(answer);
        }
        self
    }

    pub(super) fn or_showing(mut self, answer: Answer, examples: String) -> Self {
        self.examples.push((answer.clone(), examples));
        self.or(answer)
    }

    pub fn examples(&self, answer: &Answer) -> Option<&str> {
        self.examples.iter().find(|known| known.0 == *answer).map(|known| known.1.as_str())
    }

    /// The role whose column is asked for.
    pub fn role(&self) -> Option<Role> {
        match self.answers.first()? {
            Answer::Column(role, _) if self.takes_any_column => Some(*role),
            _ => None,
        }
    }

    /// For a script: each answer is the flags to add.
    pub fn json(&self) -> serde_json::Value {
        let answers = self.answers.iter().map(Answer::arguments).collect_vec();
        let values = self.answers.iter().map(|answer| self.examples(answer)).collect_vec();
        serde_json::json!({ "question": self.text, "answers": answers, "values": values })
    }

    pub(in crate::files) fn at(self, place: impl std::fmt::Display) -> Self {
        Self { text: format!("{place}: {}", self.text), ..self }
    }

    /// With its answers as flags, after a word such as `choose`.
    pub(super) fn with_flags(&self, verb: &str) -> String {
        let is_plain =
            self.examples.is_empty() && self.answers.iter().all(|answer| answer.flags().len() == 1);
        let flags = if is_plain { self.by_flag() } else { self.one_by_one() };
        let any = if self.takes_any_column { ", or any other header or column number" } else { "" };
        let choice = (!flags.is_empty()).then(|| format!("{verb} with {flags}{any}"));
        let cures = self.hint.map(str::to_owned).into_iter().chain(choice).join("; ");
        let gap = if self.text.ends_with('?') { " " } else { "; " };
        if cures.is_empty() { self.text.clone() } else { format!("{}{gap}{cures}", self.text) }
    }

    /// `--sheet Jan, Feb or all`.
    fn by_flag(&self) -> String {
        let flags = self.answers.iter().flat_map(Answer::flags).chunk_by(|(flag, _)| *flag);
        let mut flags = flags.into_iter().map(|(flag, values)| {
            let mut values =
                values.filter_map(|(_, value)| Some(text::shell_word(&value?))).take(9).collect_vec();
            let last = values.pop().map(|last| format!(" {last}")).unwrap_or_default();
            let others = if values.is_empty() { String::new() } else { format!(" {} or", values.join(", ")) };
            format!("--{flag}{others}{last}")
        });
        flags.join(", or ")
    }

    /// `--column part=Code, or --column part=Name (Shaft, Cover)`.
    fn one_by_one(&self) -> String {
        let is_shown = |&(place, answer): &(usize, &Answer)| place < 4 || self.examples(answer).is_none();
        let mut shown = self.answers.iter().enumerate().filter(is_shown).map(|(_, answer)| {
            let examples = self.examples(answer).map(|examples| format!(" ({examples})"));
            answer.spelled_out() + &examples.unwrap_or_default()
        });
        shown.join(", or ")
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
    /// Which columns are used for what, which a preview shows in its own way.
    pub(super) columns: Option<String>,
    /// Doubts that had a likeliest answer. Each says what was taken, and offers the others.
    pub doubts: Vec<Question>,
    /// Those of the table that was read, by which its next export is known.
    pub(super) headers: Vec<String>,
    /// The first and the last day of a log.
    pub period: Option<(Date, Date)>,
    /// The columns that the user named and some table has, each with the reason if that table does not use it.
    pub(super) named: Vec<((Role, String), Option<String>)>,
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

    /// Takes out the notes, with the columns after the first.
    fn take_notes(&mut self) -> Vec<String> {
        let mut notes = std::mem::take(&mut self.notes);
        let second = notes.len().min(1);
        notes.splice(second..second, self.columns.take());
        notes
    }

    /// Takes in what was found in another file.
    pub(in crate::files) fn append(&mut self, mut other: Self) {
        self.notes.extend(other.take_notes());
        self.doubts.append(&mut other.doubts);
        self.named.append(&mut other.named);
        self.period = other.period.or(self.period);
    }

    /// Says in which file.
    pub(in crate::files) fn at(mut self, file: &str) -> Self {
        let notes = self.take_notes().into_iter().map(|note| format!("{file}: {note}")).collect();
        let doubts = std::mem::take(&mut self.doubts).into_iter().map(|doubt| doubt.at(file)).collect();
        Self { notes, doubts, ..self }
    }

    pub fn with_flags(mut self) -> Vec<String> {
        self.take_notes()
            .into_iter()
            .chain(self.doubts.iter().map(|doubt| doubt.with_flags("change that")))
            .collect()
    }

    pub fn in_words(mut self) -> Vec<String> {
        self.take_notes().into_iter().chain(self.doubts.into_iter().map(|doubt| doubt.text)).collect()
    }
}
