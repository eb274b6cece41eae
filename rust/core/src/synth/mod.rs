//! Circuits for Cliffords and design elements.

mod block;
mod convolution;
pub(crate) mod decouple;
mod emit;
pub mod factors;
mod fold;
mod grid;
mod hankel;
mod layers;
mod linear;
mod optimal;
pub(crate) mod search;
pub(crate) mod sketch;

pub(crate) use emit::{Locals, emit};

use self::linear::Elimination;
use self::sketch::Sketch;
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Operation;
use crate::design::{Design, Element};
use crate::gf2::bits;
use crate::{Job, Result, ensure, invalid};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Paper,
    Can,
    Layers,
    Search { beam: usize },
    Auto,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub method: Method,
    pub free_swaps: bool,
}

/// Above this size one search takes longer than "auto" may.
const AUTO_SEARCH_QUBITS: usize = 48;
/// Up to this size "auto" has the time to try Can's decomposition, which suits sparse Cliffords.
const AUTO_CAN_QUBITS: usize = 512;

/// Time grows with the beam, and gates fall by a few percent: these keep large batches quick.
pub(crate) fn auto_beam(qubits: usize) -> usize {
    match qubits {
        ..=5 => 4,
        6..=8 => 8,
        9..=12 => 4,
        13..=32 => 2,
        _ => 1,
    }
}

