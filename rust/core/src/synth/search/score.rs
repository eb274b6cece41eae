//! Scores every move on a grid at once.
//!
//! The score is the sum of a rising, concave function of the weight of each row and column, so
//! it rewards finishing the lightest ones. A *leg* is a column with an axis, and a move is two
//! legs. What a move does to one row depends only on the *kinds* of its legs in that row, of
//! which there are ten. So for eight second legs at a time, each row gets a table by the first
//! leg's kind, and the scores of eight moves are a sum of one table entry from each row.

use super::lanes::{LANES, Lanes, each_lane};
use super::shortlist::Shortlist;
use crate::clifford::Axis;
use crate::cpu::vectorized;
use crate::synth::block::{Block, WEIGHTS};
use crate::synth::grid::{Grid, Move, Side};

const KINDS: usize = 10;

/// 0 for a zero block. 1 to 3 if the axis commutes with both images: which of them are not I.
/// Otherwise which of them anticommute with it, plus 3 for rank 1 or 6 for rank 2.
const fn kind(block: Block, axis: Axis) -> u8 {
    let (probe, (x, z)) = (block.probe(axis), block.images());
    match probe {
        0 => (x.0 != 0) as u8 | ((z.0 != 0) as u8) << 1,
        _ => ((probe | probe >> 1) & 3) + 3 * block.rank() as u8,
    }
}

/// By side and block, the kinds of its three legs.
static LEG_KINDS: [[[u8; 4]; 16]; 2] = {
    let (mut table, mut case) = ([[[0; 4]; 16]; 2], 0);
    while case < 48 {
        let (block, axis) = (Block(case as u8 / 3), Axis::ALL[case % 3]);
        table[Side::After as usize][case / 3][case % 3] = kind(block, axis);
        table[Side::Before as usize][case / 3][case % 3] = kind(block.adjugate(), axis);
        case += 1;
    }
    table
};

/// By the kinds of two legs, how the weight of the first leg's block changes.
fn weight_changes(weights: [i32; 3]) -> [[i8; 16]; 16] {
    let mut table = [[0; 16]; 16];
    for pair in 0..=u8::MAX {
        let before = [Block(pair % 16), Block(pair / 16)];
        let [after, _] = Block::entangle(before, [Axis::Z; 2]);
        let [first, second] = before.map(|block| usize::from(kind(block, Axis::Z)));
        table[first][second] = (weights[after.rank()] - weights[before[0].rank()]) as i8;
    }
    table
}

/// The score of a row or column is -(1 / (1 + slope (weight - 4)))^8.
#[derive(Clone, Copy)]
struct Curve {
    slope: f32,
}

impl Curve {
    #[inline(always)]
    fn at(self, weight: i32) -> f32 {
        let base = 1.0 / (1.0 + self.slope * (weight - 4) as f32);
        let square = base * base;
        -(square * square) * (square * square)
    }
}

/// What eight moves do to one row: the change in its score, as the bits of floats, and in the
/// weights of the two columns, the first in the low 16 bits.
#[derive(Clone, Copy, Default)]
struct Effect {
    score: Lanes,
    weights: Lanes,
}

#[inline(always)]
const fn pack(first: i32, second: i32) -> i32 {
    first + (second << 16)
}

/// The unfinished rows, or columns, of a grid.
#[derive(Default)]
struct Lines {
    qubits: Vec<u16>,
    weights: Vec<i32>,
    /// For paid swaps, the crossing line on which each should end.
    homes: Vec<usize>,
}

pub struct Scorer {
    curve: Curve,
    /// The curve as a table, shifted by `MARGIN` for the impossible moves in unused lanes.
    values: Vec<f32>,
    /// For paid swaps, the weights of a home block: lacking rank there costs gates.
    home_weights: Option<[i32; 3]>,
    changes: [[i8; 16]; 16],
    home_changes: [[i8; 16]; 16],
    lines: [Lines; 2],
    blocks: Vec<Block>,
    kinds: Vec<u8>,
    /// By column and row, where in the row's table each of the three legs looks.
    entries: Vec<[u8; 4]>,
    tables: Vec<[Effect; 16]>,
}

