"""Stabilizer codes, and physical circuits for logical operations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from kerdock import _core
from kerdock._algebra.circuit import Circuit, Circuits
from kerdock._algebra.clifford import Clifford, as_clifford
from kerdock._algebra.pauli import Pauli
from kerdock._algebra.synthesis import Compiler, synthesis
from kerdock._designs.batch import Batch, as_batch
from kerdock._designs.element import Element
from kerdock._io.files import PathLike
from kerdock._logical import group, operators
from kerdock._logical.files import read_generators
from kerdock._logical.named import NAMED_CODES
from kerdock._logical.solutions import Solutions
from kerdock._support import bits as _bits
from kerdock._support.arguments import choice, qubit_count
from kerdock._support.value import Value


def _named(template: str, paulis: Iterable[Pauli]) -> list[group.Named]:
    return [group.Named(template.format(index), pauli) for index, pauli in enumerate(paulis)]


class StabilizerCode(Value):
    """An [[n, k]] stabilizer code, from strings, Paulis or a binary [X | Z] matrix.

    Generators may be dependent, and keep their signs. Logical operators are kept exactly if both
    lists are given, and found otherwise: of X type and Z type for a CSS code.

    >>> code = kd.StabilizerCode(["ZZI", "IZZ", "ZIZ"])
    >>> code.n, code.k, code.logical_x
    (3, 1, (kerdock.Pauli('+XXX'),))
    """

    __slots__ = ("_logical_x", "_logical_z", "_n", "_native", "_stabilizers")

    def __init__(self, stabilizers: Any, logical_x: Any = None, logical_z: Any = None) -> None:
        if (logical_x is None) != (logical_z is None):
            raise ValueError("give both logical_x and logical_z, or neither")
        paulis, width = operators.as_paulis("stabilizers", stabilizers)
        rows = _named("row {}", paulis)
        xs, zs = (
            _named(name + "[{}]", [] if given is None else operators.as_paulis(name, given)[0])
            for name, given in (("logical_x", logical_x), ("logical_z", logical_z))
        )
        everything = rows + xs + zs
        n = qubit_count(len(everything[0].pauli) if everything else width, "the number of qubits")
        group.check_rows(everything, n)
        independent = group.independent_generators(rows, n)
        if logical_x is None:
            x_list, z_list = group.find_logicals(independent, n)
        else:
            group.check_logicals(rows, xs, zs, n, n - len(independent))
            x_list, z_list = [row.pauli for row in xs], [row.pauli for row in zs]
        self._n, self._stabilizers = n, tuple(independent)
        self._logical_x, self._logical_z = tuple(x_list), tuple(z_list)
        matrix = operators.matrix_of_paulis(x_list + z_list + independent, n)
        self._native = _core.Code(n, self.k, _bits.pack(matrix).tobytes())

    @staticmethod
    def css(hx: Any, hz: Any) -> StabilizerCode:
        """The code with these X checks and Z checks. In errors, the rows of `hx` count first."""
        checks = operators.binary_matrix("hx", hx), operators.binary_matrix("hz", hz)
        return StabilizerCode(operators.css_matrix(*checks))

    @staticmethod
    def named(name: str) -> StabilizerCode:
        """One of "4-2-2", "5-1-3", "6-4-2", "steane", "shor" and "15-7-3"."""
        return StabilizerCode(
            *NAMED_CODES[
                choice("code", name.lower() if isinstance(name, str) else name, NAMED_CODES)
            ]
        )

    @staticmethod
    def read(
        path: PathLike, hz_path: PathLike | None = None, *, layout: str | None = None
    ) -> StabilizerCode:
        """The code in a text, CSV, alist, MatrixMarket, .npy or .npz file.

        With `hz_path`, the two files hold Hx and Hz. Where a file can be read as two different
        codes, the error names the values of `layout` that choose between them.

        >>> _ = open("code.txt", "w").write("XXXX\\nZZZZ\\n")
        >>> kd.StabilizerCode.read("code.txt").k
        2
        """
        return StabilizerCode(read_generators(path, hz_path, layout))

    @property
    def n(self) -> int:
        return self._n

    @property
    def k(self) -> int:
        return len(self._logical_x)

    @property
    def stabilizers(self) -> tuple[Pauli, ...]:
        """The generators as given, without those that are products of earlier ones."""
        return self._stabilizers

    @property
    def logical_x(self) -> tuple[Pauli, ...]:
        return self._logical_x

    @property
    def logical_z(self) -> tuple[Pauli, ...]:
        return self._logical_z

    @property
    def num_solutions(self) -> int:
        """2^(r(r+1)/2), for r = n - k."""
        r = len(self._stabilizers)
        return 1 << r * (r + 1) // 2

    def encoder(self) -> Circuit:
        """A circuit that encodes the first k qubits when the others start as |0>."""
        return Circuit._wrap(self._native.encoder())

    def _check_acts_on(self, m: int) -> None:
        if self.k == 0:
            raise ValueError("the code has k = 0: it has no logical qubit to act on")
        if m != self.k:
            raise ValueError(
                f"the code has k = {self.k} logical qubits, but the operation has m = {m}"
            )

    def solutions(self, g: Element | Clifford) -> Solutions:
        """The physical Cliffords that fix each stabilizer and act as `g`, as a lazy sequence.

        >>> len(kd.StabilizerCode.named("6-4-2").solutions(kd.Clifford.identity(4)))
        8
        """
        gate = as_clifford("g", g)
        self._check_acts_on(gate.num_qubits)
        return Solutions(self, gate, range(self.num_solutions))

    def _compiler(
        self, m: int, method: object, free_swaps: object, beam: object, are_elements: bool
    ) -> Compiler:
        self._check_acts_on(m)
        # Here "paper" is the paper's procedure for codes, which takes any Clifford.
        options = synthesis(method, free_swaps, beam, m, are_elements or method == "paper")
        return Compiler(options, self._n, self._native)

    def lift(
        self,
        g: Element | Clifford,
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
    ) -> Circuit:
        """A physical circuit that keeps the code space and acts on it exactly as `g`.

        It is not fault-tolerant.

        >>> code = kd.StabilizerCode.named("6-4-2")
        >>> code.lift(kd.KerdockDesign(4).sample(1, seed=1)[0]).num_qubits
        6
        """
        return self.lift_all([g], method, free_swaps=free_swaps, beam=beam)[0]

    def lift_all(
        self,
        batch: Iterable[Element | Clifford],
        method: str = "auto",
        *,
        free_swaps: bool = False,
        beam: int = 1,
        progress: bool = False,
    ) -> Circuits:
        """`lift` for each item of a batch or list, in parallel."""
        gates = as_batch("the operations to lift", batch, empty_size=self.k)
        # The core checks the items of a list one by one.
        are_elements = not isinstance(batch, Batch) or batch._origin.design is not None
        return gates._compile(
            self._compiler(gates.num_qubits, method, free_swaps, beam, are_elements), progress
        )

    def _key(self) -> tuple[tuple[Pauli, ...], ...]:
        return self._stabilizers, self._logical_x, self._logical_z

    def _strings(self) -> tuple[list[str], ...]:
        return tuple([str(pauli) for pauli in paulis] for paulis in self._key())

    def _state(self) -> tuple[Any, ...]:
        return self._strings()

    def __repr__(self) -> str:
        return "kerdock.StabilizerCode({}, logical_x={}, logical_z={})".format(*self._strings())
