//! What a user may ask of synthesis, and how circuits are then ranked.

use super::coupling::map::{CouplingMap, MAX_ROUTED_QUBITS};
use super::sketch::Sketch;
use super::sketch::emit::Locals;
use super::sketch::schedule::schedule;
use super::tuning::{self, MAX_SEARCH_QUBITS, MOST_REORDERED, Search, max_beam};
use crate::{Result, ensure, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Paper,
    Can,
    Layers,
    Search,
    Auto,
}

impl Method {
    pub const ALL: [Self; 5] = [Self::Paper, Self::Can, Self::Layers, Self::Search, Self::Auto];

    pub fn name(self) -> &'static str {
        ["paper", "can", "layers", "search", "auto"][self as usize]
    }
}

/// What is to be low.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objective {
    Gates,
    /// Layers of two-qubit gates.
    Depth,
}

#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub method: Method,
    /// The width of "search", and a factor on that of "auto".
    pub beam: usize,
    pub free_swaps: bool,
    pub objective: Objective,
    pub map: Option<&'a CouplingMap>,
}

impl<'a> Options<'a> {
    pub const AUTO: Self = Self {
        method: Method::Auto,
        beam: 1,
        free_swaps: false,
        objective: Objective::Gates,
        map: None,
    };

    /// Refuses a method that cannot serve operations of this size and sort.
    pub fn check(self, qubits: usize, are_elements: bool) -> Result<()> {
        let (most, widest, beam) = (MAX_SEARCH_QUBITS, max_beam(qubits), self.beam);
        if self.map.is_some() {
            ensure!(
                matches!(self.method, Method::Auto | Method::Search),
                "method '{}' cannot honour a coupling map; use 'auto' or 'search'",
                self.method.name()
            );
            ensure!(
                !self.free_swaps,
                "free_swaps cannot go with a coupling map, on which every qubit must end in its place"
            );
        }
        if matches!(self.method, Method::Paper | Method::Layers) && !are_elements {
            let name = self.method.name();
            return Err(invalid!(
                "method '{name}' is for design elements; for a general Clifford use 'auto', \
                 'search' or 'can'"
            ));
        }
        let others = if are_elements { "'auto' or 'layers'" } else { "'auto' or 'can'" };
        ensure!(
            self.method != Method::Search || qubits <= most || self.constraint().is_some(),
            "method 'search' takes at most {most} qubits, got {qubits}; use {others}"
        );
        ensure!(
            (1..=widest).contains(&beam),
            "beam must be from 1 to {widest} on {qubits} qubits, got {beam}"
        );
        Ok(())
    }

    /// The most memory that one circuit takes while it is made. These are measured peaks, with a
    /// margin.
    pub fn peak_bytes(self, qubits: usize) -> usize {
        let (pairs, is_deep) = (qubits * qubits, self.objective == Objective::Depth);
        match self.method {
            // A Frobenius power adds a dense circuit to the Hankel layers.
            Method::Layers if !is_deep => return 16 * pairs,
            Method::Auto | Method::Search => {}
            _ => return 48 * pairs,
        }
        // A state of a beam is two copies of the matrix, and leaves a trail of its moves.
        let state = 64 * qubits * qubits.div_ceil(64) + 16 * qubits + 512;
        let width = |search| self.width(self.beam, search, qubits);
        if let Some(map) = self.constraint() {
            let each =
                3 * state + 1200 * qubits.div_ceil(64) + 80 * pairs.min(MAX_ROUTED_QUBITS.pow(2));
            return 48 * pairs
                + 352 * pairs.min(MAX_ROUTED_QUBITS.pow(2))
                + width(Search::Routed(map)) * each;
        }
        let searched = qubits.min(MAX_SEARCH_QUBITS).pow(2);
        let gates = width(Search::Gates) * (2 * state + 24 * searched);
        // The depth search makes six children of each state before it drops any.
        let depth = width(Search::Depth) * (9 * state + 160 * pairs);
        48 * pairs + if qubits <= MAX_SEARCH_QUBITS { gates.max(depth) } else { gates }
    }

