//! Signed Clifford tableaux.

mod compose;
mod frame;
mod random;
mod recognize;
mod tableau;

pub use frame::{Axis, Frame};
pub use random::random_clifford;
#[cfg(test)]
pub(crate) use random::random_unsigned;
pub use tableau::{Quadrant, Tableau, anticommute};
