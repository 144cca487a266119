//! Finds the stretch of a parameter's values over which the grouping changes.

use itertools::Itertools;

use crate::methods::Value;

/// A stretch with fewer values than this is looked at more closely.
const ENOUGH: usize = 9;

/// A value, and what a run with it gave.
pub(crate) type Probe<T> = (Value, T);

/// Runs the `ladder`, and beyond it for as long as little changes; drops the ends where nothing does; and halves the
/// steps at which something does. `beyond` are values above the ladder, `is_same` compares two runs, and `observe`
/// sees the probes as they grow. If nothing changes anywhere, all probes stay. `None` if a run gives
/// that, as it was stopped.
pub(crate) fn explore<T>(
    [ladder, beyond]: [Vec<Value>; 2],
    mut run: impl FnMut(&Value) -> Option<T>,
    is_same: impl Fn(&T, &T) -> bool,
    mut observe: impl FnMut(&[Probe<T>]),
) -> Option<Vec<Probe<T>>> {
    let changes = |probes: &[Probe<T>]| {
        probes.iter().tuple_windows().positions(|(a, b)| !is_same(&a.1, &b.1)).collect_vec()
    };
    let (mut probes, rungs) = (Vec::new(), ladder.len());
    for value in ladder.into_iter().chain(beyond) {
        if probes.len() >= rungs && changes(&probes).len() >= ENOUGH / 2 {
            break;
        }
        let outcome = run(&value)?;
        probes.push((value, outcome));
        observe(&probes);
    }
    for halvings_left in (0..3).rev() {
        let steps = changes(&probes);
        let (Some(&first), Some(&last)) = (steps.first(), steps.last()) else { break };
        if halvings_left == 0 || last - first + 2 >= ENOUGH {
            // One more on each side shows that the ends are level.
            probes.truncate(last + 3);
            probes.drain(..first.saturating_sub(1));
            break;
        }
        for &step in steps.iter().rev() {
            if let Some(value) = midway(&probes[step].0, &probes[step + 1].0) {
                let outcome = run(&value)?;
                probes.insert(step + 1, (value, outcome));
            }
        }
    }
    Some(probes)
}

/// To three digits, so that it can be read and typed.
fn midway(a: &Value, b: &Value) -> Option<Value> {
    let middle = match (a, b) {
        (Value::Real(a), Value::Real(b)) => Value::Real(format!("{:.2e}", a.midpoint(*b)).parse().ok()?),
        (Value::Count(a), Value::Count(b)) => Value::Count(a.midpoint(*b)),
        _ => return None,
    };
    (middle != *a && middle != *b).then_some(middle)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn explored(result: fn(f64) -> u8) -> Vec<f64> {
        let reals = |values: &[f64]| values.iter().copied().map(Value::Real).collect();
        let values = [reals(&[1.0, 2.0, 3.0, 4.0]), reals(&[8.0, 16.0, 32.0, 64.0])];
        let probes = explore(values, |value| value.number().map(result), PartialEq::eq, |_| ()).unwrap();
        probes.iter().filter_map(|probe| probe.0.number()).collect()
    }

    #[test]
    fn the_range_closes_in_on_a_change_beyond_the_ladder() {
        assert_eq!(explored(|value| u8::from(value > 11.0)), [8.0, 10.0, 12.0, 16.0]);
    }

    #[test]
    fn where_nothing_changes_all_that_was_tried_stays() {
        assert_eq!(explored(|_| 0), [1.0, 2.0, 3.0, 4.0, 8.0, 16.0, 32.0, 64.0]);
    }
}
