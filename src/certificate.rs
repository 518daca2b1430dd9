#![cfg_attr(not(doctest), doc = include_str!("manual/links.md"))]
#![doc = include_str!("../docs/certificates.md")]

pub use hybrid_verify::certificate::{Certificate, Obligation, Rejection};
