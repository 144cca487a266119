//! The README's picture and the tutorial's steps, against the program.

use std::{fmt::Write, fs};

use ratatui::style::{Color, Modifier};

use super::*;

/// What stands between each pair of these marks.
fn marked(text: &str, mark: char) -> impl Iterator<Item = &str> {
    text.split(mark).skip(1).step_by(2)
}

#[test]
fn each_step_of_the_tutorial_shows_what_it_says() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bookings.csv"), include_str!("../../../docs/bookings.csv")).unwrap();
    let mut bench = Bench::open("gear-shop");
    for step in include_str!("../../../docs/tutorial.md").lines().filter(|line| line.starts_with("| `")) {
        let [_, input, _, seen, _] = step.split('|').collect_vec()[..] else { panic!("{step}") };
        for (index, piece) in input.split('*').enumerate() {
            if index % 2 == 0 {
                marked(piece, '`').for_each(|key| _ = bench.press(key));
            } else {
                let typed = if piece.contains('.') { folder.path().join(piece) } else { piece.into() };
                bench.send(Event::Paste(typed.display().to_string()));
            }
        }
        bench.shows(&marked(seen, '`').collect_vec());
        if input.contains("*30k*") {
            is_the_readme_picture(&bench.buffer(80, 24));
        }
    }
    assert!(fs::read_to_string(folder.path().join("bookings.html")).unwrap().contains("Pilot 1"));
}

/// `CELLFORM_REDRAW=1 cargo test tutorial` writes it again.
fn is_the_readme_picture(screen: &Buffer) {
    let picture = svg(screen);
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/cells.svg");
    if std::env::var_os("CELLFORM_REDRAW").is_some() {
        fs::write(path, &picture).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == picture, "docs/cells.svg is out of date");
}

/// Each character is placed by itself, so that the columns hold in any font.
fn svg(screen: &Buffer) -> String {
    let (width, height) = (9 * screen.area.width + 20, 18 * screen.area.height + 20);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' font-size='15' \
         font-family='DejaVu Sans Mono, Menlo, Consolas, monospace'>\n\
         <rect width='100%' height='100%' rx='8' fill='#14181f'/>\n"
    );
    for y in 0..screen.area.height {
        let cells = (0..screen.area.width).map(|x| (10 + 9 * x, &screen[(x, y)]));
        for ((colour, style), run) in &cells.chunk_by(|(_, cell)| (cell.fg, cell.modifier)) {
            let run = run.collect_vec();
            let mut fill = match colour {
                Color::Indexed(1) => "#f47067",
                Color::Indexed(2) => "#6bc46d",
                Color::Indexed(3) => "#daaa3f",
                Color::Indexed(12) => "#6cb6ff",
                Color::Indexed(5) => "#dc8cf0",
                Color::Indexed(6) => "#56d4dd",
                _ if style.contains(Modifier::DIM) => "#768390",
                _ => "#dde3ea",
            };
            if style.contains(Modifier::REVERSED) {
                let (x, top, wide) = (run[0].0, 10 + 18 * y, 9 * run.len());
                writeln!(svg, "<rect x='{x}' y='{top}' width='{wide}' height='18' fill='{fill}'/>").unwrap();
                fill = "#14181f";
            }
            let inked = run.iter().filter(|(_, cell)| cell.symbol() != " ");
            let text = inked
                .clone()
                .map(|(_, cell)| cell.symbol())
                .join("")
                .replace('&', "&amp;")
                .replace('<', "&lt;");
            let (places, base) = (inked.map(|(x, _)| x).join(" "), 24 + 18 * y);
            let weight = if style.contains(Modifier::BOLD) { " font-weight='bold'" } else { "" };
            if !text.is_empty() {
                writeln!(svg, "<text x='{places}' y='{base}' fill='{fill}'{weight}>{text}</text>").unwrap();
            }
        }
    }
    svg + "</svg>\n"
}
