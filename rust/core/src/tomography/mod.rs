//! Linear estimates of a state from shots in the Kerdock bases.
//!
//! Each Pauli belongs to one basis, whose circuit turns it into a signed product of Zs. So one shot
//! gives each Pauli of its basis a value, and an observable's estimate is a sum over the bases of a
//! mean over shots. The bases are independent, so their variances add.

mod mean;
mod transforms;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::mean::{Mean, total};
pub use self::transforms::{matrix_of_table, table_of_matrix};
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::field::Field;
use crate::gf2::{BitMatrix, Words, bits};
use crate::hadamard::transform;
use crate::{Job, Result, invalid};

/// The index of the basis that holds the Pauli `[x | z]`. That of the computational basis is 2^m.
pub fn basis_of(field: &Field, pauli: &[u64]) -> Words {
    let m = field.degree();
    let index = field.basis_index(&bits::window(pauli, 0, m), &bits::window(pauli, m, m));
    index.map_or_else(|| bits::unit(bits::words_for(m + 1), m), |z| bits::window(&z, 0, m + 1))
}

/// The generators of a basis, as rows `[x | z]`.
pub fn generators(field: &Field, index: &[u64]) -> BitMatrix {
    let m = field.degree();
    if bits::get(index, m) {
        return BitMatrix::zeros(m, m).beside(&BitMatrix::identity(m));
    }
    BitMatrix::identity(m).beside(&field.hankel_matrix(&field.square(&bits::window(index, 0, m))))
}

/// The rows of `paulis` that each basis holds, in the order of the bases. The identity is left out.
pub fn by_basis(field: &Field, paulis: &BitMatrix, job: &Job) -> Result<Vec<(Words, Vec<usize>)>> {
    let mut rows = FxHashMap::<Words, Vec<usize>>::default();
    for row in (0..paulis.num_rows()).filter(|&row| !bits::is_zero(paulis.row(row))) {
        job.check()?;
        rows.entry(basis_of(field, paulis.row(row))).or_default().push(row);
    }
    let mut sorted: Vec<_> = rows.into_iter().collect();
    sorted.sort_by(|(a, _), (b, _)| a.iter().rev().cmp(b.iter().rev()));
    Ok(sorted)
}

/// What was seen. The outcomes of basis b are those from `starts[b]` to `starts[b + 1]`.
#[derive(Clone, Copy)]
pub struct Shots<'a> {
    /// Packed rows of ⌈m/8⌉ bytes.
    pub outcomes: &'a [u8],
    pub counts: &'a [f64],
    pub starts: &'a [u64],
    /// For each qubit, the values of Z that a 0 and a 1 stand for. They are ±1 if readout is
    /// perfect.
    pub readings: &'a [[f64; 2]],
}

impl Shots<'_> {
    fn of_basis(&self, basis: usize) -> impl Iterator<Item = (Words, f64)> + Clone {
        let (m, span) =
            (self.readings.len(), self.starts[basis] as usize..self.starts[basis + 1] as usize);
        let row = move |at: usize| &self.outcomes[at * m.div_ceil(8)..][..m.div_ceil(8)];
        span.map(move |at| (bits::from_bytes(row(at), bits::words_for(m)), self.counts[at]))
    }

    /// For each qubit with errors of readout, maps each pair of values for I and Z there.
    ///
    /// The true Z is an offset plus a gain times the Z that was read, and `map` gets those two.
    fn correct(&self, values: &mut [f64], map: impl Fn([f64; 2], f64, f64) -> [f64; 2]) {
        for (qubit, &[zero, one]) in self.readings.iter().enumerate() {
            for pair in values.chunks_mut(2 << qubit).filter(|_| [zero, one] != [1.0, -1.0]) {
                let (low, high) = pair.split_at_mut(1 << qubit);
                for (i, z) in low.iter_mut().zip(high) {
                    [*i, *z] = map([*i, *z], (zero + one) / 2.0, (zero - one) / 2.0);
                }
            }
        }
    }

    /// The most that the reading of a qubit can be in size.
    fn largest_reading(&self, qubit: usize) -> f64 {
        self.readings[qubit][0].abs().max(self.readings[qubit][1].abs())
    }

    /// Of `value` over a basis's shots. It is a sum of terms that reach these `sizes` at most.
    fn mean(
        &self,
        basis: usize,
        value: impl Fn(&[u64]) -> f64,
        sizes: impl Iterator<Item = f64>,
        job: &Job,
    ) -> Result<Mean> {
        let valued =
            |(outcome, count): (Words, f64)| job.check().map(|()| (value(&outcome), count));
        let values = self.of_basis(basis).map(valued).collect::<Result<Vec<_>>>()?;
        Ok(Mean::of(&values, sizes))
    }
}

/// Some bases, each with what its circuit does.
pub struct Measurements {
    field: Arc<Field>,
    tableaux: Vec<Tableau>,
    places: FxHashMap<Words, usize>,
}

impl Measurements {
    pub fn new(
        field: Arc<Field>,
        bases: Vec<Words>,
        circuits: &[Circuit],
        job: &Job,
    ) -> Result<Self> {
        let tableaux = job.map(circuits, |circuit| circuit.tableau(job))?;
        Ok(Self { field, tableaux, places: bases.into_iter().zip(0..).collect() })
    }

