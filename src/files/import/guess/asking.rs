//! What to ask about a table that holds no routes as it stands.

use itertools::Itertools;

use super::sample::Sample;
use crate::{
    files::import::{
        Answer, Question, Role, Shape,
        reading::{Table, TableType},
    },
    text,
};

/// The columns that could have a role, the likeliest first: names before numbers, and for machines those that repeat.
pub fn candidates(table: &Table, role: Role) -> Vec<Answer> {
    let sample = Sample::of(table);
    let is_open = |&column: &usize| {
        table.role_of(column).is_none_or(|role| {
            !matches!(
                role,
                Role::Part | Role::Machine | Role::Operation | Role::Quantity | Role::Order | Role::Link
            )
        })
    };
    let unlikeliness = |&column: &usize| {
        let is_measured = sample.has_fractions(column) || sample.has_moments(column, |_| true);
        let is_name = !matches!(role, Role::Quantity | Role::Cost | Role::Count);
        (
            is_measured,
            table.role_of(column).is_some(),
            sample.is_numeric(column) == is_name,
            !sample.has_repeats(column),
        )
    };
    let columns = sample.columns().into_iter().take(40).filter(is_open).sorted_by_key(unlikeliness);
    columns.take(8).map(|column| Answer::Column(role, table.pointer(column))).collect()
}

/// Says what a table is, since it holds no routes, and asks for what would make it some.
pub fn without_routes(table: &Table) -> Question {
    let kind = table.kind.describe();
    let has_parts = table.has(Role::Part) || table.has(Role::Order) || table.header.is_none();
    let lacking = if has_parts && !table.has(Role::Machine) { Role::Machine } else { Role::Part };
    let answers = candidates(table, lacking);
    match table.kind {
        TableType::Machines => Question::new(format!("this is {kind}, with no routes"), [])
            .with_hint("give it beside the routes with --machines"),
        TableType::Demand => Question::new(format!("this is {kind}, with no routes"), answers)
            .with_hint("give it beside the routes with --demand"),
        TableType::Amounts => {
            let shapes = if table.has(Role::Step) {
                &[Shape::Wide][..]
            } else {
                &[Shape::Marks, Shape::Matrix, Shape::Wide]
            };
            let text = format!(
                "this looks like {kind}, not like routes, which name a machine or number an operation in each cell"
            );
            Question::new(text, shapes.iter().copied().map(Answer::Shape))
        }
        TableType::Resources => Question::new(
            format!(
                "this is {kind}, and nothing says which part each operation is a step of; export one table with the part, the operation's number and the machine"
            ),
            answers,
        ),
        _ if table.body().next().is_none() => Question::new("there are no data rows below the header", []),
        _ if table.header.is_none() => {
            let text = format!(
                "there is no header, and the content does not tell which column is the {}",
                lacking.name()
            );
            Question::new(text, answers).or(Answer::Shape(Shape::Wide)).or(Answer::Shape(Shape::Matrix))
        }
        _ => {
            let headers = text::some_of(table.header().entries().map(|entry| text::clip(entry.text, 30)), 8);
            Question::new(
                format!("this is no matrix, and no {} column is known among {headers}", lacking.name()),
                answers,
            )
        }
    }
}
