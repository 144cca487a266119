//! The command line as it is typed.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{Args, Parser, Subcommand, builder::PossibleValuesParser, builder::TypedValueParser};

use crate::{
    files::ImportOptions, methods::METHODS, model::Objective, planner::Keep, project::Options, study::Shard,
    text,
};

/// Groups machines into cells and parts into families, and proves the grouping optimal.
///
/// Without a command it opens the workbench, or prints what `solve` prints if the output is no terminal.
/// FILE is a project, a spreadsheet, a matrix in the literature's text format, the name of a sample, or
/// `-` for standard input.
#[derive(Debug, Parser)]
#[command(name = "cellform", version, args_conflicts_with_subcommands = true, after_long_help = methods_help())]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// What to open; a sample if left out
    pub file: Option<PathBuf>,
    /// Draws with ASCII characters only
    #[arg(long)]
    pub ascii: bool,
    /// A built-in theme, or one in your themes folder
    #[arg(long, value_name = "NAME")]
    pub theme: Option<String>,
    /// Reads this instead of your config.toml
    #[arg(long, value_name = "FILE", global = true)]
    pub config: Option<PathBuf>,
    /// How many cores to use [default: all]
    #[arg(long, value_name = "N", global = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// From routings to cells that can be built, with lead time and all moves beside today's
    Design(DesignArgs),
    /// Forms cells, and prints the block-diagonal matrix and the measures
    #[command(after_long_help = methods_help())]
    Solve(OneFile),
    /// Measures the cells stored in the file
    Score(OneFile),
    /// Simulates the file's cells, or departments if it has none, beside today: lead time, queues and headroom
    Simulate(OneFile),
    /// Chooses machines to duplicate for the file's cells, forming cells first if it has none
    Plan(PlanArgs),
    /// Orders each cell's machines along a line and places the cells on a grid, designing cells first if the
    /// file has none
    Layout(LayoutArgs),
    /// Runs every combination of some parameter values and seeds
    #[command(after_long_help = methods_help())]
    Sweep(SweepArgs),
    /// Joins the shards of a sweep
    Merge {
        /// What `sweep --shard I/N --json` wrote
        #[arg(required = true, value_name = "RESULT.json")]
        shards: Vec<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
    /// Runs every method on every file
    Compare {
        /// Projects, spreadsheets, matrices or samples
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        common: Common,
    },
    /// Writes any input in the format that the extension of -o names
    Convert(OneFile),
    /// Lists the built-in samples
    Samples {
        /// Prints one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Lists the workbench's keys and the names of their actions
    Keys,
    /// Prints the default config.toml, and says where yours goes
    Config,
    /// Prints a completion script for a shell
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
    /// Prints the manual page
    Man,
}

#[derive(Debug, Args)]
pub(super) struct OneFile {
    /// A project, a spreadsheet, a matrix, a sample's name, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Debug, Args)]
pub(super) struct DesignArgs {
    /// Forms at most N cells, and leaves every other machine where it stands today
    #[arg(long, value_name = "N")]
    pub pilot: Option<usize>,
    /// What carrying one piece to another place costs, for the payback time
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = text::read_amount)]
    pub move_cost: Option<f64>,
    /// What moving one machine costs, for the payback time
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = text::read_amount)]
    pub relocation_cost: Option<f64>,
    #[command(flatten)]
    pub input: OneFile,
}

#[derive(Debug, Args)]
pub(super) struct PlanArgs {
    /// The most to spend [default: the file's, or unlimited]
    #[arg(long, value_name = "B", allow_negative_numbers = true, value_parser = text::read_amount)]
    pub budget: Option<f64>,
    /// What moving one unit between cells costs, for the payback time
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = text::read_amount)]
    pub move_cost: Option<f64>,
    /// What moving an owned machine to another cell costs; with it, such moves are planned too
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = text::read_amount)]
    pub relocation_cost: Option<f64>,
    /// Chooses the cells together with the purchases; the constraints then hold after buying
    #[arg(long, conflicts_with_all = ["force", "forbid", "relocation_cost"])]
    pub regroup: bool,
    /// Which constraints the purchases must keep [default: nothing]
    #[arg(long, value_name = "WHAT")]
    pub keep: Option<Keep>,
    /// A purchase that the plan must make
    #[arg(long, value_name = "MACHINE=CELL")]
    pub force: Vec<String>,
    /// A purchase that the plan may not make
    #[arg(long, value_name = "MACHINE=CELL")]
    pub forbid: Vec<String>,
    #[command(flatten)]
    pub input: OneFile,
}

#[derive(Debug, Args)]
pub(super) struct LayoutArgs {
    /// The rows of the grid [default: as stored, or nearest to square]
    #[arg(long, value_name = "R")]
    pub rows: Option<NonZeroUsize>,
    #[command(flatten)]
    pub input: OneFile,
}

#[derive(Debug, Args)]
pub(super) struct SweepArgs {
    /// The values of a parameter or a limit such as cells: V1,V2 or FROM:TO:STEP; repeats
    #[arg(long, value_name = "NAME=VALUES")]
    pub vary: Vec<String>,
    /// Runs of each combination, with seeds counting up from --seed
    #[arg(long, value_name = "N", default_value = "1")]
    pub seeds: NonZeroUsize,
    /// Runs only share I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub input: OneFile,
}

