//! Orders of a part that take the same route are one part.

use indexmap::IndexMap;
use itertools::Itertools;

use crate::{
    files::import::{Quantities, records::Work, values::times::tidy},
    model::Time,
};

/// A route with what is made on it.
#[derive(Debug, Clone, Default)]
pub struct Made {
    pub row: usize,
    pub work: Vec<Work>,
    pub volume: Option<f64>,
    pub lot: Option<f64>,
    pub ordered: bool,
}

/// One entry for each different route, in order of first use.
pub fn by_route(orders: Vec<Made>, wish: Option<Quantities>) -> Vec<Made> {
    let mut routes: IndexMap<Vec<(usize, bool)>, Vec<Made>> = IndexMap::new();
    for order in orders {
        let route = order.work.iter().map(|work| (work.machine, work.is_choice)).collect();
        routes.entry(route).or_default().push(order);
    }
    routes.into_values().map(|orders| pooled(&orders, wish)).collect()
}

/// The hours stay what they were: run times are averaged by pieces, and each order is a lot with its setup.
/// Without setups the lot still decides the lead time.
fn pooled(orders: &[Made], wish: Option<Quantities>) -> Made {
    let mut made = orders[0].clone();
    let quantities = orders.iter().filter_map(|order| order.volume);
    made.volume = match wish {
        Some(Quantities::First) => quantities.into_iter().next(),
        Some(Quantities::Max) => quantities.reduce(f64::max),
        Some(Quantities::Sum) | None => quantities.sum1(),
    };
    let (count, weight) = (orders.len() as f64, |order: &Made| order.volume.unwrap_or(1.0));
    let pieces: f64 = orders.iter().map(weight).sum();
    for (place, work) in made.work.iter_mut().enumerate() {
        let minutes: f64 = orders.iter().map(|order| order.work[place].time.run * weight(order)).sum();
        work.time.run = if pieces > 0.0 { tidy(minutes / pieces) } else { work.time.run };
        work.time.setup = tidy(orders.iter().map(|order| order.work[place].time.setup).sum::<f64>() / count);
    }
    if orders.len() > 1 && made.work.iter().any(|work| work.time != Time::default()) {
        // Rounded up, or the volume could come to one lot more.
        let mean = made
            .volume
            .filter(|&volume| volume > 0.0)
            .map(|volume| (1000.0 * pieces.min(volume * count) / count).ceil() / 1000.0);
        made.lot = made.lot.or(mean);
    }
    made
}
