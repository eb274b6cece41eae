//! Shortens a long circuit piece by piece, in time that grows linearly with its length.
//!
//! The circuit is a `Catalog`: Clifford operations between *fences*, which stand for everything
//! else and keep their order. `cancel` removes equal gates that commute with all between them,
//! `sweep` synthesises small windows anew, and `parts` whole stretches between fences.

pub mod cancel;
pub mod catalog;
pub mod parts;
pub mod sweep;