const MARGIN: i32 = 32;

impl Scorer {
    pub fn new(qubits: usize, free_swaps: bool) -> Self {
        // Found by trial. Larger grids do best to finish their lightest line first.
        let curve = Curve { slope: if qubits <= 20 { 0.05 } else { 0.14 } };
        let home_weights = if qubits <= 10 { [8, 7, 4] } else { [8, 6, 4] };
        Self {
            curve,
            values: (-MARGIN..4 * qubits as i32 + MARGIN).map(|w| curve.at(w.max(0))).collect(),
            home_weights: (!free_swaps).then_some(home_weights),
            changes: weight_changes(WEIGHTS),
            home_changes: weight_changes(home_weights),
            lines: Default::default(),
            blocks: Vec::new(),
            kinds: Vec::new(),
            entries: Vec::new(),
            tables: vec![Default::default(); qubits],
        }
    }

    #[inline(always)]
    fn value(&self, weight: i32) -> f32 {
        self.values[(weight + MARGIN) as usize]
    }

    /// Takes in a grid and returns its score, or `None` if it has one block a row.
    pub fn load(&mut self, grid: &Grid) -> Option<f64> {
        let m = grid.size();
        let [rows, columns] = &mut self.lines;
        // Each finished column's row.
        let mut owners = smallvec::SmallVec::<[Option<u16>; 64]>::from_elem(None, m);
        rows.qubits.clear();
        for input in 0..m {
            let mut used = grid.row(input).iter().enumerate().filter(|(_, block)| block.0 != 0);
            match (used.next(), used.next()) {
                (Some((output, _)), None) => owners[output] = Some(input as u16),
                _ => rows.qubits.push(input as u16),
            }
        }
        columns.qubits.clear();
        columns
            .qubits
            .extend((0..m as u16).filter(|&output| owners[usize::from(output)].is_none()));
        let size = rows.qubits.len();
        if size == 0 {
            return None;
        }
        self.blocks.clear();
        rows.weights.clear();
        columns.weights.clear();
        columns.weights.resize(size, 0);
        for &input in &rows.qubits {
            let (row, start) = (grid.row(input.into()), self.blocks.len());
            self.blocks.extend(columns.qubits.iter().map(|&output| row[usize::from(output)]));
            let mut total = 0;
            for (block, column) in self.blocks[start..].iter().zip(&mut columns.weights) {
                total += block.weight();
                *column += block.weight();
            }
            rows.weights.push(total);
        }
        let mut misplaced = 0;
        if let Some(home_weights) = self.home_weights {
            rows.homes.clear();
            columns.homes.resize(size, 0);
            for (row, &input) in rows.qubits.iter().enumerate() {
                // If a finished row has taken its place, this one does best to close the cycle.
                let mut output = input;
                while let Some(owner) = owners[usize::from(output)] {
                    output = owner;
                }
                let column = columns.qubits.partition_point(|&qubit| qubit < output);
                let rank = self.blocks[row * size + column].rank();
                rows.weights[row] += home_weights[rank] - WEIGHTS[rank];
                columns.weights[column] += home_weights[rank] - WEIGHTS[rank];
                rows.homes.push(column);
                columns.homes[column] = row;
            }
            misplaced =
                (0..m).filter(|&q| owners[q].is_some_and(|owner| usize::from(owner) != q)).count();
        }
        let open = self.lines.iter().flat_map(|lines| &lines.weights);
        let stray = self.value(4 + self.home_weights.map_or(0, |weights| weights[0]));
        let finished = (m - size - misplaced) as f32 * self.value(4) + misplaced as f32 * stray;
        Some(
            open.map(|&weight| f64::from(self.value(weight))).sum::<f64>()
                + 2.0 * f64::from(finished),
        )
    }

