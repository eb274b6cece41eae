//! Signed Clifford tableaux.

mod columns;
mod compose;
mod frame;
mod random;
mod tableau;

pub use columns::Columns;
pub use frame::{Axis, Frame};
pub use random::random_clifford;
pub use tableau::{Quadrant, Tableau, anticommute};
