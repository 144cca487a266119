//! Each value of a plant that can be typed.

use itertools::Itertools;

use super::{edits::edit_routes, route};
use crate::{
    error::Result,
    model::{DEFAULT_BALANCE, MachineId, PartId, Plant, Time, check_count, check_positive},
    project::{Place, Project},
    text,
    tui::{
        dialogs::Prompt,
        effect::Effect,
        tabs::typing::{offered, typed_amount},
        workspace::Workspace,
    },
};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Field {
    MachineName(MachineId),
    PartName(PartId),
    Shared(MachineId),
    /// The number after the part's last route is a new one.
    Route(PartId, usize),
    /// The machines of a step, shown as one of them.
    Choice(Place, MachineId),
    Figure(Figure),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::tui::tabs) enum Figure {
    PlantHours,
    Utilisation,
    Balance,
    Count(MachineId),
    Hours(MachineId),
    Length(MachineId),
    Price(MachineId),
    Volume(PartId),
    Lot(PartId),
    Run(Place, MachineId),
    Setup(Place, MachineId),
}

impl Field {
    pub fn value(self, project: &Project) -> String {
        let plant = &project.plant;
        match self {
            Self::MachineName(machine) | Self::Choice(_, machine) => plant.machines[machine].name.clone(),
            Self::PartName(part) => plant.parts[part].name.clone(),
            Self::Shared(machine) => if plant.machines[machine].shared { "yes" } else { "-" }.to_owned(),
            Self::Route(_, 0) => "usual route".to_owned(),
            Self::Route(part, route) if route > plant.parts[part].alternatives.len() => {
                "add a route".to_owned()
            }
            Self::Route(_, route) => format!("alternative {route}"),
            Self::Figure(figure) => figure.shown(plant),
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::MachineName(_) | Self::PartName(_) => "Select it to give it another name.",
            Self::Shared(_) => "A shared machine serves the whole plant, and stands in no cell.",
            Self::Route(..) => "Select it to type the whole route. Steps that stay keep their times.",
            Self::Choice(..) => "The machines that can do this step, the usual one first.",
            Self::Figure(figure) => figure.help(),
        }
    }

    pub fn machine(self) -> Option<MachineId> {
        match self {
            Self::MachineName(machine) | Self::Choice(_, machine) => Some(machine),
            _ => None,
        }
    }

    pub fn select(self, workspace: &Workspace) -> Result<Effect> {
        let project = workspace.project();
        let (plant, value) = (&project.plant, self.value(project));
        Ok(Effect::ask(match self {
            Self::MachineName(machine) => {
                ask(format!("Name of {value}"), "", &value, move |project, name| {
                    project.rename_machine(machine, name)
                })
            }
            Self::PartName(part) => ask(format!("Name of {value}"), "", &value, move |project, name| {
                project.rename_part(part, name)
            }),
            Self::Shared(id) => {
                let machine = &plant.machines[id];
                let what = format!("sharing {}", machine.name);
                return workspace.change(&what, |project| project.set_shared(id, !machine.shared));
            }
            Self::Route(part, route) => route::prompt(project, (part, route)),
            Self::Choice(place, _) => ask_choice(plant, place),
            Self::Figure(figure) => figure.prompt(plant),
        }))
    }

    /// A count is stepped; anything else is typed.
    pub fn step(self, workspace: &Workspace, up: bool) -> Result<Effect> {
        let Self::Figure(figure @ Figure::Count(machine)) = self else { return self.select(workspace) };
        let plant = &workspace.project().plant;
        let count = plant.machines[machine].count as f64 + if up { 1.0 } else { -1.0 };
        workspace.edit(&figure.title(plant), |project| figure.set(project, Some(count)))
    }
}

