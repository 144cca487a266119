//! Saving the project and exporting reports.

use std::{
    path::{Path, PathBuf},
    rc::Rc,
    sync::Arc,
};

use super::{
    app::App,
    dialogs::{Prompt, Question},
    jobs::Task,
    keys::Key,
    storage,
};
use crate::{
    error::{Result, bad_input, refuse},
    files::{self, Format, Report},
    planner,
    project::Project,
};

/// What to go on with once a file is written.
type Then = Rc<dyn Fn(&mut App) -> Result<()>>;

pub(super) fn expand_home(typed: &str) -> PathBuf {
    let in_home = || Some(std::env::home_dir()?.join(Path::new(typed).strip_prefix("~").ok()?));
    in_home().unwrap_or_else(|| typed.into())
}

/// A typed name, with an extension if it had none.
fn typed_path(typed: &str, extension: &str) -> Result<PathBuf> {
    let path = expand_home(typed);
    if typed.is_empty() || typed.ends_with('/') || path.is_dir() {
        refuse!("give the name of a file");
    }
    Ok(if path.extension().is_some() { path } else { path.with_extension(extension) })
}

impl App {
    /// Beside the file that was opened, or else named after the plant.
    fn suggested_path(&self, extension: &str) -> String {
        let words =
            self.project().plant.name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let named = || PathBuf::from(itertools::join(words, "-").to_lowercase());
        let path = self.document.origin.path().map_or_else(named, Path::to_owned).with_extension(extension);
        path.strip_prefix(std::env::current_dir().unwrap_or_default()).unwrap_or(&path).display().to_string()
    }

    pub fn save(&mut self, under_new_name: bool, then: Then) -> Result<()> {
        if let Some((path, _)) = self.document.origin.file.clone().filter(|_| !under_new_name) {
            return self.save_to(path, then);
        }
        let help = "The project keeps plant, constraints, cells, settings and snapshots.";
        self.open_dialog(Prompt::new("Save as", help, &self.suggested_path("toml"), move |app, typed| {
            let path = typed_path(typed, "toml")?;
            app.document.refuse_imported(&path)?;
            if Format::of(&path) != Ok(Format::Toml) {
                refuse!("a project's name ends in .toml; other formats are exported");
            }
            app.save_to(path, Rc::clone(&then))
        }));
        Ok(())
    }

    fn save_to(&mut self, path: PathBuf, then: Then) -> Result<()> {
        self.unless_overwriting(path, move |app, path| {
            let mut whole = app.project().clone();
            if let (None, Some(result)) = (&whole.cells, app.grouping.result()) {
                whole.replace_cells(Some(result.cells.clone()), true);
            }
            app.document.save(path, &whole)?;
            app.state_folder.as_ref().and_then(|folder| storage::remember(folder, path));
            app.protect();
            app.tell(format!("Saved {}", path.display()));
            then(app)
        })
    }

    fn unless_overwriting(
        &mut self,
        path: PathBuf,
        write: impl FnOnce(&mut Self, &Path) -> Result<()> + 'static,
    ) -> Result<()> {
        let Some(risk) = self.document.risk_of_saving(&path) else { return write(self, &path) };
        let question = Question::new("Overwrite?", format!("{} {risk}. Replace it?", path.display()));
        self.open_dialog(question.on(Key::Char('y'), "replace it", move |app| write(app, &path)).on(
            Key::Char('n'),
            "keep it",
            |_| Ok(()),
        ));
        Ok(())
    }

    pub fn ask_export(&mut self) {
        let help = ".html is a printable report, .xlsx a workbook, .svg the matrix, .csv or .sol the cell of each machine and part, .txt plain text.";
        self.open_dialog(Prompt::new("Export", help, &self.suggested_path("html"), |app, typed| {
            let path = typed_path(typed, "html")?;
            app.document.refuse_imported(&path)?;
            match Format::of(&path)? {
                Format::Toml => refuse!("a project is saved, not exported"),
                format => {
                    app.unless_overwriting(path, move |app, path| app.start_export(format, path.to_owned()))
                }
            }
        }));
    }

    fn start_export(&mut self, format: Format, path: PathBuf) -> Result<()> {
        let solution =
            self.grouping.result().cloned().ok_or_else(|| bad_input!("there are no cells to report yet"))?;
        let project = self.project().clone();
        let problem = Arc::clone(&self.grouping.problem);
        let known = self.buying.current(&project, &solution.cells).cloned();
        // A command can only reproduce what is in a file.
        let holds_input = |clean: &Project| {
            clean.plant == project.plant && (solution.recipe.is_some() || clean.cells == project.cells)
        };
        let source = Some(self.document.origin.source.clone()).filter(|source| !source.is_empty());
        let source = source.filter(|_| self.document.clean.as_ref().is_some_and(holds_input));
        let source = source.unwrap_or("THE-PROJECT-ONCE-SAVED.toml".to_owned());
        self.tell(format!("Writing {}", path.display()));
        self.export = Some(Task::spawn(&self.waker, move |post| {
            let plan = match known {
                None if format.shows_plan() => {
                    planner::plan_briefly(&project.plant, &solution.cells, &project.planning, &post.control)
                        .ok()
                }
                known => known,
            };
            files::write_atomically(
                &path,
                &format.write_report(&Report::new(&project, &problem, &solution, plan.as_ref(), &source))?,
            )?;
            Ok(format!("Wrote {}", path.display()))
        }));
        Ok(())
    }
}
