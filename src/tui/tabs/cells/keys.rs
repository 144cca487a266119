//! The actions of the Cells tab.

use crate::tui::action::actions;

actions! {
    DESIGN "design"        "d" "design cells that can be built"
    PILOT  "pilot"         "p" "take the best cell out of today's layout; again, two cells"
    MOVE   "move_copy"     "m" "move one copy of the machine to another cell"
    POOL   "pool"          "A" "pool machines that are alike"
    SHARE  "share_machine" "S" "share the machine among all cells, or not"
    RENAME "rename_cell"   "N" "rename the cell"
}