#[derive(Debug, Args)]
pub(super) struct Common {
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub import: ImportOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// Prints one JSON object
    #[arg(long)]
    pub json: bool,
    /// Prints CSV
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also writes a file: .toml .csv .tsv .xlsx .html .page.html .svg .sol .txt or .json
    #[arg(short, long = "output", value_name = "OUT")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Forming cells")]
pub(super) struct RunArgs {
    /// exact (default), search, art1, glvq, som, hopfield or roc; for `plan`, optimal (default) or pairwise
    #[arg(long)]
    method: Option<String>,
    /// What a grouping is judged by [default: efficacy; for design and simulate, flow]
    #[arg(long, value_parser = PossibleValuesParser::new(Objective::ALL.map(Objective::name))
        .try_map(|name| Objective::named(&name).ok_or("no such objective")))]
    objective: Option<Objective>,
    /// A parameter of the method; repeats
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Exactly N cells that have machines
    #[arg(long, value_name = "N")]
    cells: Option<usize>,
    /// At most N cells that have machines
    #[arg(long, value_name = "N")]
    max_cells: Option<usize>,
    /// The fewest machines in a cell
    #[arg(long, value_name = "L")]
    min_machines: Option<usize>,
    /// The most machines in a cell
    #[arg(long, value_name = "U")]
    max_machines: Option<usize>,
    /// Machines that share a cell; repeats
    #[arg(long, value_name = "A,B")]
    together: Vec<String>,
    /// Machines of which no two share a cell; repeats
    #[arg(long, value_name = "A,B,C")]
    apart: Vec<String>,
    /// Plant-wide machines, left out of cells, matrix and routes
    #[arg(long, value_name = "A,B")]
    shared: Vec<String>,
    /// Pools machines into one type with a count; repeats. `auto` takes what the names suggest
    #[arg(long, value_name = "TYPE=A,B,C")]
    alike: Vec<String>,
    /// The copies of a machine that the plant owns; repeats
    #[arg(long, value_name = "MACHINE=N")]
    count: Vec<String>,
    /// The hours of every machine, in the period that volumes are given for
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = text::read_amount)]
    hours: Option<f64>,
    /// The share of those hours that may be planned, such as 0.85
    #[arg(long, value_name = "U", allow_negative_numbers = true, value_parser = text::read_share)]
    utilisation: Option<f64>,
    /// Lets a cell have no machines or no parts
    #[arg(long)]
    allow_residual: bool,
    /// Keeps machines that no part uses out of the grouping, as the workbench does
    #[arg(long)]
    without_idle: bool,
    /// Improves the method's result by local search
    #[arg(long)]
    improve: bool,
    /// Finds the best values for the method's parameters that --set leaves open, within the time limit
    #[arg(long)]
    tune: bool,
    /// The seed of the random numbers [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// For each run [default: 10]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Hours from one place to another, waiting for the truck included [default: 8]
    #[arg(long, value_name = "H", allow_negative_numbers = true, help_heading = "Lead time")]
    move_time: Option<f64>,
    /// A step's standard deviation over its mean, 0 to 3 [default: 0.5]
    #[arg(long, value_name = "V", allow_negative_numbers = true, help_heading = "Lead time")]
    variation: Option<f64>,
    /// The share of a setup that is saved where a part is made in one cell [default: 0]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, value_parser = text::read_share, help_heading = "Lead time")]
    setup_saving: Option<f64>,
    /// The share of a lot that is handed on at once within a cell [default: 1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, value_parser = text::read_share, help_heading = "Lead time")]
    transfer: Option<f64>,
    /// How many times as often lots arrive [default: 1]
    #[arg(long, value_name = "TIMES", allow_negative_numbers = true, help_heading = "Lead time")]
    demand_scale: Option<f64>,
    /// The weight of lead time against all moves under flow [default: 0.5]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true, value_parser = text::read_share, help_heading = "Lead time")]
    lead_weight: Option<f64>,
}

impl RunArgs {
    pub fn options(&self) -> Options {
        Options {
            method: self.method.clone(),
            objective: self.objective,
            set: self.set.clone(),
            seed: self.seed,
            time_limit: self.time_limit,
            improve: self.improve,
            tune: self.tune,
            cells: self.cells,
            max_cells: self.max_cells,
            min_machines: self.min_machines,
            max_machines: self.max_machines,
            together: self.together.clone(),
            apart: self.apart.clone(),
            shared: self.shared.clone(),
            allow_residual: self.allow_residual,
            without_idle: self.without_idle,
            pilot: None,
            alike: self.alike.clone(),
            count: self.count.clone(),
            hours: self.hours,
            utilisation: self.utilisation,
            move_time: self.move_time,
            variation: self.variation,
            setup_saving: self.setup_saving,
            transfer: self.transfer,
            demand_scale: self.demand_scale,
            lead_weight: self.lead_weight,
        }
    }
}

fn methods_help() -> String {
    let methods = METHODS.iter().map(|method| method.info()).flat_map(|info| {
        let params = info
            .params
            .iter()
            .map(|param| vec![format!("    {}={}", param.name, param.default()), param.help.to_owned()]);
        std::iter::once(vec![format!("  {}", info.name), info.summary.to_owned()]).chain(params)
    });
    format!(
        "Methods, and their parameters with defaults:\n{}",
        text::table(&methods.collect::<Vec<_>>(), |_| false)
    )
}
