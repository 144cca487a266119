//! Which field of a log's dates is the day.

use std::collections::HashSet;

use clap::ValueEnum;
use itertools::Itertools;

use crate::files::import::{
    Answer, Asking, Question, Role,
    reading::Table,
    values::moments::{DateOrder, Moment},
};

/// More different dates than these add nothing.
const ENOUGH: usize = 2_000;

/// A day past the 12th shows the order. Without one it is asked, if the bookings depend on it.
pub fn order(table: &Table) -> Asking<DateOrder> {
    let columns = table.all(Role::Start).chain(table.all(Role::End)).map(|column| column.index).collect_vec();
    // Each different date, and the day that it is in each order.
    let mut dates: Vec<(&str, [Option<i64>; 3])> = Vec::new();
    let (mut seen, mut spans_days) = (HashSet::new(), false);
    for row in table.body() {
        let texts = || columns.iter().map(|&column| row.text(column)).filter(|text| text.len() > 5);
        let is_date = |text: &&str| !text.split([' ', 'T']).next().is_some_and(|first| first.contains(':'));
        if texts().filter(is_date).any(|text| text.bytes().take_while(u8::is_ascii_digit).count() >= 4) {
            return Ok(DateOrder::default());
        }
        let date = |text: &'_ str| {
            text.find(':').map_or(text.len(), |colon| text[..colon].trim_end_matches(char::is_numeric).len())
        };
        let heads = || texts().filter(is_date).map(|text| (&text[..date(text)], text));
        spans_days |= !heads().map(|head| head.0).all_equal();
        for (_, text) in heads().filter(|head| seen.insert(head.0)) {
            let days = [0, 1, 2].map(|place| Moment::read(text, DateOrder::value_variants()[place])?.day);
            dates.extend(days.iter().any(Option::is_some).then_some((text, days)));
        }
        if dates.len() > ENOUGH {
            break;
        }
    }
    let reading = |place: usize| {
        let days: Vec<i64> = dates.iter().map(|date| date.1[place]).collect::<Option<_>>()?;
        let (first, last) = days.iter().minmax().into_option()?;
        Some((DateOrder::value_variants()[place], last - first, days.clone()))
    };
    // The shortest period is the likeliest. Years of two digits come first only where that makes it shorter.
    let mut readings = (0..3).filter_map(reading).sorted_by_key(|reading| reading.1).collect_vec();
    let likeliest = readings.first().map_or_else(|| first_shown(&dates), |reading| reading.0);
    readings.retain(|reading| reading.0 != DateOrder::Year || likeliest == DateOrder::Year);
    let sequence = |days: &[i64]| (0..days.len()).sorted_by_key(|&place| days[place]).collect_vec();
    let differs = |other: &(DateOrder, i64, Vec<i64>)| {
        other.2 != readings[0].2 && (spans_days || sequence(&other.2) != sequence(&readings[0].2))
    };
    let Some(rival) = readings.iter().find(|other| differs(other)) else { return Ok(likeliest) };
    let example =
        dates.iter().zip(rival.2.iter().zip(&readings[0].2)).rfind(|(_, (one, other))| one != other);
    let field = |order: DateOrder| crate::text::choice(&order).replace("-first", "");
    let text = format!(
        "\"{}\" could start with the {} or with the {}",
        example.map_or("", |example| example.0.0),
        field(likeliest),
        field(rival.0)
    );
    Err(Question::new(text, readings.iter().map(|reading| Answer::Dates(reading.0))))
}

/// Where no order reads all the dates, the one that reads the most lets the reader name the row that is wrong.
fn first_shown(dates: &[(&str, [Option<i64>; 3])]) -> DateOrder {
    let unread = |place: &usize| dates.iter().filter(|date| date.1[*place].is_none()).count();
    DateOrder::value_variants()[(0..3).min_by_key(unread).unwrap_or(0)]
}
