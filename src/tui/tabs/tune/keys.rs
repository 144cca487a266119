//! The actions of the Tune tab.

use crate::tui::action::actions;

actions! {
    NEXT_CHANGE        "next_change"          ">"     "raise the setting until the cells change"
    PREVIOUS_CHANGE    "previous_change"      "<"     "lower it until they change"
    NEXT_EXCEPTION     "next_exceptional"     "e"     "to the next exceptional element"
    PREVIOUS_EXCEPTION "previous_exceptional" "E"     "to the previous one"
    MOVE_MACHINE       "move_machine"         "m"     "move the machine to another cell"
    MOVE_PART          "move_part"            "p"     "move the part to another cell"
    TOGETHER           "together"             "t"     "keep machines together"
    APART              "apart"                "a"     "keep machines apart"
    SHARE              "shared"               "S"     "say which machines are shared"
    WHY                "why"                  "Y"     "why the machine and the part sit where they do"
    IMPROVE            "improve"              "i"     "improve this result by local search"
    TUNE               "tune_method"          "A"     "tune the method's parameters automatically"
    TODAY              "today"                "C"     "type or paste today's cells, to compare with"
    NAME_CELL          "name_cell"            "N"     "name the machine's cell"
    REFORM             "form_again"           "r"     "run the method again, in place of fixed cells"
    PLAY               "play"                 "Space" "replay the run, or pause it"
    STEP_BACK          "step_back"            ","     "one step back"
    STEP_FORWARD       "step_forward"         "."     "one step on"
}
