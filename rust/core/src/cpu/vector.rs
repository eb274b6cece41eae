//! A few words that are worked on at once.
//!
//! The compiler does not always turn a loop over four words into vector code. A kernel that must
//! have it is generic over `Vector`, and `with_vector!` picks the type.

use std::ops::{BitAnd, BitOr, BitXor};

use zerocopy::transmute;

pub trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    const WORDS: usize;

    /// Words past the end of `words` are zero.
    fn load(words: &[u64]) -> Self;
    /// From the first little-endian bytes, of which there must be enough.
    fn load_bytes(bytes: &[u8]) -> Self;
    /// Its words, followed by zeros.
    fn words(self) -> [u64; 4];
    /// Shifts each word up by fewer than 64 bits.
    fn up(self, shift: usize) -> Self;
    /// Shifts each word down by fewer than 64 bits.
    fn down(self, shift: usize) -> Self;
    /// The sums and the differences, read as floats of 4 or 8 `bytes`.
    fn butterfly(self, other: Self, bytes: usize) -> [Self; 2];
    /// Exchanges neighbouring runs of 4, 8 or 16 `bytes`.
    fn exchanged(self, bytes: usize) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::load(&[0; 4][..Self::WORDS])
    }

    /// Writes as many of its words as fit.
    #[inline(always)]
    fn store(self, target: &mut [u64]) {
        let words = self.words();
        if target.len() >= Self::WORDS {
            return target[..Self::WORDS].copy_from_slice(&words[..Self::WORDS]);
        }
        // A copy of unknown length would call memcpy.
        (0..3).for_each(|i| target.get_mut(i).into_iter().for_each(|word| *word = words[i]));
    }

    #[inline(always)]
    fn count_ones(self) -> u32 {
        self.words().iter().map(|word| word.count_ones()).sum()
    }
}

/// Up to four words in plain Rust.
#[derive(Clone, Copy)]
pub struct Plain<const N: usize>([u64; N]);

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl<const N: usize> $name for Plain<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(std::array::from_fn(|i| self.0[i].$method(other.0[i])))
            }
        }
    };
}

operator!(BitAnd, bitand);
operator!(BitOr, bitor);
operator!(BitXor, bitxor);

impl<const N: usize> Vector for Plain<N> {
    const WORDS: usize = N;

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        Self(std::array::from_fn(|i| words.get(i).map_or(0, |&word| word)))
    }

    #[inline(always)]
    fn load_bytes(bytes: &[u8]) -> Self {
        let words = bytes[..8 * N].as_chunks().0;
        Self(std::array::from_fn(|i| u64::from_le_bytes(words[i])))
    }

    #[inline(always)]
    fn words(self) -> [u64; 4] {
        Plain::load(&self.0).0
    }

    #[inline(always)]
    fn up(self, shift: usize) -> Self {
        Self(std::array::from_fn(|i| self.0[i] << shift))
    }

    #[inline(always)]
    fn down(self, shift: usize) -> Self {
        Self(std::array::from_fn(|i| self.0[i] >> shift))
    }

    #[inline(always)]
    fn butterfly(self, other: Self, bytes: usize) -> [Self; 2] {
        let mut out = [self, other];
        for (i, (&a, &b)) in self.0.iter().zip(&other.0).enumerate() {
            [out[0].0[i], out[1].0[i]] = if bytes == 8 {
                let [a, b]: [f64; 2] = transmute!([a, b]);
                transmute!([a + b, a - b])
            } else {
                let [a, b, c, d]: [f32; 4] = transmute!([a, b]);
                transmute!([a + c, b + d, a - c, b - d])
            };
        }
        out
    }

    #[inline(always)]
    fn exchanged(self, bytes: usize) -> Self {
        Self(std::array::from_fn(|i| self.0[(i ^ bytes / 8) % N].rotate_left(8 * bytes as u32)))
    }
}

/// Like `vectorized!`, with `$vector` the best `Vector` of four words. Given a number of `$words`,
/// it is a narrower one where that is enough.
macro_rules! with_vector {
    ($words:expr, $vector:ident => $body:expr) => {
        match $words {
            1 if $crate::cpu::accelerated() => with_vector!(@as $crate::cpu::Plain<1>, $vector, $body),
            2 if $crate::cpu::accelerated() => with_vector!(@as $crate::cpu::Plain<2>, $vector, $body),
            _ => with_vector!($vector => $body),
        }
    };
    ($vector:ident => $body:expr) => {
        if $crate::cpu::accelerated() {
            with_vector!(@as $crate::cpu::NativeVector, $vector, $body)
        } else {
            type $vector = $crate::cpu::Plain<4>;
            $body
        }
    };
    (@as $kind:ty, $vector:ident, $body:expr) => {{
        type $vector = $kind;
        $crate::cpu::dispatch_accelerated(#[inline(always)] || $body)
    }};
}

pub(crate) use with_vector;
