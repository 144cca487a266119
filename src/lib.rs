//! Manufacturing cell formation: groups machines into cells and parts into families, and proves the
//! grouping optimal.
//!
//! ```
//! use cellform::{Options, Project, Status};
//!
//! let project = Project::open("gear-shop")?;
//! let mut options = Options::default();
//! options.max_machines = Some(3);
//! let answer = project.solve(&options)?;
//! assert_eq!(answer.status, Status::Optimal);
//! # Ok::<(), cellform::Error>(())
//! ```

mod answer;
mod cli;
mod config;
mod control;
mod design;
mod error;
mod files;
mod layout;
mod lead_time;
mod methods;
mod model;
mod panics;
mod planner;
mod project;
mod samples;
mod study;
#[cfg(test)]
mod testing;
mod text;
mod tui;

pub use answer::{
    Answer, NamedCell, NamedLeadTime, NamedLoad, NamedPath, NamedRelocation, NamedStep, PartTime, SizeTried,
    TradeOff,
};
#[doc(hidden)]
pub use cli::main;
pub use error::Error;
pub use layout::{FloorPlan, NamedGrid, NamedLine, NamedPlace, NamedSharedPlace};
pub use methods::Status;
pub use model::{Measures, Objective};
pub use project::{Options, Project};
