use crate::{config::Config, error::Result};
pub(crate) fn keys_page(_: &Config) -> Result<String> {
    todo!()
}
pub(crate) fn run(
    _: &std::path::Path,
    _: &crate::files::ImportOptions,
    _: &crate::Options,
    _: Config,
) -> Result<()> {
    todo!()
}
