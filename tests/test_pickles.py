"""types-v1.pickle holds one value of each public type, as the first release pickled it."""

import io
import pickle

import kerdock as kd
import pytest
from kerdock import rb
from oracles import SAVED, python


def released_values():
    return pickle.loads((SAVED / "types-v1.pickle").read_bytes())


def test_every_type_of_the_first_release_opens():
    old = released_values()
    design = kd.KerdockDesign(4, frobenius=True, modulus=0b11111)
    code, clifford = kd.StabilizerCode.named("4-2-2"), kd.random_cliffords(3, 1, seed=1)[0]
    experiment = rb.Experiment.load(SAVED / "interleaved-v1")
    today = {
        "Batch": design.sample(10, seed=1)[::3],
        "stored_elements": kd.load(SAVED / "elements-v1.npz"),
        "stored_cliffords": kd.load(SAVED / "cliffords-v1.npz"),
        "Circuit": kd.Circuit(2, [("H", [0]), ("CZ", [0, 1])]),
        "Circuits": design.sample(3, seed=1).circuits("paper"),
        "Gate": ("CX", (1, 0)),
        "Clifford": clifford,
        "Factor": clifford.decompose()[0],
        "DelsarteGoethalsCode": kd.DelsarteGoethalsCode(5, 1),
        "KerdockCode": kd.KerdockCode(3),
        "Element": design.element(1, 2, 0, 1, power=3, signs=77),
        "Field": kd.Field(5),
        "KerdockDesign": design,
        "KerdockMUBs": kd.KerdockMUBs(3)[1:],
        "Basis": kd.KerdockMUBs(3)[2],
        "Pauli": kd.Pauli("-iXYZ_"),
        "PauliGraph": kd.PauliGraph(3),
        "StabilizerCode": code,
        "Solutions": code.solutions(kd.Clifford.identity(2))[1:],
        "DesignCheck": kd.check_design(kd.KerdockDesign(2)),
        "PaperComplexity": kd.paper_complexity(4),
        "Experiment": experiment,
        "Sequence": experiment.sequences[-1],
        "Noise": rb.Noise(two_qubit=0.01),
        "Results": rb.Results.read(SAVED / "results-v1.json"),
    }
    for name, value in today.items():
        assert old[name] == value, name
    rows = kd.sweep([2, 3], methods="paper", seed=1).rows
    assert all(a.items() <= b.items() for a, b in zip(old["Sweep"].rows, rows, strict=True))
    assert old["DesignCheck"].edge_orbits == today["DesignCheck"].edge_orbits
    assert old["Fit"].epc == pytest.approx(0.0311, abs=1e-4) and "0.0311" in str(old["Fit"])
    assert old["Fit"].plot().axes and old["InterleavedFit"] == old["Fit"].interleaved
    assert (
        old["Sequence"].to_qasm() == (SAVED / "interleaved-v1/interleaved-L12-1.qasm").read_text()
    )
    assert isinstance(old["TooLargeError"], MemoryError)
    assert isinstance(old["zero_inverse"], ZeroDivisionError)
    assert (old["functions"][0], old["functions"][-1]) == (kd.sweep, rb.simulate)


def names_in(data):
    names = set()

    class Watcher(pickle.Unpickler):
        def find_class(self, module, name):
            names.add((module, name))
            return super().find_class(module, name)

    Watcher(io.BytesIO(data)).load()
    return names


def test_new_pickles_name_public_classes_and_one_private_module():
    # Dask, once imported, has every exception in the process pickled through tblib.
    saved = f"pickle.load(open({str(SAVED / 'types-v1.pickle')!r}, 'rb'))"
    data = bytes.fromhex(python(f"import pickle; print(pickle.dumps({saved}).hex())"))
    modules = {module for module, _ in names_in(data)}
    assert modules == {"builtins", "kerdock", "kerdock.rb", "kerdock._pickles"}


def test_every_type_comes_back_from_a_new_pickle():
    for name, value in released_values().items():
        copy = pickle.loads(pickle.dumps(value))
        assert type(copy) is type(value) and (isinstance(value, Exception) or copy == value), name


def test_an_old_pickle_opens_where_kerdock_is_not_yet_imported():
    code = f"import pickle; print(len(pickle.load(open({str(SAVED / 'types-v1.pickle')!r}, 'rb'))))"
    assert python(code) == f"{len(released_values())}\n"


def test_a_pickle_from_a_later_release_is_refused():
    restore, (kind, version, *state) = kd.Pauli("X").__reduce__()
    with pytest.raises(ValueError, match="upgrade"):
        restore(kind, version + 1, *state)
