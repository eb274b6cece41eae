//! Few layers for any Clifford or element, where all qubits can interact.

use super::all_to_all::depth_search;
use super::all_to_all::gate_search::extras;
use super::beam::score::Curve;
use super::options::Options;
use super::sketch::Sketch;
use super::sketch::swaps::settle_swaps;
use crate::clifford::Tableau;
use crate::{Job, Result};

/// The beam of "auto".
fn auto_beam(qubits: usize) -> usize {
    (64 / qubits).clamp(1, 8)
}

/// What the layered search finds, with its swaps settled in each way that may be the shallowest.
pub fn sketches(
    tableau: &Tableau,
    is_random: bool,
    options: Options,
    job: &Job,
) -> Result<Vec<Sketch>> {
    let (m, mut sketches) = (tableau.qubits(), Vec::new());
    let steep = Curve::Steep { slope: if m <= 16 { 0.04 } else { 0.1 } };
    let curves = if is_random { &[steep][..] } else { &[steep, Curve::Gentle] };
    for beam in options.beams(is_random).map(|beam| options.width(beam, auto_beam(m), m)) {
        for &curve in curves {
            // On many qubits it takes longer to steer the rows home than to swap them there.
            let extras = extras(m, options.free_swaps || (is_random && m > 28));
            for found in depth_search::sketches(tableau, beam, curve, extras, job)? {
                if !options.free_swaps {
                    sketches.push(found.clone().with_swaps_last().swaps_spelled_out());
                }
                sketches.push(settle_swaps(found, options.free_swaps));
            }
        }
    }
    Ok(sketches)
}
