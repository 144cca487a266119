//! One table's header row, the roles of its columns, and from those its kind.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{
    columns::{self, WEAK},
    content, headers, matrix,
    sample::{self, Sample, TOP},
};
use crate::files::{
    grid::{Entry, Row},
    import::{
        Role, Shape,
        reading::{Column, Kind, Table},
        values::{
            marks::Mark,
            numbers,
            words::{among, mentions, plain},
        },
    },
};

/// What the user has said about one table.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Told {
    pub columns: Vec<(Role, String)>,
    pub shape: Option<Shape>,
    /// The number of its row, or 0 for none.
    pub header: Option<usize>,
    /// It was given as a table of machines or of demand.
    pub side: Option<Kind>,
}

impl Told {
    fn allows(&self, shape: Shape) -> bool {
        self.side.is_none() && self.shape.is_none_or(|wanted| wanted == shape)
    }

    fn denies(&self, role: Role) -> bool {
        self.columns.iter().any(|given| given.0 == role && given.1 == "none")
    }
}

pub fn judge<'a>(block: &Table<'a>, told: &Told) -> Table<'a> {
    let headed = |header: Option<usize>| {
        let mut table = Table { header, ..block.clone() };
        table.columns = columns::recognised(&table, &Sample::of(&table), &told.columns);
        table
    };
    let places = || block.rows.clone().filter(|&place| !block.row(place).is_blank());
    let given =
        told.header.map(|number| places().find(|&place| number > 0 && block.row(place).number >= number));
    let names_columns = |&place: &usize| {
        let row = block.row(place);
        let is_named = |wanted: &String| {
            wanted.parse::<usize>().is_err() && columns::column_named(row, wanted).is_some()
        };
        row.entries()
            .take(100)
            .any(|entry| headers::meaning(entry.text).is_some_and(|(role, _)| role != Role::Remark))
            || told.columns.iter().any(|given| is_named(&given.1))
    };
    let candidates: Vec<Table> = match given {
        Some(header) => vec![headed(header)],
        None => places().take(TOP).filter(names_columns).map(Some).map(headed).collect(),
    };
    let by_layout = given.unwrap_or_else(|| widest_row(block));
    // Data may hold a word such as `Setup`, so a row below the table's top needs two known names to be its header.
    let is_plausible = |table: &Table| {
        let is_above = table.header < by_layout && table.header().entries().nth(1).is_some();
        table.header == by_layout || is_above || named_roles(table) > 1
    };
    let candidates = candidates.into_iter().filter(is_plausible).collect_vec();
    // A title such as `Part: all   Machine: all` can pass for a header, so the fullest one wins.
    let rank = |table: &Table| {
        let told = table.columns.iter().filter(|column| column.doubt.is_none()).count();
        (!table.kind.has_routes(), Reverse(told), Reverse(named_roles(table)), heads_header(table))
    };
    let is_matrix = matches!(told.shape, Some(Shape::Matrix | Shape::Marks));
    let shaped = candidates.iter().filter(|table| !is_matrix && !(given.is_none() && is_data(table)));
    let best = shaped
        .map(|table| classified(table.clone(), told))
        .filter(|table| table.kind != Kind::Unknown)
        .min_by_key(rank);
    if let Some(best) =
        best.filter(|best| best.header >= by_layout || best.kind.has_routes() || named_roles(best) > 1)
    {
        return best;
    }
    let fullest = candidates
        .into_iter()
        .min_by_key(|table| Reverse((named_roles(table), table.header().entries().count())));
    let essentials = |table: &Table| {
        [Role::Operation, Role::Machine, Role::Part].into_iter().filter(|&role| table.has(role)).count()
    };
    match fullest.filter(|table| essentials(table) > 1 && named_roles(table) > 1 && !is_matrix) {
        Some(partial) => partial,
        None => by_content(headed(by_layout), told, headed),
    }
}

