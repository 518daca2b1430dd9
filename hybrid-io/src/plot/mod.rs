//! SVG plots of runs.

mod axes;
mod canvas;
mod curve;
mod flowpipe;
mod lane;
mod pen;
mod phase;
mod time;

pub use flowpipe::FlowpipePlot;
pub use phase::PhasePlot;
pub use time::TimePlot;

use hybrid_verify::simulator::Recording;

/// The line below a plot's title.
fn summary(recording: &Recording) -> String {
    let count = recording.written_jump_count();
    let ending = recording.ending().name();
    let plural = if count == 1 { "" } else { "s" };
    let unmarked = if count > curve::MAX_MARKS { " (too many to mark)" } else { "" };
    let end = format!("{:.5e}", recording.end_time()).parse().unwrap_or(recording.end_time());
    format!("{count} jump{plural}{unmarked}; ends at time {end} ({ending})")
}
