//! Which methods are tried for which input, and why.
//!
//! Each function gathers candidate circuits, and `Options::best` keeps one. The numbers are in
//! `tuning`.
//!
//! | input | tried |
//! |---|---|
//! | a named method | that method alone |
//! | up to three qubits | the table of optimal circuits |
//! | a design element | Hankel layers, and the rows below unless those cannot win |
//! | any matrix | the gate search, after elimination if it is large; Can's decomposition |
//! | with structure | also gate searches on the whole matrix, each within a budget |
//! | for depth, or with dense structure | also the depth search |
//! | on a map | routing along Steiner trees |
//! | on a map, with structure | also routing in parts, peeling, and bridging a free circuit |
//! | on a map, nearly a permutation | also token swapping |
//! | on a map that is large or disconnected | each set of entangled qubits on a map of its own |
//!
//! `states` has the table for states and codes, and `given` that for shortening a circuit.

pub mod given;
pub mod states;

use super::all_to_all::{AllToAll, depth_search, optimal};
use super::coupling::steiner::Route;
use super::coupling::{OnMap, permutation};
use super::factored::{self, Factor};
use super::hankel;
use super::matrix::grid::Side;
use super::matrix::planes::Planes;
use super::options::{Method, Objective, Options};
use super::sketch::Sketch;
use super::sketch::swaps::settle_swaps;
use super::tuning::{self, Search, looks_random};
use crate::clifford::Tableau;
use crate::design::Operand;
use crate::field::Field;
use crate::{Job, Result, ensure};

/// The circuit up to signs, which is all that counting gates needs.
pub fn sketch(operation: Operand<'_>, options: Options, job: &Job) -> Result<Sketch> {
    options.check(operation.qubits(), operation.is_element())?;
    if options.constraint().is_some() {
        return on_map(&[operation.tableau().into_owned()], operation.is_element(), options, job);
    }
    let plain = match (options.method, operation) {
        (Method::Paper, Operand::Element(element)) => factored::paper_sketch(element, job)?,
        (Method::Layers, Operand::Element(element)) => hankel::sketch(element, options),
        (Method::Can, _) => factored::can_sketch(&operation.tableau(), options.free_swaps, job)?,
        (Method::Search, _) => {
            let tableau = operation.tableau();
            let is_random = looks_random(&tableau, operation.is_element());
            return Ok(options.best(searched(&tableau, is_random, options, job)?));
        }
        _ => return auto(operation, options, job),
    };
    Ok(match options.objective {
        Objective::Gates => plain,
        Objective::Depth => options.best(vec![plain.with_swaps_last()]),
    })
}

fn auto(operation: Operand<'_>, options: Options, job: &Job) -> Result<Sketch> {
    let (m, free_swaps, tableau) = (operation.qubits(), options.free_swaps, operation.tableau());
    // No two gates run at once on so few qubits, so this has the least depth too.
    if m <= optimal::MAX_QUBITS {
        return AllToAll { free_swaps, job }.search_any(&[tableau.into_owned()], 1);
    }
    let (is_random, mut sketches) = (looks_random(&tableau, operation.is_element()), Vec::new());
    let for_gates = options.objective == Objective::Gates;
    if let Operand::Element(element) = operation
        && !(is_random && for_gates && tuning::HANKEL_OUTCLASSED.contains(&m))
    {
        let layers = hankel::sketch(element, options);
        let is_unbeaten = match options.objective {
            Objective::Gates => options.rank(&layers)[0] < tuning::general_gates_floor(m),
            Objective::Depth => layers.cost().depth < tuning::general_depth_floor(m),
        };
        sketches.push(layers);
        if is_random && is_unbeaten {
            return Ok(options.best(sketches));
        }
    }
    sketches.extend(searched(&tableau, is_random, options, job)?);
    if !is_random || !for_gates || m <= tuning::MAX_CHEAP_CAN_QUBITS {
        sketches.push(factored::can_sketch(&tableau, free_swaps, job)?);
    }
    Ok(options.best(sketches))
}

