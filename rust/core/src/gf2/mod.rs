//! Bit-packed vectors, matrices and polynomials over GF(2).
//!
//! All three are words of 64 bits, lowest first. So 0b1011 is the vector (1, 1, 0, 1), and also the
//! polynomial 1 + x + x³. A sum is an exclusive or.

pub(crate) mod arithmetic;
pub mod bits;
mod matrix;
pub(crate) mod middle;
pub mod poly;
mod ranks;

pub use bits::Words;
pub use matrix::BitMatrix;
pub use ranks::{Histogram, narrow_rank};
