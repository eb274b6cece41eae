//! The global phase between two circuits, which their tableaux do not show.
//!
//! It follows one amplitude of the stabilizer state that the gates make. Every gate but H moves a
//! basis state to one other. H also needs the amplitude of the state with that bit flipped, which
//! is zero unless some stabilizer flips just that bit. The stabilizers are kept in reduced echelon
//! form on their X parts, so that such a one is always among them.

use super::text::{Dialect, spelling};
use super::{Action, Gate};
use crate::gf2::{BitMatrix, Words, bits};
use crate::{Job, Result};

struct State {
    /// Stabilizer r is i^turns X^x Z^z, with row r of each.
    x: BitMatrix,
    z: BitMatrix,
    turns: Vec<u8>,
    /// For each stabilizer, the qubit on which it alone has an X part.
    pivots: Vec<Option<usize>>,
    /// A basis state whose amplitude is not zero, and that amplitude's angle in eighths of a turn.
    basis: Words,
    eighths: u8,
}

impl State {
    fn multiply(&mut self, row: usize, factor: usize) {
        let crossed = bits::dot(self.z.row(row), self.x.row(factor));
        self.turns[row] = (self.turns[row] + self.turns[factor] + 2 * u8::from(crossed)) % 4;
        self.x.add_row(row, factor);
        self.z.add_row(row, factor);
    }

    /// The amplitude of the basis state that a stabilizer leads to is ours times i to this power.
    fn ratio(&self, row: usize) -> u8 {
        (self.turns[row] + 2 * u8::from(bits::dot(self.z.row(row), &self.basis))) % 4
    }

    /// Goes on to follow the basis state that a stabilizer leads to.
    fn follow(&mut self, row: usize) {
        self.eighths = (self.eighths + 2 * self.ratio(row)) % 8;
        self.basis.iter_mut().zip(self.x.row(row)).for_each(|(word, flips)| *word ^= flips);
    }

    /// Takes the branch in which the qubit was 0, if there is one.
    fn reset(&mut self, qubit: usize) {
        let flipping: Vec<_> =
            (0..self.turns.len()).filter(|&row| self.x.get(row, qubit)).collect();
        let is_one = bits::get(&self.basis, qubit);
        let Some((&row, others)) = flipping.split_first() else {
            return if is_one {
                self.flip(qubit)
            };
        };
        if is_one {
            self.follow(row);
        }
        others.iter().for_each(|&other| self.multiply(other, row));
        self.x.row_mut(row).fill(0);
        self.z.row_mut(row).fill(0);
        bits::flip(self.z.row_mut(row), qubit);
        self.turns[row] = 0;
        self.pivots[row] = None;
    }

    /// Restores the echelon form after a gate has changed the X parts on this qubit.
    fn mend(&mut self, qubit: usize) {
        let m = self.turns.len();
        // A row that had no X part now has it on this qubit alone, so it makes the best pivot.
        let former = self.pivots.iter().position(|&pivot| pivot == Some(qubit));
        let new = (0..m).find(|&row| self.pivots[row].is_none() && self.x.get(row, qubit));
        for row in new.into_iter().chain(former) {
            self.pivots[row] =
                if self.x.get(row, qubit) { Some(qubit) } else { bits::highest(self.x.row(row)) };
            let Some(pivot) = self.pivots[row] else { continue };
            for other in (0..m).filter(|&other| other != row) {
                if self.x.get(other, pivot) {
                    self.multiply(other, row);
                }
            }
        }
    }

    /// S, this many times.
    fn turn(&mut self, qubit: usize, count: u8) {
        self.eighths = (self.eighths + 2 * count * u8::from(bits::get(&self.basis, qubit))) % 8;
        for row in 0..self.turns.len() {
            if self.x.get(row, qubit) {
                self.turns[row] = (self.turns[row] + count) % 4;
                bits::flip_if(self.z.row_mut(row), qubit, count % 2 == 1);
            }
        }
    }

    fn flip(&mut self, qubit: usize) {
        bits::flip(&mut self.basis, qubit);
        for (row, turns) in self.turns.iter_mut().enumerate() {
            *turns ^= 2 * u8::from(self.z.get(row, qubit));
        }
    }

