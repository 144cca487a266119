//! `sweep` and `merge`.

use std::path::PathBuf;

use itertools::Itertools;

use super::{
    Loaded,
    args::{Output, SweepArgs},
    output,
};
use crate::{
    config::Config,
    error::{Result, bad_input},
    files::{self, Sheet, Value},
    methods::{self, Status},
    model::Measures,
    study::{self, Axis, Sweep, SweepResult, Trial},
    text,
};

pub(super) const MEASURES: [&str; 6] =
    ["efficacy", "efficiency", "grouping_index", "exceptional", "voids", "moves"];

pub(super) fn measure_values(measures: &Measures) -> [Value; 6] {
    let [efficacy, efficiency, index] =
        [measures.efficacy, measures.efficiency, measures.grouping_index].map(Value::Ratio);
    [
        efficacy,
        efficiency,
        index,
        measures.exceptional.into(),
        measures.voids.into(),
        Value::Count(measures.moves),
    ]
}

/// A table of [`MEASURES`] as text.
pub(super) fn with_meanings(sheet: &Sheet) -> String {
    let meanings = Measures::MEANINGS.map(|(name, meaning)| vec![name.to_owned(), meaning.to_owned()]);
    format!("{}\n{}", sheet.aligned(), text::table(&meanings, |_| false))
}

pub(super) fn run(args: &SweepArgs, config: &Config) -> Result<()> {
    let (file, common) = (&args.input.file, &args.input.common);
    common.output.check_for_table(common.side_files(config).chain([file.as_path()]))?;
    let Loaded { recipe, problem, .. } = Loaded::new(file, common, config)?;
    let axis = |typed: &String| Axis::parse(recipe.info(), typed).map_err(|error| error.at("--vary"));
    let sweep = Sweep::new(&problem, &recipe, args.vary.iter().map(axis).try_collect()?, args.seeds.get())?;
    let progress = output::progress(sweep.indices(args.shard).len());
    let result = sweep.run(args.shard, || progress.inc(1));
    progress.finish_and_clear();
    emit(&result?, &common.output)
}

pub(super) fn merge(paths: &[PathBuf], output: &Output) -> Result<()> {
    output.check_for_table(paths.iter().map(PathBuf::as_path))?;
    let read = |path: &PathBuf| {
        let name = path.display().to_string();
        let bytes = files::read_bytes(path)?;
        let text = files::decode(&bytes, None).map_err(|error| error.at(&name))?.0;
        let shard = serde_json::from_str(&text)
            .map_err(|cause| bad_input!("{name} is not the JSON of a sweep: {cause}"))?;
        Ok((name, shard))
    };
    emit(&study::merge(&paths.iter().map(read).collect::<Result<Vec<_>>>()?)?, output)
}

fn emit(result: &SweepResult, output: &Output) -> Result<()> {
    let varied = result.study.varied.iter().map(String::as_str);
    let header = varied.chain(["seed", "cell_count"]).chain(MEASURES).chain(["status"]).collect_vec();
    let rows = result.runs.iter().map(|trial| {
        let seed = Value::Text(trial.seed.to_string());
        settings(result, trial)
            .into_iter()
            .chain([seed, trial.cell_count.into()])
            .chain(measure_values(&trial.measures))
            .chain([Value::Status(trial.status)])
            .collect()
    });
    let sheet = Sheet::new("Sweep", &header).with(rows);
    let has_one_seed = result.runs.iter().map(|trial| trial.seed).all_equal();
    let aligned = || if has_one_seed { with_meanings(&sheet) } else { summary(result).aligned() };
    output.table(&sheet, result, || aligned() + &best(result))
}

fn settings(result: &SweepResult, trial: &Trial) -> Vec<Value> {
    let value = |name: &String| match trial.params.get(name) {
        Some(&methods::Value::Real(real)) => real.into(),
        Some(&methods::Value::Count(count)) => (count as f64).into(),
        other => other.map(ToString::to_string).unwrap_or_default().into(),
    };
    result.study.varied.iter().map(value).collect()
}

/// A line for each combination, over all its seeds.
fn summary(result: &SweepResult) -> Sheet {
    let objective = result.study.objective;
    let figures = ["best", "mean", "worst"].map(|which| format!("{which} {}", objective.name()));
    let header = [&result.study.varied[..], &figures, &["runs", "broke a rule"].map(str::to_owned)].concat();
    let rows = result.runs.chunk_by(|a, b| a.params == b.params).map(|trials| {
        let ranked = trials
            .iter()
            .sorted_by(|a, b| objective.merit(&b.measures).total_cmp(&objective.merit(&a.measures)));
        let values = ranked.map(|trial| objective.value(&trial.measures)).collect_vec();
        let figures = [values[0], values.iter().sum::<f64>() / values.len() as f64, values[values.len() - 1]];
        let figures = figures.map(if objective.follows_routes() { Value::Number } else { Value::Ratio });
        let violated = trials.iter().filter(|trial| trial.status == Status::Violated).count();
        settings(result, &trials[0])
            .into_iter()
            .chain(figures)
            .chain([trials.len().into(), violated.into()])
            .collect()
    });
    Sheet::new("Sweep", &header).with(rows)
}

fn best(result: &SweepResult) -> String {
    let Some(trial) = result.best_trial() else { return String::new() };
    let objective = result.study.objective;
    let params = trial.params.iter().map(|(name, value)| format!("{name}={value} ")).join("");
    let value = objective.show(objective.value(&trial.measures));
    let cells = text::count(trial.cell_count, "cell");
    format!(
        "\nbest {} {value} in {cells} ({}), with {}seed {}\n",
        objective.name(),
        trial.status.words(),
        text::inert(&params),
        trial.seed
    )
}
