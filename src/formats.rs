//! Other tools' file formats, diagrams and reports.
//!
//! A [`Problem`] is a model that was read from files, with the question that they ask. It can be checked and
//! simulated like a model from a macro. An [`Export`] writes any model in another [`Format`], and a [`Report`] shows
//! a verdict as a web page.
//!
//! ```
//! use hybrid::formats::{Problem, Source};
//! use hybrid::prelude::*;
//!
//! let text = "automaton tank
//!     contr_var: y;
//!     synclabs: ;
//!     loc filling: while y <= 10 wait { y' == 1 };
//!     initially: filling & y == 1;
//! end";
//! let problem = Problem::read(&Source::new("tank.pha", text), None)?;
//! assert!(problem.warnings().is_empty() && problem.ignored_settings().is_empty());
//! let level = problem.quantity(&Source::new("level", "y"))?;
//! assert_eq!(Checker::new(&problem).bounds(&level)?.upper(), &Extremum::Attained(10.into()));
//!
//! let misspelt = Source::from_bytes("tank.pha", text.replace("y <= 10", "z <= 10").into_bytes())?;
//! let fault = Problem::read(&misspelt, None).err().expect("there is no z");
//! assert_eq!((fault.file(), fault.line(), fault.column()), ("tank.pha", Some(4), Some(24)));
//! assert!(fault.render().contains(fault.message()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use hybrid_io::export::{Export, Files, Format, ParseFormatError, discretize, rescale};
pub use hybrid_io::{Diagnostic, Problem, Report, Source};
