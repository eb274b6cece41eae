"""The call that shortens a program of either library."""

from __future__ import annotations

from typing import Any

from kerdock._interop.qiskit_actions import Actions
from kerdock._programs import stim
from kerdock._programs.gate_sets import gate_set_of
from kerdock._programs.listing import Tally, Task
from kerdock._programs.qiskit import Body
from kerdock._support.arguments import comes_from, flag, qubit_count, wrong_type
from kerdock._synthesis.coupling import Coupling, CouplingLike, reusable, size_of
from kerdock._synthesis.options import searched


def shortened(
    program: Any,
    keep_barriers: bool,
    from_zero: bool,
    coupling_map: CouplingLike,
    minimize: str,
    beam: int | None,
    dialect: str = "qasm3",
) -> tuple[Any, Tally]:
    """`dialect` says which standard gates a Qiskit circuit's new gates are spelled in."""
    flags, tally = (flag("keep_barriers", keep_barriers), flag("from_zero", from_zero)), Tally()
    coupling_map = reusable(coupling_map)
    if comes_from(program, "stim", "Circuit"):
        width = qubit_count(max(program.num_qubits, size_of(coupling_map)), "the number of qubits")
        options = searched(
            width, coupling_map, minimize, beam, lambda: stim.qubits_of(program, True)
        )
        return stim.shortened(program, width, Task(options, *flags, tally)), tally
    if not comes_from(program, "qiskit", "QuantumCircuit"):
        raise wrong_type("program", "a stim.Circuit or a qiskit.QuantumCircuit", program)
    width, gates = (
        qubit_count(max(program.num_qubits, 1), "the number of qubits"),
        gate_set_of(program, coupling_map),
    )
    if coupling_map is None and gates.is_placed:
        coupling_map = Coupling(
            width, tuple(sorted({(min(pair), max(pair)) for pair in gates.pairs}))
        )

    def joined() -> set[int]:
        wide = (
            own for own in program.data if len(own.qubits) > 1 and own.operation.name != "barrier"
        )
        return {program.find_bit(qubit).index for own in wide for qubit in own.qubits}

    task = Task(searched(width, coupling_map, minimize, beam, joined), *flags, tally)
    return Body(program, task, gates, Actions(), dialect).shortened(), tally


def shorten_program(
    program: Any,
    *,
    keep_barriers: bool = False,
    from_zero: bool = False,
    coupling_map: CouplingLike = None,
    minimize: str = "gates",
    beam: int | None = None,
) -> Any:
    """Shortens the Clifford parts of a circuit that may hold anything.

    Whatever is not a Clifford gate stays as it is and in its order, and so does a gate with a tag
    or label. The body of a loop is shortened in place. Registers, global phase and layout are kept.
    A circuit in a device's own gates comes back in them, and without a map it keeps to the pairs
    that it uses.

    Parameters
    ----------
    program : stim.Circuit or qiskit.QuantumCircuit
        The circuit, which is not changed.
    keep_barriers : bool, default False
        Whether barriers, delays and TICKs stay, and stop gates. By default they are dropped.
    from_zero : bool, default False
        A promise that the qubits start in ``|0>``. The result is then equal only on that input.
    coupling_map : str or pairs, optional
        The pairs of qubits that may interact: a list or array of pairs, a Qiskit ``CouplingMap``, a
        networkx graph, "line", "ring" or a grid such as "grid:3x4".
    minimize : str, default "gates"
        What is kept low: two-qubit "gates", or their "depth".
    beam : int, optional
        A factor on the effort of the search.

    Returns
    -------
    stim.Circuit or qiskit.QuantumCircuit
        A circuit of the same library.

    Raises
    ------
    ValueError
        If the map does not connect qubits that the circuit's gates join.

    Examples
    --------
    >>> import stim
    >>> print(kd.shorten_program(stim.Circuit("H 0\\nCX 0 1 0 1 0 1\\nM 0 1")))
    H 0
    CX 0 1
    M 0 1
    """
    return shortened(program, keep_barriers, from_zero, coupling_map, minimize, beam)[0]
