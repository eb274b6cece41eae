//! What is tried to shorten a given circuit, and why.
//!
//! | step | for |
//! |---|---|
//! | doing distant gates along paths | a circuit that does not fit the map |
//! | synthesising each part anew | parts that are far longer than any synthesis |
//! | cancelling, and then ever larger windows | everything |
//! | synthesising each part anew, or preparing its state | parts that may still be beaten |
//! | synthesising the whole on the whole map | a small circuit, or one that did not fit |
//! | reordering commuting gates | the best of those |
//!
//! Each step leaves a candidate, as a later one may save few gates at a great cost in depth.

use super::{AllToAll, OnMap, Route, Side, routed, sketch};
use crate::circuit::Circuit;
use crate::clifford::Tableau;
use crate::design::Operand;
use crate::synth::coupling::map::CouplingMap;
use crate::synth::matrix::planes::Planes;
use crate::synth::options::{Objective, Options};
use crate::synth::sketch::Sketch;
use crate::synth::sketch::emit::Locals;
use crate::synth::sketch::swaps::settle_swaps;
use crate::synth::tuning::{balanced, given as tuning, most_blocks_of_a_permutation};
use crate::synth::windows::cancel::cancelled;
use crate::synth::windows::catalog::{Catalog, Node, Score};
use crate::synth::windows::parts::{Part, remade};
use crate::synth::windows::sweep::Sweeper;
use crate::synth::{exact_circuit, prepare, synthesize};
use crate::{Error, Job, Result, invalid};

/// A quick circuit, from one search. Peeling and the like gained nothing on windows.
fn quick(tableau: &Tableau, map: Option<&CouplingMap>, beam: usize, job: &Job) -> Result<Sketch> {
    let start = std::slice::from_ref(tableau);
    let Some(map) = map else { return AllToAll { free_swaps: false, job }.search_any(start, beam) };
    let found = OnMap { map, job }
        .routed(start, Route { beam, sides: &Side::BOTH, haste: 0.0, drops_ties: true })?;
    Ok(found.into_iter().min_by_key(|sketch| sketch.cost().entangling).expect("a sketch"))
}

/// Adds the nodes after cancelling and after each size of window, starting from the last candidate.
fn add_windows(
    catalog: &Catalog,
    candidates: &mut Vec<Vec<Node>>,
    guards_depth: bool,
    options: Options,
    job: &Job,
) -> Result<()> {
    let window = |tableau: &Tableau, map: Option<&CouplingMap>| {
        quick(tableau, map, tuning::WINDOW_BEAM * options.beam, job)
    };
    let mut sweeper = Sweeper::new(catalog, options.constraint(), guards_depth, window, job);
    let mut nodes = candidates.last().expect("a start").clone();
    for size in tuning::WINDOW_SIZES {
        for _ in 0..tuning::MOST_SWEEPS {
            let before = catalog.score(&nodes).gates;
            nodes = sweeper.sweep(&cancelled(catalog, &nodes), size)?;
            if tuning::is_settled(before, catalog.score(&nodes).gates, options.beam) {
                break;
            }
        }
        candidates.push(nodes.clone());
    }
    Ok(())
}

/// A better circuit for a part that has more gates than this percentage of its matrix's blocks.
fn part_anew(part: Part, percent: u64, options: Options, job: &Job) -> Result<Option<Circuit>> {
    let (given, size) = (part.circuit.cost(), part.qubits.len());
    let is_tree = given.cx_count() < size as u64 && options.objective == Objective::Gates;
    if is_tree && !part.is_fresh {
        return Ok(None);
    }
    let tableau = part.circuit.tableau(job)?;
    let blocks = Planes::of_inverse(&tableau).blocks();
    let is_long = 100 * given.cx_count() > percent * blocks as u64;
    let map = options.constraint().map(|map| map.induced(part.qubits));
    let options = Options { map: map.as_ref(), ..options };
    // On a map the search for structure takes ten times as long as routing, and after the windows
    // there is little left for it.
    let is_plain = (1..100).contains(&percent) && blocks > most_blocks_of_a_permutation(size);
    let found = match options.constraint() {
        _ if part.is_fresh && (is_long || percent < 100) => prepare(&tableau, options, job),
        _ if !is_long => return Ok(None),
        Some(map) if is_plain && map.is_routable() => {
            let sketch = routed(OnMap { map, job }, std::slice::from_ref(&tableau), 1, options)?;
            exact_circuit(&sketch, Locals::Deferred, tableau.signs(), job)
        }
        _ => synthesize(Operand::Clifford(&tableau), options, job),
    };
    // A part may be too large for a map's searches, and windows still serve it.
    let found = match found {
        Err(Error::Unroutable(_)) => return Ok(None),
        found => found?,
    };
    let costs = [given, found.cost()].map(|cost| [cost.cx_count(), cost.depth]);
    Ok((balanced(&costs, options.objective) == 1).then_some(found))
}

