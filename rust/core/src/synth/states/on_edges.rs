//! The state search on a coupling map.
//!
//! A qubit may retire only if the rest stay connected without it; call it an *exit*. A word costs
//! what gathering it onto an exit along a Steiner tree does. Cheap words lie close to an exit. In
//! an echelon form over the qubits from far to near, the last rows are the identity on all but the
//! nearest qubits, so the products of those rows are looked at.

use super::search::{Helpful, Stakes, TOGGLING, Terrain};
use super::words::{Entry, Pool, Word, reduce};
use crate::gf2::bits;
use crate::synth::coupling::map::CouplingMap;
use crate::synth::coupling::steiner::set::Set;
use crate::synth::coupling::steiner::trees::{Forest, Tree};

/// How many of the last rows are multiplied in every way. Each one more doubles the time.
const LAST_ROWS: usize = 6;

pub struct OnEdges<const W: usize> {
    forest: Forest<W>,
    exits: Set<W>,
    order: Vec<usize>,
    pivots: Vec<usize>,
}

impl<const W: usize> OnEdges<W> {
    pub fn new(map: &CouplingMap) -> Self {
        let forest = Forest::new(map);
        Self { exits: forest.exits(), forest, order: Vec::new(), pivots: Vec::new() }
    }

    #[inline(always)]
    fn nearest_exit(&self, mut near: Set<W>) -> usize {
        let mut ring = near;
        loop {
            if let Some(exit) = (ring & self.exits).first() {
                return exit;
            }
            ring = self.forest.around(ring) & !near;
            near = near | ring;
        }
    }
}

impl<const W: usize> Terrain<W> for OnEdges<W> {
    /// Its tree, and the exit that is the root.
    type Note = (Tree<W>, usize);

    #[inline(always)]
    fn appraise(&mut self, support: Set<W>, before: Option<Self::Note>) -> (usize, Self::Note) {
        let exit = (support & self.exits).first();
        let (mut tree, root) = match before {
            // A tree that follows its word costs no more than the move promised.
            Some((tree, root)) => {
                let root =
                    if (support & Set::of(root)).is_empty() { exit.unwrap_or(root) } else { root };
                (self.forest.pruned(support, tree.qubits | support, root), root)
            }
            None => {
                let root = exit.unwrap_or_else(|| self.nearest_exit(support));
                (self.forest.tree(support, root), root)
            }
        };
        // A root at an end of the tree can be cleared too, if another exit takes its place.
        let has_heir = !(support & self.exits & !Set::of(root)).is_empty();
        if has_heir && (self.forest.neighbours(root) & tree.qubits).len() == 1 {
            tree.loose = tree.loose | Set::of(root) & support;
        }
        (tree.cost as usize, (tree, root))
    }

    #[inline(always)]
    fn look(&mut self, rows: &mut Vec<Word<W>>, pool: &mut Pool<W, Self::Note>, draw: u64) {
        let turn = |&exit: &usize| {
            (pool.clocks.get(exit).map(|clock| clock / 4), bits::mix(draw ^ exit as u64))
        };
        let Some(exit) = self.exits.min_by_key(turn) else { return };
        let (mut ring, mut near) = (Set::of(exit), Set::of(exit));
        self.order.clear();
        while !ring.is_empty() {
            let start = self.order.len();
            self.order.extend(ring);
            self.order[start..].sort_unstable_by_key(|&qubit| bits::mix(!draw ^ qubit as u64));
            ring = self.forest.around(ring) & !near;
            near = near | ring;
        }
        self.order.reverse();
        reduce(rows, &self.order, &mut self.pivots);
        let mut word = Word::IDENTITY;
        for step in 1..1usize << rows.len().min(LAST_ROWS) {
            word = word.times(rows[rows.len() - 1 - step.trailing_zeros() as usize]);
            if word.support().len() as usize <= pool.highest_cost() + 1 {
                let appraisal = self.appraise(word.support(), None);
                if appraisal.0 <= pool.highest_cost() {
                    pool.offer(word, appraisal);
                }
            }
        }
    }

    fn retire(&mut self, qubit: usize) {
        self.forest.retire(qubit);
        self.exits = self.forest.exits();
    }

    #[inline(always)]
    fn each_pair(
        &mut self,
        entries: &[Entry<W, Self::Note>],
        eligible: usize,
        values: &[f32],
        discount: f32,
        mut visit: impl FnMut([usize; 2], &Stakes, Helpful),
    ) {
        let mut in_play =
            entries[..eligible].iter().fold(Set::EMPTY, |all, entry| all | entry.note.0.qubits);
        let changes = [discount - 1.0, 1.0 / discount - 1.0];
        // Whether the word gets cheaper if this qubit joins or leaves its support.
        let helps = |entry: &Entry<W, Self::Note>, qubit: usize, letter: usize| {
            let (tree, _) = &entry.note;
            bits::get(if letter == 0 { &tree.qubits.0 } else { &tree.loose.0 }, qubit)
        };
        while let Some(a) = in_play.next() {
            for b in self.forest.neighbours(a) & in_play {
                let (mut stakes, mut helpful) = ([[[0.0; 4]; 4]; 2], [0; 2]);
                for (index, (entry, value)) in entries.iter().zip(values).enumerate() {
                    if index == eligible && helpful[0] == 0 {
                        break;
                    }
                    let letters = [a, b].map(|qubit| usize::from(entry.word.letter(qubit) % 4));
                    for (end, qubit) in [a, b].into_iter().enumerate() {
                        let (near, other) = (letters[end], letters[1 - end]);
                        let is_help = helps(entry, qubit, near);
                        stakes[end][near][other] += value * changes[usize::from(is_help)];
                        let gates =
                            TOGGLING[end][near][other] * u16::from(is_help & (index < eligible));
                        helpful[0] |= gates;
                        helpful[1] |= gates * u16::from(entry.cost == entries[0].cost);
                    }
                }
                visit([a, b], &stakes, helpful);
            }
        }
    }
}
