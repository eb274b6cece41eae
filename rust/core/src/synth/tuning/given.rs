//! The thresholds for shortening a circuit. Trials were on the circuits of `benches/`.

/// The sizes of the windows, in the order in which they are swept.
pub const WINDOW_SIZES: [usize; 5] = [2, 3, 4, 6, 8];

/// Whether a sweep gained too little for another, which would gain less in as much time.
pub fn is_settled(before: u64, after: u64, beam: usize) -> bool {
    before.saturating_sub(after) * 100 * beam as u64 <= before
}

/// The beam on a window. Twice as wide saved under 1% more, in a third more time.
pub const WINDOW_BEAM: usize = 2;

/// The most sweeps with one size. Later ones seldom gain.
pub const MOST_SWEEPS: usize = 6;

/// A part with more gates than this for each block of its matrix is far longer than its synthesis,
/// so it is made anew before any window is tried.
pub const LONG_GATES_A_BLOCK: u64 = 4;

/// With fewer gates than this percentage of its blocks, a part was never beaten by its synthesis,
/// which would take most of the time.
pub fn beatable_percent(has_map: bool) -> u64 {
    if has_map { 40 } else { 12 }
}

/// Up to this size a whole circuit is synthesised in any case, which takes milliseconds.
pub const MAX_CHEAP_QUBITS: usize = 16;

/// The most nodes that doing distant gates along paths may make. Each takes about 100 bytes.
pub const MOST_BRIDGED: usize = 1 << 23;
