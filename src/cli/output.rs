//! Standard output, standard error and `-o`.

use std::{
    io::{self, ErrorKind, IsTerminal, Write},
    path::{Path, PathBuf},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::args::{Common, Output};
use crate::{
    config::Config,
    error::{Error, Result, refuse},
    files::{self, Export, Format, Report, Sheet},
    text, tui,
};

pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        // The reader has seen enough, as `head` does.
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::unwritable(Path::new("the output"), &cause))
        }
        _ => Ok(()),
    }
}

/// A line on standard error. If that is closed too, there is nobody left to tell.
pub(super) fn tell(message: &str) {
    writeln!(io::stderr(), "{}", text::inert(message)).ok();
}

pub(super) fn json(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_string_pretty(value).map_err(|cause| Error::System(cause.to_string()))?;
    // serde_json escapes only the ASCII control characters; a terminal obeys others too.
    let escaped = |c: char| {
        if c != '\n' && text::is_active(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() }
    };
    Ok(if json.is_ascii() && !json.contains('\x7f') { json } else { json.chars().map(escaped).collect() }
        + "\n")
}

pub(super) fn columns() -> usize {
    if io::stdout().is_terminal() { tui::window_size().0.into() } else { 200 }
}

/// Shows only on a terminal.
pub(super) fn progress(runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("[{wide_bar}] {pos}/{len} runs, {eta} left");
    ProgressBar::new(runs as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
}

/// Makes and writes a file, and on a terminal shows that it is still at it.
pub(super) fn save(path: &Path, make: impl FnOnce() -> Result<Export>) -> Result<()> {
    let notes = busy(&format!("writing {}", path.display()), || make()?.save(path))?;
    notes.iter().for_each(|note| tell(&format!("{}: {note}", path.display())));
    Ok(())
}

/// Counts the seconds of work that takes more than one. Shows only on a terminal.
pub(super) fn busy<T>(doing: &str, work: impl FnOnce() -> T) -> T {
    let (done, finished) = mpsc::channel::<()>();
    let spinner = ProgressBar::new_spinner();
    let spinner = spinner.with_style(
        ProgressStyle::with_template("{msg}").unwrap_or_else(|_| ProgressStyle::default_spinner()),
    );
    thread::scope(|scope| {
        scope.spawn(move || {
            while finished.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                spinner.set_message(format!("{}, {} s", text::inert(doing), spinner.elapsed().as_secs()));
            }
            spinner.finish_and_clear();
        });
        let _done = done;
        work()
    })
}

impl Common {
    /// Refuses a bad `-o` before any work is done. A project may be written over itself, as it loses nothing.
    pub fn check_output(&self, file: &Path, config: &Config) -> Result<()> {
        let is_project = |path: &Path| Format::of(path) == Ok(Format::Toml);
        let is_update = is_project(file) && self.output.out.as_deref().is_some_and(is_project);
        self.output.check(self.side_files(config).chain((!is_update).then_some(file)))
    }

    /// What a command reads besides the files that it names first.
    pub fn side_files<'a>(&'a self, config: &'a Config) -> impl Iterator<Item = &'a Path> {
        self.import.side_files().chain(&config.file).map(PathBuf::as_path)
    }
}

impl Output {
    fn wants_json_file(&self) -> bool {
        self.out
            .as_ref()
            .and_then(|path| path.extension())
            .is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
    }

    /// Refuses a bad `-o` before any work is done.
    fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let Some(path) = &self.out else { return Ok(()) };
        if !self.wants_json_file() {
            Format::of(path)?;
        }
        files::spare_inputs(path, inputs)
    }

    /// As `check`, for a command whose result is one table.
    pub fn check_for_table<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let is_table = |path: &Path| matches!(Format::of(path), Ok(Format::Csv | Format::Tsv | Format::Xlsx));
        if let Some(path) = self.out.as_deref().filter(|path| !self.wants_json_file() && !is_table(path)) {
            refuse!("cannot write {}: end its name in .json, .csv, .tsv or .xlsx", path.display());
        }
        self.check(inputs)
    }

    pub fn report(
        &self,
        report: &Report,
        answer: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.emit(answer, || report.table(), |format| format.write_report(report), text)
    }

    pub fn table(&self, sheet: &Sheet, answer: &impl Serialize, text: impl FnOnce() -> String) -> Result<()> {
        self.emit(answer, || Ok(sheet.clone()), |format| format.write_sheet(sheet), text)
    }

    fn emit(
        &self,
        answer: &impl Serialize,
        sheet: impl FnOnce() -> Result<Sheet>,
        file: impl FnOnce(Format) -> Result<Export>,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        // Printed first, so that a long run is not lost to a file that cannot be written.
        let printed = print(&match (self.json, self.csv) {
            (true, _) => json(answer)?,
            (_, true) => sheet()?.delimited(b','),
            _ => text(),
        });
        if let Some(path) = &self.out {
            save(path, || {
                if self.wants_json_file() { json(answer).map(Export::from) } else { file(Format::of(path)?) }
            })?;
        }
        printed
    }
}