/// Whether the row below says the same in other words, as SAP's labels do under its field names.
fn heads_header(table: &Table) -> bool {
    let same_role = |entry: Entry| {
        headers::meaning(entry.text).is_some_and(|(role, _)| table.role_of(entry.column) == Some(role))
    };
    table
        .body()
        .next()
        .is_some_and(|row| row.entries().take(100).filter(|&entry| same_role(entry)).count() > 1)
}

/// How many different roles the header's own words give.
fn named_roles(table: &Table) -> usize {
    let header = table.header();
    let is_named = |column: &&Column| match column.doubt {
        Some(doubt) => doubt != WEAK || column.role == Role::Machine,
        None => headers::meaning(header.text(column.index)).is_some() || !is_data(table),
    };
    table
        .columns
        .iter()
        .filter(|column| column.role != Role::Remark)
        .filter(is_named)
        .map(|column| column.role)
        .unique()
        .count()
}

/// The first row that is nearly as full as any: titles are shorter.
fn widest_row(block: &Table) -> Option<usize> {
    let rows = block.rows.clone().map(|place| (place, block.row(place))).filter(|(_, row)| !row.is_blank());
    let widest = rows.clone().take(TOP).map(|(_, row)| row.entries().count()).max()?;
    let is_title =
        |row: Row| row.entries().count() == 1 && row.first().column == 0 || row.first().text.ends_with(':');
    let first = rows.clone().next().map(|(place, _)| place);
    rows.into_iter()
        .find(|&(_, row)| row.entries().count() + 1 >= widest && !is_title(row))
        .map(|(place, _)| place)
        .or(first)
}

/// Whether the supposed header is just another row: it has no known name, and looks like the rows below.
fn is_data(table: &Table) -> bool {
    let (header, sample) = (table.header(), Sample::of(table));
    let entries = || header.entries().take(100);
    let is_known = |entry: Entry| {
        let meaning =
            headers::meaning(entry.text).filter(|&(role, _)| role != Role::Step || !recurs(&sample, entry));
        meaning.is_some_and(|(role, _)| role <= Role::Revision || !recurs(&sample, entry))
            || matrix::is_counter(entry.text)
    };
    let heads_numbers = |entry: Entry| !numbers::is_number(entry) && sample.is_numeric(entry.column);
    let is_value = |entry: Entry| {
        let is_number = numbers::is_number(entry) && sample.is_numeric(entry.column);
        is_number
            || recurs(&sample, entry)
            || entry.text.contains(['>', '→'])
            || sample::moment(entry.text).is_some()
    };
    !entries().any(|entry| is_known(entry) || heads_numbers(entry)) && entries().any(is_value)
}

fn recurs(sample: &Sample, entry: Entry) -> bool {
    sample.rows.iter().flat_map(|row| row.entries().take(100)).any(|below| below.text == entry.text)
}

/// For a table whose headers tell nothing: a matrix, or else rows without a header.
fn by_content<'a>(
    mut table: Table<'a>,
    told: &Told,
    headed: impl Fn(Option<usize>) -> Table<'a>,
) -> Table<'a> {
    let is_told = matches!(told.shape, Some(Shape::Matrix | Shape::Marks));
    let may_be_matrix = is_told
        || (told.allows(Shape::Matrix)
            && !table.columns.iter().any(|column| column.doubt.is_none() && column.role <= Role::Route));
    if may_be_matrix && matrix::is_bare(&table) {
        table.header = None;
    }
    let is_data = told.header.is_none() && table.header.is_some() && is_data(&table);
    let has_marks = table.header.is_some() && matrix::holds_marks(&table) || matrix::is_bare(&table);
    if is_told || (may_be_matrix && has_marks && !(is_data && lacks_labels(&table))) {
        let (mut matrix, is_believable) = matrix::survey(&table);
        matrix.ticks_only = told.shape == Some(Shape::Marks);
        let has_key = |role: Role| table.index(role).is_some() && table.index(role) == matrix.labels;
        let is_full = || {
            let width = table.header().entries().count();
            10 * table.body().map(|row| row.entries().count()).sum::<usize>()
                >= 9 * width * table.body().count()
        };
        if is_believable || is_told {
            return Table { kind: Kind::Matrix, columns: Vec::new(), matrix: Some(matrix), ..table };
        }
        let is_list = |role: Role| has_key(role) && is_full() && !matrix::speaks_of_times(&table);
        return match (is_list(Role::Machine), is_list(Role::Part) && table.has(Role::Quantity)) {
            (true, _) if matrix.columns.len() < 6 => side(table, Kind::Machines, &Sample::of(&headed(None))),
            (_, true) => Table { kind: Kind::Demand, ..table },
            _ => Table { kind: Kind::Amounts, ..table },
        };
    }
    if !is_data {
        return classified(table, told);
    }
    let first = (table.rows.start..table.rows.end).find(|&place| table.row(place).entries().nth(1).is_some());
    let mut bare = headed(None);
    bare.rows.start = first.unwrap_or(bare.rows.start);
    classified(bare, told)
}

