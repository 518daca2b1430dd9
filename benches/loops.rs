//! Times each claim of `tests/loops` in a process of its own, and gives its peak memory on Linux.
//!
//! `cargo bench --bench loops`, or with `--profile dev` for cargo's default profile.

use std::process::Command;
use std::time::Instant;

type Claim = (&'static str, fn());

macro_rules! claims {
    ($($name:ident: $assertion:ident!($($arguments:tt)*);)*) => {
        pub const CLAIMS: &[crate::Claim] = &[$((stringify!($name), || { $assertion!($($arguments)*); })),*];
    };
}

#[path = "../tests/loops/common.rs"]
mod common;
#[path = "../tests/loops/further.rs"]
mod further;

fn main() -> std::io::Result<()> {
    let claims = [common::CLAIMS, further::CLAIMS].concat();
    if let Some((name, check)) = claims.iter().find(|(name, _)| std::env::args().any(|argument| argument == *name)) {
        let started = Instant::now();
        check();
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or_default();
        println!("{name:36} {:7.3} s {:>12}", started.elapsed().as_secs_f64(), peak.trim());
        return Ok(());
    }
    for (name, _) in claims {
        Command::new(std::env::current_exe()?).arg(name).status()?;
    }
    Ok(())
}
