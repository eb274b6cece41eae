//! What a user may ask of synthesis, and how circuits are then ranked.

use super::emit::Locals;
use super::sketch::Sketch;
use crate::{Result, ensure, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Paper,
    Can,
    Layers,
    Search,
    Auto,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub method: Method,
    /// The width of "search", and a factor on that of "auto".
    pub beam: usize,
    pub free_swaps: bool,
}

const MAX_SEARCH_QUBITS: usize = 128;

/// The widest beam on this many qubits, which bounds the memory of a search.
fn max_beam(qubits: usize) -> usize {
    ((1 << 22) / qubits.min(MAX_SEARCH_QUBITS).pow(2)).min(1 << 14)
}

impl Options {
    pub const AUTO: Self = Self { method: Method::Auto, beam: 1, free_swaps: false };

    /// Refuses a method that cannot serve operations of this size and sort.
    pub fn check(self, qubits: usize, are_elements: bool) -> Result<()> {
        let (most, widest, beam) = (MAX_SEARCH_QUBITS, max_beam(qubits), self.beam);
        if matches!(self.method, Method::Paper | Method::Layers) && !are_elements {
            let name = if self.method == Method::Paper { "paper" } else { "layers" };
            return Err(invalid!(
                "method '{name}' is for design elements; for a general Clifford use 'auto', \
                 'search' or 'can'"
            ));
        }
        let others = if are_elements { "'auto' or 'layers'" } else { "'auto' or 'can'" };
        ensure!(
            self.method != Method::Search || qubits <= most,
            "method 'search' takes at most {most} qubits, got {qubits}; use {others}"
        );
        ensure!(
            (1..=widest).contains(&beam),
            "beam must be from 1 to {widest} on {qubits} qubits, got {beam}"
        );
        Ok(())
    }

    /// The beam asked for, and narrower ones. A wider beam may lose the path that a narrower one
    /// keeps, above all where the matrix has structure, so the best of them all is taken.
    pub(crate) fn beams(self, is_random: bool) -> impl Iterator<Item = usize> {
        let factor = if is_random { 8 } else { 2 };
        std::iter::successors(Some(self.beam), move |&beam| {
            (beam > 1).then(|| beam.div_ceil(factor))
        })
    }

    /// The width of a search on this many qubits, where "auto" would take `usual`.
    pub(crate) fn width(self, beam: usize, usual: usize, qubits: usize) -> usize {
        (if self.method == Method::Auto { beam * usual } else { beam }).min(max_beam(qubits))
    }

    /// Orders sketches: by the count that is to be low, then by swaps, then by depth.
    pub(crate) fn rank(self, sketch: &Sketch) -> [u64; 3] {
        let cost = sketch.cost();
        [if self.free_swaps { cost.entangling } else { cost.cx_count() }, cost.swaps, cost.depth]
    }

    pub(crate) fn best(self, mut sketches: Vec<Sketch>) -> Sketch {
        // Ranking reads every gate, which one alone does not need.
        if sketches.len() == 1 {
            return sketches.remove(0);
        }
        sketches.into_iter().min_by_key(|sketch| self.rank(sketch)).expect("at least one sketch")
    }

    pub(crate) fn locals(self) -> Locals {
        match self.method {
            Method::Paper | Method::Can => Locals::InPlace,
            _ => Locals::Deferred,
        }
    }
}
