//! The command line: a file for each command, and what they share.

mod about;
mod args;
mod compare;
mod convert;
mod design;
mod layout;
mod output;
mod parse;
mod plan;
mod simulate;
mod solve;
mod sweep;

use std::{
    io::{IsTerminal, stdout},
    path::Path,
    process::ExitCode,
};

use self::args::{Cli, Command, Common};
use crate::{
    config::{Config, GlyphSet},
    error::{Error, Result},
    files::{self, Report},
    methods::{Recipe, Solution},
    model::Problem,
    planner::Plan,
    project::{Appraisal, Options, Project},
    samples::SAMPLES,
    tui,
};

/// The whole program. It is public only for the binary's sake.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let Err(error) = parse::command_line().and_then(run) else { return ExitCode::SUCCESS };
    output::tell(&format!("cellform: {error}"));
    ExitCode::from(match error {
        Error::Input(_) => 2,
        Error::Infeasible(_) => 3,
        Error::NoneFound | Error::System(_) => 1,
    })
}

#[cfg(test)]
pub(crate) fn run_words<'a>(words: impl IntoIterator<Item = &'a str>) -> Result<()> {
    run(clap::Parser::try_parse_from(words).map_err(|cause| Error::Input(cause.to_string()))?)
}

fn run(cli: Cli) -> Result<()> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|cause| Error::System(format!("cannot start {threads} threads: {cause}")))?;
    }
    let config = || Config::load(cli.config.as_deref());
    match &cli.command {
        Some(Command::Design(args)) => design::run(args, &config()?),
        Some(Command::Solve(input)) => solve::solve(&input.file, &input.common, &config()?),
        Some(Command::Score(input)) => solve::score(&input.file, &input.common, &config()?),
        Some(Command::Simulate(input)) => simulate::run(&input.file, &input.common, &config()?),
        Some(Command::Plan(args)) => plan::run(args, &config()?),
        Some(Command::Layout(args)) => layout::run(args, &config()?),
        Some(Command::Sweep(args)) => sweep::run(args, &config()?),
        Some(Command::Merge { shards, output }) => sweep::merge(shards, output),
        Some(Command::Compare { files, common }) => compare::run(files, common, &config()?),
        Some(Command::Convert(input)) => convert::run(&input.file, &input.common, &config()?),
        Some(Command::Samples { json }) => about::samples(*json),
        Some(Command::Keys) => output::print(&tui::keys_page(&config()?)?),
        Some(Command::Config) => about::config(),
        Some(Command::Completions { shell }) => about::completions(*shell),
        Some(Command::Man) => about::manual(),
        None => workbench(&cli, config()?),
    }
}

fn workbench(cli: &Cli, mut config: Config) -> Result<()> {
    let file = cli.file.as_deref().unwrap_or(Path::new(SAMPLES[0].name));
    let output = &cli.common.output;
    let can_draw = stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
    if !can_draw || output.json || output.csv || output.out.is_some() {
        return solve::solve(file, &cli.common, &config);
    }
    config.glyphs = if cli.ascii { GlyphSet::Ascii } else { config.glyphs };
    config.theme = cli.theme.clone().unwrap_or(config.theme);
    tui::run(file, &cli.common.import, &cli.common.run.options(), config)
}

/// A file with the flags and the config applied.
struct Loaded {
    project: Project,
    recipe: Recipe,
    problem: Problem,
    command: String,
}

impl Loaded {
    fn new(file: &Path, common: &Common, config: &Config) -> Result<Self> {
        Self::with(file, common, &common.run.options(), config)
    }

    fn with(file: &Path, common: &Common, options: &Options, config: &Config) -> Result<Self> {
        let mut project = open(file, common)?;
        options.apply(&mut project, &config.run)?.iter().for_each(|tuned| output::tell(tuned));
        let recipe = project.settings.recipe()?;
        let problem = project.problem(&recipe).map_err(|error| error.at(file.display()))?;
        Ok(Self { project, recipe, problem, command: parse::as_typed(config) })
    }

    /// For a project that has taken on its flags already.
    fn prepared(project: Project, problem: &Problem, config: &Config) -> Result<Self> {
        Ok(Self {
            recipe: project.settings.recipe()?,
            problem: problem.clone(),
            command: parse::as_typed(config),
            project,
        })
    }

    fn report<'a>(&'a self, solution: &'a Solution, plan: Option<&'a Plan>) -> Report<'a> {
        self.appraised(solution, plan, self.project.appraise(&self.problem, solution, None))
    }

    fn appraised<'a>(
        &'a self,
        solution: &'a Solution,
        plan: Option<&'a Plan>,
        appraisal: Appraisal,
    ) -> Report<'a> {
        Report::of(&self.project, &self.problem, solution, plan, appraisal).given_by(self.command.clone())
    }
}

/// Opens a file and says what was understood. A script gets a question as JSON too.
fn open(file: &Path, common: &Common) -> Result<Project> {
    let opened = match files::open(file, &common.import) {
        Err(question) if common.output.json && !question.answers.is_empty() => {
            return output::print(&output::json(&question.json())?).and(Err(question.into()));
        }
        opened => opened?,
    };
    opened.notes.iter().for_each(|note| output::tell(&format!("{}: {note}", file.display())));
    Ok(opened.project)
}