fn nodes_of(circuit: &Circuit) -> Vec<Node> {
    circuit.gates().iter().map(|&gate| Node::new(gate)).collect()
}

/// The place of the best candidate. None is worse on the objective than `bound`.
fn choice(
    catalog: &Catalog,
    candidates: &[Vec<Node>],
    bound: Option<Score>,
    objective: Objective,
) -> usize {
    let mut scores: Vec<_> = candidates.iter().map(|nodes| catalog.score(nodes)).zip(0..).collect();
    scores.retain(|(score, _)| {
        bound.is_none_or(|bound| match objective {
            Objective::Gates => score.gates <= bound.gates,
            Objective::Depth => score.depth <= bound.depth && score.seen_depth <= bound.seen_depth,
        })
    });
    scores.sort_by_key(|(score, _)| score.locals);
    let costs: Vec<_> = scores.iter().map(|(score, _)| [score.gates, score.depth]).collect();
    scores[balanced(&costs, objective)].1
}

/// Nodes that do the same. With `from_zero`, they do so only if the qubits start in |0⟩.
pub fn shortened(
    catalog: &Catalog,
    given: Vec<Node>,
    from_zero: bool,
    options: Options,
    job: &Job,
) -> Result<Vec<Node>> {
    let (m, map, objective) = (catalog.qubits, options.constraint(), options.objective);
    let is_whole = !from_zero && given.iter().all(Node::is_clifford);
    let is_on = |map: &CouplingMap, node: &Node| {
        catalog.cx_count(node) == 0 || map.joins(node.pair[0], node.pair[1])
    };
    let fits = map.is_none_or(|map| given.iter().all(|node| is_on(map, node)));
    let bound = fits.then(|| catalog.score(&given));
    let circuit = |nodes: &[Node]| Circuit::new(m, &catalog.gates(nodes, |wire| wire));
    let tableau = if is_whole { Some(circuit(&given)?.tableau(job)?) } else { None };
    let exact = |sketch: &Sketch, tableau: &Tableau| {
        Result::Ok(nodes_of(&exact_circuit(sketch, Locals::Deferred, tableau.signs(), job)?))
    };

    let mut whole = None;
    if let Some(tableau) = tableau.as_ref().filter(|_| !fits || m <= tuning::MAX_CHEAP_QUBITS) {
        match sketch(Operand::Clifford(tableau), options, job) {
            Err(Error::Unroutable(_)) => {}
            found => whole = Some(exact(&found?, tableau)?),
        }
    }
    // Beside a whole synthesis, a circuit that is many times as long is not worth going on with.
    let most = whole.as_ref().map_or(tuning::MOST_BRIDGED, |whole| 16 * (whole.len() + m));
    let mut candidates = Vec::new();
    match map.filter(|_| !fits) {
        Some(map) => match catalog.bridged(&given, map, most, job) {
            Err(Error::Unroutable(_)) if whole.is_some() => {}
            bridged => candidates.extend(bridged?),
        },
        None => candidates.push(given),
    }
    if candidates.last().is_some_and(|nodes| nodes.len() <= most || whole.is_none()) {
        let anew = |candidates: &[Vec<Node>], percent| {
            let last = candidates.last().filter(|_| whole.is_none());
            last.map_or(Ok(None), |last| {
                remade(catalog, last, from_zero, |part| part_anew(part, percent, options, job))
            })
        };
        candidates.push(catalog.merged(&candidates[0]));
        candidates.extend(anew(&candidates, 100 * tuning::LONG_GATES_A_BLOCK)?);
        if objective == Objective::Depth {
            add_windows(catalog, &mut candidates, true, options, job)?;
        }
        add_windows(catalog, &mut candidates, false, options, job)?;
        let percent = if options.beam > 1 { 0 } else { tuning::beatable_percent(map.is_some()) };
        candidates.extend(anew(&candidates, percent)?);
    }
    candidates.extend(whole);
    if candidates.is_empty() {
        return Err(invalid!(
            "the circuit is too far from the coupling map to be routed; route it first"
        ));
    }
    if let Some(tableau) = &tableau {
        let best =
            Sketch::of(&circuit(&candidates[choice(catalog, &candidates, bound, objective)])?);
        // Without a map, a swap beside a gate on its pair costs one CX.
        let best = if map.is_none() { settle_swaps(best, false) } else { best.swaps_spelled_out() };
        candidates.push(exact(&options.best(vec![best]), tableau)?);
    }
    Ok(candidates.swap_remove(choice(catalog, &candidates, bound, objective)))
}

/// A circuit that does the same as a given one of our own gates.
pub fn shorten(circuit: &Circuit, options: Options, job: &Job) -> Result<Circuit> {
    let catalog = Catalog::new(circuit.qubits(), &[], Vec::new(), [1; 24]);
    let nodes = shortened(&catalog, nodes_of(circuit), false, options, job)?;
    Circuit::new(circuit.qubits(), &catalog.gates(&nodes, |wire| wire))
}
