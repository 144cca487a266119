//! What stands between the steps of a route that is written in one cell.

use itertools::Itertools;

/// These all mean the same, so a column may mix them. The longer come before those they contain.
const ARROWS: [&str; 6] = ["-->", "->", "=>", ">>", "→", ">"];
/// The first of these that a column uses divides its steps: names may hold the later ones.
const PUNCTUATION: [&str; 5] = [";", "|", ",", " - ", "–"];
/// These are as common inside names as between them.
const DOUBTFUL: [&str; 3] = ["-", "/", " "];

pub(super) struct Dividers<'a>(Vec<&'a str>);

impl<'a> Dividers<'a> {
    pub fn find(routes: &[&str], given: Option<&'a str>) -> Self {
        let used = |dividers: &'static [&'static str]| {
            dividers.iter().copied().filter(|divider| routes.iter().any(|route| route.contains(divider)))
        };
        if given.is_none() && used(&ARROWS).next().is_some() {
            return Self(used(&ARROWS).collect());
        }
        // Cut at the wrong place, `CNC-1/SAW-2` gives both words and numbers.
        let cuts_cleanly = |divider: &&str| {
            let steps = routes.iter().flat_map(|route| pieces(route, divider));
            steps.map(|step| step.starts_with(|c: char| c.is_ascii_digit())).all_equal()
        };
        let likeliest =
            || used(&PUNCTUATION).chain(used(&DOUBTFUL).filter(cuts_cleanly)).chain(used(&DOUBTFUL)).next();
        Self(vec![given.or_else(likeliest).unwrap_or(" ")])
    }

    pub fn split<'r>(&self, route: &'r str) -> Vec<&'r str> {
        let cut = |steps: Vec<&'r str>, divider: &&str| {
            steps.into_iter().flat_map(|step| pieces(step, divider)).collect()
        };
        self.0.iter().fold(vec![route], cut)
    }

    /// Whether a machine's name may really be several steps.
    pub fn may_divide(name: &str) -> bool {
        name.contains(['>', '→', ';', '|', ',', '/'])
    }

    pub fn describe(&self) -> String {
        let listed = self.0.iter().map(|divider| format!("\"{divider}\"")).join(" or ");
        format!("steps are divided by {listed}")
    }
}

fn pieces<'r>(route: &'r str, divider: &str) -> impl Iterator<Item = &'r str> {
    route.split(divider).map(str::trim).filter(|step| !step.is_empty())
}
