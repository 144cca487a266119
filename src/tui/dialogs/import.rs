//! Shows how a table is understood, and lets the user correct that before it opens.

use clap::ValueEnum;
use itertools::Itertools;
use ratatui::layout::Rect;

use super::{close_on_cancel, window};
use crate::{
    error::Result,
    files::{ImportOptions, Opened, Preview, Role, Source},
    text,
    tui::{
        desk::Desk,
        document::Origin,
        effect::{Dialog, Effect},
        keys::Key,
        theme::Ink,
        widgets::{Cursor, Painter},
    },
};

pub(in crate::tui) struct Import {
    source: Source,
    options: ImportOptions,
    preview: Preview,
    outcome: Result<Opened>,
    cursor: Cursor,
}

const COLUMN_WIDTH: usize = 14;
const ROLE_KEYS: [(char, Role); 7] = [
    ('p', Role::Part),
    ('o', Role::Operation),
    ('m', Role::Machine),
    ('r', Role::Route),
    ('q', Role::Quantity),
    ('v', Role::Revision),
    ('s', Role::Step),
];

/// The choice after the present one; after the last, none.
fn next<T: Clone + PartialEq>(choices: &[T], present: Option<&T>) -> Option<T> {
    choices
        .get(
            present
                .and_then(|present| choices.iter().position(|choice| choice == present))
                .map_or(0, |at| at + 1),
        )
        .cloned()
}

fn cycle<T: ValueEnum + PartialEq>(option: &mut Option<T>) {
    *option = next(T::value_variants(), option.as_ref());
}

impl Import {
    pub fn new(source: Source, options: ImportOptions) -> Self {
        let preview = source.preview(&options).unwrap_or_default();
        let outcome = source.open(&options);
        Self { source, options, preview, outcome, cursor: Cursor::default() }
    }

    /// Gives the selected column a role, or with `None` takes it away.
    fn assign(&mut self, role: Option<Role>) {
        let Some(column) = self.preview.columns.get(self.cursor.column.at) else { return };
        let number = column.number.to_string();
        let chosen = &mut self.options.columns;
        for changed in column.role.into_iter().chain(role) {
            let takes_many = matches!(changed, Role::Step | Role::Revision) || Some(changed) != role;
            let others =
                self.preview.columns.iter().filter(|other| {
                    takes_many && other.role == Some(changed) && other.number != column.number
                });
            let holders = others
                .map(|other| other.number.to_string())
                .chain((Some(changed) == role).then(|| number.clone()));
            chosen.retain(|given| given.0 != changed);
            chosen.extend(holders.pad_using(1, |_| "none".to_owned()).map(|holder| (changed, holder)));
        }
    }

    fn adjust(&mut self, key: char) {
        let options = &mut self.options;
        match key {
            'x' => self.assign(None),
            't' => options.transpose ^= true,
            'S' => cycle(&mut options.shape),
            'D' => cycle(&mut options.decimal),
            'Q' => cycle(&mut options.quantities),
            'R' => {
                options.revision = next(
                    &["first", "last", "separate", "merge"].map(str::to_owned),
                    options.revision.as_ref(),
                )
            }
            'N' => {
                (options.sheet, options.columns) =
                    (next(&self.preview.tables, options.sheet.as_ref()), Vec::new())
            }
            'E' => {
                options.encoding = next(
                    &["cp1252", "cp949", "cp1250", "cp1251", "cp932", "gbk"].map(str::to_owned),
                    options.encoding.as_ref(),
                );
                match self.source.file.as_ref().map(|file| Source::load(&file.0, options)) {
                    Some(Ok(source)) => self.source = source,
                    Some(Err(error)) => {
                        self.outcome = Err(error);
                        return;
                    }
                    None => {}
                }
            }
            _ => match ROLE_KEYS.iter().find(|role| role.0 == key) {
                Some(&(_, role)) => self.assign(Some(role)),
                None => return,
            },
        }
        self.preview = self.source.preview(&self.options).unwrap_or_default();
        self.outcome = self.source.open(&self.options);
    }
}

