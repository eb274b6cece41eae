//! Eight 32-bit lanes, written so that the compiler makes one vector of them.

use std::ops::{BitAnd, BitOr, Not};

pub const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub struct Lanes(pub [i32; LANES]);

/// An array with the value of an expression at each lane.
macro_rules! each_lane {
    ($lane:ident => $value:expr) => {{
        let mut out = [Default::default(); $crate::synth::search::lanes::LANES];
        for ($lane, slot) in out.iter_mut().enumerate() {
            *slot = $value;
        }
        out
    }};
}

pub(super) use each_lane;

impl Lanes {
    #[inline(always)]
    pub fn splat(value: i32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn equals(self, value: i32) -> Self {
        Self(each_lane!(i => -i32::from(self.0[i] == value)))
    }

    #[inline(always)]
    pub fn exceeds(self, value: i32) -> Self {
        Self(each_lane!(i => -i32::from(self.0[i] > value)))
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] & other.0[i]))
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(each_lane!(i => self.0[i] | other.0[i]))
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(each_lane!(i => !self.0[i]))
    }
}
