//! Scores moves, eight at a time.
//!
//! The score of a grid is the sum of a rising, concave function of the weight of each row and
//! column, so it rewards finishing the lightest ones. A move changes its own two strips, which
//! takes a few population counts, and each crossing strip by one of four amounts. Each move has a
//! lane of a vector, and the crossing strips that any of them changes are visited in turn.

use super::position::{CHANGES, Position, Strip};
use crate::cpu::{LANES, lanes, transposed};
use crate::gf2::bits;
use crate::synth::matrix::grid::{Move, Side};

/// The score of a strip by its weight w.
#[derive(Clone, Copy)]
pub enum Curve {
    /// -(1 + slope (w - 4))^-8, under which the lightest strips count for nearly all.
    Steep { slope: f32 },
    /// The fourth root of w, under which a gate that lightens many heavy strips stands out.
    Gentle,
}

impl Curve {
    /// It uses only operations that every processor rounds alike.
    #[inline(always)]
    fn at(self, weights: [i32; LANES]) -> [f32; LANES] {
        match self {
            Self::Steep { slope } => lanes!(i => {
                let base = 1.0 / (1.0 + slope * (weights[i] - 4) as f32);
                let square = base * base;
                -(square * square) * (square * square)
            }),
            Self::Gentle => lanes!(i => (weights[i] as f32).sqrt().sqrt()),
        }
    }
}

/// What eight moves do to 32 blocks of each of their strips.
struct Effects {
    /// By strip, the blocks that are not zero afterwards, and those that have rank 2.
    filled: [[u32; LANES]; 2],
    invertible: [[u32; LANES]; 2],
    /// The crossing strips whose weight changes, those where it rises, and those where by 3.
    changed: [u32; LANES],
    rising: [u32; LANES],
    by_three: [u32; LANES],
}

impl Effects {
    /// `cells` are by strip and plane, and `axes` by strip.
    #[inline(always)]
    fn new(cells: [[[u32; LANES]; 4]; 2], axes: [[u32; LANES]; 2]) -> Self {
        let zero = [0; LANES];
        let mut all = Self {
            filled: [zero; 2],
            invertible: [zero; 2],
            changed: zero,
            rising: zero,
            by_three: zero,
        };
        for i in 0..LANES {
            let masks = |strip: usize| {
                [(axes[strip][i] & 1).wrapping_neg(), (axes[strip][i] >> 1).wrapping_neg()]
            };
            let planes = |strip: usize| {
                [cells[strip][0][i], cells[strip][1][i], cells[strip][2][i], cells[strip][3][i]]
            };
            let probe = |[a, b, c, d]: [u32; 4], [x, z]: [u32; 2]| [a & z ^ c & x, b & z ^ d & x];
            let filled = |[a, b, c, d]: [u32; 4], [x, z]: [u32; 2], [u, v]: [u32; 2]| {
                a ^ u & x | b ^ v & x | c ^ u & z | d ^ v & z
            };
            let (a, b, p, q) = (planes(0), planes(1), masks(0), masks(1));
            let (from_a, from_b) = (probe(a, p), probe(b, q));
            let (old, new) = (
                [filled(a, p, [0; 2]), filled(b, q, [0; 2])],
                [filled(a, p, from_b), filled(b, q, from_a)],
            );
            let was = [a[0] & a[3] ^ a[1] & a[2], b[0] & b[3] ^ b[1] & b[2]];
            let flips = from_a[0] & from_b[1] ^ from_a[1] & from_b[0];
            for strip in 0..2 {
                (all.filled[strip][i], all.invertible[strip][i]) = (new[strip], was[strip] ^ flips);
            }
            all.by_three[i] = old[0] ^ new[0] | old[1] ^ new[1];
            all.changed[i] = all.by_three[i] | flips & !(was[0] ^ was[1]);
            all.rising[i] = all.by_three[i] & new[0] & new[1] | flips & !was[0];
        }
        all
    }
}

pub struct Scorer {
    curve: Curve,
    values: Vec<f32>,
    /// By weight, what each of `CHANGES` adds to the score.
    gains: Vec<[f32; 4]>,
}

impl Scorer {
    pub fn new(qubits: usize, curve: Curve) -> Self {
        let weights = (0..4 * qubits as i32 + 24).step_by(LANES);
        let values: Vec<f32> =
            weights.flat_map(|first| curve.at(lanes!(i => first + i as i32))).collect();
        let gain = |weight: usize, change: i32| {
            values
                .get(weight.wrapping_add_signed(change as isize))
                .map_or(0.0, |to| to - values[weight])
        };
        let gains =
            (0..values.len()).map(|weight| CHANGES.map(|change| gain(weight, change))).collect();
        Self { curve, values, gains }
    }

    #[inline(always)]
    pub fn score(&self, position: &Position) -> f64 {
        let both = position.strips(Side::After).iter().zip(position.strips(Side::Before));
        let value = |strip: &Strip| f64::from(self.values[strip.weight() as usize]);
        both.map(|(column, row)| value(column) + value(row)).sum()
    }

