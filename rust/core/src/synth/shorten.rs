//! The best of a given circuit and those that synthesis finds for what it does.

use super::emit::Locals;
use super::fold::settle_swaps;
use super::options::Options;
use super::sketch::Sketch;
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
    exact_circuit(&options.best(sketches), Locals::Deferred, tableau.signs(), job)
}
