//! The evidence for a Safe verdict.

use std::fmt;
use std::sync::{Arc, LazyLock};

use hybrid_core::Rational;

use super::Method;
use crate::certificate::Certificate;

/// A large invariant is costly to spell out, and most callers never ask for it.
pub(crate) type LazyCertificate = LazyLock<Certificate, Box<dyn FnOnce() -> Certificate + Send>>;

/// Why a claim holds, and for how long.
#[derive(Clone)]
pub struct Proof {
    pub(crate) horizon: Option<Rational>,
    pub(crate) method: Method,
    pub(crate) certificate: Option<Arc<LazyCertificate>>,
    pub(crate) is_certified: bool,
    pub(crate) notes: Vec<String>,
}

impl Proof {
    /// The proof of a claim from proofs of all its parts.
    pub(crate) fn of_parts(parts: Vec<Self>, horizon: Option<&Rational>) -> Self {
        let shared_method = parts.first().map(|it| it.method).filter(|&it| parts.iter().all(|part| part.method == it));
        Self {
            horizon: horizon.cloned(),
            method: shared_method.unwrap_or_default(),
            certificate: parts.first().filter(|_| parts.len() == 1).and_then(|only| only.certificate.clone()),
            is_certified: !parts.is_empty() && parts.iter().all(|part| part.is_certified),
            notes: parts.into_iter().flat_map(|part| part.notes).take(1).collect(),
        }
    }

    /// The time up to which the claim was proved. `None` means for all time.
    pub fn horizon(&self) -> Option<&Rational> {
        self.horizon.as_ref()
    }

    /// The method that found the proof, or [`Method::Auto`] if several had a part in it.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The inductive invariant behind the proof. A claim that was proved in several parts has no single one.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_deref().map(LazyLock::force)
    }

    /// Whether the separate certificate checker has confirmed the proof.
    pub fn is_certified(&self) -> bool {
        self.is_certified
    }

    /// What the user should know before trusting the result, such as that time stops in the model.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.horizon {
            Some(horizon) => write!(f, "up to time {horizon}")?,
            None => f.write_str("for all time")?,
        }
        let checked = if self.is_certified { ", certificate checked" } else { "" };
        write!(f, " (method: {}{checked})", self.method)?;
        self.notes.iter().try_for_each(|note| write!(f, "\nnote: {note}"))
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