    /// Offers every move on the loaded grid, whose score is `score`, to the shortlist.
    pub fn offer_moves(&mut self, parent: usize, score: f64, shortlist: &mut Shortlist) {
        for side in [Side::After, Side::Before] {
            self.classify_legs(side);
            let legs = 3 * self.lines[0].qubits.len();
            vectorized!(for first_lane in (0..legs).step_by(LANES) {
                self.fill_tables(side, first_lane);
                self.offer_tile(side, first_lane, parent, score, shortlist);
            });
        }
    }

    /// The lines that a move on this side leaves in place, and those of which it mixes two.
    #[inline(always)]
    fn rows_and_columns(&self, side: Side) -> (&Lines, &Lines) {
        (&self.lines[side as usize], &self.lines[1 - side as usize])
    }

    #[inline(always)]
    fn kinds_stride(&self) -> usize {
        (3 * self.lines[0].qubits.len() + 1).next_multiple_of(LANES)
    }

    fn classify_legs(&mut self, side: Side) {
        let (size, stride) = (self.lines[0].qubits.len(), self.kinds_stride());
        self.kinds.clear();
        self.kinds.resize(size * stride, 0);
        self.entries.resize(size * size, [0; 4]);
        let (row_step, column_step) = if side == Side::After { (size, 1) } else { (1, size) };
        for (row, kinds) in self.kinds.chunks_exact_mut(stride).enumerate() {
            for column in 0..size {
                let block = self.blocks[row * row_step + column * column_step];
                let legs = LEG_KINDS[side as usize][usize::from(block.0 & 15)];
                kinds[3 * column..][..4].copy_from_slice(&legs);
                self.entries[column * size + row] = legs;
            }
        }
        for (row, &home) in self.lines[side as usize].homes.iter().enumerate() {
            self.entries[home * size + row] = [0, 1, 2, 0].map(|axis| KINDS as u8 + axis);
        }
    }

    #[inline(always)]
    fn fill_tables(&mut self, side: Side, first_lane: usize) {
        let (rows, stride) = (&self.lines[side as usize], self.kinds_stride());
        for (row, &weight) in rows.weights.iter().enumerate() {
            let near = &self.values[(weight + MARGIN) as usize - 16..][..32];
            let gain =
                |change: i32| (near[(change + 16) as usize & 31] - near[16]).to_bits() as i32;
            let kinds = &self.kinds[row * stride..][..stride];
            let (lanes, table) = (&kinds[first_lane..][..LANES], &mut self.tables[row]);
            let gains = [gain(-3), gain(-2), gain(2), gain(3)];
            fill_plain_table(table, Lanes(each_lane!(i => lanes[i].into())), gains);

            let Some(&home) = rows.homes.get(row) else { continue };
            let change = |changes: &[[i8; 16]; 16], own: u8, other: u8| {
                i32::from(changes[usize::from(own & 15)][usize::from(other & 15)])
            };
            for (axis, leg) in (3 * home..3 * home + 3).enumerate() {
                let changes = |other: u8| {
                    (
                        change(&self.home_changes, kinds[leg], other),
                        change(&self.changes, other, kinds[leg]),
                    )
                };
                if leg < first_lane + LANES {
                    for (lane, &other) in lanes.iter().enumerate() {
                        let (first, second) = changes(other);
                        table[KINDS + axis].score.0[lane] = gain(first + second);
                        table[KINDS + axis].weights.0[lane] = pack(first, second);
                    }
                }
                if let Some(lane) = leg.checked_sub(first_lane).filter(|&lane| lane < LANES) {
                    for (other, effect) in table.iter_mut().enumerate().take(KINDS) {
                        let (second, first) = changes(other as u8);
                        effect.score.0[lane] = gain(first + second);
                        effect.weights.0[lane] = pack(first, second);
                    }
                }
            }
        }
    }