/// What the searches find where all qubits can interact.
fn searched(
    tableau: &Tableau,
    is_random: bool,
    options: Options,
    job: &Job,
) -> Result<Vec<Sketch>> {
    let (engine, mut sketches) = (AllToAll { free_swaps: options.free_swaps, job }, Vec::new());
    let m = tableau.qubits();
    for beam in options.beams(Search::Gates, m, is_random) {
        let width = |qubits| options.width(beam, Search::Gates, qubits);
        sketches.extend(few_gates(engine, tableau, is_random, width)?);
    }
    // The depth search scores every move, so it sees structure that is too dense for the gate
    // search to finish within its budget. Elsewhere it is slower and takes more gates.
    let is_dense = || {
        let fewest = sketches.iter().map(|sketch| options.rank(sketch)[0]).min();
        !is_random && fewest >= Some(tuning::dense_structure_gates(m))
    };
    if m <= tuning::MAX_SEARCH_QUBITS && (options.objective == Objective::Depth || is_dense()) {
        sketches.extend(few_layers(tableau, is_random, options, job)?);
    }
    Ok(sketches)
}

/// `width` gives the beam for a matrix of some size.
fn few_gates(
    engine: AllToAll,
    tableau: &Tableau,
    is_random: bool,
    width: impl Fn(usize) -> usize,
) -> Result<Vec<Sketch>> {
    let (m, start) = (tableau.qubits(), std::slice::from_ref(tableau));
    let leave = tuning::searched_rows(m);
    let mut sketches = vec![if m <= leave {
        engine.search_any(start, width(m))?
    } else {
        engine.eliminate(Planes::of(tableau), Vec::new(), leave, width(leave))?
    }];
    if !is_random && m > optimal::MAX_QUBITS {
        for effort in tuning::structured_efforts(m, width) {
            sketches.push(engine.search(start, effort, leave)?);
        }
    }
    Ok(sketches)
}

/// What the depth search finds, with its swaps settled in each way that may be the shallowest.
fn few_layers(
    tableau: &Tableau,
    is_random: bool,
    options: Options,
    job: &Job,
) -> Result<Vec<Sketch>> {
    let (m, free_swaps, mut sketches) = (tableau.qubits(), options.free_swaps, Vec::new());
    let ends_anywhere = free_swaps || (is_random && m > tuning::MAX_STEERED_QUBITS);
    let penalties = tuning::home_penalties(m, ends_anywhere);
    for beam in options.beams(Search::Depth, m, is_random) {
        let beam = options.width(beam, Search::Depth, m);
        for curve in tuning::depth_curves(m, is_random) {
            for found in depth_search::sketches(tableau, beam, curve, penalties, job)? {
                if !free_swaps {
                    sketches.push(found.clone().with_swaps_last().swaps_spelled_out());
                }
                sketches.push(settle_swaps(found, free_swaps));
            }
        }
    }
    Ok(sketches)
}

/// A circuit for any of `tableaux` on the map. Structure is looked for in the first.
///
/// Retiring qubits in a fixed order suits a dense matrix. One with structure may be a few local
/// gates, so it is also cut into independent parts, peeled from both ends, and bridged.
fn on_map(tableaux: &[Tableau], is_element: bool, options: Options, job: &Job) -> Result<Sketch> {
    let map = options.constraint().expect("the caller has seen a map");
    let (first, size, m) = (&tableaux[0], map.qubits(), tableaux[0].qubits());
    ensure!(size == m, "the coupling map has {size} qubits, and the circuit {m}");
    let is_random = looks_random(first, is_element) || m <= optimal::MAX_QUBITS;
    let (engine, mut sketches) = (OnMap { map, job }, Vec::new());
    if !is_random {
        sketches.extend(permuted(engine, first, options)?);
    }
    if !sketches.is_empty() && !map.is_routable() {
        return Ok(options.best(sketches));
    }
    if !map.is_routable() {
        return engine.each_part(&Planes::of(first), |part: OnMap, tableaux: &[Tableau]| {
            let options = Options { map: Some(part.map), method: Method::Auto, ..options };
            sketch(Operand::Clifford(&tableaux[0]), options, job)
        });
    }
    for beam in options.beams(Search::Routed(map), m, is_random) {
        let route = |engine: OnMap, tableaux: &[Tableau]| routed(engine, tableaux, beam, options);
        sketches.push(route(engine, tableaux)?);
        if !is_random {
            sketches.extend(engine.in_parts(first, route)?);
            for power in tuning::PEELING_POWERS {
                let width = options.width(beam, Search::Peeled, m);
                sketches.push(engine.peeled(first, power, width, route)?);
            }
        }
    }
    if !is_random {
        let engine = AllToAll { free_swaps: false, job };
        let free = few_gates(engine, first, false, |_| tuning::BRIDGED_BEAM)?;
        sketches.extend(free.iter().filter_map(|sketch| map.bridged(sketch)));
    }
    Ok(options.best(sketches))
}

