//! Circuits for any Clifford, where every pair of qubits can interact.

pub mod depth_search;
pub mod elimination;
mod gate_moves;
pub mod gate_search;
pub mod optimal;
