//! A Clifford on dense vectors, in O(m 2^m) steps.
//!
//! By Can's decomposition it is a monomial map, Hadamards on some qubits, and another monomial map.
//! The last two are chosen to make U|0…0⟩, in a form that works in place. The first is then read
//! off the inverse tableau. U's global phase makes the first entry of U|0…0⟩ that is not 0 positive.

mod monomial;
mod real_bases;
mod state;

use self::monomial::{Monomial, Pauli};
pub use self::real_bases::write_real_products;
use self::state::State;
use crate::clifford::Tableau;
use crate::cpu::vectorized;
use crate::gf2::bits;
use crate::hadamard::{CHUNK_BITS, Float, transform, transform_across_chunks};
use crate::{Job, Result};

/// The real and the imaginary part.
pub type Complex<T = f64> = [T; 2];

/// The entries that are worked on together in the cache.
const CHUNK: usize = 1 << CHUNK_BITS - 1;
/// The neighbouring entries that memory delivers together, as a power of 2.
const RUN_BITS: usize = 3;
/// The entries that a chunk takes in its turn, whose neighbours the cache then holds.
const PIECE: usize = 256;

/// A Clifford on at most 63 qubits, and how the bits of an index stand for them.
#[derive(Clone, Copy)]
pub struct Unitary<'a> {
    pub tableau: &'a Tableau,
    pub is_big_endian: bool,
}

impl Unitary<'_> {
    /// From a mask of qubits to one of an index's bits.
    fn placed(self, qubits: usize) -> usize {
        let spare = usize::BITS as usize - self.tableau.qubits();
        if self.is_big_endian { qubits.reverse_bits() >> spare } else { qubits }
    }

    /// The images of X (`half` 0) or of Z (1) on each bit of an index.
    fn images(self, half: usize) -> Vec<Pauli> {
        let m = self.tableau.qubits();
        let image = |bit: usize| {
            let row = half * m + self.placed(1 << bit).ilog2() as usize;
            let [x, z] = [0, 1].map(|part| self.placed(self.tableau.row(row)[part] as usize));
            let turns = (x & z).count_ones() + 2 * u32::from(self.tableau.is_negative(row));
            Pauli { x, z, turns: turns % 4 }
        };
        (0..m).map(image).collect()
    }

    /// The index of the entry of U|0…0⟩ that is positive by our convention.
    fn origin(self) -> usize {
        self.placed(State::of(Self { is_big_endian: false, ..self }.images(1)).map.start.x)
    }

    fn state(self) -> State {
        let mut state = State::of(self.images(1));
        if self.is_big_endian {
            state.make_positive(self.origin(), 0);
        }
        state
    }

    /// Writes U|0…0⟩.
    pub fn write_state(self, out: &mut [Complex], job: &Job) -> Result<()> {
        self.state().write(1, out, job)
    }

    /// Writes U row by row. So read, it is a stabilizer state on twice the qubits.
    pub fn write_matrix(self, out: &mut [Complex], job: &Job) -> Result<()> {
        let m = self.tableau.qubits();
        let doubled =
            |half: usize| {
                self.images(half).into_iter().enumerate().map(move |(j, Pauli { x, z, turns })| {
                    Pauli { x: x << m | (1 - half) << j, z: z << m | half << j, turns }
                })
            };
        let mut state = State::of(doubled(0).chain(doubled(1)).collect());
        state.make_positive(self.origin() << m, 0);
        state.write(1 << m, out, job)
    }

    /// For each Pauli, writes twice the number of its image, plus 1 if that is negative. A Pauli's
    /// number has a digit to base 4 for each qubit, in the order I, X, Y, Z.
    pub fn write_pauli_images(self, out: &mut [u32]) {
        let mut products = vec![Pauli::default()];
        for (x, z) in self.images(0).into_iter().zip(self.images(1)) {
            let (y, len) = (Pauli { turns: x.turns + 1, ..x }.times(z), products.len());
            for letter in [x, y, z] {
                products.extend_from_within(..len);
                products.iter_mut().rev().take(len).for_each(|each| *each = letter.times(*each));
            }
        }
        let spread = |mask: usize| bits::ones(&[mask as u64]).map(|j| 1 << 2 * j).sum::<u32>();
        for (slot, Pauli { x, z, turns }) in out.iter_mut().zip(products) {
            let is_negative = turns.wrapping_sub((x & z).count_ones()) >> 1 & 1;
            *slot = 2 * (spread(x ^ z) + 2 * spread(z)) + is_negative;
        }
    }

    /// The factors of U, or of exactly U†.
    pub fn factors(self, is_inverse: bool) -> Factors {
        let (m, images) = (self.tableau.qubits(), [self.images(0), self.images(1)]);
        let preimages =
            |half: usize| (0..m).map(|j| preimage(&images, half, j)).collect::<Vec<_>>();
        let mut last = if is_inverse { State::of(preimages(1)) } else { self.state() };
        if is_inverse {
            // The positive entry is in row 0, and its column is a Pauli times column 0.
            let pauli = Pauli::default().after(&preimages(0), self.origin());
            last.make_positive(pauli.x, pauli.times(Pauli { z: 0, turns: 0, ..pauli }).turns);
        }
        let step = |j: usize| {
            let half = last.pivots >> j & 1;
            if is_inverse { images[half][j] } else { preimage(&images, half, j) }.conjugate()
        };
        let steps = (0..m).map(step).collect();
        Factors { first: Monomial::new(Pauli::default(), steps), last }
    }
}

