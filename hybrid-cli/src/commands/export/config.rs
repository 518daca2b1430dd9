//! The config beside an exported model.
//!
//! The command does not name that file, so it replaces only one that it wrote for the same model and that has not
//! been edited. The config's first line shows both.

use std::path::{Path, PathBuf};

use hybrid_io::Source;
use hybrid_io::export::Format;

use crate::failure::Failure;

pub struct Config<'a> {
    pub path: PathBuf,
    model: &'a Path,
    format: Format,
    body: &'a str,
}

impl<'a> Config<'a> {
    pub fn beside(model: &'a Path, format: Format, body: &'a str) -> Self {
        Self { path: model.with_extension("cfg"), model, format, body }
    }

    pub fn text(&self) -> String {
        let comment = match self.format {
            Format::SpaceEx => "#",
            Format::Tla => "\\*",
            _ => "//",
        };
        format!("{comment} {}\n{}", self.stamp(self.body), self.body)
    }

    /// Fails if writing would lose anything.
    pub fn check_replaceable(&self) -> Result<(), Failure> {
        let is_ours = |old: Source| {
            let is_stamped =
                old.text().split_once('\n').is_some_and(|(first, body)| first.ends_with(&self.stamp(body)));
            is_stamped || old.text() == self.body
        };
        if !self.path.is_file() || Source::open(&self.path).is_ok_and(is_ours) {
            return Ok(());
        }
        let [path, model] = [&self.path, self.model].map(Path::display);
        Err(Failure::Other(format!(
            "the config of {model} would replace {path}, which was not exported for it or was edited since; \
             nothing is written: choose another --output, or give --replace-config"
        )))
    }

    fn stamp(&self, body: &str) -> String {
        let name = self.model.file_name().unwrap_or_default().to_string_lossy();
        format!("Written by hybrid export for {} (checksum {:016x})", name.escape_debug(), checksum(body))
    }
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn checksum(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
