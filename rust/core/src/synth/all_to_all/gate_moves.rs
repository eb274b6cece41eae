//! The moves worth scoring: those that lighten one of the lightest unfinished strips.
//!
//! The best of all 9m(m - 1) moves is nearly always among them, and there always is one, as among
//! any four blocks of a strip two can be lightened.

use crate::clifford::Axis;
use crate::cpu::{LANES, lanes};
use crate::gf2::bits;
use crate::synth::beam::position::Position;
use crate::synth::matrix::block::{Block, ENTANGLERS, LIGHTENING, WEIGHTS, lightening};
use crate::synth::matrix::grid::{Move, Side};

/// `LIGHTENING`, and also what lightens a home block, which is lighter the higher its rank.
static HOMING: [[u16; 16]; 16] = {
    let (mut table, mut case) = (lightening([[8, 7, 4], WEIGHTS]), 0);
    while case < 256 {
        table[case / 16][case % 16] |= LIGHTENING[case / 16][case % 16];
        case += 1;
    }
    table
};

/// For each set of entanglers, the axes of the first eight at four bits each.
static AXES: [u32; 512] = {
    let (mut table, mut set) = ([0; 512], 1usize);
    while set < 512 {
        let [p, q] = ENTANGLERS[set.trailing_zeros() as usize];
        table[set] = table[set & (set - 1)] << 4 | (p.0 | q.0 << 2) as u32;
        set += 1;
    }
    table
};

#[derive(Default)]
pub struct Moves {
    /// Each strip as its weight, its index and its side, or `u32::MAX` if it is finished.
    entries: Vec<[u32; LANES]>,
    /// By side, the strips that are chosen, lightest first.
    chosen: [Vec<usize>; 2],
    support: Vec<(u16, Block)>,
    /// By pair of strips, the entanglers listed so far. It is kept only for small grids.
    listed: Vec<u16>,
    /// It only grows, so that each pair can write a whole vector of moves without a branch.
    list: Vec<Move>,
}

impl Moves {
    /// Up to `count` strips that outweigh the lightest by at most `slack`.
    #[inline(always)]
    pub fn choose_strips(&mut self, position: &Position, count: usize, slack: u32) {
        self.entries.clear();
        for side in Side::BOTH {
            self.chosen[side as usize].clear();
            for (first, strips) in (0..).step_by(LANES).zip(position.vectors(side)) {
                self.entries.push(lanes!(i => {
                    let entry = strips[i].weight() << 16 | (first + i as u32) << 1 | side as u32;
                    if strips[i].is_open() { entry } else { u32::MAX }
                }));
            }
        }
        let (mut floor, mut heaviest) = (0, u32::from(u16::MAX) - 1);
        for _ in 0..count {
            // The entries below `floor` wrap round to the top.
            let mut least = [!floor; LANES];
            for entries in &self.entries {
                least = lanes!(i => least[i].min(entries[i].wrapping_sub(floor)));
            }
            let entry = floor + least.into_iter().fold(u32::MAX, u32::min);
            if entry >> 16 > heaviest {
                break;
            }
            self.chosen[entry as usize & 1].push((entry & 0xffff) as usize >> 1);
            (floor, heaviest) = (entry + 1, heaviest.min((entry >> 16) + slack));
        }
    }

    /// Makes `support` the blocks of a strip, and returns whether the first is its home block.
    #[inline(always)]
    fn read_support(&mut self, position: &Position, side: Side, index: usize) -> bool {
        let planes = position.grid.planes(side);
        let home = (position.penalties[0] != 0).then(|| position.strips(side)[index].home());
        self.support.clear();
        self.support.extend(home.map(|at| (at as u16, planes.block(at, index).adjugate())));
        for (word, cell) in planes.strip(index).iter().enumerate() {
            let at_home = home.map_or(0, |at| u64::from(at / 64 == word) << (at % 64));
            for bit in bits::word_ones(cell.non_zero() & !at_home) {
                self.support.push(((64 * word + bit) as u16, cell.block(bit).adjugate()));
            }
        }
        home.is_some()
    }

    /// The moves on `side` that pair each block of a chosen strip with its next `partners`.
    #[inline(always)]
    pub fn on(&mut self, position: &Position, side: Side, partners: usize) -> &[Move] {
        let (crossing, size, mut len) = (side.other(), position.grid.size(), 0);
        let count = self.chosen[crossing as usize].len();
        let may_repeat = count > 1 && size <= 64;
        if may_repeat {
            self.listed.resize(64 * size, 0);
        }
        for place in 0..count {
            let has_home =
                self.read_support(position, crossing, self.chosen[crossing as usize][place]);
            let room =
                len + ENTANGLERS.len() * self.support.len() * partners.min(self.support.len());
            self.list.resize(self.list.len().max(room), Move::default());
            for (i, &(a, block_a)) in self.support.iter().enumerate() {
                let table = if i == 0 && has_home { &HOMING } else { &LIGHTENING };
                let row = &table[usize::from(block_a.0 & 15)];
                for &(b, block_b) in self.support[i + 1..].iter().take(partners) {
                    let mut options = row[usize::from(block_b.0 & 15)];
                    if may_repeat {
                        let listed = &mut self.listed[64 * usize::from(a) + usize::from(b)];
                        (options, *listed) = (options & !*listed, options | *listed);
                    }
                    let (pair, axes) =
                        (Move::new(side, [a, b], [Axis(0); 2]), AXES[usize::from(options) % 512]);
                    let moves: [Move; LANES] = lanes!(i => pair.with_axes(axes >> (4 * i)));
                    self.list[len..len + LANES].copy_from_slice(&moves);
                    self.list[len + LANES] = Move::new(side, [a, b], ENTANGLERS[LANES]);
                    len += options.count_ones() as usize;
                }
            }
        }
        if may_repeat {
            for step in &self.list[..len] {
                self.listed[64 * step.strips()[0] + step.strips()[1]] = 0;
            }
        }
        &self.list[..len]
    }
}
