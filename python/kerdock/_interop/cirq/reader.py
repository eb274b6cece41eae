"""Reads Cirq's objects."""

from typing import Any

from kerdock._support.arguments import comes_from


def line_number(label: Any) -> int | None:
    return int(label.x) if comes_from(label, "cirq", "LineQubit") else None


def graph_of(device: Any) -> Any:
    """The networkx graph of a Cirq device. Anything else comes back as it is."""
    return device.metadata.nx_graph if comes_from(device, "cirq", "Device") else device