/// The Pauli that these images take to X (`half` 0) or Z (1) on bit j.
fn preimage(images: &[Vec<Pauli>; 2], half: usize, j: usize) -> Pauli {
    vectorized!({
        let crossing = |rows: &[Pauli]| {
            rows.iter().rev().fold(0, |mask, row| 2 * mask + ([row.z, row.x][half] >> j & 1))
        };
        let (x, z) = (crossing(&images[1]), crossing(&images[0]));
        Pauli { x, z, ..Pauli::default().after(&images[1], z).after(&images[0], x).conjugate() }
    })
}

pub struct Factors {
    first: Monomial,
    last: State,
}

impl Factors {
    /// Applies them to each vector of `source`, or without one to each of `out`.
    pub fn apply<T: Float>(
        &self,
        source: Option<&[Complex<T>]>,
        out: &mut [Complex<T>],
        job: &Job,
    ) -> Result<()> {
        let size = 1 << self.first.steps.len();
        let share = size.max(4 * CHUNK);
        job.map(out.chunks_mut(share).enumerate(), |(number, vectors)| {
            let mut copy = Vec::new();
            for (index, vector) in vectors.chunks_mut(size).enumerate() {
                let given = match source {
                    Some(source) => &source[number * share + index * size..][..size],
                    None => {
                        copy.clear();
                        copy.try_reserve_exact(size)?;
                        copy.extend_from_slice(vector);
                        &copy
                    }
                };
                self.gather_and_transform(given, vector, job)?;
                transform_across_chunks(vector.as_flattened_mut(), self.last.pivots << 1, job)?;
                self.finish(vector, job)?;
            }
            Ok(())
        })?;
        Ok(())
    }