    /// The map, if it forbids any pair.
    pub(crate) fn constraint(self) -> Option<&'a CouplingMap> {
        self.map.filter(|map| !map.is_complete())
    }

    /// Whether each gate of the sketch joins a pair that may interact.
    pub(crate) fn allows(self, sketch: &Sketch) -> bool {
        self.constraint().is_none_or(|map| map.fits(sketch))
    }

    /// The beam asked for, and narrower ones. A wider beam may lose the path that a narrower one
    /// keeps, above all where the matrix has structure, so the best of them all is taken.
    ///
    /// For "auto" each is a factor on the usual width, and a last 0 stands for a width of 1, so
    /// that it finds whatever "search" finds.
    pub(crate) fn beams(
        self,
        search: Search,
        qubits: usize,
        is_random: bool,
    ) -> impl Iterator<Item = usize> {
        let factor = tuning::narrowing(is_random);
        let ends_plain = self.method == Method::Auto
            && tuning::usual_beam(search, qubits) > 1
            && (qubits <= MAX_SEARCH_QUBITS || self.constraint().is_some())
            && (!is_random
                || self.objective == Objective::Depth
                || tuning::PLAIN_BEAM_PAYS.contains(&qubits));
        std::iter::successors(Some(self.beam), move |&beam| {
            (beam > 1).then(|| beam.div_ceil(factor))
        })
        .chain(ends_plain.then_some(0))
    }

    /// The width of a search on this many qubits.
    pub(crate) fn width(self, beam: usize, search: Search, qubits: usize) -> usize {
        let usual =
            if self.method == Method::Auto { tuning::usual_beam(search, qubits) } else { 1 };
        (beam * usual).clamp(1, max_beam(qubits))
    }

    /// Orders sketches: by what is to be low, and then by the other costs.
    pub(crate) fn rank(self, sketch: &Sketch) -> [u64; 3] {
        let cost = sketch.cost();
        let gates = if self.free_swaps { cost.entangling } else { cost.cx_count() };
        match self.objective {
            Objective::Gates => [gates, cost.swaps, cost.depth],
            Objective::Depth if cost.swaps == 0 => [cost.depth, gates, 0],
            Objective::Depth if self.free_swaps => [sketch.entangling_depth(), gates, cost.depth],
            Objective::Depth => [sketch.swaps_spelled_out().cost().depth, gates, cost.swaps],
        }
    }

    /// The best of these, after reordering their gates where the method allows that.
    pub(crate) fn best(self, mut sketches: Vec<Sketch>) -> Sketch {
        // Ranking reads every gate, which one alone does not need.
        if self.objective == Objective::Depth {
            let sweeps = |sketch: &Sketch| match sketch.ops.len() {
                ..=MOST_REORDERED => 3,
                len => usize::from(
                    len <= 8 * MOST_REORDERED || sketch.cost().depth > 2 * sketch.qubits as u64,
                ),
            };
            sketches.iter_mut().for_each(|sketch| schedule(sketch, sweeps(sketch)));
        } else if sketches.len() > 1 {
            let counts: Vec<u64> = sketches.iter().map(|sketch| self.rank(sketch)[0]).collect();
            let (fewest, mut counts) = (counts.iter().min().copied(), counts.into_iter());
            sketches.retain(|_| counts.next() == fewest);
        }
        if self.objective == Objective::Gates && self.locals() == Locals::Deferred {
            let small = sketches.iter_mut().filter(|sketch| sketch.ops.len() <= MOST_REORDERED);
            small.for_each(|sketch| schedule(sketch, 1));
        }
        if sketches.len() == 1 {
            return sketches.remove(0);
        }
        sketches.into_iter().min_by_key(|sketch| self.rank(sketch)).expect("at least one sketch")
    }

    pub(crate) fn locals(self) -> Locals {
        match self.method {
            Method::Paper | Method::Can if self.objective == Objective::Gates => Locals::InPlace,
            _ => Locals::Deferred,
        }
    }
}