/// Whether a first row that looks like data cannot be a matrix's header after all.
fn lacks_labels(table: &Table) -> bool {
    let (labels, sample) = (matrix::label_column(table), Sample::of(table));
    let is_word = |entry: &Entry| Mark::read(entry.value).is_none();
    let mut words =
        table.header().entries().filter(|entry| entry.column != labels).filter(is_word).peekable();
    let has_word_columns =
        words.peek().is_some() && words.all(|word| sample.values(word.column).all(|value| is_word(&value)));
    // Machines or parts that are numbered across the top come in order, unless their marks have been sorted.
    let numbers: Option<Vec<u32>> =
        table.header().entries().skip(1).map(|entry| entry.text.parse().ok()).collect();
    let is_full =
        sample.rows.iter().all(|row| row.entries().count() == row.last().column + 1 - row.first().column);
    let has_numbers = sample
        .rows
        .iter()
        .flat_map(|row| row.entries().skip(1))
        .any(|entry| Mark::read(entry.value).is_some_and(|mark| !mark.is_binary()));
    let is_jumbled =
        numbers.is_some_and(|numbers| !numbers.is_sorted_by(|a, b| a < b)) && is_full && has_numbers;
    table.header().get(labels).is_some() && (has_word_columns || sample.has_repeats(labels) || is_jumbled)
}

fn recast(table: &mut Table, from: Role, to: Role, doubt: usize) {
    if let Some(column) =
        table.columns.iter_mut().find(|column| column.role == from && column.doubt.is_some())
    {
        (column.role, column.doubt) = (to, Some(doubt));
    }
}

/// Without a known header for it, the name is in the first column.
fn keyed(table: &mut Table, key: Role, sample: &Sample) {
    let first = sample.rows.first().map_or(usize::MAX, |row| row.first().column);
    let first = if table.header.is_some() { first.min(table.header().first().column) } else { first };
    let is_free = |column: &Column| {
        column.doubt.is_some() && matches!(column.role, Role::Remark | Role::Order | Role::Activity)
    };
    if !table.has(key)
        && first < usize::MAX
        && table.columns.iter().all(|column| column.index != first || is_free(column))
    {
        table.columns.retain(|column| column.index != first);
        table.columns.push(Column::new(first, key, Some(WEAK)));
    }
}

