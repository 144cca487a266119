//! The actions of the Floor tab.

use crate::tui::action::actions;

actions! {
    SWAP    "swap"      "Space" "pick up a cell or a machine; again, swap it with the one selected"
    PIN     "pin"       "p"     "keep the cell in its place, or free it"
    LAY_OUT "lay_out"   "r"     "lay out again for the least travel; pinned cells stay"
}
