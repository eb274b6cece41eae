//! Circuits for states and codes.

pub mod decouple;
