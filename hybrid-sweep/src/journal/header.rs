//! The first line of a results file.

use serde_json::Value;

use crate::study::Manifest;

const FORMAT: &str = "hybrid-sweep";
/// It rises when a line, a fingerprint or the drawing of points changes.
const VERSION: u64 = 1;

pub fn line(manifest: &Manifest) -> String {
    format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\"settings\":{}}}\n", manifest.to_json())
}

/// The error says why the line is not the header of a sweep with these settings.
pub fn check(line: &[u8], manifest: &Manifest) -> Result<(), String> {
    if line.starts_with(b"\xff\xfe") || line.starts_with(b"\xfe\xff") {
        return Err("it is in UTF-16, and a results file is in UTF-8".into());
    }
    let header: Value = serde_json::from_slice(line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line)).unwrap_or_default();
    if header["format"] != FORMAT {
        return Err("its first line is not that of a sweep's results file".into());
    }
    match (header["version"].as_u64(), Manifest::from_json(&header["settings"])) {
        (Some(version), _) if version > VERSION => {
            Err(format!("it has version {version} of the format, and this release reads up to version {VERSION}"))
        }
        (Some(VERSION), Some(stored)) => match manifest.differences(&stored) {
            Some(differences) => Err(format!("it was made with other settings: {differences}")),
            None => Ok(()),
        },
        _ => Err("line 1 is damaged: it has no valid `version` and `settings`".into()),
    }
}
