//! A group of commuting Paulis without signs, and circuits that can be read off its generators.

use crate::clifford::{Axis, Frame, Tableau};
use crate::gf2::{BitMatrix, Words, bits};
use crate::synth::factored::append_phases;
use crate::synth::sketch::{Op, Sketch};

/// Independent generators, each laid out as a row of a `Tableau`.
#[derive(Clone)]
pub struct Group {
    pub qubits: usize,
    pub rows: BitMatrix,
}

impl Group {
    /// The images of the Z on the qubits from `first` on.
    pub fn of(tableau: &Tableau, first: usize) -> Self {
        let m = tableau.qubits();
        let copy = |i: usize, row: &mut [u64]| row.copy_from_slice(tableau.row(m + first + i));
        Self { qubits: m, rows: BitMatrix::from_rows(m - first, 128 * tableau.words(), copy) }
    }

    /// From rows `[x | z]` without padding. Those that are products of earlier ones are dropped.
    pub fn spanned_by(paulis: &BitMatrix) -> Self {
        let (m, kept) = (paulis.num_cols() / 2, paulis.transpose().reduce(paulis.num_rows()));
        let copy = |i: usize, row: &mut [u64]| {
            row.copy_from_slice(
                &[0, m].map(|left| bits::window(paulis.row(kept[i]), left, m)).concat(),
            );
        };
        Self { qubits: m, rows: BitMatrix::from_rows(kept.len(), 128 * bits::words_for(m), copy) }
    }

    pub fn rank(&self) -> usize {
        self.rows.num_rows()
    }

    /// The x bits and the z bits of a generator.
    pub fn halves(&self, index: usize) -> (&[u64], &[u64]) {
        self.rows.row(index).split_at(bits::words_for(self.qubits))
    }

    /// In reduced echelon form with the x bits first, which depends on the group alone.
    pub fn canonical(&self) -> Self {
        let mut canonical = self.clone();
        canonical.rows.reduce(self.rows.num_cols());
        canonical
    }

    /// Generators of all the Paulis that commute with the group. They need not commute themselves.
    pub fn normalizer(&self) -> Self {
        let (m, width) = (self.qubits, self.rows.num_cols());
        let mut crossed = self.rows.block(0, width / 2, self.rank(), width / 2);
        crossed = crossed.beside(&self.rows.block(0, 0, self.rank(), width / 2));
        let pivots = crossed.reduce(width);
        let columns = (0..m).chain(width / 2..width / 2 + m);
        let free: Vec<usize> = columns.filter(|col| pivots.binary_search(col).is_err()).collect();
        let solve = |i: usize, row: &mut [u64]| {
            bits::flip(row, free[i]);
            (0..pivots.len()).for_each(|j| bits::flip_if(row, pivots[j], crossed.get(j, free[i])));
        };
        Self { qubits: m, rows: BitMatrix::from_rows(free.len(), width, solve) }
    }

    /// For a canonical group, its all-X and its all-Z Paulis, if these generate it.
    pub fn css_halves(&self) -> Option<[Self; 2]> {
        let xs = (0..self.rank()).take_while(|&i| !bits::is_zero(self.halves(i).0)).count();
        let part = |top, count| Self {
            rows: self.rows.block(top, 0, count, self.rows.num_cols()),
            ..*self
        };
        (0..xs)
            .all(|i| bits::is_zero(self.halves(i).1))
            .then(|| [part(0, xs), part(xs, self.rank() - xs)])
    }

    /// For a canonical group, P if its generators are `[I | P]`: a graph state, but for S gates.
    pub fn adjacency(&self) -> Option<BitMatrix> {
        let m = self.qubits;
        (self.rank() == m && self.rows.get(m - 1, m - 1))
            .then(|| self.rows.block(0, self.rows.num_cols() / 2, m, m))
    }

