//! A question put to a method: this plant, these constraints, that objective.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

use index_vec::{IndexVec, index_vec};

use super::{
    Cell, CellId, Cells, Constraints, Labels, MachineId, Matrix, Objective, PartId, Plant, Segments, Side,
    routing::RoutingInstance,
};
use crate::error::{Result, refuse};

#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub plant: Arc<Plant>,
    pub constraints: Constraints,
    pub objective: Objective,
    pub matrix: Matrix,
    /// Machines that stay out of the grouping, in a cell of their own.
    pub idle: Vec<MachineId>,
    machine_of_row: Vec<MachineId>,
    row_of_machine: IndexVec<MachineId, Option<usize>>,
    instance: OnceLock<Arc<RoutingInstance>>,
    of_segments: OnceLock<Arc<Self>>,
}

impl Problem {
    pub fn new(plant: Arc<Plant>, constraints: Constraints, objective: Objective) -> Result<Self> {
        Self::without(Vec::new(), plant, constraints, objective)
    }

    /// The same machines stay out, for another question about this plant or one like it.
    pub fn varied(&self, plant: Arc<Plant>, constraints: Constraints, objective: Objective) -> Result<Self> {
        Self::without(self.idle.clone(), plant, constraints, objective)
    }

    /// An `idle` machine that a constraint names is grouped all the same.
    pub fn without(
        mut idle: Vec<MachineId>,
        plant: Arc<Plant>,
        constraints: Constraints,
        objective: Objective,
    ) -> Result<Self> {
        constraints.check()?;
        idle.retain(|machine| !constraints.names(*machine));
        let machine_of_row: Vec<MachineId> =
            plant.cell_machines().filter(|machine| !idle.contains(machine)).collect();
        if machine_of_row.is_empty() || plant.parts.is_empty() {
            refuse!("there is nothing to group: a plant needs a part, and a machine that is not shared");
        }
        let mut row_of_machine = index_vec![None; plant.machines.len()];
        machine_of_row.iter().enumerate().for_each(|(row, &machine)| row_of_machine[machine] = Some(row));
        let column =
            |part: PartId| plant.column(part).into_iter().filter_map(|m| row_of_machine[m]).collect();
        let matrix = Matrix::from_columns(machine_of_row.len(), plant.parts.indices().map(column).collect());
        Ok(Self {
            plant,
            constraints,
            objective,
            matrix,
            idle,
            machine_of_row,
            row_of_machine,
            instance: OnceLock::new(),
            of_segments: OnceLock::new(),
        })
    }

    /// Whether these would make the same problem. Prices and the plant's name play no part.
    pub fn is_posed_by(&self, plant: &Arc<Plant>, constraints: &Constraints, objective: Objective) -> bool {
        (self.objective, &self.constraints) == (objective, constraints)
            && (Arc::ptr_eq(&self.plant, plant) || self.plant.groups_like(plant))
    }

    /// Whether each copy of a machine is placed by itself.
    pub fn places_copies(&self) -> bool {
        self.objective.follows_routes() && self.plant.is_flexible()
    }

    pub fn instance(&self) -> &RoutingInstance {
        self.instance.get_or_init(|| Arc::new(RoutingInstance::new(&self.plant)))
    }

    /// The fewest of all moves, as a problem under moves: see [`Segments`].
    pub fn of_segments(&self) -> Result<&Self> {
        if let Some(known) = self.of_segments.get() {
            return Ok(known);
        }
        let plant = Segments::of(&self.plant)
            .map_or_else(|| Arc::clone(&self.plant), |segments| Arc::new(segments.plant));
        // The lack of any limit is for the caller to refuse, in the words of its own objective.
        let max_machines = self.constraints.max_machines.or(Some(plant.copies().count()));
        let problem =
            self.varied(plant, Constraints { max_machines, ..self.constraints.clone() }, Objective::Moves)?;
        Ok(self.of_segments.get_or_init(|| Arc::new(problem)))
    }

    /// The matrix rows of these machines; shared machines have none.
    pub fn rows(&self, machines: &[MachineId]) -> Vec<usize> {
        machines.iter().filter_map(|&machine| self.row_of_machine[machine]).collect()
    }

    pub fn names(&self, side: Side) -> Vec<String> {
        match side {
            Side::Machines => self.plant.machine_names(&self.machine_of_row),
            Side::Parts => self.plant.parts.iter().map(|part| part.name.clone()).collect(),
        }
    }

    /// Cells are numbered by their first machine, so equal groupings look equal. Copies stay together.
    pub fn cells(&self, labels: &Labels) -> Cells {
        let mut cells = Cells::default();
        let mut ids: HashMap<usize, CellId> = HashMap::new();
        let mut cell_of = |label: usize, cells: &mut Cells| {
            let name = |cells: &Cells| format!("Cell {}", cells.len() + 1);
            *ids.entry(label).or_insert_with(|| {
                let name = name(cells);
                cells.push(Cell { name, ..Cell::default() })
            })
        };
        for (&machine, &label) in self.machine_of_row.iter().zip(&labels.machines) {
            let cell = cell_of(label, &mut cells);
            cells[cell].machines.extend(std::iter::repeat_n(machine, self.plant.machines[machine].count));
        }
        for (part, &label) in self.plant.parts.indices().zip(&labels.parts) {
            let cell = cell_of(label, &mut cells);
            cells[cell].parts.push(part);
        }
        self.set_idle_aside(&mut cells);
        cells
    }

    /// Takes the idle machines out of these cells, and gives them one of their own.
    pub fn set_idle_aside(&self, cells: &mut Cells) {
        if !self.idle.is_empty() {
            cells.iter_mut().for_each(|cell| cell.machines.retain(|machine| !self.idle.contains(machine)));
            cells.drop_empty();
            let machines = self.plant.copies().filter(|machine| self.idle.contains(machine)).collect();
            cells.push(Cell { name: Cells::IDLE.to_owned(), machines, space: Some(0), ..Cell::default() });
        }
    }

    /// The labels of complete cells. A duplicated machine counts where it first stands.
    pub fn labels(&self, cells: &Cells) -> Labels {
        let mut machines = vec![0; self.machine_of_row.len()];
        for (id, cell) in cells.iter_enumerated().rev() {
            self.rows(&cell.machines).into_iter().for_each(|row| machines[row] = id.index());
        }
        Labels { machines, parts: cells.homes(&self.plant).iter().map(|cell| cell.index()).collect() }
    }

    pub fn violations(&self, cells: &Cells) -> Vec<String> {
        self.constraints.violations(&self.plant, cells, self.objective)
    }
}
