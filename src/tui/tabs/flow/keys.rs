//! The actions of the Flow tab.

use crate::tui::action::actions;

actions! {
    RANK "rank_parts" "r" "rank the parts by moves, or by volume"
}
