//! One run, computed by several threads or ranks: its members.
//!
//! Every member follows the whole run, and takes the same jumps with the same draws. But each step of a block and each
//! expansion of an atom is computed by one member, as the `partition` says, and reaches the others by `mailbox`.
//! Between events each `member` goes ahead with its own share. The result equals the undivided run,
//! whatever the timing.
//!
//! `option` is what the user asks for, and `groups` resolves its names. `launch` starts the members, `link` connects
//! them, and `handshake` makes sure that ranks mean the same run.

mod groups;
mod handshake;
mod launch;
mod link;
mod mailbox;
mod member;
mod option;
mod partition;
mod weight;
mod worker;

pub use link::Ranks;
pub use option::Split;
