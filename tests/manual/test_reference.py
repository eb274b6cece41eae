"""The public names, and their docstrings."""

import inspect

import kerdock as kd
import pytest
from kerdock import rb
from numpydoc.docscrape import NumpyDocString
from oracles import public_objects


@pytest.mark.parametrize("package", [kd, rb])
def test_public_names_report_their_public_module(package):
    modules = {getattr(package, name).__module__ for name in set(package.__all__) - {"rb"}}
    assert modules == {package.__name__}


def test_what_calls_return_can_be_imported():
    design, code = kd.KerdockDesign(2), kd.StabilizerCode.named("4-2-2")
    element = design.sample(1, seed=1)[0]
    assert isinstance(design.sample(1).circuits(), kd.Circuits)
    assert isinstance(next(iter(element.circuit())), kd.Gate)
    assert isinstance(element.clifford.decompose()[0], kd.Factor)
    assert isinstance(code.solutions(element), kd.Solutions)
    assert isinstance(rb.Experiment(design, [1]).sequences[0], rb.Sequence)
    with pytest.raises(kd.TooLargeError):
        design.sample(10**17).to_numpy()


PUBLIC = dict(sorted(public_objects(), key=lambda item: item[0]))
# Only the library makes these, so their arguments are not public.
MADE_BY_CALLS = {"Batch", "Circuits", "Clifford", "DesignCheck", "Element", "Solutions", "Sweep"}
MADE_BY_CALLS |= {"Basis", "Factor", "Gate", "PaperComplexity", "Parameters", "TooLargeError"}
MADE_BY_CALLS |= {"Fit", "InterleavedFit", "Results", "Sequence", "StateEstimate"}


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring_covers_arguments_and_result(name):
    value = PUBLIC[name]
    sections = NumpyDocString(inspect.getdoc(value) or "")
    assert value.__doc__ and sections["Summary"]
    if isinstance(value, property) or name.rpartition(".")[2] in MADE_BY_CALLS:
        return
    signature = inspect.signature(value)
    arguments = [argument for argument in signature.parameters if argument != "self"]
    assert [parameter.name.lstrip("*") for parameter in sections["Parameters"]] == arguments
    if not inspect.isclass(value):
        assert bool(sections["Returns"]) == (signature.return_annotation not in (None, "None"))
