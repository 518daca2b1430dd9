//! How the user wants a run to be split.

use std::fmt;
use std::sync::Arc;

use super::Ranks;

/// How the work of one run is shared out, for [`Simulation::split`](crate::simulator::Simulation::split).
///
/// Unless [`group`](Self::group) says otherwise, the equations are divided into shares of about equal cost, and anew
/// after each change of location.
#[derive(Clone, Debug)]
#[must_use = "a split does nothing until it is given to a simulation"]
pub struct Split {
    pub(super) backend: Backend,
    pub(super) groups: Vec<Vec<String>>,
}

#[derive(Clone)]
pub(super) enum Backend {
    Threads(usize),
    Ranks(Arc<dyn Ranks>),
}

impl Split {
    /// Among this many threads, from 1 to 256. The calling thread is one of them.
    pub fn threads(count: usize) -> Self {
        Self { backend: Backend::Threads(count), groups: Vec::new() }
    }

    /// Among the ranks of a cluster, as in `Split::ranks(Cluster::current())`. Every rank must make the same runs in the
    /// same order, one at a time, and each gets the whole of each run.
    pub fn ranks(cluster: impl Ranks + 'static) -> Self {
        Self { backend: Backend::Ranks(Arc::new(cluster)), groups: Vec::new() }
    }

    /// Keeps these components or variables together, on the next thread or rank. After the last comes the first again.
    ///
    /// A name also stands for all that lies inside it: `car` for `car[3]`, and that for `car[3].engine`. A component
    /// stands for the variables whose equations it holds.
    pub fn group(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.groups.push(names.into_iter().map(Into::into).collect());
        self
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Threads(count) => write!(f, "Threads({count})"),
            Self::Ranks(ranks) => write!(f, "Ranks({})", ranks.size()),
        }
    }
}
