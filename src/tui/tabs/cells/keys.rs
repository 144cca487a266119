//! The actions of the Cells tab.

use crate::tui::action::actions;

actions! {
    DESIGN "design"        "d" "design cells that can be built"
    PILOT  "pilot"         "p" "take the best cell out of today's layout; again, two cells"
    MOVE   "move_copy"     "m" "move one copy of the machine to another cell"
    POOL   "pool"          "A" "pool machines that are alike"
    SHARE  "share_machine" "S" "share the machine among all cells, or not"
    HOURS  "hours"         "t" "say how many hours a machine can work"
    SHARED "pick_shared"   "C" "tick the machines that all cells share"
    PRICES "type_prices"   "c" "type the prices that are missing"
    SKIP   "skip_question" "Space" "skip the question; it is then listed as an assumption"
    RENAME "rename_cell"   "N" "rename the cell"
}