    /// The Zs that the circuit at `place` makes of a Pauli, and their sign; `None` if it is not
    /// diagonal.
    fn diagonal(&self, place: usize, pauli: &[u64]) -> Option<(Words, f64)> {
        let m = self.field.degree();
        let row = [0, m].map(|left| bits::window(pauli, left, m)).concat();
        let (image, is_negative) = self.tableaux[place].conjugate(&row);
        let (x, z) = image.split_at(self.field.words());
        bits::is_zero(x).then(|| (z.into(), if is_negative { -1.0 } else { 1.0 }))
    }

    /// Whether every Pauli is measured. The calls that take a table need that.
    pub fn is_complete(&self) -> bool {
        let m = self.field.degree();
        let is_whole = |(index, &place): (&Words, &usize)| {
            let rows = generators(&self.field, index);
            (0..m).all(|row| self.diagonal(place, rows.row(row)).is_some())
        };
        m < 32 && self.places.len() == (1 << m) + 1 && self.places.iter().all(is_whole)
    }

    /// The estimate and its variance, for a sum of Paulis `[x | z]`.
    pub fn estimate_sum(
        &self,
        shots: Shots,
        paulis: &BitMatrix,
        weights: &[f64],
        job: &Job,
    ) -> Result<[f64; 2]> {
        let parts = job.map(by_basis(&self.field, paulis, job)?, |(index, rows)| {
            let place = self.places.get(&index).copied();
            let term = |&row: &usize| {
                let found = place.and_then(|place| self.diagonal(place, paulis.row(row)));
                let (qubits, sign) = found.ok_or_else(|| {
                    let m = self.field.degree();
                    let letter = |q| ['_', 'X', 'Z', 'Y'][usize::from(paulis.get(row, q)) + 2 * usize::from(paulis.get(row, m + q))];
                    let text: String = (0..m).map(letter).collect();
                    invalid!("the Pauli {text} is outside the measured bases: add it to observables=, or leave that out to measure them all")
                })?;
                Ok((qubits, sign * weights[row]))
            };
            let terms = rows.iter().map(term).collect::<Result<Vec<_>>>()?;
            let value = |outcome: &[u64]| {
                let reading = |qubit: usize| shots.readings[qubit][usize::from(bits::get(outcome, qubit))];
                terms.iter().map(|(qubits, weight)| weight * bits::ones(qubits).map(reading).product::<f64>()).sum()
            };
            let size = |(qubits, weight): &(Words, f64)| {
                weight * bits::ones(qubits).map(|qubit| shots.largest_reading(qubit)).product::<f64>()
            };
            shots.mean(place.expect("its Paulis were found"), value, terms.iter().map(size), job)
        })?;
        let identities = (0..paulis.num_rows()).filter(|&row| bits::is_zero(paulis.row(row)));
        Ok(total(parts, identities.map(|row| weights[row]).sum()))
    }

    /// For each product of Zs after the circuit at `place`, its Pauli's place in a table and its
    /// sign.
    fn paulis_of(&self, place: usize) -> Vec<(usize, f64)> {
        let (m, inverse) = (self.field.degree(), self.tableaux[place].inverse());
        // Each is i^turns X^x Z^z.
        let mut products = vec![(0u64, 0u64, 0u32)];
        for row in m..2 * m {
            let [x, z] = [inverse.row(row)[0], inverse.row(row)[1]];
            let turns = (x & z).count_ones() + 2 * u32::from(inverse.is_negative(row));
            for index in 0..products.len() {
                let (a, b, earlier) = products[index];
                products.push((a ^ x, b ^ z, earlier + turns + 2 * (b & x).count_ones()));
            }
        }
        let signed = |(x, z, turns): (u64, u64, u32)| {
            (
                (x << m | z) as usize,
                if turns.wrapping_sub((x & z).count_ones()) & 2 == 0 { 1.0 } else { -1.0 },
            )
        };
        products.into_iter().map(signed).collect()
    }

    /// The estimate and its variance, for the observable with this table of coefficients.
    pub fn estimate_table(&self, shots: Shots, table: &[f64], job: &Job) -> Result<[f64; 2]> {
        let scales = (0..self.field.degree()).fold(vec![1.0], |lower: Vec<f64>, qubit| {
            let upper = lower.iter().map(|scale| scale * shots.largest_reading(qubit));
            lower.iter().copied().chain(upper).collect()
        });
        let parts = job.map(0..self.tableaux.len(), |place| {
            let mut weights: Vec<f64> =
                self.paulis_of(place).iter().map(|&(at, sign)| sign * table[at]).collect();
            weights[0] = 0.0;
            let mut values = weights.clone();
            shots.correct(&mut values, |[i, z], offset, gain| [i + offset * z, gain * z]);
            transform(&mut values, usize::MAX);
            let sizes = weights.iter().zip(&scales).map(|(weight, scale)| weight * scale);
            shots.mean(place, |outcome| values[outcome[0] as usize], sizes, job)
        })?;
        Ok(total(parts, table[0]))
    }

    /// Writes the table of every Pauli's estimate.
    pub fn write_expectations(&self, shots: Shots, table: &mut [f64], job: &Job) -> Result<()> {
        for place in 0..self.tableaux.len() {
            job.check()?;
            let mut sums = vec![0.0; 1 << self.field.degree()];
            shots.of_basis(place).for_each(|(outcome, count)| sums[outcome[0] as usize] += count);
            transform(&mut sums, usize::MAX);
            shots.correct(&mut sums, |[i, z], offset, gain| [i, offset * i + gain * z]);
            for ((at, sign), sum) in self.paulis_of(place).into_iter().zip(&sums) {
                table[at] = sign * sum / sums[0];
            }
        }
        Ok(())
    }
}
