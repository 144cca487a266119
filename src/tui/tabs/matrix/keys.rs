//! The actions of the Matrix tab.

use crate::tui::action::actions;

actions! {
    TOGGLE         "toggle"         "Space" "add or remove this operation"
    EDIT_ROUTE     "edit_route"     "e"     "type the part's route"
    EDIT_VOLUME    "edit_volume"    "V"     "type the part's volume"
    EDIT_PRICE     "edit_price"     "c"     "type what one more of the machine costs"
    EDIT_COUNT     "edit_count"     "C"     "type how many copies of the machine you own"
    EDIT_TIME      "edit_time"      "t"     "type the part's run time on this machine"
    ADD_ROUTE      "add_route"      "a"     "add an alternative route"
    POOL           "pool_machines"  "A"     "pool machines that are alike"
    TOGGLE_SHARED  "toggle_shared"  "S"     "mark the machine as shared, or not"
    ADD_MACHINE    "add_machine"    "m"     "add a machine"
    ADD_PART       "add_part"       "p"     "add a part"
    RENAME_MACHINE "rename_machine" "M"     "rename the machine"
    RENAME_PART    "rename_part"    "P"     "rename the part"
    RENAME_PLANT   "rename_plant"   "N"     "rename the plant"
    DELETE_MACHINE "delete_machine" "D"     "delete the machine"
    DELETE_PART    "delete_part"    "d"     "delete the part"
}
