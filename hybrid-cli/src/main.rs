//! The `hybrid` command.

mod commands;
mod failure;
mod files;
mod input;
mod output;
mod search;
mod streams;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::commands::{bounds, check, export, flowpipe, info, recheck, report, simulate, sweep, synthesize};
use crate::failure::Failure;
use crate::output::{Output, Status};

/// Proves hybrid systems safe, or shows a run that is not.
#[derive(Parser)]
#[command(
    name = "hybrid",
    version,
    after_help = "A file named - is standard input or output.\nExit status: 0 safe, 1 unsafe, 2 bad input, 3 unknown."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print the result or the error as one JSON object
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Decide whether a forbidden state is reachable
    Check(check::Check),
    /// Print a model's size and its class of dynamics
    Info(info::Info),
    /// Simulate a model, and write its trace or plot it
    Simulate(Box<simulate::Simulate>),
    /// Find the parameter values at which no forbidden state is reachable
    Synthesize(synthesize::Synthesize),
    /// Check, simulate or falsify a model at many parameter values or starts
    Sweep(Box<sweep::Sweep>),
    /// Find the least and greatest value of an expression over all reachable states
    Bounds(bounds::Bounds),
    /// Plot an enclosure of all reachable states in two variables
    Flowpipe(flowpipe::Flowpipe),
    /// Confirm a stored certificate against a model, without a search
    Recheck(recheck::Recheck),
    /// Write a model and its question for another tool, or draw it
    Export(export::Export),
    /// Check a model, and write the result as one HTML page
    Report(report::Report),
}

impl Command {
    fn run(self, output: &mut Output) -> Result<Status, Failure> {
        match self {
            Self::Check(command) => command.run(output),
            Self::Info(command) => command.run(output),
            Self::Simulate(command) => command.run(output),
            Self::Synthesize(command) => command.run(output),
            Self::Sweep(command) => command.run(output),
            Self::Bounds(command) => command.run(output),
            Self::Flowpipe(command) => command.run(output),
            Self::Recheck(command) => command.run(output),
            Self::Report(command) => command.run(output),
            Self::Export(command) => command.run(output),
        }
    }
}

fn main() -> ExitCode {
    let status = match Arguments::try_parse() {
        Ok(Arguments { command, json }) => {
            let mut output = Output::new(json);
            command.run(&mut output).unwrap_or_else(|failure| output.fail(&failure))
        }
        Err(error) if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") => {
            Output::new(true).fail(&error.into())
        }
        Err(error) => error.exit(),
    };
    ExitCode::from(status as u8)
}
