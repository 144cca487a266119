//! Typing a part's route.

use itertools::Itertools;

use super::edits::edit_routes;
use crate::{
    error::Result,
    model::{PartId, Plant},
    project::{Project, names_in_route},
    text,
    tui::{
        dialogs::{Prompt, Question},
        effect::Effect,
        keys::Key,
        workspace::Workspace,
    },
};

/// A part, and the number of one of its routes.
type RouteId = (PartId, usize);

fn title(plant: &Plant, (part, route): RouteId) -> String {
    let name = &plant.parts[part].name;
    if route == 0 { format!("Route of {name}") } else { format!("Alternative {route} of {name}") }
}

pub(super) fn prompt(project: &Project, route_id @ (part, route): RouteId) -> Prompt {
    let plant = &project.plant;
    let help = if route == 0 {
        "Saw > Lathe > Mill is a route; a new name in it becomes a machine. With commas instead, the order is unknown. Lathe | Mill is a choice, the usual machine first."
    } else {
        "Another whole route to make the part, such as Saw > Mill-turn. Leave it empty for none."
    };
    Prompt::new(
        &title(plant, route_id),
        help,
        &project.spelled_route(part, route),
        move |workspace, typed| {
            set(workspace, route_id, typed, &[])
                .or_else(|error| ask_if_new(workspace, route_id, typed).ok_or(error))
        },
    )
    .listing(plant.machines.iter().map(|machine| machine.name.clone()).collect())
}

fn set(workspace: &Workspace, route_id: RouteId, typed: &str, new_machines: &[String]) -> Result<Effect> {
    edit_routes(workspace, &title(&workspace.project().plant, route_id), "", |project| {
        new_machines.iter().try_for_each(|name| project.add_machine(name).map(drop))?;
        project.set_route(route_id.0, route_id.1, typed)
    })
}

/// A name that is nearly a known one may be a slip, or the plant's second lathe. Only the user knows.
fn ask_if_new(workspace: &Workspace, route_id: RouteId, typed: &str) -> Option<Effect> {
    let plant = &workspace.project().plant;
    let names = names_in_route(plant, typed).into_iter().flatten();
    let unknown =
        names.filter(|name| plant.machine_named(name).is_err()).unique().map(str::to_owned).collect_vec();
    let added = set(workspace, route_id, typed, &unknown).ok()?;
    let describe =
        |name: &String| match text::nearest(name, plant.machines.iter().map(|machine| machine.name.as_str()))
        {
            Some(near) => format!("There is no machine \"{name}\", but there is \"{near}\"."),
            None => format!("There is no machine \"{name}\"."),
        };
    let again = Effect::ask(prompt(workspace.project(), route_id).holding(typed));
    Some(Effect::ask(
        Question::new("A new machine?", unknown.iter().map(describe).join(" "))
            .on(Key::Char('y'), if unknown.len() == 1 { "add it" } else { "add them" }, |_| Ok(added))
            .on(Key::Esc, "correct the route", |_| Ok(again)),
    ))
}
