"""A Rust module uses only those before it, and only `_interop` knows Qiskit, Stim and Cirq."""

import re
from pathlib import Path

import pytest

RUST = Path(__file__).parents[1] / "rust"
LAYERS = {
    "core": "error job once cpu gf2 hadamard bigint qasm codes field clifford dense circuit check "
    "design synth batch graph sweep logical rb tomography",
    "bindings": "runtime convert qasm codes field clifford circuit check options design "
    "synthesis logical batch dense graph sweep rb tomography",
}


@pytest.mark.parametrize("crate", LAYERS)
def test_modules_depend_one_way(crate):
    order, source = LAYERS[crate].split(), RUST / crate / "src"
    for path in set(source.rglob("*.rs")) - {source / "lib.rs"}:
        own = path.relative_to(source).parts[0].removesuffix(".rs")
        paths = re.findall(r"\bcrate::(\w+|\{[^}]*\})", path.read_text())
        used = set(re.findall(r"\w+", " ".join(paths)))
        assert not used & set(order[order.index(own) + 1 :]), path


def test_the_check_takes_only_the_format_of_gates_from_the_core():
    allowed = {"circuit", "Gate", "CX", "CZ", "SWAP", "Job", "MAX_QUBITS", "Result"}
    for path in (RUST / "core" / "src" / "check").glob("*.rs"):
        paths = re.findall(r"\bcrate::([\w:]*(?:\{[^}]*\})?)", path.read_text())
        assert set(re.findall(r"\w+", " ".join(paths))) <= allowed, path


def test_only_the_interop_package_loads_a_neighbouring_library():
    names, package = "(?:qiskit|stim|cirq|openfermion)", RUST.parent / "python" / "kerdock"
    loading = rf'(?:require\(f?|comes_from\([^"]*)"{names}|^ *(?:import|from) {names}'
    for path in package.rglob("*.py"):
        # Annotations may name their types.
        code = re.sub(r'(?s)""".*?"""|if TYPE_CHECKING:\n(?: [^\n]*\n|\n)*', "", path.read_text())
        is_exempt = "_interop" in path.parts or path.name == "_qiskit_plugin.py"
        assert is_exempt or not re.search(loading, code, re.MULTILINE), path
