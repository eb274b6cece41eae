"""From a user's seed to the key of a stream."""

import hashlib
import os
from typing import TypeAlias

import numpy as np

from kerdock._support.arguments import integer, wrong_type

# A string, because naming np.random at import would load it.
Seed: TypeAlias = "int | np.random.Generator | None"


def resolve_seed(seed: object) -> int:
    """The int that stands for this seed from now on."""
    if seed is None:
        return int.from_bytes(os.urandom(16), "little")
    if hasattr(seed, "__index__"):
        return integer("seed", seed, 0)
    if isinstance(seed, np.random.Generator):
        return int.from_bytes(seed.bytes(16), "little")
    raise wrong_type("seed", "an integer, a numpy.random.Generator or None", seed)


def stream_key(purpose: str, seed: int) -> bytes:
    """Part of the seeded streams: never change it."""
    return hashlib.sha256(f"kerdock/{purpose}/{seed:x}".encode()).digest()


def derived_seed(purpose: str, seed: int) -> int:
    """A 64-bit seed that is independent of the one given, and of other purposes."""
    return int.from_bytes(stream_key(purpose, seed)[:8], "little")
