//! Permutes the qubits of a map by swaps on its edges, which is known as token swapping.
//!
//! Each token adds a convex function of its distance from home to a potential, so a far token may
//! push a near one aside. Each round takes the swaps that lower the potential most, on different
//! qubits. Where none does, some tokens each want the place of the next, and that cycle is turned.
//! The potential falls either way, so it ends.

use rustc_hash::FxHashMap;

use super::map::CouplingMap;
use crate::gf2::bits;
use crate::synth::sketch::{Op, Sketch, straight_wires};
use crate::{Job, Result};

/// The settings of one run.
#[derive(Clone, Copy)]
pub struct Shuffle {
    /// A token at distance d adds d² + `linear` d to the potential.
    pub linear: i32,
    /// A round takes only swaps that gain at least this percentage of what its best does.
    pub patience: i32,
    /// What a swap counts more for each token that it puts beside one with which it can trade
    /// places to the gain of both.
    pub foresight: i32,
    /// Different values break ties differently.
    pub variant: u64,
}

/// Swaps that take the state of each qubit q to `destinations[q]`. `distances[q]` are those from q.
pub fn swaps(
    map: &CouplingMap,
    distances: &[Vec<u16>],
    destinations: &[u16],
    shuffle: Shuffle,
    job: &Job,
) -> Result<Sketch> {
    let (m, mut goals) = (map.qubits(), destinations.to_vec());
    let (edges, mut sketch): (Vec<_>, _) =
        (map.edges().map(|edge| edge.map(usize::from)).collect(), Sketch::new(m));
    let distance = |goal: u16, at: usize| i32::from(distances[usize::from(goal)][at]);
    let value = |goal: u16, at: usize| distance(goal, at) * (distance(goal, at) + shuffle.linear);
    // Whether a token that comes to stand here could next make a swap that brings both nearer.
    let happy = |goals: &[u16], goal: u16, at: usize, from: usize| {
        let nearer = |goal, to, from| distance(goal, to) < distance(goal, from);
        let others =
            map.neighbours(at).iter().map(|&next| usize::from(next)).filter(|&next| next != from);
        others
            .filter(|&next| nearer(goal, next, at) && nearer(goals[next], at, next))
            .count()
            .min(1) as i32
    };
    for round in 0.. {
        job.check()?;
        let gain = |&[a, b]: &[usize; 2]| {
            value(goals[a], a) + value(goals[b], b) - value(goals[a], b) - value(goals[b], a)
        };
        let prospects = |[a, b]: [usize; 2]| {
            let after = happy(&goals, goals[a], b, a) + happy(&goals, goals[b], a, b);
            2 + after - happy(&goals, goals[a], a, b) - happy(&goals, goals[b], b, a)
        };
        let draw = |[a, b]: [usize; 2]| {
            bits::mix(shuffle.variant << 48 ^ round << 24 ^ (a << 12 | b) as u64)
        };
        let mut gaining: Vec<_> = edges
            .iter()
            .filter(|edge| gain(edge) > 0)
            .map(|edge| (-gain(edge) - shuffle.foresight * prospects(*edge), draw(*edge), *edge))
            .collect();
        gaining.sort_unstable();
        let (mut is_busy, mut chosen) = (vec![false; m], Vec::new());
        for &(loss, _, [a, b]) in &gaining {
            if !is_busy[a] && !is_busy[b] && 100 * loss <= shuffle.patience * gaining[0].0 {
                (is_busy[a], is_busy[b]) = (true, true);
                chosen.push([a, b]);
            }
        }
        if chosen.is_empty() {
            let Some(start) = (0..m).find(|&at| usize::from(goals[at]) != at) else { break };
            // No step on the way home leads to a token that is home, or that swap would gain.
            let onward = |at: usize| {
                let mut steps = map.neighbours(at).iter().map(|&next| usize::from(next));
                steps
                    .find(|&next| distance(goals[at], next) < distance(goals[at], at))
                    .expect("it is not home")
            };
            let mut path = vec![start];
            while !std::mem::replace(&mut is_busy[path[path.len() - 1]], true) {
                path.push(onward(path[path.len() - 1]));
            }
            let end = path.pop().expect("it has a start");
            let cycle = &path[path.iter().position(|&at| at == end).expect("it was seen")..];
            chosen.extend(cycle.windows(2).rev().map(|pair| [pair[0], pair[1]]));
        }
        for [a, b] in chosen {
            goals.swap(a, b);
            sketch.ops.push(Op::Swap(a as u16, b as u16));
        }
    }
    while drop_double_crossings(&mut sketch) {}
    Ok(sketch)
}

/// Two tokens that swap twice might as well not: each then makes the other's moves in between. It
/// returns whether it found any.
fn drop_double_crossings(sketch: &mut Sketch) -> bool {
    let (mut tokens, mut crossings) = (straight_wires(sketch.qubits), FxHashMap::default());
    let (mut is_kept, mut is_changed) = (vec![true; sketch.ops.len()], vec![false; sketch.qubits]);
    for (index, op) in sketch.ops.iter().enumerate() {
        let Op::Swap(a, b) = *op else { unreachable!("it holds only swaps") };
        tokens.swap(a.into(), b.into());
        let [s, t] = [a, b].map(|at| usize::from(tokens[usize::from(at)]));
        // What is known of a token's crossings is wrong once its way has changed.
        if let Some(first) = crossings.insert([s.min(t), s.max(t)], index)
            && !is_changed[s]
            && !is_changed[t]
        {
            (is_kept[first], is_kept[index], is_changed[s], is_changed[t]) =
                (false, false, true, true);
        }
    }
    let mut is_kept = is_kept.into_iter();
    sketch.ops.retain(|_| is_kept.next() == Some(true));
    is_changed.contains(&true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::coupling::map::tests::grid;

    #[test]
    fn every_token_gets_home_along_edges() {
        for (variant, (rows, columns)) in
            (0..40).zip([(2, 2), (1, 9), (3, 3), (5, 7)].into_iter().cycle())
        {
            let (map, mut wanted): (_, Vec<u16>) =
                (grid(rows, columns), (0..rows * columns).collect());
            wanted.sort_by_key(|&qubit| bits::mix(100 * variant + u64::from(qubit)));
            let shuffle = Shuffle {
                linear: variant as i32 % 5,
                patience: 2 * variant as i32,
                foresight: 3,
                variant,
            };
            let mut sketch =
                swaps(&map, &map.all_distances(), &wanted, shuffle, &Job::default()).unwrap();
            assert!(map.fits(&sketch));
            assert_eq!(sketch.remove_swaps(), wanted);
        }
    }
}
