//! Sets of up to 64 W qubits.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::gf2::bits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Set<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn of(qubit: usize) -> Self {
        Self(from_fn(|word| u64::from(W == 1 || qubit / 64 == word) << (qubit % 64)))
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline(always)]
    pub fn len(self) -> u32 {
        bits::overlap(&self.0, &self.0)
    }

    #[inline(always)]
    pub fn first(mut self) -> Option<usize> {
        self.next()
    }
}

impl<const W: usize> Iterator for Set<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = self.0.iter().position(|&word| word != 0)?;
        let word = self.0[index];
        self.0[index] &= word - 1;
        Some(64 * index + word.trailing_zeros() as usize)
    }
}

macro_rules! wordwise {
    ($($name:ident $method:ident),*) => {$(
        impl<const W: usize> $name for Set<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|word| self.0[word].$method(other.0[word])))
            }
        }
    )*};
}

wordwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl<const W: usize> Not for Set<W> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0.map(u64::not))
    }
}
