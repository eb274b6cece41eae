//! The symplectic matrix, in the forms on which the searches work.

pub mod block;
pub mod grid;
pub mod planes;
