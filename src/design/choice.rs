//! Which of the sizes that were looked at a design takes, and why.

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Designer, SPLITS_WELL, Size};
use crate::{
    model::{Cells, Measures, Objective},
    text,
};

/// By chance alone, a cell with one more of `n` machines keeps `1 / n` more of the flow. A larger size must
/// gain this much of that to be worth having.
const WORTH_GROWING: f64 = 0.4;
/// Of the score of departments: what a larger size must gain under flow.
const WORTH_GROWING_FOR_FLOW: f64 = 0.01;

fn most(size: &Size) -> usize {
    size.max_machines().unwrap_or(0)
}

impl Designer<'_> {
    pub(super) fn choose(&self, sizes: &[Size]) -> (usize, String) {
        let objective = self.problem.objective;
        let value = |size: &Size| objective.value(&size.solution.measures);
        let chosen = match objective {
            Objective::Efficacy => sizes.iter().position_min_by(|a, b| value(b).total_cmp(&value(a))),
            Objective::Moves => self.choose_for_moves(sizes),
            Objective::Flow => {
                let best = sizes.iter().map(value).fold(f64::INFINITY, f64::min);
                sizes.iter().position(|size| value(size) <= best + WORTH_GROWING_FOR_FLOW)
            }
        };
        let chosen = chosen.unwrap_or(0);
        let size = &sizes[chosen];
        let differs = |other: &Size| (value(other) - value(size)).abs();
        type Wording<'w> = &'w dyn Fn(&Size) -> String;
        let (cost, gain): (Wording, Wording) = if objective.weighs_lead_time() {
            (
                &|smaller| {
                    format!(
                        "cells of {} score {:.0}% worse",
                        most(smaller),
                        100.0 * differs(smaller) / value(size).max(0.01)
                    )
                },
                &|larger| format!("cells of up to {} gain next to nothing", most(larger)),
            )
        } else {
            (
                &|smaller| {
                    format!("cells of {} make {} more moves", most(smaller), text::whole(differs(smaller)))
                },
                &|larger| {
                    if value(larger) < value(size) {
                        format!("cells of {} save only {}", most(larger), text::whole(differs(larger)))
                    } else {
                        format!("cells of up to {} save no move", most(larger))
                    }
                },
            )
        };
        let reason = match (chosen.checked_sub(1).map(|before| &sizes[before]), sizes[chosen + 1..].last()) {
            _ if self.problem.constraints.max_machines.is_some() => ", as given".to_owned(),
            _ if !objective.follows_routes() => ": no other size has a higher efficacy".to_owned(),
            (None, None) => ": no other size suits so few machines".to_owned(),
            (smaller, larger) => {
                let no_larger = if most(size) >= self.copies() {
                    "the plant is small enough to stay whole"
                } else {
                    "larger ones are hard to run"
                };
                format!(
                    ": {}, and {}",
                    smaller.map_or("smaller ones are hardly cells".to_owned(), cost),
                    larger.map_or(no_larger.to_owned(), gain)
                )
            }
        };
        (chosen, format!("at most {} a cell{reason}", text::count(most(size), "machine")))
    }

    fn choose_for_moves(&self, sizes: &[Size]) -> Option<usize> {
        let plant = &self.problem.plant;
        let step =
            WORTH_GROWING * Measures::of(plant, &Cells::departments(plant)).moves / self.copies() as f64;
        let may_stay_whole = sizes.last().is_some_and(|size| most(size) >= self.copies());
        let rank = |size: &Size| {
            let Measures { moves, in_one_cell, .. } = size.solution.measures;
            (may_stay_whole && in_one_cell < SPLITS_WELL, moves + step * most(size) as f64)
        };
        sizes.iter().position_min_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal))
    }
}