fn classified<'a>(mut table: Table<'a>, told: &Told) -> Table<'a> {
    let sample = Sample::of(&table);
    if let Some(kind) = told.side {
        return side(table, kind, &sample);
    }
    let mut routing = table.clone();
    if let Some(kind) = routing_kind(&mut routing, &sample, told) {
        if routing.header.is_none() && told.columns.is_empty() {
            content::find_quantity(&mut routing, &sample);
        }
        return Table { kind, ..routing };
    }
    let has = |role: Role| table.has(role);
    let is_about_machines =
        [Role::Cost, Role::Count, Role::Hours, Role::Cell, Role::Shared].into_iter().any(has);
    let names_steps = has(Role::Operation) || has(Role::Activity);
    let sheet = table.grid.sheet.as_deref().and_then(headers::meaning).map(|(role, _)| role);
    let has_marks = || matrix::has_mark_columns(&table, &sample);
    let is_listed = |role: Role| table.index(role).is_some_and(|key| !sample.has_repeats(key));
    if told.shape.is_some() {
        table
    } else if has(Role::Machine)
        && names_steps
        && !has(Role::Part)
        && !is_about_machines
        && (table.grid.sheet.is_some() || has(Role::Activity))
    {
        Table { kind: Kind::Resources, ..table }
    } else if has(Role::Operation) || has_marks() {
        if routing.header.is_none() { routing } else { table }
    } else if has(Role::Part) && (has(Role::Quantity) || has(Role::Lot)) {
        side(table, Kind::Demand, &sample)
    } else if has(Role::Part) || table.header.is_none() {
        table.columns = routing.columns;
        table
    } else if has(Role::Cost)
        || (has(Role::Machine) || sheet == Some(Role::Machine)) && is_about_machines
        || is_listed(Role::Machine) && 3 * table.columns.len() >= 2 * table.header().entries().count()
    {
        side(table, Kind::Machines, &sample)
    } else {
        table
    }
}

/// A table of machines or of demand, whose first column may have any header.
fn side<'a>(mut table: Table<'a>, kind: Kind, sample: &Sample) -> Table<'a> {
    let key = if kind == Kind::Machines { Role::Machine } else { Role::Part };
    keyed(&mut table, key, sample);
    if kind == Kind::Machines {
        if !table.has(Role::Count) {
            recast(&mut table, Role::Quantity, Role::Count, 1);
        }
        let is_hours = |column: &Column| mentions(table.header().text(column.index), "hours hrs h stunden");
        if !table.has(Role::Hours) && table.all(Role::Run).any(is_hours) {
            recast(&mut table, Role::Run, Role::Hours, 1);
        }
    }
    Table { kind: if table.has(key) { kind } else { Kind::Unknown }, ..table }
}

fn routing_kind(table: &mut Table, sample: &Sample, told: &Told) -> Option<Kind> {
    let has_machines =
        |table: &Table| [Role::Machine, Role::Route, Role::Step].into_iter().any(|role| table.has(role));
    let is_free = !told.denies(Role::Machine) && !told.denies(Role::Route) && !told.denies(Role::Step);
    if table.has(Role::Activity) {
        table.columns.retain(|column| column.role != Role::Machine || column.doubt <= Some(WEAK));
    }
    if is_free && !has_machines(table) && !borrow_machines(table, sample) && !table.has(Role::Operation) {
        content::find_routes(table, sample);
    }
    if table.header.is_none() && !table.has(Role::Route) && !table.has(Role::Step) {
        content::find_long(table, sample);
    }
    let steps = table.all(Role::Step).count();
    let is_route_told = table.all(Role::Route).any(|column| column.doubt.is_none());
    if table.has(Role::Machine)
        && steps < 2
        && !is_route_told
        && (told.allows(Shape::Long) || told.allows(Shape::Log))
    {
        let mut long = table.clone();
        tell_sequence_from_orders(&mut long, sample);
        let is_log = told.shape.map_or_else(|| is_log(&mut long, sample), |shape| shape == Shape::Log);
        if is_log {
            content::find_orders(&mut long, sample)
        } else {
            doubt_orders(&mut long, sample)
        }
        name_parts(&mut long, sample);
        if long.has(Role::Part) {
            *table = long;
            return Some(if is_log { Kind::Log } else { Kind::Long });
        }
    }
    if told.shape == Some(Shape::Wide) && steps == 0 {
        keyed(table, Role::Part, sample);
        let open =
            sample.columns().into_iter().filter(|&column| table.role_of(column).is_none()).collect_vec();
        table.columns.extend(open.into_iter().map(|column| Column::new(column, Role::Step, Some(WEAK))));
    }
    let is_sure = told.shape.is_some() || table.all(Role::Step).any(|column| column.doubt.is_none());
    table.counts_from_zero = counts_from_zero(table, sample, is_sure);
    let is_wide =
        table.has(Role::Step) && (is_sure || table.counts_from_zero || !matrix::hides_matrix(table, sample));
    let kind =
        if is_wide && (steps != 1 || table.has(Role::Part)) && !is_route_told && told.allows(Shape::Wide) {
            if !is_sure && holds_amounts(table, sample) { Kind::Amounts } else { Kind::Wide }
        } else if table.has(Role::Route) && told.allows(Shape::Route) {
            Kind::Route
        } else {
            return None;
        };
    keyed(table, Role::Part, sample);
    table.has(Role::Part).then_some(kind)
}

