//! Questions about columns, and what to ask about a table that holds no routes as it stands.

use itertools::Itertools;

use super::{
    assignment::{Assignment, Scorer},
    from_to, kinds,
    overrides::Overrides,
    priors,
    profile::{Profile, ValueType, Values},
};
use crate::files::import::{
    Answer, Question, Role, Shape,
    reading::{Column, Table, TableType},
    values::hints::Topic,
};

/// As many as have a key in the preview, with one to spare for `none`.
const MOST_ANSWERS: usize = 8;

/// Offers columns, or none, each with some of its values.
pub fn which_column(
    table: &Table,
    role: Role,
    answers: impl IntoIterator<Item = (Role, Option<usize>)>,
) -> Question {
    let text = match role {
        Role::Part => "which column names the part?".to_owned(),
        Role::Machine => "which column names the machine?".to_owned(),
        Role::Order => "which column tells a part's orders or routings apart?".to_owned(),
        Role::Operation => "which column numbers the operations?".to_owned(),
        Role::Start => "which column says when a step began?".to_owned(),
        Role::Run | Role::Setup => format!("which column gives the {} time?", role.name()),
        _ => format!("which column gives the {}?", role.name()),
    };
    offer(Question::new(text, []).with_any_column(), table, answers)
}

pub fn offer(
    question: Question,
    table: &Table,
    answers: impl IntoIterator<Item = (Role, Option<usize>)>,
) -> Question {
    answers.into_iter().unique().take(MOST_ANSWERS).fold(question, |question, (role, column)| match column {
        Some(column) => {
            question.or_showing(Answer::Column(role, table.pointer(column)), table.examples(column))
        }
        None => question.or(Answer::no_column(role)),
    })
}

/// The columns that could have a role, by their headers and types alone.
pub fn likeliest(table: &Table, profile: &Profile, role: Role) -> Vec<usize> {
    let is_open = |values: &&Values| {
        let is_key =
            |role| matches!(role, Role::Part | Role::Machine | Role::Operation | Role::Quantity | Role::Link);
        values.value_type != ValueType::Empty
            && !priors::is_beyond_header(table, values)
            && !table.role_of(values.index).is_some_and(is_key)
            && !matches!(values.value_type, ValueType::Date | ValueType::Clock | ValueType::Timestamp)
    };
    let score = |values: &Values| match role {
        Role::Part | Role::Machine => {
            let repeats = values.count() < values.filled().holds;
            priors::prior(table, role, values).unwrap_or(-9.0) + if repeats { 0.5 } else { 0.0 }
        }
        _ => f64::from(2 * u8::from(values.is_numeric()) + u8::from(values.hints.has(Topic::Quantity))),
    };
    let columns = profile.columns.iter().filter(is_open).sorted_by(|a, b| score(b).total_cmp(&score(a)));
    columns.map(|values| values.index).collect()
}

/// Adds the columns that could have a role to a question's answers.
pub fn with_candidates(question: Question, table: &Table, role: Role) -> Question {
    let (profile, overrides) = (Profile::of(table), Overrides::default());
    let open = likeliest(table, &profile, role);
    // Even where no assignment is good enough to be taken, the best are the likeliest.
    let is_key = matches!(role, Role::Part | Role::Machine);
    let scorer = Scorer::new(table, &profile, &overrides);
    let (ranked, is_log) = (if is_key { scorer.ranked() } else { Vec::new() }, scorer.is_timed);
    // The score makes no difference between few trips and a fair number.
    let has_trips = |it: &&Assignment| is_log && it.could_be_shop() && it.travelling.at_least(0.25);
    let best = ranked.iter().sorted_by_key(|assignment| !has_trips(assignment));
    let best = best.filter_map(|assignment| assignment.index(role)).filter(|index| open.contains(index));
    offer(
        question.with_any_column(),
        table,
        best.chain(open.iter().copied()).map(|column| (role, Some(column))),
    )
}

/// A route card names its part only in its title or on its sheet's tab.
pub fn or_one_part(question: Question, table: &Table) -> Question {
    if table.column(Role::Part).is_some_and(Column::is_named) {
        return question;
    }
    question.or(Answer::one_part())
}

