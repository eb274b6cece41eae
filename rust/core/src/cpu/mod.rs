//! Run-time choice between the portable and the AVX2 build of each kernel.
//!
//! A kernel is written once and compiled twice, so both builds give the same bits.
//! `KERDOCK_PORTABLE=1` forces the portable one.

mod carryless;
mod vectors;

use once_cell::race::OnceBool;

pub use self::carryless::{Multiplier, add_multiple, clmul};
pub(crate) use self::vectors::{LANES, lanes, transposed};

#[cold]
fn detect() -> bool {
    let forced = std::env::var_os("KERDOCK_PORTABLE").is_some_and(|v| !v.is_empty() && v != "0");
    !forced && supported()
}

#[cfg(target_arch = "x86_64")]
fn supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq")
        && is_x86_feature_detected!("popcnt")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[cfg(not(target_arch = "x86_64"))]
fn supported() -> bool {
    false
}

/// Whether AVX2 and carry-less multiplication are in use.
#[inline(always)]
pub fn accelerated() -> bool {
    static ACCELERATED: OnceBool = OnceBool::new();
    ACCELERATED.get_or_init(detect)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,pclmulqdq,popcnt,bmi1,bmi2,lzcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[inline(always)]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if accelerated() {
        // SAFETY: SIMD; `accelerated` has detected every feature that `with_avx2` enables.
        return unsafe { with_avx2(kernel) };
    }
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

/// Like `vectorized!`, with `$width` a constant: the least power of two that holds `$words`.
macro_rules! with_width {
    ($words:expr, $width:ident => $body:expr) => {
        with_width!(@arms $words, $width, $body, 1 2 4 8 16 32)
    };
    (@arms $words:expr, $width:ident, $body:expr, $($size:literal)*) => {
        match usize::next_power_of_two($words) {
            $($size => {
                const $width: usize = $size;
                $crate::cpu::vectorized!($body)
            })*
            _ => {
                const $width: usize = $crate::MAX_QUBITS / 64;
                $crate::cpu::vectorized!($body)
            }
        }
    };
}

pub(crate) use {vectorized, with_width};

/// Asks for the cache line that lies `offset` bytes from `place`. It changes no result.
#[inline(always)]
pub(crate) fn prefetch<T>(place: &T, offset: isize) {
    let address = std::ptr::from_ref(place).cast::<i8>().wrapping_offset(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SIMD; every x86-64 has SSE, and a prefetch of any address is harmless.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
