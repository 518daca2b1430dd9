#![doc = include_str!("../docs/certificates.md")]

pub use hybrid_verify::certificate::{Certificate, Obligation, Rejection};
