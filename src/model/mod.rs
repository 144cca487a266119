//! The plant, its cells, and what can be said about them. Knows no method, file or screen.

mod advice;
mod alike;
mod blocks;
mod capacity;
mod cells;
mod constraints;
mod difference;
mod flow;
mod lead_time_settings;
mod load;
mod matrix;
mod measures;
mod objective;
mod overload;
mod part;
mod plant;
mod problem;
mod route;
pub(crate) mod routing;
mod segments;
mod siting;

pub(crate) use advice::{Advice, why_machine, why_part};
pub(crate) use alike::Pool;
pub(crate) use blocks::{Blocks, Mark};
pub(crate) use capacity::{Capacity, DEFAULT_BALANCE, Unit, Workload};
pub(crate) use cells::{Cell, Cells, Hosts};
pub(crate) use constraints::{Constraints, Limit};
pub(crate) use difference::Difference;
pub(crate) use flow::{Flow, FlowChart};
pub(crate) use lead_time_settings::{LeadTimeKey, LeadTimeSettings};
pub(crate) use load::Load;
pub(crate) use matrix::{Labels, Matrix, Side};
pub use measures::Measures;
pub(crate) use measures::{gcd, quantum};
pub use objective::Objective;
pub(crate) use part::Part;
pub(crate) use plant::{MAX_ALTERNATIVES, MAX_MACHINES, Machine, Plant, PlantBuilder};
pub(crate) use plant::{check_amount, check_count, check_positive, check_size};
pub(crate) use problem::Problem;
pub(crate) use route::{Operation, Route, Time};
pub(crate) use routing::{Path, Routing, Station, Visit};
pub(crate) use segments::Segments;
pub(crate) use siting::{Place, Siting};

index_vec::define_index_type! { pub(crate) struct MachineId = u32; }
index_vec::define_index_type! { pub(crate) struct PartId = u32; }
index_vec::define_index_type! { pub(crate) struct CellId = u32; }
