//! Run-time choice between the portable and the accelerated build of each kernel.
//!
//! Most kernels are written once and compiled twice. The few that need instructions of their own
//! are in a file for each architecture, with a twin in `portable`. All builds give the same bits,
//! and `KERDOCK_PORTABLE=1` forces the portable one.

#[cfg_attr(target_arch = "x86_64", path = "x86.rs")]
#[cfg_attr(target_arch = "aarch64", path = "arm.rs")]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod native;
mod portable;
mod vector;

use once_cell::race::OnceBool;
pub(crate) use portable::bools_of_byte;
pub(crate) use vector::{Plain, Vector, with_vector};

/// Only `with_vector!` may name it, as that has checked the processor.
#[cfg(target_arch = "x86_64")]
pub(crate) type NativeVector = native::Avx2;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) type NativeVector = Plain<4>;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
use self::portable as native;

/// Returns the value of an expression if the processor is accelerated, and there is such code.
macro_rules! return_if {
    ($accelerated:expr, $value:expr) => {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        #[allow(unused_unsafe, reason = "ARM takes some kernels from `portable`")]
        if $accelerated {
            // SAFETY: SIMD; `accelerated` has detected every feature that `native` enables.
            return unsafe { $value };
        }
    };
}

#[cold]
fn detect() -> bool {
    let forced = std::env::var_os("KERDOCK_PORTABLE").is_some_and(|v| !v.is_empty() && v != "0");
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    if !forced {
        return native::supported();
    }
    false
}

/// Whether vector instructions and carry-less multiplication are in use.
#[inline(always)]
pub fn accelerated() -> bool {
    static ACCELERATED: OnceBool = OnceBool::new();
    ACCELERATED.get_or_init(detect)
}

#[inline(always)]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    return_if!(accelerated(), native::with_features(kernel));
    kernel()
}

/// Evaluates an expression in the best build. What it calls must be `#[inline(always)]` to gain.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::cpu::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}

/// Runs a kernel that has no portable build, because a more general kernel serves there.
#[inline(always)]
pub(crate) fn dispatch_accelerated<R>(kernel: impl FnOnce() -> R) -> R {
    return_if!(accelerated(), native::with_features(kernel));
    unreachable!("the caller has checked `accelerated`")
}

