//! What a column can be for.

/// Declares the roles with their names, so that the two cannot drift apart.
macro_rules! roles {
    ($($role:ident $name:literal $meaning:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Role {
            $(#[doc = $meaning] $role,)*
        }

        impl Role {
            const ALL: &[(Self, &str, &str)] = &[$((Self::$role, $name, $meaning),)*];
        }
    };
}

roles! {
    Part "part" "the part's name or number",
    Order "order" "a work order, whose quantity counts once",
    Operation "operation" "the number that puts steps in order",
    Activity "activity" "what is done at a step",
    Machine "machine" "the machine or work centre",
    Substitute "substitute" "another machine that can do the step",
    Step "step" "one step of a route that runs across the columns",
    Route "route" "a whole route in one cell",
    Quantity "quantity" "the volume of a part or an order",
    Done "done" "the pieces that one booking finished",
    Lot "lot" "the pieces made after one setup",
    Revision "revision" "tells a part's routings apart",
    Setup "setup" "the setup time of a lot",
    Run "run" "the run time of a piece, or the length of a booking",
    Unit "unit" "the unit of the time beside it",
    Base "base" "how many pieces the run time is for",
    Fixed "fixed" "a time for the whole lot, or whether the run time is one",
    Start "start" "when a booking began",
    End "end" "when a booking ended",
    Event "event" "whether a row is a step's start or its end",
    Group "group" "the machine's group, for a step that names no machine",
    Cancelled "cancelled" "marks a row that does not count",
    Cost "cost" "the price of one more machine",
    Count "count" "how many of the machine there are",
    Hours "hours" "the hours that one machine has",
    Length "length" "the machine's length along a line",
    Cell "cell" "the department or cell that the machine stands in",
    Shared "shared" "whether the machine serves the whole plant",
    Ordered "ordered" "whether the order of a part's steps is known",
    Choice "choice" "above 1 for another machine at the step before",
    Alternative "alternative" "numbers a part's routes, of which the first is the usual one",
    PlantHours "plant hours" "the hours of a machine that has none of its own",
    Utilisation "plant utilisation" "the share of the hours that may be planned",
    Balance "plant balance" "a copy's most, in equal shares",
    Link "link" "what another table calls this row",
    Owner "owner" "the routing that this operation is a step of",
    Remark "remark" "a description, or the like",
}

impl Role {
    /// Those that a user can give to a column.
    pub fn chosen() -> impl Iterator<Item = Self> {
        Self::ALL.iter().map(|known| known.0).take_while(|&role| role <= Self::Shared)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn meaning(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// Whether giving it to a column leaves it with the others that have it.
    pub fn takes_many(self) -> bool {
        matches!(
            self,
            Self::Step
                | Self::Revision
                | Self::Substitute
                | Self::Unit
                | Self::Start
                | Self::End
                | Self::Cancelled
        )
    }
}
