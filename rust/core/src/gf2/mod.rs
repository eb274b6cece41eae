//! Bit-packed vectors, matrices and polynomials over GF(2).

pub(crate) mod arithmetic;
pub mod bits;
mod matrix;
pub(crate) mod middle;
pub mod poly;
mod ranks;

pub use bits::Words;
pub use matrix::BitMatrix;
pub use ranks::{Histogram, narrow_rank};
