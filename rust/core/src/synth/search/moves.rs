//! The moves worth scoring: those that lighten one of the lightest unfinished lines.
//!
//! The best of all 9m(m - 1) moves is nearly always among them, and there always is one, as among
//! any four blocks of a line two can be lightened.

use super::position::Position;
use crate::gf2::bits;
use crate::synth::block::{Block, ENTANGLERS, LIGHTENING, WEIGHTS, lightening};
use crate::synth::grid::{Move, Side};

/// For a home block, which is lighter the higher its rank, and a plain one.
static HOMING: [[u16; 16]; 16] = lightening([[8, 7, 4], WEIGHTS]);

#[derive(Default)]
pub struct Moves {
    /// The lightest open lines in order, each as its weight, its side and its index.
    lightest: Vec<u32>,
    support: Vec<(u16, Block)>,
    /// By pair of lines, the entanglers listed so far. It is kept only for small grids.
    listed: Vec<u16>,
    list: Vec<Move>,
}

impl Moves {
    /// Up to `count` lines that outweigh the lightest by at most `slack`.
    #[inline(always)]
    pub fn choose_lines(&mut self, position: &Position, count: usize, slack: u32) {
        self.lightest.clear();
        self.lightest.resize(count, u32::MAX);
        for side in Side::BOTH {
            for (index, line) in position.lines(side).iter().enumerate() {
                let mut entry = u32::from(line.weight) << 16 | (index as u32) << 1 | side as u32;
                if line.is_open() && entry < self.lightest[count - 1] {
                    for kept in &mut self.lightest {
                        (*kept, entry) = (entry.min(*kept), entry.max(*kept));
                    }
                }
            }
        }
        let heaviest = (self.lightest[0] >> 16) + slack;
        self.lightest.retain(|entry| entry >> 16 <= heaviest);
    }

    /// The moves on `side` that pair each block of a chosen line with its next `partners`.
    #[inline(always)]
    pub fn on(&mut self, position: &Position, side: Side, partners: usize) -> &[Move] {
        let (crossing, size) = (side.other(), position.grid.size());
        self.list.clear();
        self.listed.resize(if size <= 64 { 64 * size } else { 0 }, 0);
        for &entry in &self.lightest {
            if entry & 1 != crossing as u32 {
                continue;
            }
            let index = (entry & 0xffff) as usize >> 1;
            let planes = position.grid.planes(crossing);
            let home = (position.extras[0] != 0).then(|| position.lines(crossing)[index].home);
            self.support.clear();
            self.support.extend(home.map(|at| (at, planes.block(at.into(), index).adjugate())));
            for (word, cell) in planes.line(index).iter().enumerate() {
                for bit in bits::word_ones(cell.non_zero()) {
                    let at = (64 * word + bit) as u16;
                    if Some(at) != home {
                        self.support.push((at, cell.block(bit).adjugate()));
                    }
                }
            }
            for (i, &(a, block_a)) in self.support.iter().enumerate() {
                let (row, is_home) = (usize::from(block_a.0 & 15), i == 0 && home.is_some());
                for &(b, block_b) in self.support[i + 1..].iter().take(partners) {
                    let column = usize::from(block_b.0 & 15);
                    let mut options = LIGHTENING[row][column];
                    if is_home {
                        options |= HOMING[row][column];
                    }
                    if let Some(listed) = self.listed.get_mut(64 * usize::from(a) + usize::from(b))
                    {
                        (options, *listed) = (options & !*listed, options | *listed);
                    }
                    for entangler in bits::word_ones(options.into()) {
                        self.list.push(Move::new(side, [a, b], ENTANGLERS[entangler]));
                    }
                }
            }
        }
        if size <= 64 {
            for step in &self.list {
                self.listed[64 * step.lines()[0] + step.lines()[1]] = 0;
            }
        }
        &self.list
    }
}