impl Figure {
    pub fn name(self) -> &'static str {
        match self {
            Self::PlantHours | Self::Hours(_) => "hours",
            Self::Utilisation => "utilisation",
            Self::Balance => "balance",
            Self::Count(_) => "copies",
            Self::Length(_) => "length",
            Self::Price(_) => "price",
            Self::Volume(_) => "volume",
            Self::Lot(_) => "lot",
            Self::Run(..) => "run time",
            Self::Setup(..) => "setup time",
        }
    }

    fn help(self) -> &'static str {
        match self {
            Self::PlantHours => "Hours of one machine in the period of the volumes, unless it has its own.",
            Self::Utilisation => "The share of the hours that may be planned, such as 85%.",
            Self::Balance => {
                "Without hours, one copy may get at most this many times its even share of work."
            }
            Self::Count(_) => "How many interchangeable copies you own.",
            Self::Hours(_) => "Hours of one copy. Leave it empty for the plant's, which show in brackets.",
            Self::Length(_) => "Its length along a line, for the floor plan. Empty is 1.",
            Self::Price(_) => "What one more costs. Leave it empty if none can be bought.",
            Self::Volume(_) => "Units in a period, such as a year.",
            Self::Lot(_) => "Pieces made after one setup. Leave it empty for the whole volume.",
            Self::Run(..) => "Minutes for each piece.",
            Self::Setup(..) => "Minutes for each lot.",
        }
    }

    fn title(self, plant: &Plant) -> String {
        let owner = match self {
            Self::PlantHours | Self::Utilisation | Self::Balance => "the plant".to_owned(),
            Self::Count(id) | Self::Hours(id) | Self::Length(id) | Self::Price(id) => {
                plant.machines[id].name.clone()
            }
            Self::Volume(part) | Self::Lot(part) => plant.parts[part].name.clone(),
            Self::Run(place, id) | Self::Setup(place, id) => {
                format!("{} on {}", plant.parts[place.part].name, plant.machines[id].name)
            }
        };
        let (initial, rest) = self.name().split_at(1);
        format!("{}{rest} of {owner}", initial.to_uppercase())
    }

    fn of(self, plant: &Plant) -> Option<f64> {
        let time = |place: Place, machine: MachineId, minutes: fn(Time) -> f64| {
            let own = place.operations(plant).into_iter().find(|option| option.machine == machine);
            own.map(|own| minutes(own.time)).filter(|&minutes| minutes > 0.0)
        };
        match self {
            Self::PlantHours => plant.capacity.hours,
            Self::Utilisation => plant.capacity.utilisation,
            Self::Balance => plant.capacity.balance,
            Self::Count(machine) => Some(plant.machines[machine].count as f64),
            Self::Hours(machine) => plant.machines[machine].hours,
            Self::Length(machine) => plant.machines[machine].length,
            Self::Price(machine) => plant.machines[machine].cost,
            Self::Volume(part) => Some(plant.parts[part].volume),
            Self::Lot(part) => plant.parts[part].lot,
            Self::Run(place, machine) => time(place, machine, |time| time.run),
            Self::Setup(place, machine) => time(place, machine, |time| time.setup),
        }
    }

    /// A value that holds for want of its own is in brackets.
    fn shown(self, plant: &Plant) -> String {
        match (self, self.of(plant), plant.capacity.hours) {
            (Self::Utilisation, Some(share), _) => text::amount(100.0 * share) + "%",
            (_, Some(value), _) => text::amount(value),
            (Self::Utilisation, ..) => "(100%)".to_owned(),
            (Self::Balance, ..) => format!("({DEFAULT_BALANCE})"),
            (Self::Hours(_), _, Some(hours)) => format!("({})", text::amount(hours)),
            _ => "-".to_owned(),
        }
    }

    fn set(self, project: &mut Project, value: Option<f64>) -> Result<()> {
        let positive = || value.map(|value| check_positive(self.name(), value)).transpose();
        let minutes = value.unwrap_or(0.0);
        let plant = project.plant_mut();
        match self {
            Self::PlantHours => plant.capacity.hours = value,
            Self::Utilisation => plant.capacity.utilisation = value,
            Self::Balance => plant.capacity.balance = value,
            Self::Count(machine) => project.set_count(machine, check_count(value.unwrap_or(1.0))?)?,
            Self::Hours(machine) => plant.machines[machine].hours = positive()?,
            Self::Length(machine) => plant.machines[machine].length = positive()?,
            Self::Price(machine) => plant.machines[machine].cost = value,
            Self::Volume(part) => plant.parts[part].volume = value.unwrap_or(1.0),
            Self::Lot(part) => plant.parts[part].lot = positive()?,
            Self::Run(place, machine) => project.set_time(place, machine, |time| time.run = minutes)?,
            Self::Setup(place, machine) => project.set_time(place, machine, |time| time.setup = minutes)?,
        }
        project.plant.capacity.check()
    }

    pub fn prompt(self, plant: &Plant) -> Prompt {
        ask(self.title(plant), self.help(), &offered(self.of(plant)), move |project, typed| {
            let value = match text::read_share(typed).ok().filter(|_| self == Self::Utilisation) {
                Some(share) => Some(share),
                None => typed_amount(&format!("the {}", self.name()), typed)?,
            };
            self.set(project, value)
        })
    }
}

/// A prompt whose answer is one edit.
pub(super) fn ask(
    title: String,
    help: &str,
    offer: &str,
    edit: impl Fn(&mut Project, &str) -> Result<()> + 'static,
) -> Prompt {
    Prompt::new(&title.clone(), help, offer, move |workspace, typed| {
        workspace.edit(&title, |project| edit(project, typed))
    })
}

fn ask_choice(plant: &Plant, place: Place) -> Prompt {
    let title = format!("Step {} of {}", place.step + 1, plant.parts[place.part].name);
    let help = "The machines that can do it, with commas between and the usual one first. A new one starts with the usual one's times.";
    let offer = place.operations(plant).iter().map(|option| &plant.machines[option.machine].name).join(", ");
    Prompt::new(&title.clone(), help, &offer, move |workspace, typed| {
        let machines =
            if typed.is_empty() { Vec::new() } else { workspace.project().plant.machines_listed(typed)? };
        edit_routes(workspace, &title, "", |project| project.set_choice(place, &machines))
    })
    .listing(plant.machines.iter().map(|machine| machine.name.clone()).collect())
}
