//! One module for each kind of question.

mod approximation;
mod bounds;
mod engines;
mod ghost;
mod holds;
mod projection;
mod safety;
mod start;
mod synthesis;
mod timelock;
mod undefined;
mod unreached;

pub use bounds::bounds;
pub use holds::check_holds;
pub use projection::{Projection, project};
pub use start::Start;
pub use synthesis::synthesize;
pub use timelock::check_no_timelock;
pub use unreached::unreached;

use hybrid_core::Model;
use hybrid_core::expr::Formula;

use self::engines::Answer;
use crate::inquiry::Inquiry;
use crate::verdict::Verdict;

pub fn check_safe(model: &Model, bad: &Formula, inquiry: Inquiry<'_>) -> Verdict {
    let verdict = match engines::decide(model, bad, inquiry) {
        Answer::Exact(decision) => timelock::with_note(decision, model, inquiry),
        Answer::Enclosed(verdict) => verdict,
    };
    undefined::qualify(verdict, model, inquiry)
}
