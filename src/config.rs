//! The user's `config.toml`, and where cellform keeps its files.

use std::{
    collections::BTreeMap,
    io::ErrorKind,
    path::{Path, PathBuf},
};

use directories::ProjectDirs;
use serde::Deserialize;

use crate::{
    error::{Error, Result},
    files,
    methods::Settings,
};

/// The commented defaults.
pub(crate) const TEMPLATE: &str = include_str!("../config.toml");

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum GlyphSet {
    /// Blocks in a UTF-8 locale, otherwise ASCII.
    #[default]
    Auto,
    Ascii,
    Blocks,
    Braille,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Config {
    pub theme: String,
    pub glyphs: GlyphSet,
    pub sample_folders: Vec<PathBuf>,
    pub run: Settings,
    /// By action: the keys that replace its usual ones.
    pub keys: BTreeMap<String, Vec<String>>,
    /// Where this was read from.
    #[serde(skip)]
    pub file: Option<PathBuf>,
}

impl Default for Config {
    fn default() -> Self {
        let (glyphs, sample_folders, run, keys, file) = Default::default();
        Self { theme: "default".to_owned(), glyphs, sample_folders, run, keys, file }
    }
}

impl Config {
    /// Reads the file named, or else the user's own if there is one.
    pub fn load(named: Option<&Path>) -> Result<Self> {
        let Some(path) = named.map(Path::to_owned).or_else(user_file) else { return Ok(Self::default()) };
        let absent = |kind: ErrorKind| matches!(kind, ErrorKind::NotFound | ErrorKind::NotADirectory);
        match std::fs::read(&path) {
            Ok(bytes) => {
                let config = Self::parse(&bytes).map_err(|error| error.at(path.display()))?;
                Ok(Self { file: Some(path), ..config })
            }
            Err(cause) if named.is_none() && absent(cause.kind()) => Ok(Self::default()),
            Err(cause) => Err(Error::unreadable(&path, &cause)),
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let config: Self = files::parse_toml(&files::decode(bytes, None)?.0)?;
        config.run.recipe().map_err(|error| error.at("[run]"))?;
        Ok(config)
    }
}

/// Without `HOME`, glibc looks the user up through the server's own libraries, which crashes a static binary.
pub(crate) fn home() -> Option<PathBuf> {
    let is_static = cfg!(all(target_os = "linux", target_feature = "crt-static"));
    let is_set = std::env::var_os("HOME").is_some_and(|home| !home.is_empty());
    (is_set || !is_static).then(std::env::home_dir)?
}

fn folders() -> Option<ProjectDirs> {
    home().and_then(|_| ProjectDirs::from("", "", "cellform"))
}

pub(crate) fn user_file() -> Option<PathBuf> {
    Some(folders()?.config_dir().join("config.toml"))
}

pub(crate) fn theme_folder() -> Option<PathBuf> {
    Some(folders()?.config_dir().join("themes"))
}

/// Where unsaved work and the list of recent files go.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let folders = folders()?;
    Some(folders.state_dir().unwrap_or(folders.data_local_dir()).to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::METHODS;

    #[test]
    fn the_shipped_config_equals_the_defaults() {
        let shipped = Config::parse(TEMPLATE.as_bytes()).unwrap();
        assert_eq!(shipped.run.recipe(), Settings::default().recipe());
        for method in METHODS {
            assert_eq!(shipped.run.recipe_for(method), Settings::default().recipe_for(method));
            let listed = shipped.run.params.get(method.info().name).map_or(0, BTreeMap::len);
            assert_eq!(listed, method.info().params.len());
        }
        assert_eq!(Config { run: Settings::default(), ..shipped }, Config::default());
    }

    #[test]
    fn an_unknown_key_is_refused_with_its_line() {
        let message = Config::parse(b"\nthem = 'light'").unwrap_err().to_string();
        assert!(message.starts_with("line 2: unknown key `them`"), "{message}");
    }
}
