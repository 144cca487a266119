//! The lines below the cards: what is assumed, and the open question or else what to do next.

use ratatui::layout::Rect;

use super::{keys, questions::Questions};
use crate::{
    text,
    tui::{
        action::{self, Action},
        theme::Ink,
        widgets::Painter,
        workspace::Workspace,
    },
};

/// Draws from the foot of `area` upwards, and returns how many lines it took.
pub(super) fn draw(questions: &Questions, workspace: &Workspace, painter: &mut Painter, area: Rect) -> u16 {
    let (theme, mut y) = (painter.theme, usize::from(area.height));
    let line = match questions.current(workspace) {
        Some((topic, number, count)) => {
            let (question, does) = topic.words(&workspace.project().plant);
            Some((
                format!("{number} of {count}: {question}"),
                vec![(topic.action(), does), (keys::SKIP, "skip")],
            ))
        }
        None => next_step(workspace).map(|(words, hints)| (words.to_owned(), hints)),
    };
    if let Some((words, actions)) = line {
        y -= 1;
        let hints: Vec<(String, &str)> =
            actions.into_iter().map(|(action, does)| (workspace.key(action), does)).collect();
        // The keys come before the end of the question, where there is no room for both.
        let room = usize::from(area.width).saturating_sub(Painter::hints_width(&hints) + 2);
        let x = painter.text(area, (0, y), &text::clip(&words, room), theme.warning) as u16 + 2;
        painter.hints(Rect { x: area.x + x, width: area.width.saturating_sub(x), ..area }, y, &hints);
    }
    let assumptions = questions.assumptions(workspace);
    if !assumptions.is_empty() {
        y -= 1;
        let mut x = painter.text(area, (0, y), "Assumed:", theme.dim);
        for (place, (words, key)) in assumptions.iter().enumerate() {
            x = painter.text(
                area,
                (x, y),
                &format!("{} {words} (", if place > 0 { "," } else { "" }),
                Ink::PLAIN,
            );
            x = painter.text(area, (x, y), key, theme.key);
            x = painter.text(area, (x, y), ")", Ink::PLAIN);
        }
    }
    area.height - y as u16
}

fn next_step(workspace: &Workspace) -> Option<(&'static str, Vec<(Action, &'static str)>)> {
    let (grouping, cells) = (workspace.grouping(), &workspace.shown().solution.cells);
    if workspace.designing().is_busy() || grouping.result().is_none() {
        None
    } else if !grouping.problem.objective.follows_routes() && cells.before_buying().is_none()
        || workspace.project().awaits_design()
    {
        Some(("A design seeks fewer moves and a shorter lead time.", vec![(keys::DESIGN, "design cells")]))
    } else if cells.before_buying().is_some() {
        Some(("The proposal gives the gains, the costs and the risks.", vec![(action::EXPORT, "write it")]))
    } else if cells.pilots().next().is_some() {
        Some((
            "Is this the cell to propose?",
            vec![(action::EXPORT, "write the proposal"), (action::DECREASE, "try a smaller one")],
        ))
    } else {
        Some((
            "To move fewer machines, build one cell first.",
            vec![(keys::PILOT, "find the best pilot cell")],
        ))
    }
}
