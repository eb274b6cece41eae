"""Pins what synthesis gives, bit for bit. `make test` runs this on both processor paths.

A sweep's checkpoint trusts `REVISIONS` to say when a method's circuits have changed. After such a
change, raise the method's revision and run this file as a script, which records the new hashes.
It never replaces those of a revision that is already recorded.
"""

import hashlib
import json
from pathlib import Path

import kerdock as kd
import pytest
import structured
from kerdock._synthesis.options import OBJECTIVES, REVISIONS

PINNED = Path(__file__).with_name("pinned.json")
MAPS = {
    "line": (9, "line"),
    "ring": (6, "ring"),
    "grid": (12, "grid:3x4"),
    "heavy-hex": (27, structured.HEAVY_HEX_27),
}
SIZES = {"auto": [2, 3, 5, 12, 36, 70, 140, 300], "search": [3, 5, 12, 36, 70]}

# Two sizes whose best split is a close call. One has a modulus so dense that it is split too.
SPLITS = {71: None, 138: 0x67A758DDA8AA1EB393DE0076387DB374CB3}


def items(method, m, modulus=None):
    found = [*kd.KerdockDesign(m, modulus=modulus).sample(2, seed=m)]
    found += kd.KerdockDesign(m, frobenius=True).sample(1, seed=m)
    if method not in ("layers", "paper"):
        found += [*kd.random_cliffords(m, 1, seed=m), structured.brickwork(m, 3).clifford]
    return found


def circuits(method, minimize, kind):
    if kind == "splits":
        for m, modulus in SPLITS.items():
            yield from (
                item.circuit(method, minimize=minimize) for item in items(method, m, modulus)
            )
        return
    if kind in MAPS:
        sizes, options = [MAPS[kind][0]], {"coupling_map": MAPS[kind][1]}
    else:
        sizes, options = SIZES.get(method, [2, 5, 12, 70, 129]), {"free_swaps": kind == "free"}
    for m in sizes:
        yield from (item.circuit(method, minimize=minimize, **options) for item in items(method, m))


def digest(method, minimize, kind):
    text = "".join(map(str, circuits(method, minimize, kind)))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def cases(method):
    kinds = [
        "paid",
        "free",
        *(MAPS if method in SIZES else ["splits"] if method == "layers" else []),
    ]
    return [(minimize, kind) for minimize in OBJECTIVES for kind in kinds]


@pytest.mark.parametrize(
    ("method", "minimize", "kind"), [(name, *case) for name in REVISIONS for case in cases(name)]
)
def test_circuits_change_only_with_the_revision(method, minimize, kind):
    pinned = json.loads(PINNED.read_text())[method]
    assert pinned["revision"] == REVISIONS[method], "run this file to record the new revision"
    assert pinned[f"{minimize}, {kind}"] == digest(method, minimize, kind)


if __name__ == "__main__":
    recorded = json.loads(PINNED.read_text())
    for name, revision in REVISIONS.items():
        hashes = {", ".join(case): digest(name, *case) for case in cases(name)}
        kept = recorded[name] if recorded.get(name, {}).get("revision") == revision else {}
        recorded[name] = {"revision": revision, **hashes, **kept}
    PINNED.write_text(json.dumps(recorded, indent=2) + "\n")
