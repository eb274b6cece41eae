//! Bit-packed vectors, matrices and polynomials over GF(2).

pub mod bits;
mod matrix;
pub mod poly;

pub use bits::Words;
pub use matrix::BitMatrix;
