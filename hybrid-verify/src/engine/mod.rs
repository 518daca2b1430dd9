//! What the questions and the engines share.

mod settings;

pub(crate) use settings::Settings;
pub use settings::{Progress, parse_size};
