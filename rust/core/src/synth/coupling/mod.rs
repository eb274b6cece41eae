//! Circuits on a coupling map.

pub mod map;
pub mod peel;
pub mod steiner;
