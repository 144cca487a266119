//! Sorting for code that is not hot. The standard library compiles its whole sort again for each comparison,
//! which would be a tenth of this crate's machine code; these share one.

use std::{cmp::Ordering, vec::IntoIter};

/// All are stable.
pub(crate) trait Order: Iterator + Sized {
    fn in_order_by(
        self,
        mut compare: impl FnMut(&Self::Item, &Self::Item) -> Ordering,
    ) -> IntoIter<Self::Item> {
        let mut items: Vec<Self::Item> = self.collect();
        for (a, b) in swaps(items.len(), &mut |a, b| compare(&items[a], &items[b])) {
            items.swap(a, b);
        }
        items.into_iter()
    }

    fn in_order_by_key<K: Ord>(self, mut key: impl FnMut(&Self::Item) -> K) -> IntoIter<Self::Item> {
        self.in_order_by(|a, b| key(a).cmp(&key(b)))
    }

    fn in_order(self) -> IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.in_order_by(Ord::cmp)
    }
}

impl<I: Iterator> Order for I {}

/// The swaps that put this many items in order.
fn swaps(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    let mut swaps = Vec::new();
    for start in 0..length {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swaps.push((place, source));
            place = source;
        }
        sources[place] = place;
    }
    swaps
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(100))]

        #[test]
        fn it_is_the_standard_stable_sort(items in vec((0..5, 0..100), 0..40)) {
            prop_assert!(items.iter().in_order_by_key(|item| item.0).eq(items.iter().sorted_by_key(|item| item.0)));
        }
    }
}
