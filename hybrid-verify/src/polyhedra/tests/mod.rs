//! Seeded random operations, judged by Fourier-Motzkin elimination and by the Parma Polyhedra Library, and sets whose
//! answers are known by arithmetic.

mod cases;
mod elimination;
mod examples;
mod large;
mod minimal;
mod parma;
mod sampling;
