//! Reads the arguments, allowing for flags before the command and for a mistyped command.

use std::{ffi::OsString, path::Path};

use clap::{CommandFactory, Parser, Subcommand};

use super::args::{Cli, Command};
use crate::{
    config::Config,
    error::{Error, Result},
    methods::Settings,
    text,
};

/// Exits by itself for help, the version and wrong usage.
pub(super) fn command_line() -> Result<Cli> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let is_command = |word: &Path| word.to_str().is_some_and(Command::has_subcommand);
    let as_typed = match Cli::try_parse_from(&words) {
        Ok(cli) if cli.file.as_deref().is_none_or(|file| !is_command(file) || file.exists()) => {
            return Ok(cli);
        }
        other => other,
    };
    let first = words.get(1).map(|word| word.to_string_lossy().into_owned()).unwrap_or_default();
    let command = words.iter().skip(1).position(|word| is_command(word.as_ref()));
    if let Some(command) = command.filter(|_| first.starts_with('-')) {
        words[1..=command + 1].rotate_right(1);
        return Ok(Cli::parse_from(words));
    }
    let program = Cli::command();
    let commands = || program.get_subcommands().map(clap::Command::get_name);
    if command.is_none() && text::nearest(&first, commands()).is_some() && !Path::new(&first).exists() {
        return Err(Error::Input(text::unknown("command", &first, commands())));
    }
    Ok(as_typed.unwrap_or_else(|usage| usage.exit()))
}

/// This run's command, without where its output goes. It names the user's config if that has a say.
pub(super) fn as_typed(config: &Config) -> String {
    let mut typed = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
    let mut words = vec!["cellform".to_owned()];
    while let Some(word) = typed.next() {
        if word == "-o" || word == "--output" {
            typed.next();
        } else if !["-o", "--output=", "--json", "--csv"].iter().any(|flag| word.starts_with(flag)) {
            words.push(text::shell_word(&word));
        }
    }
    let is_named = words.iter().any(|word| word.contains("--config"));
    let file = config.file.as_ref().filter(|_| !is_named && config.run != Settings::default());
    words.join(" ") + &file.map(|file| text::flag("config", file.display())).unwrap_or_default()
}
