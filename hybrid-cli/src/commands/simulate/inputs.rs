//! The options that give inputs their values.

use std::path::Path;

use clap::Args;
use hybrid_core::Rational;
use hybrid_io::Source;
use hybrid_io::trace::read_table;
use hybrid_verify::simulator::Signal;

use crate::failure::Failure;
use crate::streams;

#[derive(Args)]
#[group(skip)]
pub struct Inputs {
    /// Give an input a number, or a file with rows of a time and a value
    #[arg(long = "input", value_name = "NAME=VALUE", value_parser = assignment)]
    inputs: Vec<(String, String)>,
    /// Join the rows of such files by lines, and not by steps
    #[arg(long, requires = "inputs")]
    interpolate: bool,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=NUMBER or NAME=FILE")?;
    Ok((name.trim().into(), value.trim().into()))
}

impl Inputs {
    /// The files that it may read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(|(_, value)| Path::new(value))
    }

    /// The texts of the tables that can be read again, which those in a pipe cannot.
    pub fn tables(&self) -> Result<Vec<Source>, Failure> {
        let is_kept = |path: &Path| path.is_file() || streams::is_standard(path);
        self.inputs.iter().filter(|(_, path)| is_kept(path.as_ref())).map(|(name, path)| table(name, path)).collect()
    }

    pub fn signals(&self) -> Result<Vec<(&str, Signal)>, Failure> {
        self.inputs.iter().map(|(name, value)| Ok((name.as_str(), self.signal(name, value)?))).collect()
    }

    fn signal(&self, name: &str, value: &str) -> Result<Signal, Failure> {
        if let Ok(number) = value.parse::<Rational>() {
            return Ok(Signal::constant(number.to_f64()));
        }
        let rows = read_table(&table(name, value)?, name)?;
        Ok(if self.interpolate { Signal::linear(rows) } else { Signal::steps(rows) })
    }
}

fn table(input: &str, path: &str) -> Result<Source, Failure> {
    streams::read(path.as_ref(), &format!("the table of `{input}`"))
}
