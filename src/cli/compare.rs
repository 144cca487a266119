//! `compare`.

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::json;

use super::{
    Loaded,
    args::Common,
    output,
    sweep::{MEASURES, measure_values, with_meanings},
};
use crate::{
    answer::Answer,
    config::Config,
    error::{Result, refuse},
    files::{Sheet, Value},
    methods::{Control, METHODS},
    study,
};

pub(super) fn run(files: &[PathBuf], common: &Common, config: &Config) -> Result<()> {
    common.output.check_for_table(common.side_files(config).chain(files.iter().map(PathBuf::as_path)))?;
    let options = common.run.options();
    if options.method.is_none() && !options.set.is_empty() {
        refuse!("say with --method whose parameter --set changes; every method still runs");
    }
    let loaded: Vec<Loaded> = files.iter().map(|file| Loaded::new(file, common, config)).try_collect()?;
    let control = Control::default();
    let progress = output::progress(files.len() * METHODS.len());
    let header = ["file", "method", "cell_count"]
        .into_iter()
        .chain(MEASURES)
        .chain(["seconds", "status"])
        .collect_vec();
    let mut sheet = Sheet::new("Comparison", &header);
    let mut runs = Vec::new();
    for (file, Loaded { project, problem, .. }) in files.iter().zip(&loaded) {
        let file = file.to_string_lossy();
        let outcomes =
            study::compare(problem, &project.settings, &METHODS, &control).inspect(|_| progress.inc(1));
        for (method, outcome) in METHODS.iter().map(|method| method.info().name).zip(outcomes) {
            let mut row: Vec<Value> = vec![file.as_ref().into(), method.into()];
            match outcome {
                Ok(solution) => {
                    row.push(solution.cells.count().into());
                    row.extend(measure_values(&solution.measures));
                    row.extend([
                        ((solution.seconds * 1e3).round() / 1e3).into(),
                        Value::Status(solution.status),
                    ]);
                    let mut run = json!(Answer::new(problem, &solution));
                    (run["file"], run["cell_count"]) = (json!(file), json!(solution.cells.count()));
                    runs.push(run);
                }
                Err(error) => {
                    row.resize(header.len() - 1, "".into());
                    row.push(error.to_string().into());
                    runs.push(json!({ "file": file, "method": method, "error": error.to_string() }));
                }
            }
            sheet.rows.push(row);
        }
    }
    progress.finish_and_clear();
    common.output.table(&sheet, &json!({ "runs": runs }), || with_meanings(&sheet))
}