/// Refuses a table whose steps are objects in JSON, which no divider cuts rightly.
pub fn refuse_json(table: &Table, columns: impl Fn(usize) -> bool) -> Option<Question> {
    let is_json = |text: &str| {
        let inner = text.trim_start_matches(['"', '[', ' ']);
        inner.starts_with('{') && (inner.contains("\":") || inner.contains("':"))
    };
    let mut entries = table.body().take(60).flat_map(|row| row.entries().take(100));
    let column = entries.find(|entry| columns(entry.column) && is_json(entry.text))?.column;
    let cure = "export a row for each step, or each route as Saw > Lathe";
    Some(Question::new(format!("{} holds steps written as JSON; {cure}", table.label(column)), []))
}

/// Says what a table is, since it holds no routes, and asks for what would make it some.
pub fn without_routes(table: &Table) -> Question {
    let kind = table.kind.describe();
    let has_parts = table.has(Role::Part) || table.has(Role::Order);
    let lacking = if has_parts && !table.has(Role::Machine) { Role::Machine } else { Role::Part };
    let asking = |text: String| with_candidates(Question::new(text, []), table, lacking);
    let as_shape = |shape: Shape| Answer::Shape(shape);
    match table.kind {
        _ if let Some(refusal) = refuse_json(table, |_| true) => refusal,
        TableType::Machines => Question::new(format!("this is {kind}, with no routes"), [])
            .with_hint("give it beside the routes with --machines"),
        TableType::Demand => asking(format!("this is {kind}, with no routes"))
            .with_hint("give it beside the routes with --demand"),
        TableType::Amounts => {
            let shapes = match table.has(Role::Step) {
                true if kinds::steps_may_be_machines(table) => &[Shape::Marks, Shape::Wide][..],
                true => &[Shape::Wide, Shape::Marks],
                false if from_to::is_square(table) => &[Shape::FromTo, Shape::Marks],
                false => &[Shape::Marks, Shape::Matrix, Shape::Wide],
            };
            let text = format!(
                "this looks like {kind}, not like routes, which name a machine or number an operation in each cell"
            );
            Question::new(text, shapes.iter().copied().map(as_shape))
        }
        TableType::Resources => asking(format!(
            "this is {kind}, and nothing says which part each operation is a step of; export one table with the part, the operation's number and the machine"
        ))
        .or(Answer::one_part()),
        _ if table.body().next().is_none() => Question::new("there are no data rows below the header", []),
        _ if table.header.is_none() => {
            let text = format!(
                "there is no header, and the content does not tell which column is the {}",
                lacking.name()
            );
            let mut shapes = [as_shape(Shape::Wide), Answer::bare_routes(), as_shape(Shape::Matrix)];
            let profile = Profile::of(table);
            let Some((first, others)) = profile.columns.split_first() else { return asking(text) };
            // Numbers that the other columns have too are rather machines than parts.
            if first.numbers().take(20).any(|own| others.iter().any(|other| other.numbers().contains(&own))) {
                shapes.swap(0, 1);
            }
            match others.iter().all(|values| values.value_type == ValueType::Whole) && others.len() > 1 {
                true => with_candidates(Question::new(text, shapes), table, lacking),
                false => shapes.into_iter().fold(asking(text), Question::or),
            }
        }
        _ if table.has(Role::Machine) && table.has(Role::Start) => {
            asking("no column is known to name the part or order".to_owned())
        }
        _ if may_be_log(table) => asking(format!(
            "this may be a log of bookings; which column names the {}?",
            if lacking == Role::Part { "part or order" } else { "machine" }
        )),
        _ => or_one_part(asking(format!(
            "this table seems to hold no routes: no {} column is known, and few parts, if any, go from machine to machine. \
             Export a row for each step of a part, with its machine, or say which column is what",
            lacking.name()
        ))
        .or(as_shape(Shape::Wide)), table),
    }
}

/// A log of a few weeks shows most orders at one machine only, which is too little to take it unasked.
fn may_be_log(table: &Table) -> bool {
    let (profile, overrides) = (Profile::of(table), Overrides::default());
    let scorer = Scorer::new(table, &profile, &overrides);
    scorer.is_timed && scorer.ranked().iter().any(Assignment::could_be_shop)
}
