//! The algorithms behind the `kerdock` Python package.
//!
//! Binary vectors are rows `[x | z]`, and a Clifford acts on them from the right.

// Bit tricks read best with Rust's own precedence of shifts, `&`, `^` and `|`.
#![allow(clippy::precedence)]

pub mod batch;
mod bigint;
pub mod check;
pub mod circuit;
pub mod clifford;
pub mod codes;
pub mod cpu;
pub mod dense;
pub mod design;
mod error;
pub mod field;
pub mod gf2;
pub mod graph;
pub mod hadamard;
mod job;
pub mod logical;
mod once;
pub mod qasm;
pub mod rb;
pub mod sweep;
pub mod synth;
pub mod tomography;

pub use error::{Error, Result};
pub use job::Job;

/// The most qubits anywhere, and the highest degree of a field. A gate has 12 bits for a qubit.
pub const MAX_QUBITS: usize = 4096;