    /// How much each of one to eight moves, all on one side, adds to the score.
    #[inline(always)]
    pub fn changes(&self, position: &Position, moves: &[Move]) -> [f32; LANES] {
        let side = moves[0].side();
        let (moving, crossing) = (position.strips(side), position.strips(side.other()));
        let planes = position.grid.planes(side);
        let steps: [Move; LANES] =
            moves.try_into().unwrap_or_else(|_| lanes!(i => moves[i.min(moves.len() - 1)]));
        let axes = [lanes!(i => steps[i].axis_bits(0)), lanes!(i => steps[i].axis_bits(1))];
        let strips: [[Strip; LANES]; 2] =
            [lanes!(i => moving[steps[i].strips()[0]]), lanes!(i => moving[steps[i].strips()[1]])];
        let mut home_changes = [[0; LANES]; 2];
        let (mut total, mut weights, mut penalties) =
            ([0.0; LANES], [[0; LANES]; 2], [[0; LANES]; 2]);
        let [no_rank, half_rank, _] = position.penalties.map(i32::from);
        for (half, crossing) in crossing.chunks(32).enumerate() {
            let mut cells = [[[0; LANES]; 4]; 2];
            for (end, cells) in cells.iter_mut().enumerate() {
                let mut rows = [&[0; 4]; LANES];
                for (row, step) in rows.iter_mut().zip(steps) {
                    *row = &planes.cells[step.strips()[end] * planes.words + half / 2].0;
                }
                *cells = transposed(rows, half as u32 % 2 * 32);
            }
            let Effects { filled, invertible, changed, rising, by_three } =
                Effects::new(cells, axes);
            for bit in bits::word_ones(changed.iter().fold(0, |any, lane| any | lane).into()) {
                let gains = self.gains[crossing[bit].weight() as usize];
                let has = |marks: u32| ((marks << (31 - bit)) as i32) < 0;
                total = lanes!(i => {
                    let up = if has(by_three[i]) { gains[0] } else { gains[2] };
                    let down = if has(by_three[i]) { gains[1] } else { gains[3] };
                    let gain = if has(rising[i]) { up } else { down };
                    total[i] + if has(changed[i]) { gain } else { 0.0 }
                });
            }
            for end in 0..2 {
                for i in 0..LANES {
                    let (filled, invertible) = (filled[end][i], invertible[end][i]);
                    weights[end][i] += (3 * filled.count_ones() + invertible.count_ones()) as i32;
                    let home = strips[end][i].home() as u32;
                    let here = u32::from(home / 32 == half as u32);
                    let bit = |marks: u32| (marks >> (home % 32) & here) as i32;
                    penalties[end][i] +=
                        bit(!filled) * no_rank + bit(filled & !invertible) * half_rank;
                    home_changes[end][i] +=
                        bit(changed[i]) * (2 * bit(rising[i]) - 1) * (2 + bit(by_three[i]));
                }
            }
        }
        for end in 0..2 {
            let new = self.curve.at(lanes!(i => weights[end][i] + penalties[end][i]));
            let old = self.curve.at(lanes!(i => strips[end][i].weight() as i32));
            total = lanes!(i => total[i] + (new[i] - old[i]));
            if no_rank != 0 {
                // A home block counts in both its strips.
                let plain: [i32; LANES] =
                    lanes!(i => crossing[strips[end][i].home()].weight() as i32);
                let plain = lanes!(i => plain[i] + home_changes[end][i]);
                let new = self.curve.at(
                    lanes!(i => plain[i] + penalties[end][i] - strips[end][i].penalty() as i32),
                );
                let old = self.curve.at(plain);
                total = lanes!(i => total[i] + (new[i] - old[i]));
            }
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::clifford::random_unsigned;
    use crate::synth::matrix::block::ENTANGLERS;

    #[test]
    fn a_move_changes_the_score_and_the_pattern_as_foretold() {
        for (m, penalties) in [(9, [0; 3]), (9, [8, 4, 0]), (70, [8, 3, 0]), (140, [8, 3, 0])] {
            let mut position = Position::new(&random_unsigned(m, 0), penalties);
            let scorer = Scorer::new(m, Curve::Gentle);
            for turn in 0..40 {
                let (a, side) = (turn * 7 % m, Side::BOTH[turn % 2]);
                let qubits = [a as u16, ((a + 1 + turn % 5) % m) as u16];
                let step = Move::new(side, qubits, ENTANGLERS[turn % 9]);
                let change = scorer.changes(&position, &[step])[0];
                let expected = scorer.score(&position) + f64::from(change);
                position.pattern = position.pattern_after(step);
                position.apply(step);
                let all: Vec<usize> = (0..m).collect();
                let tableau = position.grid.planes(Side::After).restricted(&all, &all);
                let fresh = Position::new(&tableau, penalties);
                assert!((scorer.score(&fresh) - expected).abs() < 1e-4);
                assert_eq!(scorer.score(&fresh), scorer.score(&position));
                assert_eq!(fresh.pattern, position.pattern);
            }
        }
    }
}
