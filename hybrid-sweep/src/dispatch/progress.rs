//! The progress bar.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::study::Study;

/// A shorter sweep shows no progress, so that nothing flickers.
const QUIET_START: Duration = Duration::from_millis(500);
const TEMPLATE: &str = "{bar:30} {human_pos} of {human_len} points, {eta} left  {wide_msg}";

/// It clears itself when dropped.
pub struct Progress {
    bar: ProgressBar,
    appears_at: Option<Instant>,
}

impl Progress {
    pub fn new(study: &Study<'_>, message: &'static str, points: Range<u64>) -> Self {
        let style = ProgressStyle::with_template(TEMPLATE).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(points.end), ProgressDrawTarget::hidden());
        let bar = bar.with_style(style).with_message(message).with_finish(ProgressFinish::AndClear);
        bar.set_position(points.start);
        bar.reset_eta();
        let is_wanted = !study.settings.hides_progress && io::stderr().is_terminal();
        Self { bar, appears_at: is_wanted.then(|| Instant::now() + QUIET_START) }
    }

    pub fn advance(&mut self, points: u64) {
        if self.appears_at.take_if(|time| *time <= Instant::now()).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(points);
    }
}
