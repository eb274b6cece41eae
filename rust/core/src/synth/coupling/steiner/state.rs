//! A matrix on its way to the identity, with the trees of the next few qubits to retire.

use std::array::from_fn;

use super::set::Set;
use super::trees::{Forest, Tree};
use crate::clifford::Axis;
use crate::synth::matrix::grid::{Grid, Move, Side};
use crate::synth::matrix::planes::Cell;

/// How many of the next roots count in the score.
pub const ROOTS: usize = 3;

/// By side, what gathering the images of a root's X, Z and Y would take.
pub type Costs = [[i16; 3]; 2];

/// The two lowest of three costs, as one number that orders them.
#[inline(always)]
pub fn side_key([a, b, c]: [i16; 3]) -> i32 {
    let (least, most) = (a.min(b).min(c), a.max(b).max(c));
    i32::from(least) << 16 | i32::from(a + b + c - least - most)
}

pub struct State<const W: usize> {
    pub grid: Grid,
    /// By root, by the side whose gates change the image, and by axis.
    pub trees: [[[Tree<W>; 3]; 2]; ROOTS],
    /// For each qubit, the layers of its gates so far. It is empty unless depth counts.
    pub clocks: Vec<u16>,
    pub last: Option<u32>,
}

impl<const W: usize> Clone for State<W> {
    fn clone(&self) -> Self {
        Self { grid: self.grid.clone(), clocks: self.clocks.clone(), ..*self }
    }

    fn clone_from(&mut self, source: &Self) {
        self.grid.clone_from(&source.grid);
        self.clocks.clone_from(&source.clocks);
        (self.trees, self.last) = (source.trees, source.last);
    }
}

/// The x bits and the z bits of the image of a Pauli on `qubit`, on the strips of `side`.
#[inline(always)]
pub fn image<const W: usize>(grid: &Grid, side: Side, qubit: usize, axis: Axis) -> [Set<W>; 2] {
    let strip = grid.planes(side.other()).strip(qubit);
    let probes: [_; W] =
        from_fn(|word| strip.get(word).copied().unwrap_or(Cell::default()).probe(axis));
    [Set(probes.map(|probe| probe[1])), Set(probes.map(|probe| probe[0]))]
}

/// The images of a qubit's X, Z and Y.
#[inline(always)]
pub fn images<const W: usize>(grid: &Grid, side: Side, qubit: usize) -> [[Set<W>; 2]; 3] {
    let (x, z) = (image(grid, side, qubit, Axis::X), image(grid, side, qubit, Axis::Z));
    [x, z, [x[0] ^ z[0], x[1] ^ z[1]]]
}

impl<const W: usize> State<W> {
    pub fn new(grid: Grid, is_timed: bool) -> Self {
        let clocks = if is_timed { vec![0; grid.size()] } else { Vec::new() };
        let blank = Tree { support: Set::EMPTY, qubits: Set::EMPTY, loose: Set::EMPTY, cost: 0 };
        Self { grid, clocks, trees: [[[blank; 3]; 2]; ROOTS], last: None }
    }

    #[inline(always)]
    pub fn costs(&self, root: usize) -> Costs {
        self.trees[root].each_ref().map(|side| side.each_ref().map(|tree| tree.cost))
    }

    /// The clock that both qubits have after a move, and how much their clocks gain together.
    #[inline(always)]
    pub fn tick(&self, step: Move) -> (u16, f32) {
        match step.strips().map(|qubit| self.clocks.get(qubit).copied()) {
            [Some(a), Some(b)] => (a.max(b) + 1, f32::from(a.abs_diff(b) + 2)),
            _ => (0, 0.0),
        }
    }

    /// Brings the trees up to date after a move, or with none makes them all anew.
    #[inline(always)]
    pub fn update(
        &mut self,
        step: Option<Move>,
        roots: &[usize],
        sides: &[Side],
        forest: &mut Forest<W>,
    ) {
        for (trees, &root) in self.trees.iter_mut().zip(roots) {
            for &side in sides {
                let follows = step.is_some_and(|step| step.side() == side);
                if step.is_some_and(|step| !follows && !step.strips().contains(&root)) {
                    continue;
                }
                for (tree, axis) in trees[side as usize].iter_mut().zip(Axis::ALL) {
                    let [x, z] = image::<W>(&self.grid, side, root, axis);
                    if step.is_none() || x | z != tree.support {
                        // A tree that follows its Pauli costs no more than the move promised.
                        *tree = if follows {
                            forest.changed(*tree, x | z, root)
                        } else {
                            forest.tree(x | z, root)
                        };
                    }
                }
            }
        }
    }
}
