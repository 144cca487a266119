//! Typing the missing prices, one after another.

use crate::{
    model::{MachineId, Plant},
    tui::{dialogs::Prompt, effect::Effect, tabs::typing::typed_amount},
};

/// The machines of the cells that have no price.
pub(super) fn missing(plant: &Plant) -> impl Iterator<Item = MachineId> + Clone {
    plant.cell_machines().filter(|&machine| plant.machines[machine].cost.is_none())
}

/// Asks for the first missing price from this machine on.
pub(super) fn ask_from(plant: &Plant, first: MachineId) -> Option<Effect> {
    let mut left = missing(plant).filter(|&machine| machine >= first);
    let machine = left.next()?;
    let title = format!("Price of {}", plant.machines[machine].name);
    let more = match left.count() {
        0 => "This is the last.".to_owned(),
        more => format!("{more} more to go; Esc stops, and keeps those typed."),
    };
    let help = format!(
        "What one more would cost, such as 40k. Leave it empty for one that you would not buy. {more}"
    );
    Some(Effect::ask(Prompt::new(&title.clone(), &help, "", move |workspace, typed| {
        let price = typed_amount("the price", typed)?;
        let edit = match price {
            Some(_) => {
                workspace.change(&title, |project| project.plant_mut().machines[machine].cost = price)?
            }
            None => Effect::Nothing,
        };
        Ok(edit.and(ask_from(&workspace.project().plant, machine + 1).unwrap_or(Effect::Nothing)))
    })))
}
