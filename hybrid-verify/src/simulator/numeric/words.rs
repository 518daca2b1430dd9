//! Steps as plain lists of numbers, which is how they travel between threads and ranks. No bit is lost.

use super::{Instant, Polynomial};

/// Reads what was written, in the same order.
pub struct Words<'a>(pub &'a [f64]);

impl<'a> Words<'a> {
    pub fn numbers<const COUNT: usize>(&mut self) -> [f64; COUNT] {
        let numbers = self.take(COUNT);
        std::array::from_fn(|index| numbers[index])
    }

    pub fn instant(&mut self) -> Instant {
        Instant::from_parts(self.numbers())
    }

    /// Numbers that follow their count, as the coefficients of a polynomial do.
    pub fn list(&mut self) -> &'a [f64] {
        let [count] = self.numbers();
        self.take(count as usize)
    }

    /// The inverse of [`code`].
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        let [position] = self.numbers();
        options[position as usize]
    }

    fn take(&mut self, count: usize) -> &'a [f64] {
        let taken;
        (taken, self.0) = self.0.split_at(count);
        taken
    }
}

/// The number that stands for one of the options.
pub fn code<T: PartialEq>(options: &[T], value: T) -> f64 {
    options.iter().take_while(|option| **option != value).count() as f64
}

impl Instant {
    pub fn write(self, out: &mut Vec<f64>) {
        out.extend(self.parts());
    }
}

impl Polynomial {
    pub fn write(&self, out: &mut Vec<f64>) {
        out.push(self.coefficients().len() as f64);
        out.extend_from_slice(self.coefficients());
    }
}