impl Dialog for Import {
    fn draw(&mut self, painter: &mut Painter, screen: Rect) {
        let hints = [("Enter", "import"), ("Left/Right", "column"), ("t", "transpose"), ("Esc", "cancel")];
        let room = window(painter, screen, (110, 24), &format!("Import {}", self.source.name), &hints);
        let theme = painter.theme;
        let columns = &self.preview.columns;
        let height = usize::from(room.height);
        self.cursor.column.fit(columns.len(), usize::from(room.width) / (COLUMN_WIDTH + 1));
        let rows = height.saturating_sub(14).clamp(1, 8);
        for (x, (index, column)) in
            (0..).step_by(COLUMN_WIDTH + 1).zip(columns.iter().enumerate().skip(self.cursor.column.first))
        {
            let role = column.role.map_or(if self.preview.is_matrix { "" } else { "(ignored)" }, Role::name);
            let ink = if column.role.is_some() || self.preview.is_matrix { Ink::PLAIN } else { theme.dim };
            let lines = [
                (role, if column.role.is_some() { theme.key } else { theme.dim }),
                (&column.header, theme.title),
            ];
            for (y, (line, ink)) in lines
                .into_iter()
                .chain(column.values.iter().take(rows).map(|value| (value.as_str(), ink)))
                .enumerate()
            {
                painter.text(room, (x, y), &text::shorten(line, COLUMN_WIDTH), ink);
            }
            painter.highlight(room, (x, 1), if index == self.cursor.column.at { COLUMN_WIDTH } else { 0 });
        }
        let findings = Rect { height: room.height.saturating_sub(3), ..room };
        let chosen = self.options.spelled_out("file");
        let mut y =
            painter.paragraph(findings, rows + 2, chosen.trim_start_matches("file").trim(), theme.key);
        match &self.outcome {
            Ok(opened) => {
                opened.notes.iter().for_each(|note| y = painter.paragraph(findings, y, note, theme.good))
            }
            Err(error) => {
                _ = painter.paragraph(
                    findings,
                    y,
                    &error.to_string().replace(&format!("{}: ", self.source.name), ""),
                    theme.bad,
                )
            }
        }
        let roles = ROLE_KEYS
            .iter()
            .map(|(key, role)| (key.to_string(), role.name()))
            .chain([("x".to_owned(), "none")]);
        let label = painter.text(room, (0, height.saturating_sub(3)), "This column is: ", theme.dim) as u16;
        for (y, roles) in (height.saturating_sub(3)..).zip(roles.collect_vec().chunks(4)) {
            painter.hints(
                Rect { x: room.x + label, width: room.width.saturating_sub(label), ..room },
                y,
                roles,
            );
        }
        painter.hints(
            room,
            height.saturating_sub(1),
            &[
                ("R", "revision"),
                ("Q", "quantities"),
                ("D", "decimal"),
                ("S", "shape"),
                ("N", "sheet"),
                ("E", "encoding"),
            ],
        );
    }

    fn key(&mut self, key: Key, _: &Desk) -> Result<Option<Effect>> {
        match (key, &self.outcome) {
            (Key::Enter, Ok(opened)) => {
                return Ok(Some(Effect::open(opened.clone(), Origin::of(&self.source, &self.options))));
            }
            (Key::Left | Key::Char('h'), _) => {
                self.cursor.column.at = self.cursor.column.at.saturating_sub(1)
            }
            (Key::Right | Key::Tab | Key::Char('l'), _) => {
                self.cursor.column.at =
                    (self.cursor.column.at + 1).min(self.preview.columns.len().saturating_sub(1))
            }
            (Key::Char(key), _) => self.adjust(key),
            _ => {}
        }
        Ok(close_on_cancel(key))
    }
}
