"""An experiment's settings, with the check, old value and part in the digest of each."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any

from kerdock._designs.clifford_group import CliffordGroup
from kerdock._designs.design import KerdockDesign
from kerdock._interop.device import Edge, Wires, undirected
from kerdock._interop.maps import read_device
from kerdock._logical.code import StabilizerCode
from kerdock._support.arguments import choice, flag, instance, integer, listed, wrong_type
from kerdock._synthesis.coupling import chosen_qubits
from kerdock._synthesis.options import METHODS, OBJECTIVES
from kerdock.rb._parts.rounds import ancilla_count

MAX_LENGTH = 10**9
ORDERS = ("sorted", "mixed")
_CODE_PARTS = ("stabilizers", "logical_x", "logical_z")


def distinct_lengths(lengths: Iterable[int]) -> tuple[int, ...]:
    if not (given := listed("lengths", lengths, "integers", 10**6)):
        raise ValueError("lengths is empty")
    return tuple(dict.fromkeys(integer("a length", length, 0, MAX_LENGTH) for length in given))


def _design(name: str, design: object) -> KerdockDesign | CliffordGroup:
    if not isinstance(design, KerdockDesign | CliffordGroup):
        raise wrong_type(name, "a KerdockDesign or a CliffordGroup", design)
    return design


def _edges(name: str, pairs: object) -> tuple[Edge, ...] | None:
    return tuple(sorted(undirected(device.edges))) if (device := read_device(pairs)) else None


def _setting(
    check: Callable[..., object],
    *more: object,
    since: int = 1,
    old: object = None,
    is_digested: bool = False,
) -> Any:
    """`check` takes the name, the value and `more`. Files before version `since` have it `old`."""
    metadata = {"check": check, "more": more, "since": since, "is_digested": is_digested}
    return dataclasses.field(default=old, metadata=metadata)


@dataclasses.dataclass(frozen=True, init=False, repr=False)
class Settings:
    """They stand in a manifest, and those that are digested in the digest, in this order."""

    design: KerdockDesign | CliffordGroup = _setting(_design)
    code: StabilizerCode | None = _setting(
        lambda n, code: code if code is None else instance(n, code, StabilizerCode)
    )
    num_sequences: int = _setting(integer, 1, 10**9)
    seed: int = _setting(integer, 0)
    method: str = _setting(choice, METHODS, is_digested=True)
    free_swaps: bool = _setting(flag, is_digested=True)
    lengths: tuple[int, ...] = _setting(lambda _, lengths: distinct_lengths(lengths))
    coupling_map: tuple[Edge, ...] | None = _setting(_edges, since=2, is_digested=True)
    # Their check needs the other settings.
    qubits: Wires | None = _setting(lambda _, qubits: qubits, since=2)
    minimize: str = _setting(choice, OBJECTIVES, since=2, old="gates", is_digested=True)
    syndromes: bool = _setting(flag, since=2, old=False, is_digested=True)
    order: str = _setting(choice, ORDERS, since=3, old="sorted")
    # The device's pairs whose gate is iSWAP, if its backend was the coupling map.
    _iswaps: tuple[Edge, ...] = _setting(
        lambda _, pairs: tuple((a, b) for a, b in pairs), since=3, old=()
    )

    @property
    def _width(self) -> int:
        return self.design.m if self.code is None else self.code.n

    def _set(self, **values: object) -> None:
        """Checks some settings, and keeps them."""
        for name, value in values.items():
            metadata = _FIELDS[name].metadata
            vars(self)[name] = metadata["check"](name, value, *metadata["more"])

    def _set_qubits(self, qubits: object, coupling_map: object) -> None:
        ancillas = ancilla_count(self.code, self.syndromes, coupling_map)
        self._set(qubits=chosen_qubits(qubits, self._width, ancillas))

    def _entries(self) -> dict[str, Any]:
        """As a manifest has them."""
        entries = {name.lstrip("_"): getattr(self, name) for name in _FIELDS}
        design, code = self.design, self.code
        entries["design"] = {"m": design.m, "group": "clifford"}
        if isinstance(design, KerdockDesign):
            modulus = design.field.modulus
            entries["design"] = {"m": design.m, "frobenius": design.frobenius, "modulus": modulus}
        return entries | {"code": code and dict(zip(_CODE_PARTS, code._strings(), strict=True))}

    def _digested(self) -> list[Any]:
        options = [getattr(self, name) for name, f in _FIELDS.items() if f.metadata["is_digested"]]
        return [self._entries()["design"], self.code and self.code._strings(), options]


_FIELDS = {field.name: field for field in dataclasses.fields(Settings)}


def settings_of(entries: dict[str, Any]) -> Settings:
    """From a manifest of today's version."""
    settings, group, code = Settings(), entries["design"], entries["code"]
    design = (
        CliffordGroup(group["m"]) if group.get("group") == "clifford" else KerdockDesign(**group)
    )
    values = {name: entries[name.lstrip("_")] for name in _FIELDS}
    settings._set(**values | {"design": design, "code": StabilizerCode(**code) if code else None})
    settings._set_qubits(settings.qubits, settings.coupling_map)
    if settings.code is not None:
        settings.code._check_acts_on(design.m)
    return settings


def added_in(version: int) -> dict[str, Any]:
    """The settings that came with this version, at their values in older files."""
    return {n.lstrip("_"): f.default for n, f in _FIELDS.items() if f.metadata["since"] == version}
