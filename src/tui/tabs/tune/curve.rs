//! A run's curve, in the form that suits its method.

use itertools::Itertools;
use ratatui::layout::Rect;

use crate::{
    methods::{Plot, Point},
    model::Problem,
    text,
    tui::{
        jobs::{Grouping, Replay, Trace},
        theme::{Ink, Theme},
        widgets::{Chart, Painter, Series, Stroke},
    },
};

pub(super) fn draw(grouping: &Grouping, painter: &mut Painter, area: Rect) {
    let (recipe, trace, previous) = grouping.curve();
    let (info, theme, objective) = (recipe.info(), painter.theme, grouping.problem.objective);
    if trace.steps() == 0 && grouping.is_stored() {
        let inside = painter.pane(area, "No method has run", false);
        painter.paragraph(
            inside,
            0,
            "These cells come from a design, a file or your own changes. Changing a setting forms new ones.",
            theme.dim,
        );
        return;
    }
    let plot = recipe.method.plot(&recipe.params);
    let scale = if plot == Plot::Logarithmic { ", log" } else { "" };
    let inside = painter.pane(
        area,
        &format!("{}: {}{scale}", info.name, info.curve.unwrap_or(objective.name())),
        false,
    );
    let step = grouping.replay().and_then(Replay::step);
    let last = trace
        .steps()
        .max(previous.filter(|_| matches!(plot, Plot::Line | Plot::Logarithmic)).map_or(0, Trace::steps));
    let axis = step.map_or(info.step.to_owned(), |step| format!("{} {step}", info.step));
    let mut chart = Chart {
        series: Vec::new(),
        marker: step.map(|step| step as f64),
        show_y: &text::compact,
        x_labels: ["1".to_owned(), axis, last.to_string()],
    };
    let show_objective = |value: f64| objective.show(value);
    match plot {
        _ if !recipe.is_published() => {
            chart.show_y = &show_objective;
            show_progress(&mut chart, &grouping.problem, trace, theme);
        }
        Plot::Line => chart.series = lines(trace, previous, theme, |value| value),
        Plot::Logarithmic => {
            chart.series = lines(trace, previous, theme, |value| value.max(1e-6).log10());
            chart.show_y =
                &|power| text::amount(format!("{:.1e}", 10f64.powf(power)).parse().unwrap_or_default());
        }
        Plot::Matches { threshold, name } => chart.series = matches(trace, threshold, name, theme),
    }
    chart.draw(painter, inside);
}

fn points(trace: &Trace, scale: fn(f64) -> f64) -> Vec<(f64, f64)> {
    trace.points.iter().map(|(step, point)| (*step as f64, scale(point.value))).collect()
}

fn lines(trace: &Trace, previous: Option<&Trace>, theme: &Theme, scale: fn(f64) -> f64) -> Vec<Series> {
    let earlier = previous.map(|previous| points(previous, scale)).unwrap_or_default();
    let name = if earlier.is_empty() { "" } else { "now" };
    vec![
        Series { name: "before", points: earlier, ink: theme.dim, glyph: Some('·'), ..Series::default() },
        Series { name, points: points(trace, scale), ink: theme.curve, ..Series::default() },
    ]
}

/// A dot for each item, against the line that it must pass to join a group.
fn matches(trace: &Trace, threshold: f64, name: &'static str, theme: &Theme) -> Vec<Series> {
    let dots = |name, points, ink: Ink, glyph| Series {
        name,
        points,
        ink,
        glyph: Some(glyph),
        stroke: Stroke::Dotted,
    };
    let across = vec![(1.0, threshold), (trace.steps().max(1) as f64, threshold)];
    vec![
        // Keeps the scale from 0 to 1, so that the line is seen to move.
        dots("", vec![(1.0, 0.0), (1.0, 1.0)], Ink::PLAIN, ' '),
        Series { name, points: across, ink: theme.bound, glyph: Some('-'), ..Series::default() },
        dots("joins", points(trace, |value| value), theme.curve, 'o'),
        dots(
            "new",
            trace.foundings.iter().map(|&(step, value)| (step as f64, value)).collect(),
            theme.title,
            '+',
        ),
    ]
}

/// The search climbing and the bound closing on it. Most rounds change neither visibly, and are left out.
fn show_progress(chart: &mut Chart, problem: &Problem, trace: &Trace, theme: &Theme) {
    let Some((_, first)) = trace.points.first() else { return };
    // The efficacy of the whole plant as one cell is its density.
    let ungrouped = (!problem.objective.follows_routes())
        .then(|| (0, Point { value: problem.matrix.density(), bound: first.bound.map(|_| 1.0) }));
    let all = ungrouped.into_iter().chain(trace.points.iter().copied()).collect_vec();
    let values = all.iter().flat_map(|(_, point)| point.bound.into_iter().chain([point.value]));
    let visible = values.minmax().into_option().map_or(0.0, |(low, high)| (high - low) / 50.0);
    let is_near = |a: Point, b: Point| {
        (a.value - b.value).abs() + (a.bound.unwrap_or(0.0) - b.bound.unwrap_or(0.0)).abs() <= visible
    };
    let mut gains = all.iter().copied().dedup_by(|a, b| is_near(a.1, b.1)).collect_vec();
    gains.extend(
        all.last().filter(|last| gains.len() == 1 || gains.last().is_some_and(|kept| kept.1 != last.1)),
    );
    let along = |value: fn(&Point) -> Option<f64>| {
        gains.iter().enumerate().filter_map(|(x, gain)| Some((x as f64, value(&gain.1)?))).collect()
    };
    chart.series = vec![
        Series {
            name: "at best",
            points: along(|point| point.bound),
            ink: theme.bound,
            glyph: Some('-'),
            ..Series::default()
        },
        Series {
            name: "found",
            points: along(|point| Some(point.value)),
            ink: theme.curve,
            ..Series::default()
        },
    ];
    let [first, name, last] = &mut chart.x_labels;
    if chart.marker.is_none() {
        "as the search went on".clone_into(name);
    }
    *first = "start".to_owned();
    *last = "end".to_owned();
    chart.marker =
        chart.marker.map(|step| gains.partition_point(|gain| gain.0 as f64 <= step).saturating_sub(1) as f64);
}