    fn hadamard(&mut self, qubit: usize) {
        let is_one = bits::get(&self.basis, qubit);
        let flipping = self.pivots.iter().position(|&pivot| pivot == Some(qubit));
        let flipping = flipping.filter(|&row| bits::overlap(self.x.row(row), self.x.row(row)) == 1);
        let (becomes_one, eighths) = match flipping.map(|row| self.ratio(row)) {
            None | Some(0) => (false, 0),
            Some(1) => (false, 1),
            Some(2) => (true, 4 * u8::from(is_one)),
            _ => (false, 7),
        };
        self.eighths = (self.eighths + eighths) % 8;
        bits::flip_if(&mut self.basis, qubit, is_one != becomes_one);
        for row in 0..self.turns.len() {
            let (x, z) = (self.x.get(row, qubit), self.z.get(row, qubit));
            self.turns[row] ^= 2 * u8::from(x & z);
            bits::flip_if(self.x.row_mut(row), qubit, x != z);
            bits::flip_if(self.z.row_mut(row), qubit, x != z);
        }
        self.mend(qubit);
    }

    fn cx(&mut self, control: usize, target: usize) {
        let is_set = bits::get(&self.basis, control);
        bits::flip_if(&mut self.basis, target, is_set);
        for row in 0..self.turns.len() {
            let (x, z) = (self.x.get(row, control), self.z.get(row, target));
            bits::flip_if(self.x.row_mut(row), target, x);
            bits::flip_if(self.z.row_mut(row), control, z);
        }
        self.mend(target);
    }

    /// Applies the gate as OpenQASM 3 spells it.
    fn apply(&mut self, gate: Gate) {
        let (a, b) = (gate.first(), gate.second());
        match gate.action() {
            Action::Cx => self.cx(a, b),
            Action::Swap => [(a, b), (b, a), (a, b)].into_iter().for_each(|(a, b)| self.cx(a, b)),
            Action::Cz => {
                self.hadamard(b);
                self.cx(a, b);
                self.hadamard(b);
            }
            Action::Local(_) => {
                for &name in spelling(Dialect::Qasm3, gate.kind()) {
                    match name {
                        "h" => self.hadamard(a),
                        "s" => self.turn(a, 1),
                        "sdg" => self.turn(a, 3),
                        "z" => self.turn(a, 2),
                        "x" => self.flip(a),
                        "y" => {
                            self.turn(a, 3);
                            self.flip(a);
                            self.turn(a, 1);
                        }
                        "sx" => {
                            self.hadamard(a);
                            self.turn(a, 1);
                            self.hadamard(a);
                        }
                        _ => {}
                    }
                }
            }
        }
    }
}

/// Gates, and for each reset the number of gates before it and its qubit.
pub type Run<'a> = (&'a [Gate], &'a [(usize, usize)]);

fn state_after(qubits: usize, (gates, resets): Run, job: &Job) -> Result<State> {
    let mut state = State {
        x: BitMatrix::zeros(qubits, qubits),
        z: BitMatrix::identity(qubits),
        turns: vec![0; qubits],
        pivots: vec![None; qubits],
        basis: bits::zeros(bits::words_for(qubits)),
        eighths: 0,
    };
    let mut resets = resets.iter().peekable();
    for done in 0..=gates.len() {
        job.check()?;
        while let Some(&(_, qubit)) = resets.next_if(|reset| reset.0 == done) {
            state.reset(qubit);
        }
        if let Some(&gate) = gates.get(done) {
            state.apply(gate);
        }
    }
    Ok(state)
}

/// The k for which `first` takes |0…0⟩ to e^(iπk/4) times what `second` takes it to.
///
/// They must give the same state. A gate has the matrix of its spelling in OpenQASM 3.
pub fn relative_phase(qubits: usize, first: Run, second: Run, job: &Job) -> Result<u8> {
    let (first, mut second) = (state_after(qubits, first, job)?, state_after(qubits, second, job)?);
    for row in 0..qubits {
        let differs = |pivot| bits::get(&first.basis, pivot) != bits::get(&second.basis, pivot);
        if second.pivots[row].is_some_and(differs) {
            second.follow(row);
        }
    }
    Ok((first.eighths + 8 - second.eighths) % 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_times_s_and_h_is_an_eighth_of_a_turn() {
        let gates = [Gate::new(4, 1, 0), Gate::new(8, 1, 0)].repeat(3);
        assert_eq!(relative_phase(2, (&gates, &[]), (&[], &[]), &Job::default()), Ok(1));
        assert_eq!(relative_phase(2, (&[], &[]), (&gates, &[]), &Job::default()), Ok(7));
    }
}
