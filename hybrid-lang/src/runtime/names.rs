//! Makes a misspelt name in a question a compile error.
//!
//! Each model has a type with one field for each of its names, and a question mentions those fields in code that
//! never runs. A model that is read from a file, or hidden behind `impl Automaton`, has no such type. Method lookup
//! then falls back, one reference further out, on a type that the question makes from its own names.

use std::marker::PhantomData;
use std::ops::{Deref, Index};

/// A model whose names are known to the compiler.
pub trait Named {
    /// A type with one field for each name.
    type Names;
}

impl<M: Named + ?Sized> Named for &M {
    type Names = M::Names;
}

/// Stands for the type of a model in method lookup.
pub struct Probe<M>(pub PhantomData<M>);

impl<M> Probe<M> {
    /// The probe for this model's type.
    pub fn of(_: &M) -> Self {
        Self(PhantomData)
    }
}

/// The first choice of method lookup.
pub trait CheckedNames {
    /// The model's type of names.
    type Names;

    /// Never a value: only its type is wanted.
    fn names<Fallback>(&self) -> Option<Self::Names> {
        None
    }
}

impl<M: Named> CheckedNames for Probe<M> {
    type Names = M::Names;
}

/// The second choice of method lookup.
pub trait UncheckedNames {
    /// Never a value: only its type is wanted.
    fn names<Fallback>(&self) -> Option<Fallback> {
        None
    }
}

impl<M> UncheckedNames for &Probe<M> {}

/// A field of the fallback type `T`. It allows an index, and every field of `T` again.
pub struct AnyName<T>(Box<T>);

impl<T> Deref for AnyName<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> Index<usize> for AnyName<T> {
    type Output = Self;

    fn index(&self, _: usize) -> &Self {
        self
    }
}
