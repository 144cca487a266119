//! A plant's routes laid out flat for the router, without the steps on shared machines.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use crate::model::{MachineId, Part, PartId, Plant, Route, Workload};

/// One machine's way of doing one step.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Task {
    pub machine: MachineId,
    /// Whether it is the first choice on the usual route.
    pub usual: bool,
    /// The work of the part's whole volume, in copies of the machine; 0 where it has no limit.
    pub load: f64,
}

/// A part as the router sees it.
#[derive(Debug, Clone)]
pub(crate) struct Job {
    /// What one change of cell costs. Never quite 0, so that a part without volume still gets a sensible path.
    pub volume: f64,
    pub ordered: bool,
    routes: Range<usize>,
    /// Its stretch of any list with an entry for each step of each part's longest route.
    pub stops: Range<usize>,
}

#[derive(Debug)]
pub(crate) struct RoutingInstance {
    pub jobs: IndexVec<PartId, Job>,
    pub tasks: Vec<Task>,
    /// Of `tasks`.
    steps: Vec<Range<usize>>,
    /// Of `steps`.
    routes: Vec<Range<usize>>,
    /// The parts that may use each machine, rising.
    pub users: IndexVec<MachineId, Vec<PartId>>,
    pub workloads: IndexVec<MachineId, Workload>,
    /// The volume that fills one copy, on average: the scale of its price. 0 where it has no limit.
    pub throughput: IndexVec<MachineId, f64>,
    pub volume: f64,
}

impl RoutingInstance {
    pub fn new(plant: &Plant) -> Self {
        let mut instance = Self {
            jobs: IndexVec::new(),
            tasks: Vec::new(),
            steps: Vec::new(),
            routes: Vec::new(),
            users: index_vec![Vec::new(); plant.machines.len()],
            workloads: Workload::of_each(plant),
            throughput: index_vec![0.0; plant.machines.len()],
            volume: plant.parts.iter().map(|part| part.volume).sum(),
        };
        let mut loads: IndexVec<MachineId, f64> = index_vec![0.0; plant.machines.len()];
        for (id, part) in plant.parts.iter_enumerated() {
            let (first_route, first_task) = (instance.routes.len(), instance.tasks.len());
            for (index, route) in part.routes().enumerate() {
                instance.add_route(plant, part, route, index == 0);
            }
            for task in &instance.tasks[first_task..] {
                instance.throughput[task.machine] += part.volume;
                loads[task.machine] += task.load;
                if instance.users[task.machine].last() != Some(&id) {
                    instance.users[task.machine].push(id);
                }
            }
            let longest = instance.routes[first_route..].iter().map(Range::len).max().unwrap_or(0);
            let first_stop = instance.stops();
            instance.jobs.push(Job {
                volume: part.volume.max(1e-100),
                ordered: part.ordered,
                routes: first_route..instance.routes.len(),
                stops: first_stop..first_stop + longest,
            });
        }
        for (throughput, load) in instance.throughput.iter_mut().zip(loads) {
            *throughput = if load > 0.0 { *throughput / load } else { 0.0 };
        }
        instance
    }

    fn add_route(&mut self, plant: &Plant, part: &Part, route: &Route, is_usual: bool) {
        let first_step = self.steps.len();
        for step in (0..route.usual().len()).filter(|&step| plant.is_in_cells(route, step)) {
            let first_task = self.tasks.len();
            for (choice, operation) in route.step(step).enumerate() {
                let workload = &self.workloads[operation.machine];
                let work = workload.work(part, operation);
                let load = workload.limit.map_or(0.0, |limit| work / limit);
                self.tasks.push(Task { machine: operation.machine, usual: is_usual && choice == 0, load });
            }
            self.steps.push(first_task..self.tasks.len());
        }
        self.routes.push(first_step..self.steps.len());
    }

    /// Each of a part's routes as its steps, and each step as a range of tasks.
    pub fn routes(&self, part: PartId) -> impl Iterator<Item = &[Range<usize>]> + Clone {
        self.routes[self.jobs[part].routes.clone()].iter().map(|steps| &self.steps[steps.clone()])
    }

    /// The tasks of a part's usual way.
    pub fn usual(&self, part: PartId) -> impl Iterator<Item = &Task> + Clone {
        self.routes(part).take(1).flatten().map(|step| &self.tasks[step.start])
    }

    pub fn stops(&self) -> usize {
        self.jobs.last().map_or(0, |job| job.stops.end)
    }

    /// Moves that differ by less than this count as equal: floating point cannot tell them apart.
    pub fn tolerance(&self, moves: f64) -> f64 {
        1e-7 * moves + 1e-10 * self.volume + f64::MIN_POSITIVE
    }
}