impl Options {
    /// Refuses a method that cannot serve operations of this size and sort.
    pub fn check(self, qubits: usize, are_elements: bool) -> Result<()> {
        match self.method {
            Method::Paper | Method::Layers if !are_elements => {
                let name = if self.method == Method::Paper { "paper" } else { "layers" };
                Err(invalid!(
                    "method '{name}' is for design elements; for a general Clifford use 'auto', \
                     'search' or 'can'"
                ))
            }
            Method::Search { beam } => {
                let (most, widest) = (search::MAX_QUBITS, search::max_beam(qubits));
                let others = if are_elements { "'auto' or 'layers'" } else { "'auto' or 'can'" };
                ensure!(
                    qubits <= most,
                    "method 'search' takes at most {most} qubits, got {qubits}; use {others}"
                );
                ensure!(
                    (1..=widest).contains(&beam),
                    "beam must be from 1 to {widest} on {qubits} qubits, got {beam}"
                );
                Ok(())
            }
            _ => Ok(()),
        }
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

/// Free swaps go to the end; others become CX.
pub(crate) fn settle_swaps(mut sketch: Sketch, free_swaps: bool) -> Sketch {
    if free_swaps {
        sketch.defer_swaps();
    } else {
        fold::pay_for_swaps(&mut sketch);
    }
    sketch
}

pub(crate) fn can_sketch(tableau: &Tableau, free_swaps: bool, job: &Job) -> Result<Sketch> {
    let m = tableau.qubits();
    let style = Elimination::shortest(m, free_swaps);
    let mut sketch = factors::sketch(m, factors::can(tableau, job)?, style, job)?;
    if free_swaps {
        sketch.defer_swaps();
    }
    Ok(sketch)
}

fn paper_sketch(element: Element<'_>, job: &Job) -> Result<Sketch> {
    factors::sketch(
        element.design.qubits(),
        factors::four_factor_form(element),
        Elimination::LU,
        job,
    )
}

fn auto_sketch(operation: Operation<'_>, options: Options, job: &Job) -> Result<Sketch> {
    let (m, free_swaps) = (operation.qubits(), options.free_swaps);
    if m <= optimal::MAX_QUBITS {
        return search::sketch(&operation.tableau(), 1, free_swaps, job);
    }
    let mut sketches = Vec::new();
    if let Operation::Element(element) = operation {
        let layered = layers::sketch(element, free_swaps);
        // Out of the search's reach, no general method gets below 0.45 m².
        if m > AUTO_SEARCH_QUBITS && 20 * options.rank(&layered)[0] < 9 * (m * m) as u64 {
            return Ok(layered);
        }
        sketches.push(layered);
    }
    let tableau = operation.tableau();
    sketches.push(if m <= AUTO_SEARCH_QUBITS {
        search::sketch(&tableau, auto_beam(m), free_swaps, job)?
    } else {
        settle_swaps(decouple::sketch(&tableau, job)?, free_swaps)
    });
    if m <= AUTO_CAN_QUBITS {
        sketches.push(can_sketch(&tableau, free_swaps, job)?);
    }
    Ok(options.best(sketches))
}

/// The circuit up to signs, which is all that counting gates needs.
pub(crate) fn sketch(operation: Operation<'_>, options: Options, job: &Job) -> Result<Sketch> {
    options.check(operation.qubits(), matches!(operation, Operation::Element(_)))?;
    match (options.method, operation) {
        (Method::Paper, Operation::Element(element)) => paper_sketch(element, job),
        (Method::Layers, Operation::Element(element)) => {
            Ok(layers::sketch(element, options.free_swaps))
        }
        (Method::Can, _) => can_sketch(&operation.tableau(), options.free_swaps, job),
        (Method::Search { beam }, _) => {
            search::sketch(&operation.tableau(), beam, options.free_swaps, job)
        }
        _ => auto_sketch(operation, options, job),
    }
}

pub(crate) fn exact_circuit(
    sketch: &Sketch,
    locals: Locals,
    signs: &[u64],
    job: &Job,
) -> Result<Circuit> {
    emit(sketch, locals, job, |unsigned| bits::sum(&unsigned.signs(), signs))
}

/// A circuit that equals the operation, signs and qubit order included.
pub fn synthesize(operation: Operation<'_>, options: Options, job: &Job) -> Result<Circuit> {
    let sketch = sketch(operation, options, job)?;
    job.check()?;
    exact_circuit(&sketch, options.locals(), operation.signs(), job)
}

/// The circuit of M_z = t_P H with P = A_z² W: Hadamards, then one Hankel layer.
pub fn basis_circuit(design: &Design, z: &[u64], job: &Job) -> Result<Circuit> {
    let (field, m) = (design.field(), design.qubits());
    let (square, mut layer) = (field.square(z), Sketch::new(m));
    layers::LayerPlan::of(design).upper(&mut layer, field, &square);
    if m <= AUTO_SEARCH_QUBITS {
        let tableau = factors::Factor::T(field.hankel_matrix(&square)).tableau(m);
        let options = Options { method: Method::Auto, free_swaps: false };
        layer =
            options.best(vec![layer, auto_sketch(Operation::Clifford(&tableau), options, job)?]);
    }
    let mut sketch = Sketch::new(m);
    sketch.hadamards(m);
    sketch.append(&layer);
    exact_circuit(&sketch, Locals::Deferred, &bits::zeros(2 * field.words()), job)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::field::tests::{MODULI, field};

    #[test]
    fn every_method_gives_the_element() {
        let job = Job::default();
        for (exponents, flag) in MODULI.into_iter().flat_map(|e| [(e, false), (e, true)]) {
            let design = Design::new(Arc::new(field(exponents)), flag);
            let mut records = vec![0; 3 * design.record_len()];
            design.sample(&[5; 32], 0..2, &mut records);
            // Early in the enumeration c = 0.
            let early = if design.qubits() == 1 { 1 } else { 5 << design.qubits().min(16) };
            design.enumerate(
                &[early, 0, 0, 0, 0, 0, 0, 0],
                false,
                &mut records[2 * design.record_len()..],
            );
            for record in records.chunks(design.record_len()) {
                let element = design.element(record);
                for method in [Method::Paper, Method::Can, Method::Layers, Method::Auto] {
                    let options = Options { method, free_swaps: flag };
                    let circuit = synthesize(Operation::Element(element), options, &job).unwrap();
                    assert!(
                        circuit.tableau(&job).unwrap() == element.tableau(),
                        "{method:?} {exponents:?}"
                    );
                }
            }
        }
    }
}
