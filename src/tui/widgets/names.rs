//! Names shortened by what they share, so that no two look alike.

use std::{cmp::Reverse, collections::HashSet};

use itertools::Itertools;

use crate::text;

/// A run of letters and digits, with what parts it from the one before.
#[derive(Clone, Copy)]
struct Word<'a> {
    joint: &'a str,
    text: &'a str,
    /// Its place in the name.
    place: usize,
}

impl Word<'_> {
    /// Fewer letters would say nothing.
    const LEAST: usize = 3;

    fn is_number(self) -> bool {
        self.text.contains(|c: char| c.is_ascii_digit())
    }

    fn head(self, columns: usize) -> String {
        text::take_columns(self.text.chars(), columns).collect()
    }
}

fn words(name: &str) -> Vec<Word<'_>> {
    let (mut words, mut rest) = (Vec::new(), name);
    while let Some(start) = rest.find(char::is_alphanumeric) {
        let (joint, after) = rest.split_at(start);
        let (text, after) = after.split_at(after.find(|c: char| !c.is_alphanumeric()).unwrap_or(after.len()));
        words.push(Word { joint, text, place: words.len() });
        rest = after;
    }
    words
}

/// A label of at most `width` columns for each name. Only equal names get equal labels.
pub(in crate::tui) fn labels(names: &[&str], width: usize) -> Vec<String> {
    if names.iter().all(|name| text::width(name) <= width) {
        return names.iter().map(|&name| name.to_owned()).collect();
    }
    let different = names.iter().unique().collect_vec();
    let uses =
        different.iter().flat_map(|name| words(name).into_iter().map(|word| word.text).unique()).counts();
    let variety = different
        .iter()
        .flat_map(|name| words(name))
        .unique_by(|word| (word.place, word.text))
        .counts_by(|word| word.place);
    // Numbers go by their place, so that all labels show the same field of a code.
    let rank = |word: Word| {
        if word.is_number() { (0, Reverse(variety[&word.place])) } else { (uses[word.text], Reverse(0)) }
    };
    let label = |name: &&str| {
        let is_common = |word: &Word| {
            word.text.eq_ignore_ascii_case("machine")
                || uses[word.text] > 1 && 2 * uses[word.text] > different.len()
        };
        let all = words(name);
        let telling = all.iter().copied().filter(|word| !is_common(word)).collect_vec();
        // "Lathe 3" is not cut to "3" just because most machines are lathes.
        let is_best_whole = telling.len() == all.len() || telling.iter().all(|word| word.is_number());
        if all.is_empty() || (is_best_whole && text::width(name) <= width) {
            return text::shorten(name, width);
        }
        abbreviated(if telling.is_empty() { &all } else { &telling }, rank, width)
    };
    told_apart(names, names.iter().map(label).collect(), width)
}

/// Numbers get room first, whole; then the rarest words; and what is left lengthens the words.
fn abbreviated<K: Ord>(words: &[Word], rank: impl Fn(Word) -> K, width: usize) -> String {
    let widths = words.iter().map(|word| text::width(word.text)).collect_vec();
    let order = (0..words.len()).sorted_by_key(|&at| rank(words[at])).collect_vec();
    let least = |at: usize| if words[at].is_number() { widths[at] } else { widths[at].min(Word::LEAST) };
    let first = words[order[0]];
    if least(order[0]) > width {
        return if first.is_number() { text::tail(first.text, width) } else { first.head(width) };
    }
    // Each word is counted with a joint, and the first has none.
    let (mut given, mut room) = (vec![0; words.len()], width + 1);
    for at in order {
        // A word makes do with one letter less, if it would otherwise be left out.
        let columns = if words[at].is_number() || room < Word::LEAST || width < 5 {
            least(at)
        } else {
            least(at).min(room - 1)
        };
        if columns < room {
            (given[at], room) = (columns, room - columns - 1);
        }
    }
    for _ in 0..room {
        let cut = (0..words.len()).filter(|&at| (1..widths[at]).contains(&given[at]));
        let Some(at) = cut.min_by_key(|&at| widths[at] - given[at]) else { break };
        given[at] += 1;
    }
    let kept = words.iter().zip(given).filter(|kept| kept.1 > 0).enumerate();
    let joint = |word: &Word| word.joint.chars().next().filter(char::is_ascii_graphic).unwrap_or(' ');
    let piece = |(place, (word, columns)): (usize, (&Word, usize))| {
        (place > 0).then(|| joint(word)).into_iter().chain(word.head(columns).chars()).collect::<String>()
    };
    kept.map(piece).collect()
}

/// Where different names have the same label, it ends instead in what they differ by, or else in a number.
pub(super) fn told_apart(names: &[&str], mut labels: Vec<String>, width: usize) -> Vec<String> {
    let mut taken: HashSet<String> = labels.iter().cloned().collect();
    let alike = labels.iter().cloned().zip(0..).into_group_map().into_iter().sorted();
    for (label, members) in alike.filter(|(_, members)| !members.iter().map(|&at| names[at]).all_equal()) {
        let rivals = members.iter().map(|&at| names[at]).unique().collect_vec();
        let shared =
            (0..).take_while(|&at| rivals.iter().map(|name| name.chars().nth(at)).all_equal()).count();
        let ending_in = |end: String| {
            let head = text::take_columns(label.chars(), width.saturating_sub(text::width(&end) + 1));
            text::tail(&head.chain(['~']).chain(end.chars()).collect::<String>(), width.max(1))
        };
        for rival in &rivals {
            let own = |columns: usize| text::take_columns(rival.chars().skip(shared), columns).collect();
            let ends =
                [own(width / 3), own(width)].into_iter().chain((1..100).map(|number| number.to_string()));
            let Some(free) = ends.map(ending_in).find(|free| !taken.contains(free)) else { break };
            members.iter().filter(|&&at| names[at] == *rival).for_each(|&at| labels[at].clone_from(&free));
            taken.insert(free);
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn what_most_names_share_goes_first() {
        let names = [
            "Machine-4-Turning-Milling",
            "Machine-7-Laser-Marking",
            "Machine-1-Lapping",
            "Quality-Check-1",
            "Oven",
        ];
        assert_eq!(
            labels(&names, 17),
            ["4-Turning-Milling", "7-Laser-Marking", "1-Lapping", "Quality-Check-1", "Oven"]
        );
        assert_eq!(labels(&names, 12), ["4-Turnin-Mil", "7-Laser-Mark", "1-Lapping", "Qual-Check-1", "Oven"]);
        assert_eq!(labels(&["Case-105-Bearing", "Case-111-Bearing", "Case-9-Nut"], 3), ["105", "111", "9"]);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn labels_fit_and_differ_as_the_names_do(names in vec("(Press|연삭기|47110815|[ab1 -]){1,6}", 1..30), width in 2..16_usize) {
            let names = names.iter().map(String::as_str).collect_vec();
            let labels = labels(&names, width);
            prop_assert!(labels.iter().all(|label| text::width(label) <= width));
            prop_assert_eq!(labels.iter().unique().count(), names.iter().unique().count());
        }
    }
}
