"""In each Rust crate, a module uses only those before it."""

import re
from pathlib import Path

import pytest

RUST = Path(__file__).parents[1] / "rust"
LAYERS = {
    "core": "error job once cpu gf2 hadamard bigint qasm codes field clifford dense circuit design "
    "synth batch graph sweep logical rb tomography",
    "bindings": "runtime convert qasm codes field clifford circuit options design synthesis "
    "logical batch dense graph sweep rb tomography",
}


@pytest.mark.parametrize("crate", LAYERS)
def test_modules_depend_one_way(crate):
    order, source = LAYERS[crate].split(), RUST / crate / "src"
    for path in set(source.rglob("*.rs")) - {source / "lib.rs"}:
        own = path.relative_to(source).parts[0].removesuffix(".rs")
        paths = re.findall(r"\bcrate::(\w+|\{[^}]*\})", path.read_text())
        used = set(re.findall(r"\w+", " ".join(paths)))
        assert not used & set(order[order.index(own) + 1 :]), path
