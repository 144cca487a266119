//! Finds a table's header row, its shape, and the role of each column.

use itertools::Itertools;

use super::{
    ImportOptions, Role, Shape,
    headers::{self, plain},
    marks, matrix, numbers,
};
use crate::{
    error::{Error, Result, refuse},
    files::grid::{Grid, Row},
    text,
};

/// How far down a header may stand, and how many rows are looked at to judge a column.
pub(super) const TOP: usize = 60;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Table {
    Routing(Shape),
    Matrix,
    Machines,
    Demand,
}

#[derive(Debug, Clone)]
pub(super) struct Layout<'a> {
    pub grid: &'a Grid,
    pub header: Row<'a>,
    pub table: Table,
    /// A role that two columns have is in doubt, unless it is one that many may have.
    roles: Vec<(Role, usize)>,
}

impl<'a> Layout<'a> {
    pub fn find(grid: &'a Grid, options: &ImportOptions) -> Result<Self> {
        let as_matrix = || {
            matrix::header(grid).map(|header| Self { grid, header, table: Table::Matrix, roles: Vec::new() })
        };
        let headed = match options.shape {
            Some(Shape::Matrix | Shape::Marks) => None,
            // A title such as `Part: all   Machine: all` can pass for a header, so the fullest one wins.
            _ => Self::candidates(grid, options).filter_map(|layout| layout.shaped(options)).min_by_key(
                |layout| {
                    let is_side = matches!(layout.table, Table::Machines | Table::Demand);
                    (is_side, std::cmp::Reverse(layout.roles.iter().map(|role| role.0).unique().count()))
                },
            ),
        };
        let best = Self::unknown(grid, options);
        let headers = || best.iter().flat_map(|best| best.header.entries().map(|entry| entry.text));
        let is_partial = best.as_ref().is_some_and(|best| {
            [Role::Operation, Role::Machine, Role::Part].iter().filter(|&&role| best.has(role)).count() > 1
        });
        let may_be_matrix = matches!(options.shape, Some(Shape::Matrix | Shape::Marks))
            || (options.shape.is_none() && !is_partial);
        let found = headed.or_else(|| {
            as_matrix().filter(|layout| may_be_matrix && marks::holds_marks(layout, options.shape.is_some()))
        });
        match (
            found,
            options.columns.iter().find(|(_, wanted)| {
                !grid.rows().take(TOP).any(|row| wanted == "none" || column_named(row, wanted).is_some())
            }),
        ) {
            (Some(found), None) => Ok(found),
            (Some(found), Some((Role::Cost, _))) => Ok(found),
            (Some(found), Some(_))
                if options.machines.is_some() || options.demand.is_some() || grid.sheet.is_some() =>
            {
                Ok(found)
            }
            (_, Some((_, wanted))) => Err(Error::Input(text::unknown("column", wanted, headers()))),
            (None, None) => {
                let lacking =
                    if best.as_ref().is_some_and(|best| best.has(Role::Part)) { "machine" } else { "part" };
                let headers = text::some_of(headers(), 8);
                refuse!(
                    "this is no matrix, and no {lacking} column is known among {headers}; name it with --column {lacking}=HEADER"
                )
            }
        }
    }

    /// The sheet that is a table of machines or of demand. Its first column may have any header.
    pub fn find_side(grids: &'a [Grid], table: Table, options: &ImportOptions) -> Result<Self> {
        let (key, value) =
            if table == Table::Machines { (Role::Machine, Role::Cost) } else { (Role::Part, Role::Quantity) };
        let layouts = grids.iter().flat_map(|grid| Self::candidates(grid, options));
        let usable = layouts.filter(|layout| layout.has(value) && layout.header.entries().count() > 1);
        let Some(layout) = usable.min_by_key(|layout| layout.roles.len().abs_diff(2)) else {
            refuse!("no {0} column is known; name it with --column {0}=HEADER", value.name());
        };
        Ok(Self { table, ..layout.keyed(key) })
    }