/// Like `vectorized!`, with `$width` a constant: `$words` if that is one of the listed sizes, and
/// otherwise `$general`. The portable build has only the general width.
///
/// Each size is another copy of the kernel to compile, so list only those that gain 1.5 times.
macro_rules! with_width {
    ($words:expr, [$($size:literal)*] else $general:expr, $width:ident => $body:expr) => {
        match $words {
            $($size if $crate::cpu::accelerated() => {
                const $width: usize = $size;
                $crate::cpu::dispatch_accelerated(#[inline(always)] || $body)
            })*
            _ => {
                const $width: usize = $general;
                $crate::cpu::vectorized!($body)
            }
        }
    };
}

/// How many values of 32 bits make a vector.
pub(crate) const LANES: usize = 8;

/// An array with the value of an expression at each lane, which the compiler makes one vector.
macro_rules! lanes {
    ($lane:ident => $value:expr) => {{
        let mut out = [Default::default(); $crate::cpu::LANES];
        for ($lane, slot) in out.iter_mut().enumerate() {
            *slot = $value;
        }
        out
    }};
}

pub(crate) use {lanes, vectorized, with_width};

/// For each of four words, its 32 bits from `shift` on in each of eight rows.
#[inline(always)]
pub(crate) fn transposed(rows: [&[u64; 4]; LANES], shift: u32) -> [[u32; LANES]; 4] {
    return_if!(accelerated(), native::transposed(rows, shift));
    portable::transposed(rows, shift)
}

/// Writes words that fit in `width` bytes end to end. Any bytes after them may change.
#[inline(always)]
pub(crate) fn squeeze(words: &[[u8; 8]], width: usize, out: &mut [u8]) {
    return_if!(accelerated(), {
        let done = native::squeeze(words, width, out);
        portable::squeeze(&words[done..], width, &mut out[done * width..]);
    });
    portable::squeeze(words, width, out);
}

/// A byte, 0 or 1, for each of 32 bits.
#[inline(always)]
pub(crate) fn bools_of(packed: [u8; 4]) -> [u8; 32] {
    return_if!(accelerated(), native::bools_of(packed));
    portable::bools_of(packed)
}

/// Asks for the cache line that lies `offset` bytes from `place`. It changes no result.
#[inline(always)]
pub(crate) fn prefetch<T>(place: &T, offset: isize) {
    native::prefetch(std::ptr::from_ref(place).cast::<i8>().wrapping_offset(offset));
}

/// Multiplies polynomials over GF(2). It holds the choice of the build, which saves a run of
/// products from looking that up for each. Use it inside `vectorized!`.
#[derive(Clone, Copy)]
pub struct Multiplier {
    is_accelerated: bool,
}

impl Multiplier {
    #[inline(always)]
    pub fn best() -> Self {
        Self { is_accelerated: accelerated() }
    }

    /// For a kernel without a portable build. The compiler then drops the portable products.
    #[inline(always)]
    pub fn accelerated() -> Self {
        assert!(accelerated());
        Self { is_accelerated: true }
    }

    #[inline(always)]
    pub fn is_accelerated(self) -> bool {
        self.is_accelerated
    }

    /// For degrees below 64. A factor with few terms is best given as `b`.
    #[inline(always)]
    pub fn product(self, a: u64, b: u64) -> u128 {
        self.crosswise(&[a], &[b])
    }

    /// The sum of the products of each word of `a` with the word of `b` as far from its end.
    #[inline(always)]
    pub fn crosswise(self, a: &[u64], b: &[u64]) -> u128 {
        return_if!(self.is_accelerated, native::crosswise(a, b));
        portable::crosswise(a, b)
    }

    /// The low and the high words of the product, for `b` no longer than `a`.
    #[inline(always)]
    pub fn long_product<const N: usize, const K: usize>(
        self,
        a: &[u64; N],
        b: &[u64; K],
    ) -> [[u64; N]; 2] {
        by_columns(
            a,
            b,
            #[inline(always)]
            |a, b| self.crosswise(a, b),
        )
    }
}

/// Long multiplication, in which `column` sums the products that fall on one word.
#[inline(always)]
fn by_columns<const N: usize, const K: usize>(
    a: &[u64; N],
    b: &[u64; K],
    column: impl Fn(&[u64], &[u64]) -> u128,
) -> [[u64; N]; 2] {
    let mut halves = [[0; N]; 2];
    let words = halves.as_flattened_mut();
    // Written out, as the compiler does not unroll a loop over columns of different lengths.
    macro_rules! columns {
        ($($k:literal)*) => {$(
            if $k < N + K - 1 {
                let (first, last) = (usize::saturating_sub($k + 1, K), usize::min($k, N - 1));
                let sum = column(&a[first..last + 1], &b[$k - last..$k + 1 - first]);
                words[$k] ^= sum as u64;
                words[$k + 1] = (sum >> 64) as u64;
            }
        )*};
    }
    const { assert!(K <= N && N <= 4) };
    columns!(0 1 2 3 4 5 6);
    halves
}

/// The product of two polynomials of degree below 64.
#[inline(always)]
pub fn clmul(a: u64, b: u64) -> u128 {
    Multiplier::best().product(a, b)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words() -> Vec<u64> {
        let dense = (1..40u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(17));
        dense.chain([0, 1, 27, 1 << 63 | 5, u64::MAX, u64::MAX - 1, u64::MAX / 15]).collect()
    }

    /// The emulator of `make test-arm` has PMULL, so that run must test it.
    #[cfg(target_arch = "aarch64")]
    #[test]
    #[ignore = "some ARM processors lack PMULL"]
    fn arm_is_accelerated_unless_told_otherwise() {
        let is_forced = std::env::var("KERDOCK_PORTABLE").is_ok_and(|value| value == "1");
        assert_eq!(accelerated(), !is_forced);
    }

    #[test]
    fn both_multipliers_match_shift_and_add() {
        for (a, b) in words().into_iter().flat_map(|a| words().into_iter().map(move |b| (a, b))) {
            let expected =
                (0..64).filter(|i| b >> i & 1 == 1).fold(0, |sum, i| sum ^ u128::from(a) << i);
            assert_eq!((clmul(a, b), portable::crosswise(&[a], &[b])), (expected, expected));
        }
    }

    #[test]
    fn the_long_multipliers_agree() {
        let words = words();
        let (three, two) = ([words[0], words[1], words[2]], [words[7], words[8]]);
        let mut expected = [0; 6];
        for (i, j) in (0..3).flat_map(|i| [(i, 0), (i, 1)]) {
            let term = portable::crosswise(&[three[i]], &[two[j]]);
            expected[i + j] ^= term as u64;
            expected[i + j + 1] ^= (term >> 64) as u64;
        }
        assert_eq!(Multiplier::best().long_product(&three, &two).as_flattened(), expected);
    }

    #[test]
    fn both_vectors_agree() {
        fn results<V: Vector>(words: &[u64]) -> [[u64; 4]; 3] {
            let (a, b) =
                (V::load(words), V::load_bytes(&zerocopy::IntoBytes::as_bytes(words)[3..]));
            [a.up(7) ^ b, a.down(63) | b, V::load(&words[..3]) & b].map(V::words)
        }
        assert_eq!(with_vector!(V => results::<V>(&words())), results::<Plain<4>>(&words()));
    }

    #[test]
    fn both_builds_squeeze_words_alike() {
        for width in 1..=8 {
            let words: Vec<_> =
                words().iter().map(|w| (w >> (64 - 8 * width)).to_le_bytes()).collect();
            let expected: Vec<u8> = words.iter().flat_map(|word| &word[..width]).copied().collect();
            let (mut fast, mut plain) = (vec![7; expected.len()], vec![7; expected.len()]);
            squeeze(&words, width, &mut fast);
            portable::squeeze(&words, width, &mut plain);
            assert_eq!([&fast, &plain], [&expected; 2]);
        }
    }

    #[test]
    fn both_builds_unpack_bits_alike() {
        for word in words() {
            let expected: [u8; 32] = std::array::from_fn(|i| (word >> i & 1) as u8);
            let packed = (word as u32).to_le_bytes();
            assert_eq!([bools_of(packed), portable::bools_of(packed)], [expected; 2]);
        }
    }

    #[test]
    fn both_transpositions_agree() {
        let word = |at: usize| (at as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let rows: [[u64; 4]; LANES] = lanes!(i => std::array::from_fn(|j| word(4 * i + j)));
        for shift in [0, 32] {
            let columns = transposed(rows.each_ref(), shift);
            assert_eq!(columns, portable::transposed(rows.each_ref(), shift));
            assert_eq!(columns[2][5], (rows[5][2] >> shift) as u32);
        }
    }
}
