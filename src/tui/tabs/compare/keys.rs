//! The actions of the Compare tab.

use crate::tui::action::actions;

actions! {
    MARK            "mark"            "Space" "compare other rows with this one"
    SWEEP_NEXT      "sweep_next"      "p"     "sweep the next parameter"
    DELETE_SNAPSHOT "delete_snapshot" "d"     "delete the snapshot"
}
