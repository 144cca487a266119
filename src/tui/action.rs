//! What a key can ask for. The actions here work on every tab; a tab lists its own in its `keys.rs`.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Action {
    /// What the config calls it.
    pub name: &'static str,
    /// Its usual keys, with spaces between.
    pub keys: &'static str,
    pub help: &'static str,
}

/// Declares a constant for each action, and `ALL`.
macro_rules! actions {
    ($($action:ident $name:literal $keys:literal $help:literal)*) => {
        $(pub(in crate::tui) const $action: $crate::tui::action::Action =
            $crate::tui::action::Action { name: $name, keys: $keys, help: $help };)*
        pub(in crate::tui) const ALL: &[$crate::tui::action::Action] = &[$($action),*];
    };
}

pub(super) use actions;

actions! {
    NEXT_PANE     "next_pane"     "Tab"       "next pane"
    PREVIOUS_PANE "previous_pane" "Shift-Tab" "previous pane"
    UP            "up"            "Up k"      "up"
    DOWN          "down"          "Down j"    "down"
    LEFT          "left"          "Left h"    "left, or a lower value"
    RIGHT         "right"         "Right l"   "right, or a higher value"
    PAGE_UP       "page_up"       "PgUp K"    "a page up"
    PAGE_DOWN     "page_down"     "PgDn J"    "a page down"
    PAGE_LEFT     "page_left"     "H"         "a page left"
    PAGE_RIGHT    "page_right"    "L"         "a page right"
    FIRST         "first"         "Home g"    "to the start"
    LAST          "last"          "End G"     "to the end"
    INCREASE      "increase"      "+ ="       "raise the selected setting"
    DECREASE      "decrease"      "-"         "lower the selected setting"
    SELECT        "select"        "Enter"     "type a value, or act on what is selected"
    BACK          "back"          "Esc"       "leave a replay, zoom or filter; never discards"
    FIND          "find"          "/"         "find a machine or part by name"
    ZOOM          "zoom"          "z"         "single entries, or the whole matrix at once"
    VIEW          "view"          "v"         "another view: what was learned, parts, cells"
    BEST          "best"          "b"         "adopt the best possible grouping"
    SNAPSHOT      "snapshot"      "s"         "keep this grouping for Compare"
    ADVICE        "follow_advice" "f"         "follow the advice on the screen"
    DETAILS       "details"       "!"         "the result, its notes and messages in full"
    UNDO          "undo"          "u"         "undo"
    REDO          "redo"          "U Ctrl-R"  "redo"
    OPEN          "open"          "o"         "open a sample, a recent file or any other"
    NEW           "new"           "n"         "start an empty problem"
    SAVE          "save"          "w Ctrl-S"  "save the project"
    SAVE_AS       "save_as"       "W"         "save it under another name"
    EXPORT        "export"        "x"         "write a report: .html .xlsx .svg .csv .sol .txt"
    COPY          "copy"          "y"         "copy the result to your own clipboard"
    THEME         "theme"         "T"         "the next theme"
    REPAINT       "repaint"       "Ctrl-L"    "redraw the screen"
    SUSPEND       "suspend"       "Ctrl-Z Z"  "suspend to the shell"
    HELP          "help"          "?"         "these keys"
    QUIT          "quit"          "q Ctrl-C"  "quit; asks if anything is unsaved"
}
