//! The plant, its cells, and what can be said about them. Knows no method, file or screen.

mod advice;
mod blocks;
mod cells;
mod constraints;
mod difference;
mod flow;
mod matrix;
mod measures;
mod plant;
mod problem;

pub(crate) use advice::{Advice, why_machine, why_part};
pub(crate) use blocks::{Blocks, Mark};
pub(crate) use cells::{Cell, Cells, Hosts};
pub(crate) use constraints::{Constraints, Limit};
pub(crate) use difference::Difference;
pub(crate) use flow::{Flow, FlowChart};
pub(crate) use matrix::{Labels, Matrix, Side};
pub use measures::{Measures, Objective};
pub(crate) use measures::{gcd, quantum};
pub(crate) use plant::{MAX_MACHINES, Part, Plant, PlantBuilder};
pub(crate) use plant::{check_amount, check_size};
pub(crate) use problem::Problem;

index_vec::define_index_type! { pub(crate) struct MachineId = u32; }
index_vec::define_index_type! { pub(crate) struct PartId = u32; }
index_vec::define_index_type! { pub(crate) struct CellId = u32; }
