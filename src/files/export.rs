//! The formats that can be written, and the problem itself in each that can hold one.

use std::path::Path;

use super::{
    Report, literature, plant_sheets, project_text,
    report::{Sheet, workbook},
    write_atomically,
};
use crate::{
    error::{Result, bad_input, refuse},
    project::Project,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Xlsx,
    Svg,
    Csv,
    Tsv,
    Sol,
    Toml,
    Txt,
    /// The proposal's first page alone.
    Page,
}

/// A file's content, and what had to be done to make it fit its format.
#[derive(Debug)]
pub(crate) struct Export {
    pub bytes: Vec<u8>,
    pub notes: Vec<String>,
}

impl From<String> for Export {
    fn from(text: String) -> Self {
        Self { bytes: text.into_bytes(), notes: Vec::new() }
    }
}

impl Export {
    /// Returns the notes.
    pub fn save(self, path: &Path) -> Result<Vec<String>> {
        write_atomically(path, &self.bytes).map(|()| self.notes)
    }
}

impl Format {
    const ALL: [Self; 8] =
        [Self::Html, Self::Xlsx, Self::Svg, Self::Csv, Self::Tsv, Self::Sol, Self::Toml, Self::Txt];

    pub fn extension(self) -> &'static str {
        ["html", "xlsx", "svg", "csv", "tsv", "sol", "toml", "txt", "page.html"][self as usize]
    }

    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if path.to_string_lossy().to_lowercase().ends_with(&format!(".{}", Self::Page.extension())) {
            return Ok(Self::Page);
        }
        let known = Self::ALL.into_iter().find(|format| format.extension() == extension);
        known.ok_or_else(|| {
            bad_input!(
                "cannot write {}: end its name in .{}",
                path.display(),
                Self::ALL.map(Self::extension).join(", .")
            )
        })
    }

    pub fn shows_plan(self) -> bool {
        matches!(self, Self::Html | Self::Page | Self::Xlsx)
    }

    pub fn holds_problem(self) -> bool {
        !matches!(self, Self::Html | Self::Page | Self::Svg | Self::Sol)
    }

    /// The problem, to be read again.
    pub fn write_problem(self, project: &Project) -> Result<Export> {
        let plant = &project.plant;
        match self {
            Self::Toml => project_text(project).map(Export::from),
            Self::Txt => Ok(literature::write(plant).into()),
            Self::Csv | Self::Tsv => Ok(self.delimited(&plant_sheets::one_sheet(plant))),
            Self::Xlsx => workbook(None, plant_sheets::sheets(plant)),
            Self::Html | Self::Page | Self::Svg | Self::Sol => {
                refuse!(".{} holds a result, not a problem", self.extension())
            }
        }
    }

    /// What `write_problem` leaves out.
    pub fn losses(self, project: &Project) -> Vec<&'static str> {
        let plant = &project.plant;
        let bare = self == Self::Txt;
        let is_numbered = |letter: char, names: &mut dyn Iterator<Item = &String>| {
            (1..).zip(names).all(|(number, name)| *name == format!("{letter}{number}"))
        };
        let has_names = !is_numbered('M', &mut plant.machines.iter().map(|machine| &machine.name))
            || !is_numbered('P', &mut plant.parts.iter().map(|part| &part.name));
        let losses = [
            (bare && has_names, "names"),
            (bare && plant.parts.iter().any(|part| part.ordered), "the order of operations"),
            (bare && plant.parts.iter().any(|part| part.volume != 1.0), "volumes"),
            (bare && plant.format_2_key().is_some(), "copies, hours, times and alternatives"),
            (bare && plant.machines.iter().any(|machine| machine.cost.is_some()), "prices"),
            (bare && plant.machines.iter().any(|machine| machine.shared), "which machines are shared"),
            (plant.format_3_key().is_some(), "waits, members and the settings of lead time"),
            (project.constraints != Default::default(), "constraints"),
            (project.cells.is_some(), "cells"),
            (!project.snapshots.is_empty(), "snapshots"),
            (project.settings != Default::default() || project.planning != Default::default(), "settings"),
        ];
        losses.into_iter().filter(|&(lost, _)| lost && self != Self::Toml).map(|(_, what)| what).collect()
    }

    pub fn write_report(self, report: &Report) -> Result<Export> {
        let plant = &report.project.plant;
        match self {
            Self::Toml => project_text(&report.saved()).map(Export::from),
            Self::Txt => Ok(report.whole_text().into()),
            Self::Html => report.html().map(Export::from),
            Self::Page => report.first_page_alone().map(Export::from),
            Self::Svg => report.svg().map(Export::from),
            Self::Sol => literature::write_sol(plant, report.cells()).map(Export::from),
            Self::Csv | Self::Tsv => Ok(self.delimited(&report.table()?)),
            Self::Xlsx => {
                workbook(Some(report), itertools::concat([report.sheets()?, plant_sheets::sheets(plant)]))
            }
        }
    }

    /// One table, as a workbook or else as delimited text.
    pub fn write_sheet(self, sheet: &Sheet) -> Result<Export> {
        if self == Self::Xlsx { workbook(None, vec![sheet.clone()]) } else { Ok(self.delimited(sheet)) }
    }

    /// With a byte-order mark, without which Excel garbles anything but ASCII.
    fn delimited(self, sheet: &Sheet) -> Export {
        format!("\u{feff}{}", sheet.delimited(if self == Self::Tsv { b'\t' } else { b',' })).into()
    }
}
