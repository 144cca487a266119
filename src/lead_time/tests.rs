//! The simulation and the estimate against the formulas of queueing theory.

use std::time::Duration;

use super::*;
use crate::{
    control::Control,
    model::{LeadTimeKey, Plant, Routing},
    testing::{cells, close, shop},
};

/// Lots of one piece, in a period of 1,000 hours. `A@60` takes an hour.
fn plant(parts: &str, counts: &str, settings: &[(LeadTimeKey, f64)]) -> Plant {
    let mut plant = shop(parts, counts);
    plant.capacity.hours = Some(1000.0);
    plant.parts.iter_mut().for_each(|part| part.lot = Some(1.0));
    settings.iter().for_each(|&(key, value)| plant.lead_time.set(key, Some(value)).unwrap());
    plant
}

fn network(plant: &Plant, written: &str) -> Network {
    Network::new(
        plant,
        &Clock::of(plant).unwrap(),
        plant.lead_time,
        &Routing::new(plant, &cells(plant, written)),
    )
}

fn simulated(network: &Network, seed: u64) -> LeadTime {
    simulate(&[network], Effort::Full, seed, &Control::default(), |_| ()).remove(0)
}

/// The estimate is exact, and the simulation within twice its interval.
#[track_caller]
fn takes(network: &Network, hours: f64) -> LeadTime {
    assert!(close(network.estimate().hours().unwrap(), hours), "{:?}", network.estimate());
    let found = simulated(network, 1);
    let sample = found.sample.as_ref().unwrap();
    assert!(
        sample.is_precise && (found.hours().unwrap() - hours).abs() <= 2.0 * sample.half_width + 1e-9,
        "{found:?}"
    );
    found
}

#[test]
fn one_machine_follows_pollaczek_and_khinchine() {
    for variation in [0.0, 0.5, 2.0] {
        let plant = plant("200: A@30 | 100: A@240", "", &[(LeadTimeKey::Variation, variation)]);
        let second_moments = (0.2 * 0.25 + 0.1 * 16.0) * (1.0 + variation * variation);
        takes(&network(&plant, "A"), 0.5 / 0.3 + second_moments / (2.0 * (1.0 - 0.5)));
    }
}

#[test]
fn a_pool_follows_erlang() {
    // Three copies with work for two make a lot wait with a chance of 4 in 9.
    let plant = plant("2000: A@60", "A=3", &[(LeadTimeKey::Variation, 1.0)]);
    let found = takes(&network(&plant, "A A A"), 1.0 + 4.0 / 9.0);
    assert!(close(found.headroom, 1.5) && (found.stations[0].wait - 4.0 / 9.0).abs() < 0.02);
}

#[test]
fn a_network_follows_jackson_and_little() {
    let plant = plant("300: A@60 > B@30 > A@60 | 200: B@30", "", &[(LeadTimeKey::Variation, 1.0)]);
    // Loads of 60% and 25% hold 1.5 and 1/3 lots, and 0.6 trips an hour of 8 hours hold 4.8.
    let lots = 1.5 + 1.0 / 3.0 + 4.8;
    let found = takes(&network(&plant, "A | B"), lots / 0.5);
    let parts = &found.sample.as_ref().unwrap().parts;
    let in_the_shop = 0.3 * parts[0].1 + 0.2 * parts[1].1;
    assert!((in_the_shop / lots - 1.0).abs() < 0.01 && (found.wip().unwrap() / lots - 1.0).abs() < 0.01);
}

#[test]
fn the_95th_percentile_is_that_of_the_exponential_stay() {
    let plant = plant("500: A@60", "", &[(LeadTimeKey::Variation, 1.0)]);
    let (_, _, p95) = takes(&network(&plant, "A"), 2.0).sample.unwrap().parts[0];
    assert!((p95 / (2.0 * 20f64.ln()) - 1.0).abs() < 0.02, "{p95}");
}

#[test]
fn handing_on_a_saved_setup_a_slow_machine_and_a_fixed_wait_each_count() {
    use LeadTimeKey::{SetupSaving, Transfer, Variation};
    let mut plant =
        plant("1: A@600 > B@300 > Plater", "", &[(Variation, 0.0), (Transfer, 0.1), (SetupSaving, 0.5)]);
    let with_setup = |mut done: crate::model::Operation| {
        done.time.setup = 60.0;
        done
    };
    plant.parts[0].route = plant.parts[0].route.steps().map(|step| step.map(with_setup)).collect();
    (plant.capacity.hours, plant.machines[1].hours) = (Some(1e9), Some(0.5e9));
    (plant.machines[2].wait, plant.machines[2].shared) = (Some(40.0), true);
    let hours = simulated(&network(&plant, "A B"), 1).hours().unwrap();
    assert!((hours - (10.5 + 11.0 - 9.0 + 8.0 + 40.0)).abs() < 0.01, "{hours}");
}

#[test]
fn a_full_station_has_no_lead_time_but_overtime_gives_a_score() {
    let plant = plant("1140: A@60 > B@6", "", &[]);
    let found = simulated(&network(&plant, "A B"), 1);
    assert_eq!((found.hours(), found.saturated().collect::<Vec<_>>(), &found.sample), (None, vec![0], &None));
    assert!(close(Clock::of(&plant).unwrap().overtime(&plant)[0].1, 0.2));
    assert!(close(Scale::of(&plant).score(&plant, &Routing::new(&plant, &cells(&plant, "A | B"))), 1.0));
}

#[test]
fn a_seed_gives_the_same_on_any_number_of_threads() {
    let network = network(&plant("300: A@60 > B@30", "", &[]), "A | B");
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| simulated(&network, 7))
    };
    assert_eq!(on(1), on(3));
    assert_ne!(on(1), simulated(&network, 8));
}

#[test]
fn a_nearly_full_station_stops_when_told_and_says_how_little_is_known() {
    let network = network(&plant("999: A@60", "", &[]), "A");
    let cancelled = Control::default();
    let on_cancel = simulate(&[&network], Effort::Full, 1, &cancelled, |_| cancelled.cancel());
    let on_time = simulate(&[&network], Effort::Full, 1, &Control::default().within(Duration::ZERO), |_| ());
    for found in [on_cancel, on_time] {
        assert!(found[0].hours() > Some(200.0) && !found[0].sample.as_ref().unwrap().is_precise);
    }
}

#[test]
fn slower_cells_are_told_the_transfer_batch_that_breaks_even() {
    let plant = plant("800: L@60 > A@30 | 800: L@60 > B@30", "L=2", &[(LeadTimeKey::MoveTime, 1.0)]);
    let routings = ["L A | L B", "L L | A | B"].map(|written| Routing::new(&plant, &cells(&plant, written)));
    let times = LeadTimes::estimated(&plant, routings.each_ref()).unwrap();
    let [(LeadTimeKey::Transfer, transfer)] = times.break_even[..] else { panic!("{times:?}") };
    let ratio = |transfer: f64| {
        let plant =
            Plant { lead_time: plant.lead_time.with(LeadTimeKey::Transfer, transfer), ..plant.clone() };
        LeadTimes::estimated(&plant, routings.each_ref()).unwrap().ratio().unwrap()
    };
    assert!(times.is_slower() && ratio(transfer) <= 1.0 && ratio(transfer + 0.01) > 1.0);
}
