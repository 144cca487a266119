//! Several machines in one cell: the steps of a route, or the machines that can do one step.

use itertools::Itertools;

/// These all mean the same, so a column may mix them. The longer come before those they contain.
pub const ARROWS: [&str; 6] = ["-->", "->", "=>", ">>", "→", ">"];

/// How a column writes its lists.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Lists {
    /// What stands between the steps of a route; none where a cell is one step.
    pub dividers: Vec<String>,
    /// What stands between the machines of a choice.
    pub choices: Option<String>,
    /// Only what is in brackets is a choice, as in `Saw, [Lathe, Mill]`.
    pub bracketed: bool,
}

impl Lists {
    pub fn steps<'r>(&self, route: &'r str) -> Vec<&'r str> {
        let cut = |steps: Vec<&'r str>, divider: &String| {
            steps.into_iter().flat_map(|step| pieces(step, divider)).collect()
        };
        // `['Saw', 'Mill']` is how programs print a route.
        match inside(route).filter(|inner| !self.dividers.is_empty() && !self.is_one_choice(inner)) {
            Some(inner) => self.dividers.iter().fold(vec![inner], cut).into_iter().map(unquoted).collect(),
            None => self.dividers.iter().fold(vec![route], cut),
        }
    }

    fn is_one_choice(&self, inner: &str) -> bool {
        let has = |divider: &String| pieces(inner, divider).nth(1).is_some();
        self.choices.iter().any(has) && !self.dividers.iter().any(has)
    }

    /// The machines that can do a step, the usual one first.
    pub fn machines<'r>(&self, step: &'r str) -> impl Iterator<Item = &'r str> {
        let list = inside(step).or(Some(step).filter(|_| !self.bracketed));
        let listed =
            self.choices.as_deref().zip(list).map(|(divider, list)| pieces(list, divider).map(unquoted));
        listed.is_none().then_some(step).into_iter().chain(listed.into_iter().flatten())
    }
}

/// What one pair of brackets around the whole text holds.
pub fn inside(text: &str) -> Option<&str> {
    let pairs = [('[', ']'), ('{', '}'), ('(', ')')];
    let (inner, (open, close)) =
        pairs.into_iter().find_map(|pair| Some((text.strip_prefix(pair.0)?.strip_suffix(pair.1)?, pair)))?;
    let depth = |depth: usize, c: char| (depth + usize::from(c == open)).checked_sub(usize::from(c == close));
    inner.chars().try_fold(0, depth).map(|_| inner.trim())
}

fn unquoted(name: &str) -> &str {
    ['\'', '"'].iter().find_map(|&quote| name.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(name)
}

/// Cuts at a divider, but not inside a piece that starts with a bracket or a quote and ends with its mate.
pub fn pieces<'r>(text: &'r str, divider: &str) -> impl Iterator<Item = &'r str> {
    /// Looking for a mate any further would make a long cell take quadratic time.
    const REACH: usize = 4096;
    let mut rest = Some(text);
    let next = move || {
        let text = rest?.trim_start();
        let mate = text.bytes().next().and_then(|open| b"[{('\"".iter().position(|&known| known == open));
        let closed =
            mate.and_then(|mate| text.bytes().take(REACH).skip(1).position(|byte| byte == b"]})'\""[mate]));
        let from = closed.map_or(0, |at| at + 2);
        let cut = text[from..].find(divider).map(|at| from + at);
        rest = cut.map(|at| &text[at + divider.len()..]);
        Some(text[..cut.unwrap_or(text.len())].trim())
    };
    std::iter::from_fn(next).filter(|piece| !piece.is_empty())
}

pub fn quoted(dividers: &[String]) -> String {
    dividers
        .iter()
        .map(|divider| if divider == "\n" { "line breaks".to_owned() } else { format!("\"{divider}\"") })
        .join(" or ")
}
