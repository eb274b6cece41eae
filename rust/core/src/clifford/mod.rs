//! Signed Clifford tableaux.

mod compose;
mod frame;
mod random;
mod tableau;

pub use frame::{Axis, Frame};
pub use random::random_clifford;
pub use tableau::{Quadrant, Tableau, anticommute};
