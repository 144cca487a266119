//! Styles by what they are for, from the built-in themes or the user's.

use std::path::Path;

use itertools::Itertools;
use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

use crate::{
    error::{Error, Result, bad_input},
    files, text,
};

const BUILT_IN: [(&str, &str); 4] = [
    ("default", include_str!("../../themes/default.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("high-contrast", include_str!("../../themes/high-contrast.toml")),
    ("monochrome", include_str!("../../themes/monochrome.toml")),
];

const COLOURS: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Theme {
    #[serde(skip)]
    pub name: String,
    pub text: Ink,
    pub dim: Ink,
    pub border: Ink,
    pub focus: Ink,
    pub title: Ink,
    pub key: Ink,
    pub selected: Ink,
    pub good: Ink,
    pub bad: Ink,
    pub warning: Ink,
    pub exceptional: Ink,
    pub curve: Ink,
    pub bound: Ink,
    cells: Vec<Ink>,
}

/// A style whose colours are among the 16 that every colour terminal has, as `Color::Indexed`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Ink(pub Style);

impl Ink {
    /// Whatever lies beneath.
    pub const PLAIN: Self = Self(Style::new());

    /// With the other's colour as its background.
    pub fn on(self, other: Self) -> Self {
        Self(Style { bg: other.0.fg.or(self.0.bg), ..self.0 })
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0.patch(other.0))
    }
}

impl TryFrom<String> for Ink {
    type Error = String;

    fn try_from(words: String) -> Result<Self, String> {
        let colour = |word: &str| {
            let (base, offset) = word.strip_prefix("bright-").map_or((word, 0), |base| (base, 8));
            let index = COLOURS
                .iter()
                .position(|&known| known == base)
                .ok_or_else(|| text::unknown("colour", word, COLOURS))?;
            Ok::<_, String>(Color::Indexed(index as u8 + offset))
        };
        let mut style = Style::new();
        let mut words = words.split_whitespace();
        while let Some(word) = words.next() {
            style = match word {
                "bold" => style.add_modifier(Modifier::BOLD),
                "dim" => style.add_modifier(Modifier::DIM),
                "underline" => style.add_modifier(Modifier::UNDERLINED),
                "reverse" => style.add_modifier(Modifier::REVERSED),
                "on" => style.bg(colour(words.next().unwrap_or_default())?),
                _ => style.fg(colour(word)?),
            };
        }
        Ok(Self(style))
    }
}

impl Theme {
    /// A theme patches the default one. The user's `folder` is looked in first.
    pub fn load(name: &str, folder: Option<&Path>) -> Result<Self> {
        let own = folder.map(|folder| folder.join(format!("{name}.toml"))).filter(|path| path.is_file());
        let read = |text: &str| {
            let mut table: toml::Table = files::parse_toml(BUILT_IN[0].1)?;
            table.extend(files::parse_toml::<toml::Table>(text)?);
            let theme: Self = table.try_into().map_err(|cause| bad_input!("{}", cause.to_string().trim()))?;
            Ok(Self { name: name.to_owned(), ..theme })
        };
        match (own, BUILT_IN.iter().find(|theme| theme.0 == name)) {
            (Some(path), _) => {
                let theme = files::decode(&files::read_bytes(&path)?, None).and_then(|(text, _)| read(&text));
                theme.map_err(|error| error.at(path.display()))
            }
            (None, Some((_, text))) => read(text),
            (None, None) => Err(Error::Input(text::unknown(
                "theme",
                name,
                Self::names(folder).iter().map(String::as_str),
            ))),
        }
    }

    pub fn names(folder: Option<&Path>) -> Vec<String> {
        let files = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let own = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
            .sorted();
        BUILT_IN.iter().map(|theme| theme.0.to_owned()).chain(own).unique().collect()
    }

    /// This ink alone, without the style of what it is written over.
    pub fn afresh(&self, ink: Ink) -> Ink {
        Ink(Style::reset()).and(self.text).and(ink)
    }

    pub fn cell(&self, index: usize) -> Ink {
        self.cells.get(index % self.cells.len().max(1)).copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_colour_has_one_meaning_and_neighbouring_cells_differ() {
        for name in ["default", "light", "high-contrast"] {
            let theme = Theme::load(name, None).unwrap();
            let meanings = [
                vec![theme.focus, theme.key],
                vec![theme.good],
                vec![theme.bad, theme.exceptional],
                vec![theme.warning],
                vec![theme.bound],
                [&theme.cells[..], &[theme.curve]].concat(),
            ];
            let hue = |ink: &Ink| match ink.0.fg {
                Some(Color::Indexed(index)) if (1..7).contains(&(index % 8)) => Some(index % 8),
                _ => None,
            };
            assert!(
                meanings.iter().flat_map(|inks| inks.iter().filter_map(hue).unique()).all_unique(),
                "{name}"
            );
            assert!((0..6).all(|cell| theme.cell(cell) != theme.cell(cell + 1)));
        }
    }

    #[test]
    fn a_users_theme_patches_the_default_and_its_mistakes_are_named() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("mine.toml"), "good = 'bright-blue on black'").unwrap();
        let themes = Theme::names(Some(folder.path()))
            .iter()
            .map(|name| Theme::load(name, Some(folder.path())).unwrap())
            .collect_vec();
        assert_eq!((themes[4].good.0.fg, themes[4].bad), (Some(Color::Indexed(12)), themes[0].bad));
        std::fs::write(folder.path().join("mine.toml"), "good = 'gren'").unwrap();
        assert!(
            Theme::load("mine", Some(folder.path()))
                .unwrap_err()
                .to_string()
                .contains("did you mean \"green\"")
        );
    }
}
