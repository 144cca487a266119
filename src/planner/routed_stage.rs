//! What a routed plan's machines would do, taken a few at a time.

use itertools::Itertools;

use super::{
    explanation::{PartValues, Stage},
    placement_model::PlacementModel,
    problem::Relocation,
};
use crate::methods::{
    Control,
    placing::{Placement, PlacementRules, Routed, Shift},
};

pub(super) struct RoutedStage<'a> {
    rules: PlacementRules,
    pub now: Routed<'a>,
    /// Only moves below these count as a gain: until it can do better, a plant would not regroup.
    pub moves_to_beat: f64,
}

impl<'a> RoutedStage<'a> {
    pub fn new(model: &PlacementModel<'a>, placement: Placement) -> Option<Self> {
        let (rules, _) = model.rules(0.0);
        let now = Routed::new(model.instance, &rules, placement, &Control::default())?;
        Some(Self { rules, now, moves_to_beat: f64::INFINITY })
    }

    fn with(&self, shifts: &[Shift]) -> Option<Routed<'a>> {
        let mut placement = self.now.placement.clone();
        shifts.iter().for_each(|&shift| placement.apply(shift));
        self.now.changed(&self.rules, placement, f64::INFINITY, &Control::default())
    }

    pub fn values(&self) -> PartValues {
        self.now.router.instance().jobs.indices().map(|part| self.now.router.moves_of(part)).collect()
    }

    /// Takes a purchase back, and returns it. In new cells, any copy of a type could be the bought one, so it is
    /// the one that would be missed least.
    pub fn take_back_least_missed(&mut self, bought: Shift) -> Option<Shift> {
        let shifts = self.now.placement.hosts(bought.machine).map(|cell| Shift { to: Some(cell), ..bought });
        let options = shifts.filter_map(|shift| Some((self.with(&[shift.reversed()])?, shift)));
        let (fewer, shift) = options.min_by(|a, b| a.0.moves.total_cmp(&b.0.moves))?;
        self.now = fewer;
        Some(shift)
    }

    /// Of a finished plan: each purchase that an owned copy from another cell could replace at no cost in moves.
    pub fn spare_copies(mut self, bought: &[Shift], control: &Control) -> Vec<Relocation> {
        let most = self.now.moves + self.now.router.instance().tolerance(self.now.moves);
        let spare = |&shift: &Shift| {
            let owned = self.now.placement.hosts(shift.machine).map(|cell| Shift { to: Some(cell), ..shift });
            let (fewer, from) =
                owned.filter(|copy| !bought.contains(copy) && !control.stopped()).find_map(|copy| {
                    Some((self.with(&[copy.reversed()]).filter(|fewer| fewer.moves <= most)?, copy.to))
                })?;
            self.now = fewer;
            Relocation::of(&Shift { from, ..shift })
        };
        bought.iter().filter_map(spare).collect()
    }
}

impl Stage for RoutedStage<'_> {
    /// Of the smallest size at which any gains. Each takes a linear program, so a long plan gets only pairs.
    fn groups(&mut self, left: &[Shift], control: &Control) -> Vec<(f64, Vec<Shift>)> {
        let of_size = |size: usize| {
            let groups = left.iter().copied().combinations(size).take_while(|_| !control.stopped());
            groups.map(|group| (self.gain(&group), group)).filter(|rated| rated.0 > 0.0).collect_vec()
        };
        (1..=if left.len() > 12 { 2 } else { 4 })
            .map(of_size)
            .find(|groups| !groups.is_empty())
            .unwrap_or_default()
    }

    fn gain(&mut self, group: &[Shift]) -> f64 {
        let (moves, rules) = (self.now.moves.min(self.moves_to_beat), &self.rules);
        let fits =
            |next: &Routed| next.placement.sizes().iter().zip(&rules.most).all(|(size, most)| size <= most);
        let gain = self
            .with(group)
            .filter(|next| rules.existing.is_none() || fits(next))
            .map(|next| moves - next.moves);
        gain.filter(|&gain| gain > self.now.router.instance().tolerance(moves)).unwrap_or(0.0)
    }

    fn carry_out(&mut self, group: &[Shift]) -> PartValues {
        if let Some(next) = self.with(group) {
            self.now = next;
        }
        self.values()
    }
}
