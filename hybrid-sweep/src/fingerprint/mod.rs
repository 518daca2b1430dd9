//! Digests that are the same on every machine and in every release, since results files hold them.
//!
//! Every byte is spelt out here. Nothing goes through `Hash` or `Debug`, whose output may change. `expression` and
//! `model` leave out files and lines, so a model may move.

mod expression;
mod model;

use std::fmt;
use std::hash::Hasher;

use hybrid_core::Rational;
use siphasher::sip::SipHasher24;

/// SipHash-2-4 with a key of zero.
#[derive(Default)]
pub struct Digest(SipHasher24);

impl Digest {
    pub fn whole(&mut self, number: u64) -> &mut Self {
        self.0.write(&number.to_le_bytes());
        self
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.count(text.len()).0.write(text.as_bytes());
        self
    }

    /// In single precision, since the last bits of a sine differ between machines.
    pub fn approximate(&mut self, number: f64) -> &mut Self {
        self.whole(if number.is_nan() { u64::MAX } else { (number as f32).to_bits().into() })
    }

    pub fn finish(&self) -> u64 {
        self.0.finish()
    }

    fn count(&mut self, count: usize) -> &mut Self {
        self.whole(count as u64)
    }

    fn rational(&mut self, number: &Rational) -> &mut Self {
        self.text(&format!("{}/{}", number.numerator(), number.denominator()))
    }

    fn list<T>(&mut self, items: &[T], add: impl for<'a> Fn(&'a mut Self, &T) -> &'a mut Self) -> &mut Self {
        items.iter().fold(self.count(items.len()), add)
    }
}

/// What was asked at one point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint {
    /// Zero if the point has no model.
    pub model: u64,
    /// Zero if the claim does not fit the model.
    pub claim: u64,
}

impl Fingerprint {
    pub fn parse(text: &str) -> Option<Self> {
        let (model, claim) = text.split_once('-')?;
        Some(Self { model: u64::from_str_radix(model, 16).ok()?, claim: u64::from_str_radix(claim, 16).ok()? })
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}-{:016x}", self.model, self.claim)
    }
}
