//! The one error type, sorted by what the caller can do about it.

use std::{io, path::Path};

/// Why cellform could not do what was asked. The message names the cause and, where known, the cure.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file, option or parameter is wrong.
    #[error("{0}")]
    Input(String),
    /// The constraints are proven to contradict each other.
    #[error("the constraints cannot be met: {0}")]
    Infeasible(String),
    /// Time ran out before any grouping met the constraints; one may still exist.
    #[error("no grouping that meets the constraints was found in time; raise the time limit or loosen them")]
    NoneFound,
    /// The system refused, for example to write a file.
    #[error("{0}")]
    System(String),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// Prefixes bad input with where it was found.
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }

    /// Says in which of several runs it happened.
    pub(crate) fn during(self, run: &str) -> Self {
        match self {
            _ if run.is_empty() => self,
            Self::Infeasible(conflict) => Self::Infeasible(format!("with {run}, {conflict}")),
            other => other.at(run),
        }
    }

    pub(crate) fn unreadable(path: &Path, cause: &io::Error) -> Self {
        Self::Input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn unwritable(path: &Path, cause: &io::Error) -> Self {
        Self::System(format!("cannot write {}: {cause}", path.display()))
    }
}

/// Formats an [`Error::Input`].
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::error::Error::Input(format!($($message)*)) };
}

/// Returns an [`Error::Input`].
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::error::bad_input!($($message)*)) };
}

pub(crate) use {bad_input, refuse};