/// Token swapping, if the matrix is a permutation and few gates.
fn permuted(engine: OnMap, tableau: &Tableau, options: Options) -> Result<Option<Sketch>> {
    let (m, job) = (tableau.qubits(), engine.job);
    if Planes::of_inverse(tableau).blocks() > tuning::most_blocks_of_a_permutation(m) {
        return Ok(None);
    }
    let free = few_gates(AllToAll { free_swaps: true, job }, tableau, false, |_| 1)?;
    let fewest = free.into_iter().min_by_key(|sketch| sketch.cost().entangling).expect("a sketch");
    engine.around_permutation(fewest, |destinations, distances| {
        let run = |shuffle| permutation::swaps(engine.map, distances, destinations, shuffle, job);
        let mut found = job.map(tuning::shuffles(m, options.beam), run)?;
        let fewest = found.iter().map(|sketch| sketch.ops.len()).min().unwrap_or(0);
        found.retain(|sketch| 100 * sketch.ops.len() <= tuning::MOST_SWAPS_PERCENT * fewest);
        let costs: Vec<_> =
            found.iter().map(|sketch| [sketch.cost().swaps, sketch.cost().depth]).collect();
        Ok(found[tuning::balanced(&costs, options.objective)].swaps_spelled_out())
    })
}

fn routed(engine: OnMap, tableaux: &[Tableau], beam: usize, options: Options) -> Result<Sketch> {
    let beam = options.width(beam, Search::Routed(engine.map), engine.map.qubits());
    let usual = Route { beam, sides: &Side::BOTH, haste: 0.0, drops_ties: true };
    let mut sketches = engine.routed(tableaux, usual)?;
    if beam >= tuning::WIDE_BEAM {
        sketches.extend(engine.routed(tableaux, Route { drops_ties: false, ..usual })?);
        sketches.extend(engine.routed_from_the_other_end(&tableaux[0], usual)?);
    }
    if options.objective == Objective::Depth {
        // Gates on one side follow one another in waves, and on a path these overlap best.
        let snake = engine.map.snake();
        for map in std::iter::once(engine.map).chain(&snake) {
            for sides in [&[Side::After], &[Side::Before]] {
                let waves = Route { sides, haste: 1.0, ..usual };
                sketches.extend(OnMap { map, ..engine }.routed(tableaux, waves)?);
            }
        }
    }
    Ok(options.best(sketches))
}

/// Takes a sketch that was made for few gates on any pairs to the map and the objective.
///
/// On a map the result may be a circuit for one of the `equivalents` of its matrix.
pub fn refitted(
    given: Sketch,
    options: Options,
    job: &Job,
    equivalents: impl FnOnce(&Tableau) -> Vec<Tableau>,
) -> Result<Sketch> {
    let fits = options.allows(&given);
    if fits && options.objective == Objective::Gates {
        return Ok(given);
    }
    let mut starts = vec![given.unsigned_tableau(job)?];
    let found = if options.constraint().is_some() {
        starts.extend(equivalents(&starts[0]));
        on_map(&starts, false, options, job)?
    } else {
        // The method may have been chosen for a code's few logical qubits.
        auto(Operand::Clifford(&starts[0]), Options { method: Method::Auto, ..options }, job)?
    };
    Ok(if fits { options.best(vec![given, found]) } else { found })
}

/// One gate search that starts from all of these small matrices, which act alike on a code.
pub fn any_of(tableaux: &[Tableau], options: Options, job: &Job) -> Result<Sketch> {
    let width = options.width(options.beam, Search::Lift, tableaux[0].qubits());
    AllToAll { free_swaps: options.free_swaps, job }.search_any(tableaux, width)
}

/// The Hankel layer T with the matrix A_z² W, by Karatsuba's split or as any other Clifford.
pub fn hankel_layer(field: &Field, z: &[u64], options: Options, job: &Job) -> Result<Sketch> {
    let (m, square) = (field.degree(), field.square(z));
    let split =
        hankel::layer_sketch(m, &field.trace_sequence(&square, 2 * m - 1), options.objective);
    if m > tuning::MAX_SEARCHED_HANKEL_QUBITS && options.constraint().is_none() {
        return Ok(split);
    }
    let tableau = Factor::T(field.hankel_matrix(&square)).tableau(m);
    let searched = sketch(Operand::Clifford(&tableau), options, job)?;
    Ok(if options.allows(&split) { options.best(vec![split, searched]) } else { searched })
}
