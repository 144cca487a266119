//! The choice among routings with equally few moves: usual routes first, then even loads.

use itertools::Itertools;

use super::{Router, instance::Task, pricer::Stop};
use crate::model::PartId;

/// Later passes let the first parts see the loads of the last.
const PASSES: usize = 3;

impl Router<'_> {
    /// Left to itself, the linear program fills the first cell that can make a part and leaves its twin idle.
    pub(super) fn level(&mut self) {
        self.basis.remove_slack();
        let instance = self.instance;
        let whole =
            instance.jobs.indices().filter(|&part| self.basis.splits.iter().all(|split| split.part != part));
        let load = |part: PartId| instance.usual(part).map(|task| task.load).sum::<f64>();
        let largest_first = whole.sorted_by(|&a, &b| load(b).total_cmp(&load(a))).collect_vec();
        let mut loads = self.basis.rows.iter().map(|row| row.load).collect_vec();
        for _ in 0..PASSES {
            largest_first.iter().for_each(|&part| self.level_part(part, &mut loads));
        }
    }

    fn level_part(&mut self, part: PartId, loads: &mut [f64]) {
        let instance = self.instance;
        let add = |loads: &mut [f64], stops: &[Stop], sign: f64| {
            for stop in stops {
                loads[stop.site.row as usize] += sign * instance.tasks[stop.task as usize].load;
            }
        };
        add(loads, self.basis.key(part).stops, -1.0);
        let (job, rows) = (&instance.jobs[part], &self.basis.rows);
        let used = |loads: &[f64], stop: Stop, more: f64| {
            (loads[stop.site.row as usize] + more) / rows[stop.site.row as usize].copies
        };
        // All charges together stay below one move, and all for load below one unusual step.
        let steps = job.stops.len() as f64 + 2.0;
        let charge = |stop: Stop, task: &Task| match used(loads, stop, task.load) {
            share if share > 1.0 + 1e-8 => f64::INFINITY,
            share => (share + if task.usual { 0.0 } else { steps }) * job.volume / (steps * steps),
        };
        let is_possible = self.pricer.cost(instance, &self.sites, part, charge).is_finite();
        let path = self.found(part);
        add(loads, &path.stops, 1.0);
        // A path that visits a station twice may overfill it, though each visit fits.
        let fits = path.stops.iter().all(|&stop| used(loads, stop, 0.0) <= 1.0 + 1e-8);
        add(loads, &path.stops, -1.0);
        if is_possible && fits && path.changes <= self.basis.key(part).changes {
            self.basis.set_key(part, path.view());
        }
        add(loads, self.basis.key(part).stops, 1.0);
    }
}
