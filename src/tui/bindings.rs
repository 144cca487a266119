//! Every action: its name in the config, its usual keys, and what help says of it.

use super::tabs::Tab;

pub(super) struct Binding {
    pub action: Action,
    /// `None` for an action that works on every tab.
    pub tab: Option<Tab>,
    pub name: &'static str,
    pub keys: &'static str,
    pub help: &'static str,
}

macro_rules! bindings {
    ($($tab:expr => { $($action:ident $name:literal $keys:literal $help:literal)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Action {
            $($($action,)*)*
        }

        /// In the order of [`Action`].
        pub(super) const BINDINGS: &[Binding] = &[
            $($(Binding { action: Action::$action, tab: $tab, name: $name, keys: $keys, help: $help },)*)*
        ];
    };
}

bindings! {
    None => {
        MatrixTab    "matrix"          "1"          "the Matrix tab: edit the plant"
        TuneTab      "tune"            "2"          "the Tune tab: form cells"
        PlanTab      "plan"            "3"          "the Plan tab: choose what to buy"
        FlowTab      "flow"            "4"          "the Flow tab: who sends how much where"
        CompareTab   "compare"         "5"          "the Compare tab: methods, snapshots, a sweep"
        NextPane     "next_pane"       "Tab"        "next pane"
        PreviousPane "previous_pane"   "Shift-Tab"  "previous pane"
        Up           "up"              "Up k"       "up"
        Down         "down"            "Down j"     "down"
        Left         "left"            "Left h"     "left, or a lower value"
        Right        "right"           "Right l"    "right, or a higher value"
        PageUp       "page_up"         "PgUp K"     "a page up"
        PageDown     "page_down"       "PgDn J"     "a page down"
        PageLeft     "page_left"       "H"          "a page left"
        PageRight    "page_right"      "L"          "a page right"
        First        "first"           "Home g"     "to the start"
        Last         "last"            "End G"      "to the end"
        Increase     "increase"        "+ ="        "raise the selected setting"
        Decrease     "decrease"        "-"          "lower the selected setting"
        Select       "select"          "Enter"      "type a value, or act on what is selected"
        Back         "back"            "Esc"        "leave a replay, zoom or filter; never discards"
        Find         "find"            "/"          "find a machine or part by name"
        Zoom         "zoom"            "z"          "the whole matrix at once, or back"
        View         "view"            "v"          "another view: what was learned, parts, cells"
        Best         "best"            "b"          "adopt the best possible grouping"
        Snapshot     "snapshot"        "s"          "keep this grouping for Compare"
        Advice       "follow_advice"   "f"          "follow the advice on the screen"
        Details      "details"         "!"          "the result, its notes and messages in full"
        Undo         "undo"            "u"          "undo"
        Redo         "redo"            "U Ctrl-R"   "redo"
        Open         "open"            "o"          "open a sample, a recent file or any other"
        New          "new"             "n"          "start an empty problem"
        Save         "save"            "w Ctrl-S"   "save the project"
        SaveAs       "save_as"         "W"          "save it under another name"
        Export       "export"          "x"          "write a report: .html .xlsx .svg .csv .sol .txt"
        Copy         "copy"            "y"          "copy the result to your own clipboard"
        Theme        "theme"           "T"          "the next theme"
        Repaint      "repaint"         "Ctrl-L"     "redraw the screen"
        Suspend      "suspend"         "Ctrl-Z Z"   "suspend to the shell"
        Help         "help"            "?"          "these keys"
        Quit         "quit"            "q Ctrl-C"   "quit; asks if anything is unsaved"
    }
    Some(Tab::Matrix) => {
        Toggle        "toggle"         "Space"      "add or remove this operation"
        EditRoute     "edit_route"     "e"          "type the part's route"
        EditVolume    "edit_volume"    "V"          "type the part's volume"
        EditPrice     "edit_price"     "c"          "type what one more of the machine costs"
        ToggleShared  "toggle_shared"  "S"          "mark the machine as shared, or not"
        AddMachine    "add_machine"    "m"          "add a machine"
        AddPart       "add_part"       "p"          "add a part"
        RenameMachine "rename_machine" "M"          "rename the machine"
        RenamePart    "rename_part"    "P"          "rename the part"
        RenamePlant   "rename_plant"   "N"          "rename the plant"
        DeleteMachine "delete_machine" "D"          "delete the machine"
        DeletePart    "delete_part"    "d"          "delete the part"
    }
    Some(Tab::Tune) => {
        NextException     "next_exceptional"     "e"     "to the next exceptional element"
        PreviousException "previous_exceptional" "E"     "to the previous one"
        MoveMachine       "move_machine"         "m"     "move the machine to another cell"
        MovePart          "move_part"            "p"     "move the part to another cell"
        Together          "together"             "t"     "keep machines together"
        Apart             "apart"                "a"     "keep machines apart"
        Share             "shared"               "S"     "say which machines are shared"
        Why               "why"                  "Y"     "why the machine and the part sit where they do"
        Improve           "improve"              "i"     "improve this result by local search"
        Reform            "form_again"           "r"     "leave stored cells, and run the method"
        Play              "play"                 "Space" "replay the run, or pause it"
        StepBack          "step_back"            ","     "one step back"
        StepForward       "step_forward"         "."     "one step on"
    }
    Some(Tab::Plan) => {
        Budget "budget" "B" "type the budget"
        Force  "force"  "F" "force a purchase"
        Forbid "forbid" "X" "forbid the selected purchase"
        Apply  "apply"  "a" "put the purchases into the cells"
    }
    Some(Tab::Compare) => {
        Mark           "mark"            "Space" "compare other rows with this one"
        SweepNext      "sweep_next"      "p"     "sweep the next parameter"
        DeleteSnapshot "delete_snapshot" "d"     "delete the snapshot"
    }
}
