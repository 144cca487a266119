//! The actions of the Plan tab.

use crate::tui::action::actions;

actions! {
    BUDGET    "budget"     "B" "type the budget"
    PRICES    "prices"     "c" "type the prices that are missing"
    FORCE     "force"      "F" "force a purchase"
    FORBID    "forbid"     "X" "forbid the selected purchase"
    REGROUP   "regroup"    "R" "choose cells and purchases together, or not"
    KEEP_SIZE "keep_size"  "M" "keep cells within max_machines, or let purchases pass it"
    APPLY     "apply"      "a" "put the purchases into the cells"
}
