//! Circuits for stabilizer states, codes and sets of commuting Paulis.
//!
//! These constrain only some rows of a tableau, so they take far fewer gates than a Clifford. Each
//! method here gives an *undoing*: a circuit after which every Pauli of a group is a product of
//! Zs. Run backwards it prepares the state, and run forwards it measures the Paulis.

mod any_pair;
pub mod decouple;
pub mod group;
mod on_edges;
pub mod search;
mod words;

use self::any_pair::AnyPair;
use self::group::Group;
use self::on_edges::OnEdges;
use self::search::{Attempt, lighten};
use super::coupling::map::CouplingMap;
use super::sketch::Sketch;
use crate::{Job, Result};

/// A word must fit in four machine words.
pub const MAX_SEARCHED_QUBITS: usize = 256;

/// The entanglers of one run of the search on `generators`. Without a map, the first `reserved`
/// qubits retire only where they must.
pub fn searched(
    generators: &Group,
    map: Option<&CouplingMap>,
    reserved: usize,
    attempt: Attempt,
    job: &Job,
) -> Result<Sketch> {
    macro_rules! at_width {
        ($width:literal) => {
            match map {
                Some(map) => lighten(generators, OnEdges::<$width>::new(map), attempt, job),
                None => lighten(
                    generators,
                    AnyPair::<$width>::new(generators.qubits, reserved),
                    attempt,
                    job,
                ),
            }
        };
    }
    match generators.qubits {
        ..=64 => at_width!(1),
        65..=128 => at_width!(2),
        _ => at_width!(4),
    }
}
