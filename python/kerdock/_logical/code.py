"""Stabilizer codes, and physical circuits for logical operations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._algebra import group, operators
from kerdock._algebra.pauli import Pauli
from kerdock._circuits.circuit import Circuit, Circuits
from kerdock._circuits.clifford import Clifford, as_clifford
from kerdock._designs.batch import Batch, as_batch
from kerdock._designs.element import Element
from kerdock._interop.maps import CouplingLike
from kerdock._io.codes import read_generators
from kerdock._io.files import PathLike
from kerdock._logical.named import NAMED_CODES
from kerdock._logical.solutions import Solutions
from kerdock._support import bits as _bits
from kerdock._support.arguments import choice, qubit_count
from kerdock._support.value import Value
from kerdock._synthesis.options import Compiler, Request, searched


class StabilizerCode(Value):
    """An [[n, k]] stabilizer code.

    Logical operators are kept exactly if both lists are given. Otherwise they are found, and are of
    X type and Z type for a CSS code.

    Parameters
    ----------
    stabilizers : list or array_like
        The generators: strings such as "XZZXI" or "X0 Z1", kerdock's, Stim's or Qiskit's Paulis, or
        a binary ``[X | Z]`` matrix. They may be dependent, and keep their signs.
    logical_x : list or array_like, optional
        The k logical X operators.
    logical_z : list or array_like, optional
        The k logical Z operators.

    Raises
    ------
    ValueError
        If the generators do not commute or fix no state, or the logical operators do not fit them.

    Examples
    --------
    >>> code = kd.StabilizerCode(["ZZI", "IZZ", "ZIZ"])
    >>> code.n, code.k, code.logical_x
    (3, 1, (kerdock.Pauli('+XXX'),))
    """

    __slots__ = ("_logical_x", "_logical_z", "_n", "_native", "_stabilizers")

    def __init__(self, stabilizers: Any, logical_x: Any = None, logical_z: Any = None) -> None:
        if (logical_x is None) != (logical_z is None):
            raise ValueError("give both logical_x and logical_z, or neither")
        given = {"stabilizers": stabilizers}
        if logical_x is not None:
            given |= {"logical_x": logical_x, "logical_z": logical_z}
        (paulis, *logicals), width = operators.as_paulis(given)
        x_list, z_list = logicals or ([], [])
        rows = group.named("row {}", paulis)
        xs = group.named("logical_x[{}]", x_list)
        zs = group.named("logical_z[{}]", z_list)
        everything = rows + xs + zs
        n = qubit_count(len(everything[0].pauli) if everything else width, "the number of qubits")
        group.check_rows(everything, n)
        independent = group.independent_generators(rows, n)
        if logical_x is None:
            x_list, z_list = group.find_logicals(independent, n)
        else:
            group.check_logicals(rows, xs, zs, n, n - len(independent))
        self._n, self._stabilizers = n, tuple(independent)
        self._logical_x, self._logical_z = tuple(x_list), tuple(z_list)
        matrix = operators.matrix_of_paulis(x_list + z_list + independent, n)
        self._native = _core.Code(n, self.k, _bits.pack(matrix).tobytes())

    @staticmethod
    def css(hx: Any, hz: Any) -> StabilizerCode:
        """The CSS code with these checks.

        In error messages, the rows of `hx` count first.

        Parameters
        ----------
        hx : array_like
            The X checks, as a dense or sparse binary matrix.
        hz : array_like
            The Z checks.

        Returns
        -------
        StabilizerCode
            The code.

        Raises
        ------
        ValueError
            If an X check and a Z check anticommute.
        """
        checks = operators.binary_matrix("hx", hx), operators.binary_matrix("hz", hz)
        return StabilizerCode(operators.css_matrix(*checks))

    @staticmethod
    def named(name: str) -> StabilizerCode:
        """A well-known code.

        Parameters
        ----------
        name : str
            One of "4-2-2", "5-1-3", "6-4-2", "steane", "shor" and "15-7-3".

        Returns
        -------
        StabilizerCode
            The code.
        """
        return StabilizerCode(
            *NAMED_CODES[
                choice("code", name.lower() if isinstance(name, str) else name, NAMED_CODES)
            ]
        )

    @staticmethod
    def read(
        path: PathLike,
        hz_path: PathLike | None = None,
        *,
        layout: str | None = None,
        index: int | None = None,
    ) -> StabilizerCode:
        """The code in a text, CSV, alist, MatrixMarket, .npy or .npz file.

        Parameters
        ----------
        path : str or path
            The file. Its contents say what it is, not its name.
        hz_path : str or path, optional
            A file that holds Hz, where `path` holds Hx.
        layout : str, optional
            How to read a file that could mean two different codes. The error names the values.
        index : int, optional
            Which of the codes in a text file that holds several, counting from 0.

        Returns
        -------
        StabilizerCode
            The code.

        Raises
        ------
        ValueError
            If the file is damaged, is ambiguous, or holds no valid code.

        Examples
        --------
        >>> _ = open("code.txt", "w").write("XXXX\\nZZZZ\\n")
        >>> kd.StabilizerCode.read("code.txt").k
        2
        """
        return StabilizerCode(read_generators(path, hz_path, layout, index))

    @property
    def n(self) -> int:
        """The number of physical qubits."""
        return self._n

    @property
    def k(self) -> int:
        """The number of logical qubits."""
        return len(self._logical_x)

    @property
    def stabilizers(self) -> tuple[Pauli, ...]:
        """The generators as given, without those that are products of earlier ones."""
        return self._stabilizers

    @property
    def logical_x(self) -> tuple[Pauli, ...]:
        """The X operator of each logical qubit."""
        return self._logical_x

    @property
    def logical_z(self) -> tuple[Pauli, ...]:
        """The Z operator of each logical qubit."""
        return self._logical_z

    @property
    def num_solutions(self) -> int:
        """2^(r(r+1)/2), for r = n - k."""
        r = len(self._stabilizers)
        return 1 << r * (r + 1) // 2

    def encoder(
        self, *, coupling_map: CouplingLike = None, minimize: str = "gates", beam: int | None = None
    ) -> Circuit:
        """A circuit that encodes the first k qubits when the others start as ``|0>``.

        It is not fault-tolerant. For the logical zero state alone, `prepare` takes fewer gates.

        Parameters
        ----------
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".
        beam : int, optional
            A factor on the effort of the search.

        Returns
        -------
        Circuit
            The gates, on n qubits.
        """
        options = searched(self._n, coupling_map, minimize, beam)
        return Circuit._wrap(self._native.encoder(options))

    def _check_acts_on(self, m: int) -> None:
        if self.k == 0:
            raise ValueError("the code has k = 0: it has no logical qubit to act on")
        if m != self.k:
            raise ValueError(
                f"the code has k = {self.k} logical qubits, but the operation has m = {m}"
            )

    def solutions(self, g: Element | Clifford) -> Solutions:
        """The physical Cliffords that fix each stabilizer and act as a logical operation.

        Parameters
        ----------
        g : Element or Clifford
            The operation on the k logical qubits.

        Returns
        -------
        Solutions
            A sequence that is made on demand.

        Raises
        ------
        ValueError
            If `g` does not act on k qubits.

        Examples
        --------
        >>> len(kd.StabilizerCode.named("6-4-2").solutions(kd.Clifford.identity(4)))
        8
        """
        gate = as_clifford("g", g)
        self._check_acts_on(gate.num_qubits)
        return Solutions(self, gate, range(self.num_solutions))

    def _compiler(self, m: int, request: Request, are_elements: bool) -> Compiler:
        self._check_acts_on(m)
        # Here "paper" is the paper's procedure for codes, which takes any Clifford.
        options = request.checked(m, are_elements or request.method == "paper", self._n)
        return Compiler(options, self._n, self._native)

    def lift(
        self,
        g: Element | Clifford,
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
    ) -> Circuit:
        """A physical circuit that keeps the code space and acts on it exactly as `g`.

        In general it is not fault-tolerant.

        Parameters
        ----------
        g : Element or Clifford
            The operation on the k logical qubits.
        method : str, default "auto"
            How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
            "paper".
        free_swaps : bool, default False
            Whether a final permutation costs nothing. It is then left as SWAP gates at the end.
        beam : int, default 1
            How many partial circuits "search" keeps at each step. With "auto" it multiplies the
            effort.
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".

        Returns
        -------
        Circuit
            The gates, on n qubits.

        Raises
        ------
        ValueError
            If `g` does not act on k qubits, or the options do not go together.

        Examples
        --------
        >>> code = kd.StabilizerCode.named("6-4-2")
        >>> code.lift(kd.KerdockDesign(4).sample(1, seed=1)[0]).num_qubits
        6
        """
        return self.lift_all(
            [g],
            method,
            free_swaps=free_swaps,
            beam=beam,
            coupling_map=coupling_map,
            minimize=minimize,
        )[0]

    def lift_all(
        self,
        batch: Iterable[Element | Clifford],
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        coupling_map: CouplingLike = None,
        minimize: str = "gates",
        progress: bool = False,
    ) -> Circuits:
        """Lifts many operations, in parallel.

        Parameters
        ----------
        batch : iterable of Element or Clifford
            A batch or list of operations on the k logical qubits.
        method : str, default "auto"
            How circuits are found: "auto", "search", "can" or, for design elements, "layers" or
            "paper".
        free_swaps : bool, default False
            Whether a final permutation costs nothing. It is then left as SWAP gates at the end.
        beam : int, default 1
            How many partial circuits "search" keeps at each step. With "auto" it multiplies the
            effort.
        coupling_map : str or pairs, optional
            The pairs of qubits that may interact: a list or array of pairs, a Qiskit
            ``CouplingMap``, a networkx graph, "line", "ring" or a grid such as "grid:3x4".
        minimize : str, default "gates"
            What is kept low: two-qubit "gates", or their "depth".
        progress : bool, default False
            Whether to show a progress bar on standard error.

        Returns
        -------
        Circuits
            What `lift` gives for each, in order.

        Raises
        ------
        ValueError
            If the options do not go together, or cannot serve an operation of this size and sort.
        TooLargeError
            If the result would not fit in memory.
        """
        gates = as_batch("the operations to lift", batch, empty_size=self.k)
        # The core checks the items of a list one by one.
        are_elements = not isinstance(batch, Batch) or batch._origin.design is not None
        request = Request(method, free_swaps, beam, coupling_map, minimize)
        return gates._compile(self._compiler(gates.num_qubits, request, are_elements), progress)

    def _key(self) -> tuple[tuple[Pauli, ...], ...]:
        return self._stabilizers, self._logical_x, self._logical_z

    def _strings(self) -> tuple[list[str], ...]:
        return tuple([str(pauli) for pauli in paulis] for paulis in self._key())

    def _state(self) -> tuple[Any, ...]:
        return self._strings()

    def __repr__(self) -> str:
        return "kerdock.StabilizerCode({}, logical_x={}, logical_z={})".format(*self._strings())