/// What is done at a step, or the department that does it, will do where no work centre is named.
fn borrow_machines(table: &mut Table, sample: &Sample) -> bool {
    let key = table.index(Role::Part).or(table.index(Role::Order));
    let has_steps = key.is_some_and(|key| sample.neighbours(key).next().is_some());
    if table.column(Role::Activity).is_some_and(|column| column.doubt < Some(2) || has_steps) {
        recast(table, Role::Activity, Role::Machine, WEAK);
    } else if table.has(Role::Operation) && has_steps {
        recast(table, Role::Cell, Role::Machine, WEAK);
    }
    table.has(Role::Machine)
}

/// A 0 that comes before other steps, and never twice running, is a machine. Under `Machine 1` it is a matrix's blank.
fn counts_from_zero(table: &Table, sample: &Sample, is_told: bool) -> bool {
    let routes = sample
        .rows
        .iter()
        .map(|row| table.all(Role::Step).map(|step| row.text(step.index)).collect_vec())
        .collect_vec();
    let pairs = || routes.iter().flat_map(|route| route.iter().tuple_windows());
    (is_told || table.all(Role::Step).all(|step| step.doubt > Some(0)))
        && pairs().any(|(&before, &after)| before == "0" && !among(after, " 0 1"))
        && !pairs().any(|(&before, &after)| (before, after) == ("0", "0"))
}

/// Under `Step 1`, fractions are minutes, and so are numbers that hardly ever come again, as machines would.
fn holds_amounts(table: &Table, sample: &Sample) -> bool {
    let steps = || table.all(Role::Step).map(|column| column.index);
    let values = steps()
        .flat_map(|column| sample.values(column))
        .filter(|entry| !among(entry.text, "0 -"))
        .collect_vec();
    let are_scattered =
        values.len() >= 12 && 10 * values.iter().map(|entry| entry.text).unique().count() > 7 * values.len();
    let is_unsure = table.all(Role::Step).all(|column| column.doubt > Some(0));
    let has_fractions = || steps().any(|column| sample.has_fractions(column));
    !values.is_empty()
        && values.iter().all(|&entry| numbers::is_number(entry))
        && is_unsure
        && (matrix::speaks_of_times(table) || has_fractions() || are_scattered)
}

/// Dates beside numbered operations may be a plan's. Bookings have times of day, or come several to a step.
fn is_log(table: &mut Table, sample: &Sample) -> bool {
    if (table.has(Role::Order) || table.header.is_none())
        && ![Role::Start, Role::End, Role::Operation].into_iter().any(|role| table.has(role))
    {
        content::find_moments(table, sample);
    }
    let moments = || table.all(Role::Start).chain(table.all(Role::End)).map(|column| column.index);
    // A lot or a batch is an order only where times of day show a log.
    let order = table.column(Role::Order).filter(|order| order.doubt <= Some(2)).map(|order| order.index);
    let Some(key) = order.or(table.index(Role::Part)).or(table.index(Role::Order)) else { return false };
    let has_clock = moments().any(|column| {
        !sample.texts(column).all_equal()
            && !sample.has_moments(column, |moment| moment.second.is_none_or(|second| second == 0.0))
    });
    let is_dated = moments().any(|column| !sample.texts(column).all_equal());
    match table.index(Role::Operation) {
        None => has_clock || (is_dated && order.is_some()),
        Some(operation) => {
            let routing = |row: &Row<'_>| {
                table
                    .all(Role::Revision)
                    .chain(table.all(Role::Part))
                    .map(|column| row.text(column.index))
                    .join(" ")
            };
            let steps = sample.rows.iter().filter(|row| row.get(key).is_some());
            let has_repeats =
                !steps.map(|row| (row.text(key), row.text(operation), routing(row))).all_unique();
            (has_clock && (table.has(Role::Order) || table.has(Role::End))) || (is_dated && has_repeats)
        }
    }
}

