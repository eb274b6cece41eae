//! A gate on a root also multiplies two of its images on the other side by one of its partner's.

use super::set::Set;
use super::state::{image, images, side_key};
use super::trees::{Forest, least_cost};
use crate::clifford::Axis;
use crate::synth::matrix::grid::{Grid, Move, Side};

/// The root's three costs on the other side after `step`, in no order, from those before it.
#[inline(always)]
pub fn mixed_costs<const W: usize>(
    grid: &Grid,
    step: Move,
    root: usize,
    costs: [i16; 3],
    forest: &mut Forest<W>,
) -> [i16; 3] {
    let ([a, b], [p, q], side) = (step.strips(), step.axes(), step.side().other());
    let (partner, axis, partner_axis) = if a == root { (b, p, q) } else { (a, q, p) };
    let [factor_x, factor_z] = image::<W>(grid, side, partner, partner_axis);
    let next = axis.0 % 3 + 1;
    let [x, z] = image::<W>(grid, side, root, Axis(next));
    let [other_x, other_z] = image::<W>(grid, side, root, Axis(next ^ axis.0));
    [
        costs[usize::from(axis.0) - 1],
        forest.cost(x ^ factor_x | z ^ factor_z, root),
        forest.cost(other_x ^ factor_x | other_z ^ factor_z, root),
    ]
}

/// The gates between the root and a partner that may bring those costs below `key`.
///
/// Most make the images far too costly, which shows without growing their trees. The gate with the
/// axes p and q of `Axis::ALL`, on the lower and the higher qubit, has bit p + 10 q.
#[inline(always)]
pub fn promising<const W: usize>(
    grid: &Grid,
    side: Side,
    [root, partner]: [usize; 2],
    costs: [i16; 3],
    key: i32,
) -> u32 {
    let (near, factors) =
        (images::<W>(grid, side.other(), root), images::<W>(grid, side.other(), partner));
    let (own_stride, partner_stride) = if root < partner { (1, 10) } else { (10, 1) };
    let mut gates = 0;
    for (q, [factor_x, factor_z]) in factors.into_iter().enumerate() {
        let mut least = [0; 3];
        for (least, [x, z]) in least.iter_mut().zip(near) {
            let support: Set<W> = x ^ factor_x | z ^ factor_z;
            *least = least_cost(support, root);
        }
        for p in 0..3 {
            let lowest = side_key([costs[p], least[(p + 1) % 3], least[(p + 2) % 3]]);
            gates |= u32::from(lowest < key) << (p * own_stride + q * partner_stride);
        }
    }
    gates
}
