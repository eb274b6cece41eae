//! How a group of Cliffords acts on the Pauli graph. Nothing here knows which group it is.

mod fixed;
mod orbits;

pub use fixed::{fixed_dimensions, quotient_fixed_dimensions};

use self::orbits::{LinearMap, for_each_orbit};
use crate::batch::Batch;
use crate::{Job, Result, ensure};

/// A vertex, and a pair of them, must fit in 32 bits.
pub const MAX_VERTEX_QUBITS: usize = 16;
pub const MAX_PAIR_QUBITS: usize = 8;

/// The generators, acting on `copies` packed Paulis at once.
fn linear_maps(generators: &Batch, copies: usize, job: &Job) -> Result<Vec<LinearMap>> {
    let m = generators.qubits;
    ensure!(2 * m * copies <= 32, "too many qubits to find orbits: {m}");
    generators.map(&Job::default(), |generator| {
        job.check()?;
        let rows = generator.tableau().packed_rows();
        let images =
            (0..copies).flat_map(|i| rows.iter().map(move |&row| (row as u32) << (2 * m * i)));
        Ok(LinearMap::new(&images.collect::<Vec<_>>()))
    })
}

/// The number of orbits on Paulis other than the identity.
pub fn vertex_orbits(generators: &Batch, job: &Job) -> Result<u64> {
    let mut count = 0;
    let maps = linear_maps(generators, 1, job)?;
    for_each_orbit(2 * generators.qubits, &maps, job, |vertex| count += u64::from(vertex != 0))?;
    Ok(count)
}

/// The numbers of orbits on ordered pairs of distinct vertices that commute, and that do not.
pub fn pair_orbits(generators: &Batch, job: &Job) -> Result<[u64; 2]> {
    let (m, mut counts) = (generators.qubits, [0; 2]);
    for_each_orbit(4 * m, &linear_maps(generators, 2, job)?, job, |pair| {
        let (u, v) = (pair % (1 << 2 * m), pair >> 2 * m);
        if u != 0 && v != 0 && u != v {
            counts[(u >> m & v ^ v >> m & u).count_ones() as usize % 2] += 1;
        }
    })?;
    Ok(counts)
}
