//! Several independent runs of a method, of which the best counts.

use rayon::prelude::*;

use super::{Control, Labels, Learned, Outcome, Point, Run};

/// Steps through the winning run once more, so that the curve tells one story and not twenty.
struct Rerun<R> {
    winner: R,
    again: R,
}

impl<R: Run> Run for Rerun<R> {
    fn step(&mut self) -> Option<Point> {
        self.again.step()
    }

    fn labels(&self) -> Labels {
        self.again.labels()
    }

    fn outcome(&self) -> Outcome {
        self.winner.outcome()
    }

    fn learned(&self) -> Learned {
        self.again.learned()
    }
}

/// Runs `start(0..tries)` on all cores. The highest score wins, and the earliest among equals.
pub(super) fn best_of<'a, R: Run + Send + 'a, S: PartialOrd + Send>(
    tries: usize,
    control: &Control,
    start: impl Fn(usize) -> R + Sync,
    score: impl Fn(&R) -> S + Sync,
) -> Box<dyn Run + 'a> {
    let finish = |index: usize| {
        let mut run = start(index);
        while run.step().is_some() && !control.stopped() {}
        (score(&run), index, run)
    };
    let contenders =
        (0..tries).into_par_iter().filter(|&index| tries > 1 && (index == 0 || !control.stopped()));
    match contenders.map(finish).reduce_with(|first, second| if second.0 > first.0 { second } else { first })
    {
        Some((_, index, winner)) => Box::new(Rerun { winner, again: start(index) }),
        None => Box::new(start(0)),
    }
}
