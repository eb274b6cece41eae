//! How many Paulis a Clifford fixes up to sign, from which frame potentials follow.

use crate::batch::Batch;
use crate::clifford::Tableau;
use crate::gf2::{BitMatrix, Histogram, bits, narrow_rank};
use crate::job::shares;
use crate::{Job, Result};

/// The dimension of the space on which two matrices agree, which F_a F_b^-1 fixes.
fn agreement(a: &Tableau, b: &Tableau) -> usize {
    let rows = 2 * a.qubits();
    if rows <= 64 {
        let mut difference = [0; 64];
        for (i, row) in difference[..rows].iter_mut().enumerate() {
            *row = a.packed_row(i) ^ b.packed_row(i);
        }
        return rows - narrow_rank(&mut difference[..rows]);
    }
    let difference = BitMatrix::from_rows(rows, 128 * a.words(), |i, row| {
        row.copy_from_slice(&bits::sum(a.row(i), b.row(i)));
    });
    rows - difference.rank()
}

/// How many of the batch's matrices fix a space of each dimension.
pub fn fixed_dimensions(batch: &Batch, job: &Job) -> Result<Histogram> {
    let identity = Tableau::identity(batch.qubits);
    let parts = batch.fold(job, |counts: &mut Histogram, _, operation| {
        counts.add(agreement(&operation.tableau(), &identity), 1);
        Ok(())
    })?;
    Ok(parts.into_iter().sum())
}

/// The dimensions that the quotients of all ordered pairs fix.
pub fn quotient_fixed_dimensions(batch: &Batch, job: &Job) -> Result<Histogram> {
    let tableaux = batch
        .map(&Job::default(), |operation| job.check().map(|()| operation.tableau().into_owned()))?;
    let parts = job.map(shares(tableaux.len()), |span| {
        let mut counts = Histogram::default();
        for i in span {
            counts.add(2 * batch.qubits, 1);
            for earlier in &tableaux[..i] {
                job.check()?;
                counts.add(agreement(&tableaux[i], earlier), 2);
            }
            job.advance(2 * i + 1);
        }
        Ok(counts)
    })?;
    Ok(parts.into_iter().sum())
}
