//! A doubt is a question with its answers.

use itertools::Itertools;

use super::Answer;
use crate::{error::Error, text};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Question {
    pub text: String,
    /// None where only mending the file will help.
    pub answers: Vec<Answer>,
    /// What only the command line can do about it.
    pub(in crate::files) hint: Option<&'static str>,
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