    /// The likeliest header of a table whose shape is not known.
    pub fn unknown(grid: &'a Grid, options: &ImportOptions) -> Option<Self> {
        Self::candidates(grid, options)
            .min_by_key(|layout| std::cmp::Reverse((layout.roles.len(), layout.header.entries().count())))
    }

    fn candidates(grid: &'a Grid, options: &ImportOptions) -> impl Iterator<Item = Self> {
        grid.rows().take(TOP).map(move |header| {
            let mut layout = Self { grid, header, table: Table::Routing(Shape::Long), roles: Vec::new() };
            layout.roles = layout.recognised(options);
            layout
        })
    }

    fn recognised(&self, options: &ImportOptions) -> Vec<(Role, usize)> {
        let chosen = options
            .columns
            .iter()
            .filter_map(|(role, wanted)| Some((*role, column_named(self.header, wanted)?)))
            .collect_vec();
        let is_settled = |role: Role| {
            chosen.iter().any(|given| given.0 == role) || options.columns.contains(&(role, "none".to_owned()))
        };
        let open = self.header.entries().filter(|entry| chosen.iter().all(|given| given.1 != entry.column));
        let meanings = open.filter_map(|entry| {
            Some((self.by_content(headers::meaning(entry.text)?, entry.column)?, entry.column))
        });
        let by_role =
            meanings.filter(|&((role, _), _)| !is_settled(role)).into_group_map_by(|&((role, _), _)| role);
        let surest = by_role
            .into_values()
            .flat_map(|found| found.into_iter().min_set_by_key(|&((_, doubt), _)| doubt));
        surest
            .map(|((role, _), column)| (role, column))
            .chain(chosen.iter().copied())
            .sorted()
            .dedup()
            .collect()
    }

    /// Corrects a header's meaning by what stands under it.
    fn by_content(&self, (role, doubt): (Role, usize), column: usize) -> Option<(Role, usize)> {
        let values = || self.body().take(TOP).map(|row| row.text(column)).filter(|text| !text.is_empty());
        let mostly =
            |test: fn(&str) -> bool| 2 * values().filter(|text| test(text)).count() > values().count();
        let beside = |roles: &[Role]| {
            let others = self.header.entries().filter(|entry| entry.column != column);
            others.filter_map(|entry| headers::meaning(entry.text)).any(|(role, _)| roles.contains(&role))
        };
        let header = plain(self.header.text(column));
        let holds_routes = || {
            let is_plural = header.ends_with('s') || header.contains("seq");
            let has_lists = mostly(|text| text.contains(['>', '→']))
                || (is_plural && values().any(|text| text.contains(['>', ',', ';', '-'])));
            has_lists && !beside(&[Role::Operation, Role::Machine, Role::Shared])
        };
        match role {
            Role::Operation | Role::Machine if holds_routes() && beside(&[Role::Part]) => {
                Some((Role::Route, 2))
            }
            Role::Operation if mostly(|text| numbers::operation(text).is_some()) => Some((role, doubt)),
            // `Operation` often holds a name such as Turning, which will do if there is no work centre.
            Role::Operation if values().next().is_some() => Some((Role::Machine, 9)),
            // An empty column is no rival to a filled one.
            _ if role != Role::Step && self.body().all(|row| row.get(column).is_none()) => {
                Some((role, doubt + 10))
            }
            _ => Some((role, doubt)),
        }
    }