    /// Offers the moves whose second leg is one of the eight from `first_lane`.
    #[inline(always)]
    fn offer_tile(
        &self,
        side: Side,
        first_lane: usize,
        parent: usize,
        score: f64,
        shortlist: &mut Shortlist,
    ) {
        let (_, columns) = self.rows_and_columns(side);
        let size = columns.qubits.len();
        let last = ((first_lane + LANES - 1) / 3).min(size - 1);
        let seconds: [usize; LANES] = each_lane!(i => (first_lane + i) / 3);
        let second_weights: [i32; LANES] = each_lane!(i => columns.weights[seconds[i].min(last)]);
        let second_values: [f32; LANES] = each_lane!(i => self.value(second_weights[i]));
        for (first, entries) in self.entries.chunks_exact(size).enumerate().take(last) {
            let (scores, changes) = sum_effects(&self.tables[..size], entries);
            let (weight, value) = (columns.weights[first], self.value(columns.weights[first]));
            for axis in 0..3 {
                let totals: [f32; LANES] = each_lane!(i => {
                    let low = changes[axis][i] << 16 >> 16;
                    let high = (changes[axis][i] - low) >> 16;
                    scores[axis][i]
                        + (self.curve.at(weight + low) - value)
                        + (self.curve.at(second_weights[i] + high) - second_values[i])
                });
                let bar = (shortlist.bar() - score) as f32;
                if totals.iter().fold(false, |any, &total| any | (total < bar)) {
                    for (lane, &second) in seconds.iter().enumerate() {
                        if totals[lane] < bar && first < second && second < size {
                            let qubits = [columns.qubits[first], columns.qubits[second]];
                            let axes = [Axis::ALL[axis], Axis::ALL[(first_lane + lane) % 3]];
                            let total = score + f64::from(totals[lane]);
                            shortlist.offer(total, parent, Move { side, qubits, axes });
                        }
                    }
                }
            }
        }
    }
}

/// Sums over the rows, for each axis of one column.
#[inline(always)]
fn sum_effects(
    tables: &[[Effect; 16]],
    entries: &[[u8; 4]],
) -> ([[f32; LANES]; 3], [[i32; LANES]; 3]) {
    let (mut scores, mut changes) = ([[0.0; LANES]; 3], [[0; LANES]; 3]);
    for (table, legs) in tables.iter().zip(entries) {
        for axis in 0..3 {
            let effect = &table[usize::from(legs[axis] & 15)];
            scores[axis] =
                each_lane!(i => scores[axis][i] + f32::from_bits(effect.score.0[i] as u32));
            changes[axis] = each_lane!(i => changes[axis][i] + effect.weights.0[i]);
        }
    }
    (scores, changes)
}

/// One row's effects, for second legs of these `kinds`. `gains` are for -3, -2, +2 and +3.
///
/// A leg that anticommutes with an image fills a zero block, or clears the block of a commuting
/// leg with the same images. Two that anticommute with different images both change rank.
#[inline(always)]
fn fill_plain_table(table: &mut [Effect; 16], kinds: Lanes, gains: [i32; 4]) {
    let splat = Lanes::splat;
    let (clear, lighten, burden, fill) =
        (splat(gains[0]), splat(gains[1]), splat(gains[2]), splat(gains[3]));
    let (zero, acting, rank_two) = (kinds.equals(0), kinds.exceeds(3), kinds.exceeds(6));
    let rank_one = acting & !rank_two;
    let flips = |first| rank_one & splat(pack(first, 1)) | rank_two & splat(pack(first, -1));
    table[0] = Effect { score: acting & fill, weights: acting & splat(pack(3, 0)) };
    for images in 1..4 {
        let same = kinds.equals(3 + images) | kinds.equals(6 + images);
        let cleared = kinds.equals(images);
        let score = zero & fill | cleared & clear;
        let weights = zero & splat(pack(0, 3)) | cleared & splat(pack(0, -3));
        let at = images as usize;
        table[at] = Effect { score: same & clear, weights: same & splat(pack(-3, 0)) };
        table[3 + at] = Effect {
            score: score | !same & rank_one & burden,
            weights: weights | !same & flips(1),
        };
        table[6 + at] = Effect {
            score: score | !same & rank_two & lighten,
            weights: weights | !same & flips(-1),
        };
    }
}
