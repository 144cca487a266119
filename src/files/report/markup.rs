//! The pieces of HTML and SVG that pages and pictures are made of. All text passes through [`escape`].

use itertools::Itertools;

use super::{CELL_COLOURS, INK, Sheet, Value};
use crate::{model::CellId, text};

/// Longer tables belong in the workbook.
const MOST_ROWS: usize = 500;

/// Text that stays text, also inside an attribute.
pub(super) fn escape(text: &str) -> String {
    quick_xml::escape::escape(text::inert(text)).into_owned()
}

/// A quantity for someone who reads it once: whole from 10 on, and with its thousands marked.
pub(super) fn figure(value: f64) -> String {
    if value.abs() < 10.0 {
        return text::amount(value);
    }
    let digits = format!("{:.0}", value.abs()).chars().collect_vec();
    let grouped = digits.rchunks(3).rev().map(String::from_iter).join(",");
    if value < 0.0 { format!("-{grouped}") } else { grouped }
}

pub(super) fn colour(cell: CellId) -> String {
    format!("#{:06x}", CELL_COLOURS[cell.index() % CELL_COLOURS.len()])
}

pub(super) fn svg(title: &str, (width, height): (usize, usize), body: &[String]) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" fill="#{INK:06x}">
<title>{}</title><rect width="{width}" height="{height}" fill="#fff"/>
{}
</svg>
"##,
        escape(title),
        body.join("\n")
    )
}

pub(super) fn label(x: f64, y: f64, anchor: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(words))
}

/// Labels that stay legible on top of lines.
pub(super) fn haloed(labels: &[String]) -> String {
    format!(
        r##"<g font-weight="bold" stroke="#fff" stroke-width="4" paint-order="stroke">{}</g>"##,
        labels.concat()
    )
}

pub(super) fn section(title: &str, body: &str) -> String {
    format!("<section><h2>{}</h2>\n{body}</section>\n", escape(title))
}

pub(super) fn page(class: &str, title: &str, body: &[String]) -> String {
    format!("<article class={class}><h1>{}</h1>\n{}</article>\n", escape(title), body.concat())
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("<ul>{}</ul>", items.into_iter().map(|words| format!("<li>{}", escape(&words))).join("\n"))
}

pub(super) fn remark(words: &str) -> String {
    format!("<p class=remark>{}</p>", escape(words))
}

pub(super) fn definitions(class: &str, facts: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let items = facts
        .into_iter()
        .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{}</dd></div>", escape(&value)));
    format!("<dl class={class}>{}</dl>", items.format("\n"))
}

pub(super) fn table(sheet: &Sheet) -> String {
    short_table(sheet, MOST_ROWS)
}

/// A column that is empty throughout is left out.
pub(super) fn short_table(sheet: &Sheet, most_rows: usize) -> String {
    let rows = &sheet.rows[..sheet.rows.len().min(most_rows)];
    if rows.is_empty() {
        return remark("None.");
    }
    let is_used =
        |&column: &usize| rows.iter().any(|row| row.get(column).is_some_and(|value| *value != "".into()));
    let classed = |column| (column, if sheet.is_numeric(column) { " class=n" } else { "" });
    let columns = (0..sheet.header.len()).filter(is_used).map(classed).collect_vec();
    let row = |tag: &str, field: &dyn Fn(usize) -> String| {
        let fields =
            columns.iter().map(|&(column, class)| format!("<{tag}{class}>{}</{tag}>", field(column)));
        format!("<tr>{}</tr>\n", fields.format(""))
    };
    let header = row("th", &|column| escape(&sheet.header[column]));
    let body =
        rows.iter().map(|values| row("td", &|column| values.get(column).map(shown).unwrap_or_default()));
    let more = Some(sheet.rows.len() - rows.len()).filter(|&more| more > 0);
    let more = more.map(|more| remark(&format!("The workbook (.xlsx) has {} more.", figure(more as f64))));
    format!("<table><thead>{header}</thead>\n{}</table>{}", body.format(""), more.unwrap_or_default())
}

fn shown(value: &Value) -> String {
    match *value {
        Value::Text(ref text) => escape(text),
        Value::Status(status) => status.words().to_owned(),
        Value::Count(count) if count.abs() < 10.0 => text::whole(count),
        Value::Number(number) | Value::Count(number) => figure(number),
        Value::Ratio(ratio) => text::percent(ratio),
        Value::Load(ratio, is_over) => {
            let (class, word) = if is_over { ("over", "overloaded ") } else { ("within", "") };
            let percent = 100.0 * ratio;
            let bar = format!("<i style=\"width:{:.0}%\"></i>", percent.min(100.0));
            format!("<span class={class}>{word}{percent:.0}% <span class=bar>{bar}</span></span>")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_grouped_in_thousands() {
        assert_eq!(
            [0.5, 99.0, 505.6, 29_411.0, -1_234_567.0].map(figure),
            ["0.5", "99", "506", "29,411", "-1,234,567"]
        );
    }
}