    /// For a canonical group, the sets of qubits that need no gate between them. A qubit on which
    /// the group has one letter is a set of its own.
    pub fn linked_sets(&self) -> Vec<Vec<usize>> {
        let (m, half) = (self.qubits, self.rows.num_cols() / 2);
        let columns = self.rows.transpose();
        let rows_on = |qubit: usize| -> Words {
            columns.row(qubit).iter().zip(columns.row(half + qubit)).map(|(x, z)| x | z).collect()
        };
        let mut sets: Vec<(Words, Vec<usize>)> = Vec::new();
        let mut lone = Vec::new();
        for qubit in 0..m {
            let (x, z) = (columns.row(qubit), columns.row(half + qubit));
            if bits::is_zero(x) || bits::is_zero(z) || x == z {
                lone.push(vec![qubit]);
                continue;
            }
            let (mut rows, mut set) = (rows_on(qubit), vec![qubit]);
            for (others, members) in
                sets.extract_if(.., |(others, _)| bits::overlap(others, &rows_on(qubit)) > 0)
            {
                rows.iter_mut().zip(others).for_each(|(row, other)| *row |= other);
                set.extend(members);
            }
            set.sort_unstable();
            sets.push((rows, set));
        }
        sets.into_iter().map(|(_, set)| set).chain(lone).collect()
    }

    /// Its letters on these qubits, as the first of `size`.
    pub fn restricted(&self, qubits: &[usize], size: usize) -> Self {
        let half = self.rows.num_cols() / 2;
        Self::spanned_by(&BitMatrix::from_rows(self.rank(), 2 * size, |i, row| {
            for (place, &qubit) in qubits.iter().enumerate() {
                bits::flip_if(row, place, self.rows.get(i, qubit));
                bits::flip_if(row, size + place, self.rows.get(i, half + qubit));
            }
        }))
    }

    /// A tableau whose first Z images are the generators. Its other rows are zero.
    pub fn as_images(&self) -> Tableau {
        let mut tableau = Tableau::blank(self.qubits);
        (0..self.rank())
            .for_each(|i| tableau.row_mut(self.qubits + i).copy_from_slice(self.rows.row(i)));
        tableau
    }

    /// What a sketch of entanglers alone makes of it.
    pub fn after(&self, sketch: &Sketch) -> Self {
        let (mut moved, half) = (self.clone(), self.rows.num_cols() / 2);
        for index in 0..self.rank() {
            let row = moved.rows.row_mut(index);
            for op in &sketch.ops {
                let Op::Entangle(pair, axes) = *op else {
                    unreachable!("the search makes only entanglers")
                };
                let crosses =
                    [0, 1].map(|end| letter(row, pair[end].into()).anticommutes(axes[end]));
                for end in 0..2 {
                    let (qubit, change) =
                        (usize::from(pair[end]), axes[end].0 * u8::from(crosses[1 - end]));
                    bits::flip_if(row, qubit, change & 1 != 0);
                    bits::flip_if(row, half + qubit, change & 2 != 0);
                }
            }
        }
        moved
    }

    /// Adds the one-qubit gates that make the group diagonal, after entanglers that leave it one
    /// letter on each qubit. It also returns the qubits on which it is then the identity.
    pub fn finished(&self, mut sketch: Sketch) -> (Sketch, Vec<usize>) {
        let (moved, mut letters) = (self.after(&sketch), bits::zeros(self.rows.num_cols() / 64));
        for index in 0..self.rank() {
            letters.iter_mut().zip(moved.rows.row(index)).for_each(|(all, word)| *all |= word);
        }
        let (idle, used): (Vec<_>, Vec<_>) =
            (0..self.qubits).partition(|&q| letter(&letters, q).0 == 0);
        used.into_iter().for_each(|q| sketch.local(q, Frame::taking(letter(&letters, q), Axis::Z)));
        (sketch, idle)
    }
}

#[inline(always)]
fn letter(row: &[u64], qubit: usize) -> Axis {
    Axis(u8::from(bits::get(row, qubit)) | u8::from(bits::get(row, 32 * row.len() + qubit)) << 1)
}

/// Undoes the state with this `adjacency`, with one CZ for each edge.
pub fn graph_undoing(adjacency: &BitMatrix) -> Sketch {
    let mut sketch = Sketch::new(adjacency.num_rows());
    append_phases(&mut sketch, adjacency);
    sketch.hadamards(sketch.qubits);
    sketch
}

/// The values on the anti-diagonals of a matrix, if it is constant on each.
pub fn hankel_sequence(matrix: &BitMatrix) -> Option<Words> {
    let m = matrix.num_rows();
    let mut sequence = bits::window(&bits::window(matrix.row(0), 0, m - 1), 0, 2 * m);
    bits::xor_shifted(&mut sequence, matrix.row(m - 1), m - 1);
    (0..m).all(|i| *matrix.row(i) == *bits::window(&sequence, i, m)).then_some(sequence)
}
