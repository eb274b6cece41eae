//! Circuits for Cliffords and design elements.

mod all_to_all;
mod beam;
mod coupling;
pub mod factored;
pub(crate) mod general;
mod hankel;
mod mapped;
mod matrix;
mod options;
mod shallow;
pub(crate) mod sketch;
pub(crate) mod states;
mod windows;

pub use coupling::map::{CouplingMap, MAX_QUBITS as MAX_MAP_QUBITS};
pub(crate) use sketch::emit::{Locals, emit};

pub use options::{Method, Objective, Options};
pub use sketch::device_gates::native_gates;
pub(crate) use sketch::swaps::settle_swaps;
pub use windows::shorten;

use self::all_to_all::{depth_search, optimal};
use self::factored::cnot::Elimination;
use self::general::{General, auto_beam, looks_random};
use self::mapped::Mapped;
use self::sketch::Sketch;
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Operation;
use crate::design::{Design, Element};
use crate::gf2::bits;
use crate::{Job, Result, ensure};

pub(crate) fn can_sketch(tableau: &Tableau, free_swaps: bool, job: &Job) -> Result<Sketch> {
    let m = tableau.qubits();
    let style = Elimination::shortest(m, free_swaps);
    let mut sketch = factored::sketch(m, factored::can(tableau, job)?, style, job)?;
    if free_swaps {
        sketch.defer_swaps();
    }
    Ok(sketch)
}

fn paper_sketch(element: Element<'_>, job: &Job) -> Result<Sketch> {
    factored::sketch(
        element.design.qubits(),
        factored::four_factor_form(element),
        Elimination::LU,
        job,
    )
}

fn searched(
    tableau: &Tableau,
    is_random: bool,
    options: Options,
    job: &Job,
) -> Result<Vec<Sketch>> {
    let (general, mut sketches) = (General { free_swaps: options.free_swaps, job }, Vec::new());
    for beam in options.beams(is_random) {
        let width = |qubits| options.width(beam, auto_beam(qubits), qubits);
        sketches.extend(general.sketches(tableau, is_random, width)?);
    }
    if options.objective == Objective::Depth && tableau.qubits() <= depth_search::MAX_QUBITS {
        sketches.extend(shallow::sketches(tableau, is_random, options, job)?);
    }
    Ok(sketches)
}

fn auto_sketch(operation: Operation<'_>, options: Options, job: &Job) -> Result<Sketch> {
    let (m, free_swaps, tableau) = (operation.qubits(), options.free_swaps, operation.tableau());
    // No two gates run at once on so few qubits, so this has the least depth too.
    if m <= optimal::MAX_QUBITS {
        return General { free_swaps, job }.search_any(&[tableau.into_owned()], 1);
    }
    let (is_random, mut sketches) = (looks_random(&tableau, operation.is_element()), Vec::new());
    // At these sizes the layers of a typical element are far longer than what the search finds.
    let is_outclassed = is_random && (8..=40).contains(&m) && options.objective == Objective::Gates;
    if let Operation::Element(element) = operation
        && !is_outclassed
    {
        let layered = hankel::sketch(element, options);
        // Without structure to find, the general methods do not get below this share of m².
        let percent = if m <= 256 { 31 } else { 20 };
        let is_unbeaten = match options.objective {
            Objective::Gates => {
                m > 64 && 100 * options.rank(&layered)[0] < (percent * m * m) as u64
            }
            Objective::Depth => m > 32 && layered.cost().depth < 2 * m as u64,
        };
        if is_random && is_unbeaten {
            return Ok(options.best(vec![layered]));
        }
        sketches.push(layered);
    }
    sketches.extend(searched(&tableau, is_random, options, job)?);
    // Can's decomposition wins only where there is structure, and is slow on large matrices.
    if !is_random || m <= 256 {
        sketches.push(can_sketch(&tableau, free_swaps, job)?);
    }
    Ok(options.best(sketches))
}

/// A circuit for any of `tableaux` on the map that constrains `options`.
fn on_map(tableaux: &[Tableau], is_element: bool, options: Options, job: &Job) -> Result<Sketch> {
    let map = options.constraint().expect("the caller has seen a map");
    let (size, needed) = (map.qubits(), tableaux[0].qubits());
    ensure!(size == needed, "the coupling map has {size} qubits, and the circuit {needed}");
    Mapped { map, options, job }.sketch(tableaux, looks_random(&tableaux[0], is_element))
}

/// Takes a sketch that was made for few gates on any pairs to the map and the objective.
///
/// On a map the result may be a circuit for one of the `equivalents` of its matrix.
pub(crate) fn refitted(
    given: Sketch,
    options: Options,
    job: &Job,
    equivalents: impl FnOnce(&Tableau) -> Vec<Tableau>,
) -> Result<Sketch> {
    let fits = options.constraint().is_none_or(|map| map.fits(&given));
    if fits && options.objective == Objective::Gates {
        return Ok(given);
    }
    let mut starts = vec![given.unsigned_tableau(job)?];
    let found = if options.constraint().is_some() {
        starts.extend(equivalents(&starts[0]));
        on_map(&starts, false, options, job)?
    } else {
        // The method may have been chosen for a code's few logical qubits.
        auto_sketch(
            Operation::Clifford(&starts[0]),
            Options { method: Method::Auto, ..options },
            job,
        )?
    };
    Ok(if fits { options.best(vec![given, found]) } else { found })
}

/// The circuit up to signs, which is all that counting gates needs.
pub(crate) fn sketch(operation: Operation<'_>, options: Options, job: &Job) -> Result<Sketch> {
    options.check(operation.qubits(), operation.is_element())?;
    if options.constraint().is_some() {
        return on_map(&[operation.tableau().into_owned()], operation.is_element(), options, job);
    }
    let plain = match (options.method, operation) {
        (Method::Paper, Operation::Element(element)) => paper_sketch(element, job)?,
        (Method::Layers, Operation::Element(element)) => hankel::sketch(element, options),
        (Method::Can, _) => can_sketch(&operation.tableau(), options.free_swaps, job)?,
        (Method::Search, _) => {
            let tableau = operation.tableau();
            return Ok(options.best(searched(
                &tableau,
                looks_random(&tableau, operation.is_element()),
                options,
                job,
            )?));
        }
        _ => return auto_sketch(operation, options, job),
    };
    Ok(if options.objective == Objective::Depth {
        options.best(vec![plain.with_swaps_last()])
    } else {
        plain
    })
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
pub fn basis_circuit(design: &Design, z: &[u64], options: Options, job: &Job) -> Result<Circuit> {
    let (field, m) = (design.field(), design.qubits());
    let (square, mut layer) = (field.square(z), Sketch::new(m));
    hankel::LayerPlan::of(design).upper(&mut layer, field, &square, options.objective);
    // Beyond this size the search is slow, and no shorter than the layer.
    if m <= 64 || options.constraint().is_some() {
        let tableau = factored::Factor::T(field.hankel_matrix(&square)).tableau(m);
        let searched = sketch(Operation::Clifford(&tableau), options, job)?;
        let fits = options.constraint().is_none_or(|map| map.fits(&layer));
        layer = if fits { options.best(vec![layer, searched]) } else { searched };
    }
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
