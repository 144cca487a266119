//! The live bindings: the usual ones, patched by the user's. Help, hints and docs are built from them.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{action::Action, keys::Key};
use crate::{
    error::{Error, Result, refuse},
    text,
};

/// The name of the tab that an action belongs to; `None` if it works on every tab.
pub(super) type OnTab = Option<&'static str>;

#[derive(Debug, Clone)]
struct Binding {
    scope: OnTab,
    action: Action,
    keys: Vec<Key>,
}

impl Binding {
    fn takes(&self, key: Key, scope: OnTab) -> bool {
        (self.scope.is_none() || scope.is_none() || self.scope == scope) && self.keys.contains(&key)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Keymap(Vec<Binding>);

impl Keymap {
    /// A key that the user has chosen is taken from the action that usually has it, so that a config
    /// outlives the arrival of new actions.
    pub fn new(actions: &[(OnTab, Action)], chosen: &BTreeMap<String, Vec<String>>) -> Result<Self> {
        let names = actions.iter().map(|(_, action)| action.name);
        if let Some(name) = chosen.keys().find(|name| !names.clone().contains(&name.as_str())) {
            return Err(Error::Input(text::unknown("action", name, names)));
        }
        let bind = |&(scope, action): &(OnTab, Action)| -> Result<Binding> {
            let keys = match chosen.get(action.name) {
                Some(names) => names.iter().map(|name| name.parse()).try_collect()?,
                None => action.keys.split(' ').map(str::parse).try_collect()?,
            };
            Ok(Binding { scope, action, keys })
        };
        let mut bindings: Vec<Binding> = actions.iter().map(bind).try_collect()?;
        let is_chosen = |binding: &Binding| chosen.contains_key(binding.action.name);
        let own = bindings.iter().filter(|binding| is_chosen(binding)).cloned().collect_vec();
        for Binding { scope, keys, .. } in bindings.iter_mut().filter(|binding| !is_chosen(binding)) {
            keys.retain(|&key| !own.iter().any(|own| own.takes(key, *scope)));
        }
        for (a, b) in bindings.iter().tuple_combinations() {
            if let Some(key) = a.keys.iter().find(|&&key| b.takes(key, a.scope)) {
                let (a, b) = (a.action.name, b.action.name);
                refuse!("{key} is bound to both {a} and {b}; give one of them other keys");
            }
        }
        Ok(Self(bindings))
    }

    pub fn action(&self, key: Key, tab: OnTab) -> Option<Action> {
        let mut in_force = self.0.iter().filter(|binding| binding.scope.is_none() || binding.scope == tab);
        in_force.find(|binding| binding.keys.contains(&key)).map(|binding| binding.action)
    }

    /// The first key of an action, for a hint.
    pub fn key(&self, action: Action) -> String {
        let binding = self.0.iter().find(|binding| binding.action == action);
        binding.and_then(|binding| binding.keys.first()).map_or("(unbound)".to_owned(), Key::to_string)
    }

    /// The same by the action's name, which reaches another tab's.
    pub fn key_named(&self, name: &str) -> Option<String> {
        Some(self.0.iter().find(|binding| binding.action.name == name)?.keys.first()?.to_string())
    }

    /// Each action of a scope, with its keys.
    pub fn listed(&self, scope: OnTab) -> impl Iterator<Item = (Action, &[Key])> {
        let bindings = self.0.iter().filter(move |binding| binding.scope == scope);
        bindings.map(|binding| (binding.action, binding.keys.as_slice()))
    }

    /// All bindings as Markdown tables.
    pub fn page(&self) -> String {
        let section = |scope: OnTab| {
            let row = |(action, keys): (Action, &[Key])| {
                format!("| `{}` | {} | `{}` |\n", keys.iter().join("` `"), action.help, action.name)
            };
            let rows: String = self.listed(scope).map(row).collect();
            format!("## {}\n\n| keys | does | action |\n|---|---|---|\n{rows}", scope.unwrap_or("Everywhere"))
        };
        self.0.iter().map(|binding| binding.scope).dedup().map(section).join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::{action, tabs};

    fn keymap(chosen: &[(&str, &str)]) -> Result<Keymap> {
        let chosen = chosen.iter().map(|&(action, key)| (action.to_owned(), vec![key.to_owned()]));
        Keymap::new(&tabs::actions(), &chosen.collect())
    }

    #[test]
    fn the_manual_lists_the_keymap() {
        assert!(
            include_str!("../../docs/keys.md").ends_with(&keymap(&[]).unwrap().page()),
            "end docs/keys.md with the output of `cellform keys`"
        );
    }

    #[test]
    fn no_two_actions_share_a_name() {
        assert_eq!(tabs::actions().iter().map(|(_, action)| action.name).duplicates().next(), None);
    }

    #[test]
    fn a_users_keys_replace_the_usual_ones_unless_they_clash_with_each_other() {
        let patched = keymap(&[("undo", "m")]).unwrap();
        let on_matrix = |key| patched.action(Key::Char(key), Some("Matrix"));
        assert_eq!(['m', 'u'].map(on_matrix), [Some(action::UNDO), None]);
        let refusal = |chosen| keymap(chosen).unwrap_err().to_string();
        assert!(refusal(&[("undo", "m"), ("add_part", "m")]).contains("both undo and add_part"));
        assert!(refusal(&[("udno", "m")]).contains("did you mean"));
    }
}
