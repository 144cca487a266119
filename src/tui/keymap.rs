//! The live bindings: the usual ones, patched by the user's. Help, hints and docs are built from them.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{
    bindings::{Action, BINDINGS, Binding},
    keys::Key,
    tabs::Tab,
};
use crate::{
    error::{Error, Result, refuse},
    text,
};

/// The keys of each action, in the order of [`BINDINGS`].
#[derive(Debug, Clone)]
pub(super) struct Keymap(Vec<Vec<Key>>);

impl Keymap {
    pub fn new(chosen: &BTreeMap<String, Vec<String>>) -> Result<Self> {
        if let Some(name) = chosen.keys().find(|&name| BINDINGS.iter().all(|binding| binding.name != name)) {
            return Err(Error::Input(text::unknown(
                "action",
                name,
                BINDINGS.iter().map(|binding| binding.name),
            )));
        }
        let keys = |binding: &Binding| match chosen.get(binding.name) {
            Some(names) => names.iter().map(|name| name.parse()).collect(),
            None => binding.keys.split(' ').map(str::parse).collect(),
        };
        let keymap = Self(BINDINGS.iter().map(keys).collect::<Result<_>>()?);
        for ((a, a_keys), (b, b_keys)) in BINDINGS.iter().zip(&keymap.0).tuple_combinations() {
            let meet = a.tab.is_none() || a.tab == b.tab;
            if let Some(key) = a_keys.iter().find(|key| meet && b_keys.contains(key)) {
                refuse!("{key} is bound to both {} and {}; give one of them other keys", a.name, b.name);
            }
        }
        Ok(keymap)
    }

    pub fn action(&self, key: Key, tab: Tab) -> Option<Action> {
        let found = BINDINGS
            .iter()
            .zip(&self.0)
            .find(|(binding, keys)| binding.tab.is_none_or(|own| own == tab) && keys.contains(&key));
        found.map(|(binding, _)| binding.action)
    }

    /// The first key of an action, for a hint.
    pub fn key(&self, action: Action) -> String {
        self.0[action as usize].first().map_or("(unbound)".to_owned(), Key::to_string)
    }

    /// Each action of a tab, or of all tabs, with its keys.
    pub fn listed(&self, tab: Option<Tab>) -> impl Iterator<Item = (&'static Binding, &[Key])> {
        BINDINGS.iter().zip(self.0.iter().map(Vec::as_slice)).filter(move |(binding, _)| binding.tab == tab)
    }

    /// All bindings as Markdown tables.
    pub fn page(&self) -> String {
        let section = |tab: Option<Tab>| {
            let rows = self.listed(tab).map(|(binding, keys)| {
                format!("| `{}` | {} | `{}` |\n", keys.iter().join("` `"), binding.help, binding.name)
            });
            let title = tab.map_or("Everywhere", Tab::name);
            Some(rows.collect::<String>())
                .filter(|rows| !rows.is_empty())
                .map(|rows| format!("## {title}\n\n| keys | does | action |\n|---|---|---|\n{rows}"))
        };
        std::iter::once(None).chain(Tab::ALL.map(Some)).filter_map(section).join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keymap(action: &str, key: &str) -> Result<Keymap> {
        Keymap::new(&BTreeMap::from([(action.to_owned(), vec![key.to_owned()])]))
    }

    #[test]
    fn the_manual_lists_the_keymap() {
        let page = Keymap::new(&BTreeMap::new()).unwrap().page();
        assert!(
            include_str!("../../docs/keys.md").ends_with(&page),
            "end docs/keys.md with the output of `cellform keys`"
        );
    }

    #[test]
    fn a_users_keys_replace_the_usual_ones_unless_they_clash() {
        let patched = keymap("undo", "ctrl-u").unwrap();
        assert_eq!(
            [Key::Ctrl('u'), Key::Char('u')].map(|key| patched.action(key, Tab::Tune)),
            [Some(Action::Undo), None]
        );
        assert!(keymap("undo", "m").unwrap_err().to_string().contains("both undo and add_machine"));
        assert!(keymap("udno", "m").unwrap_err().to_string().contains("did you mean"));
    }
}
