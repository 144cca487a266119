//! The problems built into the program.

pub(crate) struct Sample {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! samples {
    ($($name:literal),*) => {
        &[$(Sample { name: $name, text: include_str!(concat!("../samples/", $name, ".toml")) }),*]
    };
}

/// The first is the one that the workbench opens on.
pub(crate) static SAMPLES: &[Sample] = samples![
    "gear-shop",
    "machine-shop",
    "sheet-metal",
    "bottleneck",
    "valve-plant",
    "job-shop",
    "king-nakornchai",
    "kaparthi",
    "jang"
];

impl Sample {
    pub fn named(name: &str) -> Option<&'static Self> {
        SAMPLES.iter().find(|sample| sample.name == name)
    }

    /// What it teaches, which is its first comment.
    pub fn lesson(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("# ")
    }
}
