"""JSON in which no key stands twice."""

import json
from collections import Counter
from typing import Any

from kerdock._support.arguments import show


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise ValueError(f"the key {show(key)} stands twice in one JSON object; join the two")
    return entries


def parse_json(text: str | bytes) -> Any:
    """Python's own parser would keep the last of two equal keys, and lose the other's data."""
    return json.loads(text, object_pairs_hook=_without_repeats)
