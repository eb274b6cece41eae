//! A Hankel layer with little depth, and on many wires with less depth than there are wires.
//!
//! The gates of one anti-diagonal act on different wires of an interval. An early anti-diagonal
//! runs beside a late one that it does not overlap, so n wires take a depth of about n / 2.
//!
//! To go below that, the wires are cut into 2^k parts and the matrix is split k times, as in
//! `karatsuba`. That leaves 3^k leaves, each on a sum of parts that a word over {u, v, u + v}
//! names. In each of the k places the wires hold two of those three letters, so 2^k leaves run at
//! once, and one layer of CNOTs changes the letter that a place is missing.

use super::base_cases::anti_diagonal;
use super::karatsuba::additions;
use super::splitting::split;
use crate::clifford::Axis;
use crate::gf2::{Words, bits};
use crate::synth::sketch::Sketch;

/// By k, a short tour of tuples of missing letters, where 0 is u, 1 is v and 2 is u + v. Every
/// word differs from one of the tuples in all places. They were found by simulated annealing.
const TOURS: [&str; 7] = [
    "",
    "2 1",
    "22 11 00",
    "222 012 100 211 021",
    "2222 1202 1100 0112 0210 2001 1021 2120",
    "22222 10022 10211 20200 12000 11101 00102 02120 01021 22011 21110 01212",
    "222222 121012 110000 020021 010212 220110 212011 111221 021200 201020 002002 211102 \
     001111 012120 100122 102210 200201 122101",
];

fn tour(splits: usize) -> impl Iterator<Item = Vec<u8>> + Clone {
    TOURS[splits].split(' ').map(|tuple| tuple.bytes().map(|digit| digit - b'0').collect())
}

/// The number of splits that gives the fewest layers. Each must halve the wires exactly.
fn best_splits(wires: usize) -> usize {
    let layers = |&splits: &usize| {
        let (size, stops) = (wires >> splits, tour(splits));
        let legs = stops.clone().zip(stops.clone().cycle().skip(1));
        let changes: usize =
            legs.map(|(a, b)| a.iter().zip(&b).filter(|(a, b)| a != b).count()).sum();
        // A stop lasts as long as the slowest of its small Hankel layers.
        let excess = if splits == 0 { (size / 3).isqrt() } else { size.isqrt() };
        stops.count() * (size / 2 + excess) + changes
    };
    (0..TOURS.len().min(1 + wires.trailing_zeros() as usize)).min_by_key(layers).unwrap_or(0)
}

/// Pairs each early anti-diagonal, from the longest down, with a late one that leaves it room.
fn append_matchings(sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64]) {
    let (size, mut late) = (wires.len(), Vec::new());
    let is_set = |sum: usize| sum < 2 * size - 1 && bits::get(sequence, sum);
    for early in (0..size).rev() {
        late.extend(Some(early + size).filter(|&sum| is_set(sum)));
        if is_set(early) {
            for sum in [Some(early), late.pop()].into_iter().flatten() {
                sketch.ops.extend(anti_diagonal(axis, wires, sum));
            }
        }
    }
    late.into_iter().for_each(|sum| sketch.ops.extend(anti_diagonal(axis, wires, sum)));
}

/// Appends the Hankel layer whose matrix has `sequence[i + j]` at (i, j).
pub fn append(sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64]) {
    append_split(sketch, axis, wires, sequence, best_splits(wires.len()));
}

fn append_split(sketch: &mut Sketch, axis: Axis, wires: &[u16], sequence: &[u64], splits: usize) {
    // By word, read in base 3 with the first split as its highest digit.
    let mut waiting = vec![Words::from(sequence)];
    for level in 1..=splits {
        waiting = waiting.iter().flat_map(|whole| split(whole, wires.len() >> level)).collect();
    }
    // In each place, the letters that its lower and its upper half hold.
    let mut held = vec![[0, 1]; splits];
    let mut go_to = |sketch: &mut Sketch, missing: &[u8]| {
        for (place, (letters, letter)) in held.iter_mut().zip(missing).enumerate() {
            if let Some(target) = letters.iter().position(|held| held == letter) {
                letters[target] = 3 - letters[0] - letters[1];
                for part in wires.chunks(wires.len() >> place) {
                    let halves: [&[u16]; 2] = part.split_at(part.len() / 2).into();
                    sketch.ops.extend(additions(axis, halves[1 - target], halves[target]));
                }
            }
        }
        held.clone()
    };
    for missing in tour(splits) {
        let held = go_to(sketch, &missing);
        for (leaf, wires) in wires.chunks(wires.len() >> splits).enumerate() {
            let letters =
                held.iter().zip((0..splits).rev()).map(|(letters, bit)| letters[leaf >> bit & 1]);
            let small = std::mem::take(
                &mut waiting[letters.fold(0, |word, letter| 3 * word + usize::from(letter))],
            );
            if !small.is_empty() {
                append_matchings(sketch, axis, wires, &small);
            }
        }
    }
    // A tour may leave the two letters of a place exchanged, which three more layers undo.
    let is_crossed: Vec<bool> =
        go_to(sketch, &vec![2; splits]).iter().map(|letters| letters[0] == 1).collect();
    for letter in [0, 1, 2] {
        let missing: Vec<u8> =
            is_crossed.iter().map(|&crossed| if crossed { letter } else { 2 }).collect();
        go_to(sketch, &missing);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::sketch::straight_wires;

    #[test]
    fn every_number_of_splits_gives_the_plain_layer() {
        let (wires, sequence) = (straight_wires(192), [1, 2, 3, 4, 5, 6].map(bits::mix));
        for (splits, axis) in (0..TOURS.len()).zip([Axis::Z, Axis::X].into_iter().cycle()) {
            let (mut shallow, mut plain) = (Sketch::new(192), Sketch::new(192));
            append_split(&mut shallow, axis, &wires, &sequence, splits);
            for sum in bits::ones(&sequence).filter(|&sum| sum < 383) {
                plain.ops.extend(anti_diagonal(axis, &wires, sum));
            }
            assert!(shallow.tableau() == plain.tableau(), "{splits}");
        }
    }
}
