//! What the nine gates on an edge do to the costs on their own side, all at once.

use std::array::from_fn;

use super::state::side_key;

/// A 1 at the start of each of three fields of ten bits.
pub const FIELDS: u32 = 1 | 1 << 10 | 1 << 20;

/// What one qubit is to nine Paulis, three for each root. Each has a bit in the field of each axis.
#[derive(Clone, Copy, Default)]
pub struct Marks {
    /// The Paulis that anticommute with the axis here.
    pub crossing: u32,
    /// The images whose cost rises, and falls, if they are multiplied by the axis here.
    pub up: u32,
    pub down: u32,
}

/// What the nine gates on an edge do to the nine Paulis.
pub struct Edge {
    /// By the axis on the lower qubit, with a field for each axis on the higher.
    ups: [u32; 3],
    downs: [u32; 3],
}

impl Edge {
    #[inline(always)]
    pub fn new(a: Marks, b: Marks) -> Self {
        let spread = |marks: u32, p: usize| (marks >> (10 * p) & 0x1ff) * FIELDS;
        Self {
            ups: from_fn(|p| spread(a.up, p) & b.crossing | spread(a.crossing, p) & b.up),
            downs: from_fn(|p| spread(a.down, p) & b.crossing | spread(a.crossing, p) & b.down),
        }
    }

    /// The gates, at bit p + 10 q, that lower one of the first root's images in `wanted` and raise
    /// none in `guarded`.
    #[inline(always)]
    pub fn helpful(&self, [wanted, guarded]: [u32; 2]) -> u32 {
        let any = |marks: u32| (marks | marks >> 1 | marks >> 2) & FIELDS;
        let helps = |p: usize| (any(self.downs[p] & wanted) & !any(self.ups[p] & guarded)) << p;
        helps(0) | helps(1) | helps(2)
    }

    /// A root's costs after the gate with the axes p and q.
    #[inline(always)]
    pub fn after(&self, [p, q]: [usize; 2], root: usize, costs: [i16; 3]) -> [i16; 3] {
        let (up, down) = (self.ups[p] >> (10 * q + 3 * root), self.downs[p] >> (10 * q + 3 * root));
        from_fn(|axis| costs[axis] + (up >> axis & 1) as i16 - (down >> axis & 1) as i16)
    }
}

/// To lower the key of these costs, a gate must lower one of the two lowest. It must not raise the
/// lowest either, unless that ties or both others can take its place. Each mask is in every field.
#[inline(always)]
pub fn wanted_and_guarded(costs: [i16; 3]) -> [u32; 2] {
    let key = side_key(costs);
    let (least, middle) = ((key >> 16) as i16, key as i16);
    let mask =
        |bound: i16| (0..3).fold(0, |mask, i| mask | u32::from(costs[i] <= bound) << i) * FIELDS;
    let is_alone = least < middle && costs.iter().any(|&cost| cost > least + 1);
    [mask(middle), if is_alone { mask(least) } else { 0 }]
}
