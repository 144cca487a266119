//! The actions of the Compare tab.

use crate::tui::action::actions;

actions! {
    MARK            "mark"            "Space" "compare other rows with this one"
    SWEEP_NEXT      "sweep_next"      "p"     "sweep the next parameter"
    MAP             "heat_map"        "m"     "a heat map of two parameters, or back"
    MAP_NEXT        "heat_map_next"   "P"     "the next parameter down the map"
    DELETE_SNAPSHOT "delete_snapshot" "d"     "delete the snapshot"
}