    /// The first map, and the Hadamards that stay inside a chunk.
    ///
    /// A chunk takes single entries from all over the source. Chunks that take their neighbours are
    /// made in turns, so that memory delivers each only once.
    fn gather_and_transform<T: Float>(
        &self,
        source: &[Complex<T>],
        out: &mut [Complex<T>],
        job: &Job,
    ) -> Result<()> {
        // Below a source's index, each of these has the place in a chunk that leads to it.
        let (mut reached, bits) = (Vec::new(), if out.len() > CHUNK { CHUNK.ilog2() } else { 0 });
        let reduced = |basis: &[usize], x: usize| basis.iter().fold(x, |x, &b| x.min(x ^ b));
        reached.extend((0..RUN_BITS).map(|bit| CHUNK << bit));
        for (bit, step) in self.first.steps[..bits as usize].iter().enumerate() {
            reached.push(reduced(&reached, step.x * CHUNK | 1 << bit));
        }
        let key = |first: usize| reduced(&reached, self.first.source(first).x * CHUNK);
        let chunks = (0..).step_by(CHUNK).zip(out.chunks_mut(CHUNK));
        let mut chunks: Vec<_> = chunks.map(|(first, chunk)| (key(first), first, chunk)).collect();
        chunks.sort_unstable_by_key(|(key, ..)| *key);
        let scale = self.last.scale(1);
        job.map(chunks.chunks_mut(1 << RUN_BITS), |group| {
            let piece = PIECE.min(source.len());
            for start in (0..group[0].2.len()).step_by(piece) {
                for (key, first, chunk) in group.iter_mut() {
                    let at = start ^ *key % CHUNK & !(PIECE - 1);
                    self.first.gather(source, scale, *first + at, &mut chunk[at..][..piece]);
                }
            }
            for (.., chunk) in group {
                transform(chunk.as_flattened_mut(), self.last.pivots << 1);
            }
            Ok(())
        })?;
        Ok(())
    }

    /// The last map, which leaves each chunk and each piece in its place or exchanges it with another.
    fn finish<T: Float>(&self, vector: &mut [Complex<T>], job: &Job) -> Result<()> {
        let (map, mut chunks) =
            (&self.last.map, Vec::from_iter(vector.chunks_mut(CHUNK).map(Some)));
        let pairs = (0..chunks.len()).filter_map(|at| {
            let partner = map.source(at * CHUNK).x / CHUNK;
            Some((at, chunks[at].take()?, partner, chunks[partner].take()))
        });
        job.map(pairs, |(at, chunk, partner, mut other)| {
            let piece = chunk.len().min(2 * PIECE);
            let mut copy = Vec::with_capacity(piece);
            for start in (0..chunk.len()).step_by(piece) {
                let far = map.source(at * CHUNK + start).x % CHUNK / piece * piece;
                let (own, theirs) = match &mut other {
                    Some(other) => (&mut chunk[start..][..piece], Some(&mut other[far..][..piece])),
                    None if far < start => continue,
                    None => {
                        let (low, high) = chunk.split_at_mut(start + piece);
                        let gap = far.checked_sub(start + piece);
                        (&mut low[start..], gap.map(|gap| &mut high[gap..][..piece]))
                    }
                };
                own.clone_into(&mut copy);
                map.gather(theirs.as_deref().unwrap_or(&copy), 1.0, at * CHUNK + start, own);
                if let Some(theirs) = theirs {
                    map.gather(&copy, 1.0, partner * CHUNK + far, theirs);
                }
            }
            Ok(())
        })?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_clifford;

    #[test]
    fn the_factors_give_the_matrix_and_its_adjoint() {
        let job = Job::default();
        for case in 0..200 {
            let tableau = random_clifford(1 + case % 5, &[7; 32], case as u64, &job).unwrap();
            let unitary = Unitary { tableau: &tableau, is_big_endian: case % 2 == 1 };
            let size = 1 << tableau.qubits();
            let mut matrix = vec![[0.0; 2]; size * size];
            unitary.write_matrix(&mut matrix, &job).unwrap();
            for is_inverse in [false, true] {
                let unit = |at| [f64::from(at % (size + 1) == 0), 0.0];
                let mut columns: Vec<_> = (0..size * size).map(unit).collect();
                unitary.factors(is_inverse).apply(None, &mut columns, &job).unwrap();
                for (at, &[re, im]) in matrix.iter().enumerate() {
                    let mirrored = at % size * size + at / size;
                    let (at, im) = if is_inverse { (at, -im) } else { (mirrored, im) };
                    assert_eq!(columns[at], [re, im]);
                }
            }
        }
    }
}
