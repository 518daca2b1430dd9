//! Numbers within the limits. An error is the cause, without a place.

use dashu_int::ops::BitTest;
use hybrid_core::Rational;

use super::limits;

pub fn literal(text: &str) -> Result<Rational, String> {
    if text.len() > limits::LITERAL_LENGTH {
        return Err(format!("the number is longer than {} characters", limits::LITERAL_LENGTH));
    }
    match text.parse::<u64>() {
        Ok(whole) => Ok(whole.into()),
        Err(_) => text.parse().map_err(|error| format!("cannot read this number: {error}")),
    }
}

pub fn check_size(value: &Rational) -> Result<(), String> {
    let bits = value.numerator().bit_len().max(value.denominator().bit_len());
    if bits > limits::NUMBER_BITS {
        return Err(format!("this number needs more than {} bits", limits::NUMBER_BITS));
    }
    Ok(())
}
