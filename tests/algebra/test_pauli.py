import kerdock as kd
import pytest
import stim
from hypothesis import given
from hypothesis import strategies as st


def spellings(length):
    letters = st.text("I_XYZ", min_size=length, max_size=length)
    return st.builds(str.__add__, st.sampled_from(["", "+", "-", "i", "+i", "-i"]), letters)


@given(st.integers(1, 70).flatmap(lambda n: st.tuples(spellings(n), spellings(n))))
def test_agrees_with_stim(texts):
    p, q = map(kd.Pauli, texts)
    peer_p, peer_q = map(stim.PauliString, texts)
    assert (str(p), p.weight, p.sign) == (str(peer_p), peer_p.weight, peer_p.sign)
    assert (p * q).to_stim() == peer_p * peer_q
    assert p.commutes(q) == peer_p.commutes(peer_q)
    assert -p == kd.Pauli(-peer_p)


@pytest.mark.parametrize("text", ["", "-", "XA", "X Z", "--X", "X\n"])
def test_bad_spelling(text):
    with pytest.raises(ValueError, match="I_XYZ"):
        kd.Pauli(text)


def test_mismatched_sizes():
    with pytest.raises(ValueError, match=r"on 2 qubits, got .* on 3"):
        kd.Pauli("XX") * kd.Pauli("XXX")