    fn shaped(self, options: &ImportOptions) -> Option<Self> {
        let steps = self.all(Role::Step).count();
        let is_wide = steps > 0 && (options.shape.is_some() || !marks::hides_matrix(&self));
        let forced_route = options.columns.iter().any(|given| given.0 == Role::Route && given.1 != "none");
        let allowed = |shape: Shape| options.shape.is_none_or(|wanted| wanted == shape);
        let (table, key) = if self.has(Role::Part)
            && self.has(Role::Machine)
            && steps < 2
            && !forced_route
            && allowed(Shape::Long)
        {
            (Table::Routing(Shape::Long), Role::Part)
        } else if is_wide && (steps > 1 || self.has(Role::Part)) && !forced_route && allowed(Shape::Wide) {
            (Table::Routing(Shape::Wide), Role::Part)
        } else if self.has(Role::Route) && allowed(Shape::Route) {
            (Table::Routing(Shape::Route), Role::Part)
        } else if options.shape.is_some() || self.has(Role::Operation) || marks::has_mark_columns(&self) {
            return None;
        } else if self.has(Role::Part) && self.has(Role::Quantity) {
            (Table::Demand, Role::Part)
        } else if self.has(Role::Cost) && !self.has(Role::Part) {
            (Table::Machines, Role::Machine)
        } else {
            return None;
        };
        Some(Self { table, ..self.keyed(key) }).filter(|layout| layout.has(key))
    }

    /// Without a known header for it, the name is in the first column.
    fn keyed(mut self, key: Role) -> Self {
        let first =
            self.body().next().map_or(usize::MAX, |row| row.first().column).min(self.header.first().column);
        if !self.has(key) && self.role_of(first).is_none() {
            self.roles.push((key, first));
        }
        self
    }

    pub fn body(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let header = self.header.number;
        self.grid.rows().skip_while(move |row| row.number <= header)
    }

    pub fn has(&self, role: Role) -> bool {
        self.all(role).next().is_some()
    }

    pub fn all(&self, role: Role) -> impl Iterator<Item = usize> {
        self.roles.iter().filter(move |given| given.0 == role).map(|given| given.1)
    }

    pub fn role_of(&self, column: usize) -> Option<Role> {
        self.roles.iter().find(|given| given.1 == column).map(|given| given.0)
    }

    /// The one column with this role. Two that differ are for the user to choose between.
    pub fn column(&self, role: Role) -> Result<Option<usize>> {
        let columns = self.all(role).collect_vec();
        if columns.len() > 1
            && self.body().any(|row| !columns.iter().map(|&column| row.text(column)).all_equal())
        {
            let names = columns
                .iter()
                .map(|&column| format!("\"{}\" (column {})", self.header.text(column), column + 1));
            let names = names.collect_vec().join(" and ");
            let role = role.name();
            refuse!("{names} could each be the {role}; choose with --column {role}=HEADER, or its number");
        }
        Ok(columns.first().copied())
    }

    pub fn describe(&self) -> &'static str {
        match self.table {
            Table::Routing(Shape::Long) => "a long routing",
            Table::Routing(Shape::Wide) => "a wide routing",
            Table::Routing(_) => "a route column",
            Table::Matrix => "a matrix",
            Table::Machines => "a table of machines",
            Table::Demand => "a table of demand",
        }
    }

    /// Which columns were used for what, and which not at all.
    pub fn describe_columns(&self, used: &[Role]) -> String {
        let headers = |role: Role| {
            text::some_of(self.all(role).map(|column| format!("\"{}\"", self.header.text(column))), 2)
        };
        let taken = used
            .iter()
            .filter(|&&role| self.has(role))
            .map(|&role| format!("{} = {}", role.name(), headers(role)))
            .join(", ");
        let others = self
            .header
            .entries()
            .filter(|entry| self.role_of(entry.column).is_none_or(|role| !used.contains(&role)));
        let ignored = text::some_of(others.map(|entry| format!("\"{}\"", entry.text)), 6);
        if ignored.is_empty() { taken } else { format!("{taken}; ignored {ignored}") }
    }

    pub fn skipped_titles(&self) -> Option<String> {
        let titles = self.grid.rows().take_while(|row| row.number < self.header.number).count();
        (titles > 0).then(|| format!("skipped {} above the header", text::count(titles, "row")))
    }
}

/// By header, or by number from 1.
fn column_named(header: Row, wanted: &str) -> Option<usize> {
    let exact = header.entries().find(|entry| entry.text == wanted);
    let loose =
        || header.entries().find(|entry| !plain(wanted).is_empty() && plain(entry.text) == plain(wanted));
    let numbered = || header.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    numbered().or(exact).or_else(loose).map(|entry| entry.column)
}
