//! Turns a frame into the bytes that change the last one into it.
//!
//! crossterm sends even named colours as 256-colour codes (its issue 844), so the codes are written here.

use std::{borrow::Cow, fmt::Write};

use ratatui::{
    buffer::{Buffer, Cell, CellWidth},
    style::{Color, Modifier},
};

use crate::config::GlyphSet;

/// ratatui gives the voicing marks of half-width katakana two columns, and terminals one. So a frame holds
/// a noncharacter in the place of each.
const STAND_INS: [(&str, &str); 2] = [("\u{ff9e}", "\u{fdd0}"), ("\u{ff9f}", "\u{fdd1}")];

/// The text as a frame must hold it.
pub(in crate::tui) fn framed(text: &str) -> Cow<'_, str> {
    STAND_INS.iter().fold(text.into(), |text, (mark, stand_in)| {
        if text.contains(mark) { text.replace(mark, stand_in).into() } else { text }
    })
}

#[derive(Debug)]
pub(in crate::tui) struct Screen {
    /// 0, 8 or 16.
    colours: u8,
    pub glyphs: GlyphSet,
    shown: Option<Buffer>,
}

impl Screen {
    /// What the terminal can do is read from the environment `variable`s.
    pub fn new(glyphs: GlyphSet, variable: impl Fn(&str) -> Option<String>) -> Self {
        let set =
            |name: &str| variable(name).filter(|value| !value.is_empty()).map(|value| value.to_lowercase());
        let term = set("TERM").unwrap_or_default();
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set);
        let is_ancient = term == "dumb" || (term.starts_with("vt") && !term.starts_with("vte"));
        let has_none =
            set("NO_COLOR").is_some() || is_ancient || term.ends_with("-mono") || term.ends_with("-m");
        let has_bright =
            set("COLORTERM").is_some() || term.contains("256") || term.contains("16") || cfg!(windows);
        let colours = if has_none { 0 } else { 8 << u8::from(has_bright) };
        let is_utf8 = locale.map_or(cfg!(windows), |locale| locale.replace('-', "").contains("utf8"));
        let glyphs = match glyphs {
            GlyphSet::Auto if is_utf8 && !is_ancient => GlyphSet::Blocks,
            GlyphSet::Auto => GlyphSet::Ascii,
            chosen => chosen,
        };
        Self { colours, glyphs, shown: None }
    }

    /// Makes the next frame a whole one.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn update(&mut self, frame: Buffer) -> String {
        let mut out = String::new();
        let shown = self.shown.take().filter(|shown| shown.area == frame.area).unwrap_or_else(|| {
            out.push_str("\x1b[0m\x1b[2J");
            Buffer::empty(frame.area)
        });
        let (mut at, mut pen) = (None, None);
        for (x, y, cell) in shown.diff_iter(&frame) {
            let width = usize::from(cell.cell_width());
            if at != Some((usize::from(x), y)) {
                write!(out, "\x1b[{};{}H", y + 1, x + 1).ok();
            }
            let look = Some((cell.fg, cell.bg, cell.modifier));
            if std::mem::replace(&mut pen, look) != look {
                self.set_pen(cell, &mut out);
            }
            match cell.symbol() {
                symbol if self.glyphs == GlyphSet::Ascii && !symbol.is_ascii() => {
                    out.push_str(&ascii(symbol).repeat(width))
                }
                symbol => {
                    out.push_str(STAND_INS.iter().find(|pair| pair.1 == symbol).map_or(symbol, |pair| pair.0))
                }
            }
            at = Some((usize::from(x) + width, y));
        }
        self.shown = Some(frame);
        out
    }

    fn set_pen(&self, cell: &Cell, out: &mut String) {
        out.push_str("\x1b[0");
        let codes = [
            (Modifier::BOLD, ";1"),
            (Modifier::DIM, ";2"),
            (Modifier::UNDERLINED, ";4"),
            (Modifier::REVERSED, ";7"),
        ];
        out.extend(codes.iter().filter(|code| cell.modifier.contains(code.0)).map(|code| code.1));
        for (colour, base) in [(cell.fg, 30), (cell.bg, 40)] {
            if let (Color::Indexed(index), 1..) = (colour, self.colours) {
                write!(out, ";{}", base + index % 8 + if index % self.colours >= 8 { 60 } else { 0 }).ok();
            }
        }
        out.push('m');
    }
}

fn ascii(symbol: &str) -> &'static str {
    match symbol {
        "─" => "-",
        "═" => "=",
        "│" | "║" => "|",
        "┌" | "┐" | "└" | "┘" | "┼" | "╔" | "╗" | "╚" | "╝" | "▒" => "+",
        "■" | "█" => "#",
        "▓" => "*",
        "░" => ":",
        "·" => ".",
        _ => "?",
    }
}

#[cfg(test)]
mod tests {
    use ratatui::style::Style;

    use super::*;

    fn sent(environment: &[(&str, &str)]) -> String {
        let variable =
            |name: &str| environment.iter().find(|pair| pair.0 == name).map(|pair| pair.1.to_owned());
        let mut frame = Buffer::with_lines(["■연"]);
        frame.set_style(frame.area, Style::new().fg(Color::Indexed(9)));
        Screen::new(GlyphSet::Auto, variable).update(frame).replace("\x1b[0m\x1b[2J\x1b[1;1H", "")
    }

    #[test]
    fn a_voicing_mark_takes_a_column_of_its_own() {
        let mut screen = Screen::new(GlyphSet::Blocks, |_| None);
        let mut frame = Buffer::empty(ratatui::layout::Rect::new(0, 0, 4, 1));
        frame.set_string(0, 0, framed("ｶﾞ x"), Style::new());
        assert!(screen.update(frame).ends_with("ｶﾞ\x1b[1;4Hx"));
    }

    #[test]
    fn each_terminal_gets_what_it_can_show() {
        assert_eq!(sent(&[("TERM", "xterm-256color"), ("LANG", "ko_KR.UTF-8")]), "\x1b[0;91m■연");
        assert_eq!(sent(&[("TERM", "linux"), ("LC_ALL", "C"), ("LANG", "C.UTF-8")]), "\x1b[0;31m#??");
        assert_eq!(sent(&[("TERM", "xterm"), ("NO_COLOR", "1"), ("LANG", "C.utf8")]), "\x1b[0m■연");
        assert_eq!(sent(&[("TERM", "vt220"), ("LANG", "C.UTF-8")]), "\x1b[0m#??");
    }
}
