//! Circuits for Cliffords, design elements and states.
//!
//! `strategy` chooses among the methods, and each folder solves one problem. A method gives a
//! `Sketch`, which is right up to signs, and `emit` turns that into gates. docs/architecture.md has
//! a glossary.

mod all_to_all;
mod beam;
mod coupling;
pub mod factored;
mod hankel;
pub(crate) mod matrix;
mod options;
pub(crate) mod sketch;
pub(crate) mod states;
pub(crate) mod strategy;
pub(crate) mod tuning;
mod windows;

pub use coupling::map::{CouplingMap, MAX_ROUTED_QUBITS};
pub use options::{Method, Objective, Options};
pub use sketch::device_gates::{DEVICE_GATES, native_gates};
pub(crate) use sketch::emit::{Locals, emit};
pub(crate) use sketch::swaps::settle_swaps;
pub use strategy::given::{shorten, shortened};
pub(crate) use strategy::sketch;
pub use windows::catalog::{Catalog, NEW, Node, Sort};

use self::sketch::emit::Emitter;
use self::sketch::{Sink, Sketch};
use self::states::group::Group;
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::{Design, Operand};
use crate::gf2::bits;
use crate::gf2::{BitMatrix, Words};
use crate::{Job, Result};

pub(crate) fn exact_circuit(
    sketch: &Sketch,
    locals: Locals,
    signs: &[u64],
    job: &Job,
) -> Result<Circuit> {
    emit(sketch, locals, job, |unsigned| bits::sum(&unsigned.signs(), signs))
}

/// A circuit that equals the operation, signs and qubit order included.
pub fn synthesize(operation: Operand<'_>, options: Options, job: &Job) -> Result<Circuit> {
    if let (Operand::Element(element), Method::Layers, Objective::Gates) =
        (operation, options.method, options.objective)
    {
        options.check(operation.qubits(), true)?;
        return hankel::circuit(element, options.free_swaps, job);
    }
    let sketch = sketch(operation, options, job)?;
    job.check()?;
    exact_circuit(&sketch, options.locals(), operation.signs(), job)
}

/// A circuit that takes |0…0⟩ to the state to which this Clifford takes it, signs included.
pub fn prepare(clifford: &Tableau, options: Options, job: &Job) -> Result<Circuit> {
    let sketch = strategy::states::undoing(&Group::of(clifford, 0), options, job)?.inverse();
    // The circuit and then the inverse takes each Z to a product of Zs, which must be positive.
    emit(&sketch, Locals::Deferred, job, |unsigned| {
        let mut flips = Words::from(unsigned.to_tableau().then(&clifford.inverse()).signs());
        flips[..clifford.words()].fill(0);
        flips
    })
}

/// A circuit after which each of these commuting rows `[x | z]` is a product of Zs, up to its sign.
pub fn diagonalize(paulis: &BitMatrix, options: Options, job: &Job) -> Result<Circuit> {
    let sketch = strategy::states::undoing(&Group::spanned_by(paulis), options, job)?;
    let mut emitter = Emitter::new(sketch.qubits, sketch.ops.len())?;
    emitter.add_all(sketch.ops);
    let no_flips = bits::zeros(emitter.flush_all().len());
    emitter.circuit(&no_flips)
}

/// The circuit of M_z = t_P H with P = A_z² W: Hadamards, then one Hankel layer.
pub fn basis_circuit(design: &Design, z: &[u64], options: Options, job: &Job) -> Result<Circuit> {
    let (field, m) = (design.field(), design.qubits());
    let layer = strategy::hankel_layer(field, z, options, job)?;
    let mut whole = Sketch::new(m);
    whole.hadamards(m);
    whole.append(&layer);
    exact_circuit(&whole, Locals::Deferred, &bits::zeros(2 * field.words()), job)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::field::tests::{MODULI, field};

    /// The searches rank moves by floats, which every architecture must round alike.
    #[test]
    fn searched_circuits_have_a_fixed_hash() {
        let (map, mut hash) = (coupling::map::tests::grid(5, 8), 0);
        let tableau = crate::clifford::random_unsigned(40, 0);
        for (objective, map) in
            [(Objective::Gates, None), (Objective::Depth, None), (Objective::Gates, Some(&map))]
        {
            let options = Options { objective, map, ..Options::AUTO };
            let circuit =
                synthesize(Operand::Clifford(&tableau), options, &Job::default()).unwrap();
            hash = circuit
                .gates()
                .iter()
                .fold(hash, |hash, gate| bits::mix(hash ^ u64::from(gate.code())));
        }
        assert_eq!(hash, 0x10b1_fb86_f53a_d68b);
    }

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
                    let options = Options { method, free_swaps: flag, ..Options::AUTO };
                    let circuit = synthesize(Operand::Element(element), options, &job).unwrap();
                    assert!(
                        circuit.tableau(&job).unwrap() == element.tableau(),
                        "{method:?} {exponents:?}"
                    );
                }
            }
        }
    }
}
