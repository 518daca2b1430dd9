//! The bytes of a number in a syntax tree. Only the crate that defines a type can implement these traits for it.

use nanoserde::{DeBin, DeBinErr, SerBin};

use crate::Rational;

#[doc(hidden)]
impl SerBin for Rational {
    fn ser_bin(&self, output: &mut Vec<u8>) {
        self.to_string().ser_bin(output);
    }
}

#[doc(hidden)]
impl DeBin for Rational {
    fn de_bin(offset: &mut usize, bytes: &[u8]) -> Result<Self, DeBinErr> {
        String::de_bin(offset, bytes)?.parse().map_err(|_| DeBinErr::new(*offset, 0, 0))
    }
}
