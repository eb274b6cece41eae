"""The public names, and their docstrings."""

import kerdock as kd
import pytest
from kerdock import rb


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
