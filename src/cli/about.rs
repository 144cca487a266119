//! The commands that describe cellform itself.

use clap::CommandFactory;
use clap_mangen::Man;
use serde_json::json;

use super::{args::Cli, output};
use crate::{
    config,
    error::{Error, Result},
    files::{ImportOptions, Sheet, Source},
    samples::SAMPLES,
};

pub(super) fn samples(as_json: bool) -> Result<()> {
    let mut sheet = Sheet::new("Samples", &["name", "size", "what it teaches"]);
    let mut listed = Vec::new();
    for sample in SAMPLES {
        let plant = Source::sample(sample).open(&ImportOptions::default())?.project.plant;
        let machines = plant.machines.len();
        let parts = plant.parts.len();
        sheet.rows.push(vec![
            sample.name.into(),
            format!("{machines} x {parts}").into(),
            sample.lesson().into(),
        ]);
        listed.push(
            json!({ "name": sample.name, "machines": machines, "parts": parts, "lesson": sample.lesson() }),
        );
    }
    output::print(&if as_json { output::json(&json!({ "samples": listed }))? } else { sheet.aligned() })
}

pub(super) fn config() -> Result<()> {
    output::print(config::TEMPLATE)?;
    config::user_file().inspect(|path| output::tell(&format!("your copy goes in {}", path.display())));
    Ok(())
}

pub(super) fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "cellform", &mut script);
    output::print(&String::from_utf8_lossy(&script))
}

/// One page: the options that all commands share, then each command with its own.
pub(super) fn manual() -> Result<()> {
    let (command, mut page) = (Cli::command(), Vec::new());
    let man = Man::new(command.clone());
    let sections = [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
        Man::render_options_section,
    ];
    sections
        .iter()
        .try_for_each(|render| render(&man, &mut page))
        .map_err(|cause| Error::System(cause.to_string()))?;
    let mut page = String::from_utf8_lossy(&page).into_owned() + ".SH COMMANDS\n";
    let about = |text: Option<&clap::builder::StyledStr>| text.map(ToString::to_string).unwrap_or_default();
    for subcommand in command.get_subcommands() {
        let operands: String =
            subcommand.get_positionals().map(|operand| format!(" {}", value_name(operand))).collect();
        page += &format!(
            ".TP\n\\fBcellform {}\\fR{operands}\n{}\n.RS\n",
            subcommand.get_name(),
            about(subcommand.get_about())
        );
        let is_own =
            |flag: &&clap::Arg| command.get_arguments().all(|common| common.get_id() != flag.get_id());
        for (long, flag) in
            subcommand.get_arguments().filter(is_own).filter_map(|flag| Some((flag.get_long()?, flag)))
        {
            page += &format!(".TP\n\\fB\\-\\-{long}\\fR {}\n{}\n", value_name(flag), about(flag.get_help()));
        }
        page += ".RE\n";
    }
    page += &format!(".SH METHODS\n.nf\n{}.fi\n", about(command.get_after_long_help()));
    output::print(
        &(page
            + ".SH EXIT STATUS\n0 done, 2 bad input or usage, 3 the constraints cannot be met, 1 anything else.\n"),
    )
}

fn value_name(argument: &clap::Arg) -> String {
    argument.get_value_names().and_then(<[_]>::first).map(ToString::to_string).unwrap_or_default()
}
