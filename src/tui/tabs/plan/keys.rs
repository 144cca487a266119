//! The actions of the Plan tab.

use crate::tui::action::actions;

actions! {
    BUDGET "budget" "B" "type the budget"
    FORCE  "force"  "F" "force a purchase"
    FORBID "forbid" "X" "forbid the selected purchase"
    APPLY  "apply"  "a" "put the purchases into the cells"
}
