//! The first project, unsaved work from before, and a new problem.

use itertools::Itertools;

use super::{
    action,
    desk::Desk,
    dialogs::{Prompt, Question},
    document::Origin,
    effect::{Effect, Next},
    keys::Key,
    storage::{Orphan, Recovery},
};
use crate::{
    config::Config,
    error::{Error, Result, refuse},
    files::{ImportOptions, Opened, Source},
    model::Plant,
    project::{Options, Project},
};

/// The project that the command line names, with its flags applied.
pub(super) fn first(
    source: &Source,
    import: &ImportOptions,
    options: &Options,
    config: &Config,
) -> Result<Opened> {
    let mut opened = source.open(import)?;
    let project = &mut opened.project;
    project.settle_today();
    opened.notes.extend(options.apply(project, &config.run)?);
    // Flags about forming cells ask for new ones.
    if *options != (Options { time_limit: options.time_limit, ..Options::default() }) {
        project.replace_cells(None, false);
    }
    project.problem(&project.settings.recipe()?).map_err(|error| error.at(&source.name))?;
    Ok(opened)
}

pub(super) fn offer_recovery(desk: &Desk, recovery: Option<&Recovery>) -> Result<Effect> {
    let unprotected = || Error::System("No folder can hold a recovery file, so save often".to_owned());
    let orphans = recovery.ok_or_else(unprotected)?.orphans();
    let is_this_file = |orphan: &Orphan| orphan.origin.path() == desk.document().origin().path();
    let Some(orphan) = orphans.iter().min_by_key(|orphan| (orphan.is_open, !is_this_file(orphan))).cloned()
    else {
        return Ok(Effect::Nothing);
    };
    let (name, open_key) = (&orphan.name, desk.key(action::OPEN));
    if orphan.is_open {
        return Ok(Effect::tell(format!(
            "Another workbench has unsaved work on {name}; {open_key} opens a copy"
        )));
    }
    let place = orphan.origin.path().map(|path| format!(" ({})", path.display())).unwrap_or_default();
    let more =
        if orphans.len() > 1 { format!(" There is more; {open_key} lists it all.") } else { String::new() };
    let words = format!("Changes to {name}{place}, made {}, were never saved.{more}", orphan.age());
    let unwanted = orphan.clone();
    Ok(Effect::ask(
        Question::new("Unsaved work", words)
            .on(Key::Char('y'), "recover", |_| Ok(Effect::Abandon(Next::Unsaved(orphan))))
            .on(Key::Char('d'), "discard", |_| Ok(Effect::Discard(unwanted))),
    ))
}

pub(super) fn ask_new() -> Effect {
    let help = "How many machines and parts? More can be added later.";
    Effect::ask(Prompt::new("New problem", help, "6 x 8", |_, typed| {
        let words = typed.split([' ', 'x', 'X', ',', '*']).filter(|word| !word.is_empty());
        let Some((Some(machines @ 1..), Some(parts @ 1..))) =
            words.map(|word| word.parse().ok()).collect_tuple()
        else {
            refuse!("give two numbers, such as 6 x 8")
        };
        let project = Project::of(Plant { name: "New plant".to_owned(), ..Plant::blank(machines, parts)? });
        Ok(Effect::open(Opened { project, notes: Vec::new() }, Origin::default()))
    }))
}