/// `Order` may count a part's steps, starting over with the next part.
fn tell_sequence_from_orders(table: &mut Table, sample: &Sample) {
    let (Some(order), Some(part)) = (table.index(Role::Order), table.index(Role::Part)) else { return };
    let mut pairs = sample.neighbours(part).peekable();
    let number = |row: Row| numbers::operation(row.text(order));
    let counts = pairs.peek().is_some()
        && pairs.all(|(above, below)| number(above).is_some() && number(above) != number(below));
    let starts_low = sample.rows.iter().filter_map(|&row| number(row)).any(|number| number <= 10.0);
    if counts && starts_low && plain(table.header().text(order)) == "order" {
        recast(
            table,
            Role::Order,
            if table.has(Role::Operation) { Role::Remark } else { Role::Operation },
            WEAK,
        );
    }
}

/// Outside a log, an order has a whole routing: it does not change from one step to the next.
fn doubt_orders(table: &mut Table, sample: &Sample) {
    let (Some(order), Some(part)) = (table.column(Role::Order), table.index(Role::Part)) else { return };
    let changes = sample.neighbours(part).filter(|(above, below)| {
        above
            .get(order.index)
            .zip(below.get(order.index))
            .is_some_and(|(above, below)| above.text != below.text)
    });
    let cuts_routes = match table.index(Role::Operation) {
        Some(operation) => {
            let number = |row: &Row| numbers::operation(row.text(operation));
            let steps = sample
                .rows
                .iter()
                .filter(|row| row.get(part).is_some())
                .map(|row| (row.text(part), row.text(operation)));
            changes.into_iter().any(|(above, below)| number(&above) < number(&below))
                && steps.into_iter().all_unique()
        }
        None => 4 * changes.count() > 3 * sample.neighbours(part).count() || order.doubt > Some(2),
    };
    if cuts_routes {
        recast(table, Role::Order, Role::Remark, WEAK);
    }
}

/// Finds the part among the other columns if none is named so.
fn name_parts(table: &mut Table, sample: &Sample) {
    let header = table.header();
    let describes_part = |column: &&mut Column| {
        column.role == Role::Remark
            && mentions(header.text(column.index), "part item article material product artikel maktx")
    };
    if table.has(Role::Order)
        && !table.has(Role::Part)
        && let Some(column) = table.columns.iter_mut().find(describes_part)
    {
        (column.role, column.doubt) = (Role::Part, Some(WEAK));
    }
    let is_routing_number = |column: &&mut Column| {
        let is_plain = !sample.texts(column.index).any(|text| text.contains(['>', '→', ',', ';']));
        let name = plain(header.text(column.index));
        match column.role {
            Role::Order => true,
            Role::Route => is_plain && sample.neighbours(column.index).next().is_some(),
            Role::Revision => {
                name.starts_with("rout") && !among(&name, "routingversion routingrevision")
                    || among(&name, "plnnr plangruppe arbeitsplan")
            }
            _ => false,
        }
    };
    if !table.has(Role::Part)
        && let Some(column) =
            table.columns.iter_mut().filter(is_routing_number).min_by_key(|column| column.role)
    {
        (column.role, column.doubt) = (Role::Part, Some(WEAK));
    }
}
