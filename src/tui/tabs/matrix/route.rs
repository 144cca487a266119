//! Typing a part's route.

use itertools::Itertools;

use crate::{
    error::Result,
    model::{PartId, Plant},
    text,
    tui::{
        desk::Desk,
        dialogs::{Prompt, Question},
        effect::Effect,
        keys::Key,
    },
};

fn title(plant: &Plant, part: PartId) -> String {
    format!("Route of {}", plant.parts[part].name)
}

pub(super) fn prompt(plant: &Plant, part: PartId) -> Prompt {
    let help = "Saw > Lathe > Mill is a route; a new name in it becomes a machine. With commas instead, the order is unknown.";
    Prompt::new(&title(plant, part), help, &plant.route_text(part), move |desk, typed| {
        set(desk, part, typed, &[]).or_else(|error| ask_if_new(desk, part, typed).ok_or(error))
    })
    .listing(plant.machines.iter().map(|machine| machine.name.clone()).collect())
}

fn set(desk: &Desk, part: PartId, typed: &str, new_machines: &[String]) -> Result<Effect> {
    desk.edit(&title(&desk.project().plant, part), |project| {
        new_machines.iter().try_for_each(|name| project.add_machine(name).map(drop))?;
        project.set_route(part, typed)
    })
}

/// A name that is nearly a known one may be a slip, or the plant's second lathe. Only the user knows.
fn ask_if_new(desk: &Desk, part: PartId, typed: &str) -> Option<Effect> {
    let plant = &desk.project().plant;
    let names = typed.split(if typed.contains('>') { '>' } else { ',' }).map(str::trim);
    let unknown =
        names.filter(|name| plant.machine_named(name).is_err()).unique().map(str::to_owned).collect_vec();
    let added = set(desk, part, typed, &unknown).ok()?;
    let describe =
        |name: &String| match text::nearest(name, plant.machines.iter().map(|machine| machine.name.as_str()))
        {
            Some(near) => format!("There is no machine \"{name}\", but there is \"{near}\"."),
            None => format!("There is no machine \"{name}\"."),
        };
    let again = Effect::ask(prompt(plant, part).holding(typed));
    Some(Effect::ask(
        Question::new("A new machine?", unknown.iter().map(describe).join(" "))
            .on(Key::Char('y'), if unknown.len() == 1 { "add it" } else { "add them" }, |_| Ok(added))
            .on(Key::Esc, "correct the route", |_| Ok(again)),
    ))
}
