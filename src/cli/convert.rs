//! `convert`.

use std::path::Path;

use super::{Loaded, args::Common, open, output, solve::plan_for_report};
use crate::{
    config::Config,
    error::{Result, refuse},
    files::Format,
    methods::{self, Control, Settings},
};

pub(super) fn run(file: &Path, common: &Common, config: &Config) -> Result<()> {
    let Some(path) = &common.output.out else { refuse!("convert needs -o OUT, the file to write") };
    let format = Format::of(path)?;
    common.check_output(file, config)?;
    if format.holds_problem() {
        let mut project = open(file, common)?;
        common.run.options().apply(&mut project, &Settings::default())?;
        let losses = format.losses(&project);
        if !losses.is_empty() {
            output::tell(&format!(
                "{} leaves out {}; .toml keeps everything",
                path.display(),
                losses.join(", ")
            ));
        }
        output::save(path, || format.write_problem(&project))?;
    } else {
        let loaded = Loaded::new(file, common, config)?;
        let Loaded { project, recipe, problem, .. } = &loaded;
        let solution =
            project.stored(problem).or_else(|_| methods::solve(problem, recipe, &Control::default()))?;
        let plan = plan_for_report(&loaded, &solution, format);
        output::save(path, || format.write_report(&loaded.report(&solution, plan.as_ref())))?;
    }
    if common.output.json {
        output::print(&output::json(&serde_json::json!({ "written": path.to_string_lossy() }))?)
    } else {
        Ok(())
    }
}
