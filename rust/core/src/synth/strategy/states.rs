//! Which methods are tried for a state, a code or commuting Paulis, and why.
//!
//! | input | tried |
//! |---|---|
//! | a graph state | one CZ for each edge, if the map has them |
//! | a state of the design, or a basis | also its Hankel layer, which is best from about 160 qubits |
//! | up to 256 qubits | the state search, several times |
//! | with structure | also the search with moves on heavier words |
//! | CSS | also the search on its X words alone, and on its Z words alone |
//! | on a map that is large or disconnected | each set of entangled qubits on a map of its own |
//! | above 256 qubits | gathering the generators one by one, as given and in echelon form |
//!
//! The search sees only the echelon form, so its result depends on the group alone.

use super::refitted;
use crate::gf2::bits;
use crate::synth::coupling::map::CouplingMap;
use crate::synth::hankel;
use crate::synth::options::{Objective, Options};
use crate::synth::sketch::Sketch;
use crate::synth::states::decouple::{Role, gather};
use crate::synth::states::group::{Group, graph_undoing, hankel_sequence};
use crate::synth::states::search::Attempt;
use crate::synth::states::{MAX_SEARCHED_QUBITS, searched};
use crate::synth::tuning::states as tuning;
use crate::{Error, Job, Result};

/// A circuit after which each Pauli of the group is a product of Zs.
pub fn undoing(given: &Group, options: Options, job: &Job) -> Result<Sketch> {
    let (m, group, mut sketches) = (given.qubits, given.canonical(), Vec::new());
    job.check()?;
    if let Some(adjacency) = group.adjacency() {
        let edges = (0..m)
            .map(|i| bits::overlap(adjacency.row(i), adjacency.row(i)) as usize)
            .sum::<usize>()
            / 2;
        let is_dense = edges >= tuning::dense_graph_edges(m);
        if let Some(sequence) = hankel_sequence(&adjacency) {
            let mut layer = hankel::layer_sketch(m, &sequence, options.objective);
            layer.hadamards(m);
            if is_dense && m > tuning::HANKEL_UNBEATEN_QUBITS && options.allows(&layer) {
                return Ok(options.best(vec![layer]));
            }
            sketches.push(layer);
        }
        sketches.extend(
            (!is_dense || m <= MAX_SEARCHED_QUBITS || options.objective == Objective::Depth)
                .then(|| graph_undoing(&adjacency)),
        );
        sketches.retain(|sketch| options.allows(sketch));
    }
    if let Some(map) = options.constraint().filter(|map| !map.is_routable()) {
        match in_parts(&group, map, options, job) {
            Err(Error::Unroutable(_)) if !sketches.is_empty() => {}
            found => sketches.push(found?),
        }
    } else if m <= MAX_SEARCHED_QUBITS {
        let words = if group.rank() == m { group.clone() } else { group.normalizer().canonical() };
        sketches.push(group.finished(options.best(attempts(&words, 0, options, job)?)).0);
    } else {
        let inputs: Vec<_> = (0..group.rank()).map(|row| (row, Role::Stabilizer)).collect();
        let forms = if given.rows == group.rows { vec![given] } else { vec![given, &group] };
        sketches.extend(job.map(forms, |form| {
            let tactic = tuning::tactics(m, m).next().expect("at least one");
            Ok(gather(&form.as_images(), &inputs, tactic, job)?.0)
        })?);
    }
    Ok(options.best(sketches))
}

/// Undoes each set of entangled qubits on a small map around it.
fn in_parts(group: &Group, map: &CouplingMap, options: Options, job: &Job) -> Result<Sketch> {
    let (mut sketch, sets) = (Sketch::new(group.qubits), group.linked_sets());
    for linked in sets {
        let qubits = map.connected_around(linked.clone())?;
        let (induced, part) = (map.induced(&qubits), group.restricted(&linked, qubits.len()));
        let options = Options { map: Some(&induced), ..options };
        // The qubits in between have states of their own, which must be kept.
        let found = if qubits.len() == linked.len() {
            undoing(&part, options, job)?
        } else {
            let free = undoing(
                &group.restricted(&linked, linked.len()),
                Options { map: None, ..options },
                job,
            )?;
            refitted(Sketch { qubits: qubits.len(), ..free }, options, job, |_| Vec::new())?
        };
        sketch.append(&found.placed(group.qubits, &qubits));
    }
    Ok(sketch)
}

/// A circuit on any pairs after which a code's stabilizers are Zs on single qubits, and the other
/// qubits, which hold the data. These are the first ones where that costs nothing.
pub fn decoding(
    stabilizers: &Group,
    options: Options,
    job: &Job,
) -> Result<Option<(Sketch, Vec<usize>)>> {
    if stabilizers.qubits > MAX_SEARCHED_QUBITS {
        return Ok(None);
    }
    let (group, options) = (stabilizers.canonical(), Options { map: None, ..options });
    let found = attempts(&group, group.qubits - group.rank(), options, job)?;
    Ok(Some(group.finished(options.best(found))))
}

/// The entanglers of each run of the search on a canonical group.
fn attempts(words: &Group, reserved: usize, options: Options, job: &Job) -> Result<Vec<Sketch>> {
    let (m, map) = (words.qubits, options.constraint());
    let run = |words: &Group, attempt| searched(words, map, reserved, attempt, job);
    let (usual, count) = tuning::usual_attempt(m, options.objective, map.is_some());
    let variants = (0..(count * options.beam) as u64).map(|variant| Attempt { variant, ..usual });
    let mut sketches = job.map(variants, |attempt| run(words, attempt))?;
    let shortest = sketches.iter().min_by_key(|sketch| sketch.ops.len()).expect("at least one run");
    let (gates, touched) = (shortest.ops.len(), shortest.touched_qubits().len());
    let halves = words.css_halves().filter(|_| map.is_none());
    let has_structure = halves.is_some() || gates <= tuning::structured_gates(m);
    // It takes n - 1 gates to entangle n qubits, so few gates leave nothing to gain.
    if !has_structure || (options.objective == Objective::Gates && gates < touched) || gates == 0 {
        return Ok(sketches);
    }
    let further = || tuning::structured_attempts(usual, m, gates, options.beam);
    sketches.extend(job.map(further(), |attempt| run(words, attempt))?);
    for half in halves.iter().flatten() {
        sketches.extend(job.map(further(), |attempt| {
            let mut sketch = run(half, Attempt { is_css: true, ..attempt })?;
            // For a state, the other half is now on single qubits already.
            sketch.append(&run(&words.after(&sketch), attempt)?);
            Ok(sketch)
        })?);
    }
    Ok(sketches)
}
