//! Certificates: right ones are accepted, and each kind of hole is found, by our checker and by z3.

mod cases;
mod expression;
mod flowpipes;
mod forgeries;
mod generate;
mod notation;
mod random;
mod rejections;
mod searched;
mod stored;
mod verdicts;
mod z3;
