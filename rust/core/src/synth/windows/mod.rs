//! The best of a given circuit and those that synthesis finds for what it does.

use super::options::{Objective, Options};
use super::sketch::Sketch;
use super::sketch::emit::Locals;
use super::sketch::swaps::settle_swaps;
use super::{exact_circuit, sketch};
use crate::circuit::Circuit;
use crate::design::Operation;
use crate::{Job, Result};

pub fn shorten(circuit: &Circuit, options: Options, job: &Job) -> Result<Circuit> {
    let (tableau, given) = (circuit.tableau(job)?, Sketch::of(circuit));
    let found = sketch(Operation::Clifford(&tableau), options, job)?;
    // The given circuit comes first, so that it wins a tie.
    let mut sketches = vec![given.clone(), settle_swaps(given.clone(), false), found];
    if let Some(map) = options.constraint() {
        sketches.retain(|sketch| map.fits(sketch));
        sketches.extend(map.bridged(&given.swaps_spelled_out()));
    }
    // Its depth as users see it counts a SWAP as one layer, and that must not rise either.
    let (best, fits) = (options.best(sketches), options.allows(&given));
    let is_deeper = options.objective == Objective::Depth && best.cost().depth > given.cost().depth;
    exact_circuit(
        if fits && is_deeper { &given } else { &best },
        Locals::Deferred,
        tableau.signs(),
        job,
    )
}
