//! Values that use machine integers while those suffice.

use std::borrow::Cow;
use std::convert::Infallible;

use dashu_int::IBig;

use super::integer::{Checked, Fault, Integer};
use crate::limits::Interrupt;

/// A structure whose integers can be changed for another type.
pub trait Holds<N: Integer>: Clone {
    type With<M: Integer>;

    fn try_map<M: Integer, E>(&self, convert: fn(&N) -> Result<M, E>) -> Result<Self::With<M>, E>;
}

/// One structure, over either type of integers. It is `Big` only if some entry needs that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Tiered<Small, Big> {
    Small(Small),
    Big(Big),
}

impl<Small, Big> Tiered<Small, Big>
where
    Small: Holds<i64, With<IBig> = Big>,
    Big: Holds<IBig, With<i64> = Small>,
{
    pub fn narrowest(big: Big) -> Self {
        big.try_map(|entry| i64::try_from(entry)).map_or(Self::Big(big), Self::Small)
    }

    pub fn big(&self) -> Cow<'_, Big> {
        match self {
            Self::Big(big) => Cow::Borrowed(big),
            Self::Small(small) => {
                let Ok(big) = small.try_map(|&entry| Ok::<IBig, Infallible>(entry.into()));
                Cow::Owned(big)
            }
        }
    }
}

/// The result of an operation on big integers, which cannot overflow.
pub fn settled<T>(result: Checked<T>) -> Result<T, Interrupt> {
    result.map_err(|fault| match fault {
        Fault::Interrupted(interrupt) => interrupt,
        Fault::Overflow => Interrupt::Memory,
    })
}

/// Evaluates the body on machine integers, and again on big ones if an operand or a result does not fit.
macro_rules! exactly {
    ($($name:ident = $operand:expr),+ => $body:expr) => {{
        let attempt = match ($(&$operand,)+) {
            ($($crate::polyhedra::tiered::Tiered::Small($name),)+) => $body,
            _ => Err($crate::polyhedra::integer::Fault::Overflow),
        };
        $crate::polyhedra::tiered::settled(match attempt {
            Err($crate::polyhedra::integer::Fault::Overflow) => {
                $(let $name = &*$operand.big();)+
                $body
            }
            done => done,
        })
    }};
}

/// Evaluates a body that cannot overflow on whichever integers the operand has.
macro_rules! either {
    ($name:ident = $operand:expr => $body:expr) => {
        match $operand {
            $crate::polyhedra::tiered::Tiered::Small($name) => $body,
            $crate::polyhedra::tiered::Tiered::Big($name) => $body,
        }
    };
}

pub(super) use {either, exactly};
