import contextlib
import io
import zipfile

import kerdock as kd
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from oracles import random_code

Code = kd.StabilizerCode
ROWS = ["XXXXXXXX", "ZZZZZZZZ", "IXIXYZYZ", "IXZYIXZY", "IYXZXZIY"]
CODE = Code(ROWS)
MATRIX = np.array([np.concatenate(pauli.to_stim().to_numpy()) for pauli in CODE.stabilizers], int)
HX = np.array([[1, 1, 1, 1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1, 1, 1, 1]])
HZ = (np.eye(9, dtype=int) + np.eye(9, k=1, dtype=int))[[0, 1, 3, 4, 6, 7]]


def lines(rows, separator=""):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def written(write, *arguments, **keywords):
    stream = io.BytesIO()
    write(stream, *arguments, **keywords)
    return stream.getvalue()


def market(matrix):
    return written(scipy.io.mmwrite, scipy.sparse.coo_array(matrix)).decode()


def alist(matrix):
    sides = [[np.flatnonzero(line) + 1 for line in side] for side in (matrix.T, matrix)]
    degrees = [list(map(len, side)) for side in sides]
    return lines([matrix.T.shape, map(max, degrees), *degrees, *sides[0], *sides[1]], " ")


def sparse_products(rows, separator=" "):
    return lines(([f"{a}{q}" for q, a in enumerate(row) if a != "I"] for row in rows), separator)


TEXTS = {
    "paulis": lines(ROWS),
    "spaced": lines(ROWS, " "),
    "python list": repr(ROWS),
    "labelled": "".join(f"S{i} = +{row.replace('I', '_')},\n" for i, row in enumerate(ROWS)),
    "sparse": sparse_products(ROWS),
    "starred": sparse_products(ROWS, "*"),
    "bits": "8,3,3\n" + lines(MATRIX),
    "csv": lines(MATRIX, ","),
    "semicolons": lines(MATRIX, ";"),
    "tabs": lines(MATRIX, "\t"),
    "nested": repr(MATRIX.tolist()),
    "printed": str(MATRIX),
    "array": repr(MATRIX.astype(np.uint8)),
    "savetxt": written(np.savetxt, MATRIX).decode(),
    "table": "An [[8,3,3]] code:\n"
    + "".join(f"  {str(row[:8])[:-1]}|{str(row[8:])[1:]}\n" for row in MATRIX),
    "complex market": market(MATRIX[:, :8] + 1j * MATRIX[:, 8:]),
}
SAVES = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "lower case": lambda text: text.lower().encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "comments": lambda text: f"# from the café\n{text}\n# end".encode("cp1252"),
    "title": lambda text: f"The eight-qubit code\n\n{text}".encode(),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    directory = tmp_path_factory.mktemp("codes")

    def read_contents(*contents, **options):
        paths = [directory / name for name, _ in zip(("first", "second"), contents, strict=False)]
        for path, data in zip(paths, contents, strict=True):
            path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Code.read(*paths, **options)

    return read_contents


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("form", TEXTS)
def test_text_as_people_save_it(read, form, save):
    assert read(SAVES[save](TEXTS[form])) == CODE


@pytest.mark.parametrize(
    "form",
    [
        lambda h: lines(h, " "),
        alist,
        lambda h: alist(h.T),
        market,
        lambda h: written(np.save, h),
        lambda h: written(np.savez, h),
        lambda h: written(scipy.sparse.save_npz, scipy.sparse.csr_array(h)),
    ],
)
def test_two_files_of_checks(read, form):
    assert read(form(HX), form(HZ)) == Code.css(HX, HZ)


@pytest.mark.parametrize(
    "contents",
    [
        f"{HX}\n\n{HZ}",
        f"{lines(HX)}\n{lines(HZ)}",
        f"Hz:\n{lines(HZ, ' ')}Hx:\n{lines(HX, ' ')}",
        written(np.savez, hz=HZ, hx=HX),
    ],
    ids=["printed", "blank line", "labels", "npz"],
)
def test_one_file_with_both_checks(read, contents):
    assert read(contents) == Code.css(HX, HZ)


def test_signs_are_kept_with_a_typographic_minus(read):
    assert read("−ZZI\n\N{EN DASH} izz\n") == read("-Z0 Z1\n-Z1 Z2") == Code(["-ZZI", "-IZZ"])


@pytest.mark.parametrize(
    ("contents", "codes"),
    [
        (market([[1, 1, 0, 0]]), {"xz": ["XX"], "interleaved": ["YI"]}),
        ("Z1 Z2\nZ2 Z3", {"zero-based": ["IZZI", "IIZZ"], "one-based": ["ZZI", "IZZ"]}),
        ("1111\n\n1111", {"xz": ["YY"], "css": ["XXXX", "ZZZZ"]}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(read, contents, codes):
    with pytest.raises(ValueError, match="ambiguous") as error:
        read(contents)
    for layout, stabilizers in codes.items():
        assert f"--layout {layout}" in str(error.value)
        assert read(contents, layout=layout) == Code(stabilizers)


def archive(name, data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as file:
        file.writestr(name, data)
    return stream.getvalue()


HUGE_NPY = written(
    np.lib.format.write_array_header_1_0,
    {"descr": "|u1", "fortran_order": False, "shape": (10**9, 10**9)},
)
BANNER = "%%MatrixMarket matrix coordinate integer general\n"
REFUSALS = [
    ("XXXX\nZZOZ\n", "line 2"),
    ("XX1X\nZZZZ\n", "line 1"),
    ("XXXX\nZZZ\n", "line 2"),
    ("XXXX\niZZZZ\n", "line 2"),
    ("X0 X1\nZ0 Q1\n", "line 2"),
    ("1100\n00l1\n", "line 2"),
    ("#N/A;1;0;0\n0;0;1;1\n", "line 1"),
    ("1 1 0 0\n0 0 2 1\n", "line 2"),
    ("# a pair\nYY\nYX\n", "line 2.*line 3.*anticommute"),
    ("8,3,3\n" + lines(MATRIX[:4]), "declares n = 8 and k = 3"),
    (lines(HX), "hz_path"),
    ("", "no generators"),
    (TEXTS["nested"][:-20], "cut short"),
    (alist(HX)[:-8], "cut short"),
    (BANNER + "% Field: GF(7)\n1 2 1\n1 1 3\n", r"GF\(7\)"),
    (BANNER + "1 2 2\n1 1 1\n", "declares 2 entries"),
    (BANNER + "1000000000 1000000000 1\n1 1 1\n", "too large"),
    ("X0 Z99999999999\n", "too large"),
    (HUGE_NPY, "too large"),
    (archive("h.npy", HUGE_NPY), "too large"),
    (written(np.save, np.array([[1, None]], object)), "pickled"),
    (bytes(range(256)), "not a text file"),
]


@pytest.mark.parametrize(("contents", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_refusals(read, contents, cause):
    with pytest.raises(ValueError, match=cause):
        read(contents)


@given(
    n=st.integers(2, 12),
    seed=st.integers(0, 1000),
    separator=st.sampled_from(["", " ", ",", ";", "\t", " ⊗ "]),
    identity=st.sampled_from("I_"),
    ending=st.sampled_from(["\n", "\r", ",\n", "  # a remark\n", "\n\n"]),
    save=st.sampled_from(["clean", "byte-order mark", "utf-16", "crlf", "lower case", "title"]),
)
def test_any_code_survives_being_typed(read, n, seed, separator, identity, ending, save):
    stabilizers = random_code(n, seed % n, seed).stabilizers
    rows = (str(pauli).replace("_", identity) for pauli in stabilizers)
    text = "".join(row[0] + separator.join(row[1:]) + ending for row in rows)
    assert read(SAVES[save](text)).stabilizers == stabilizers


@given(
    form=st.sampled_from(["paulis", "spaced", "csv"]),
    row=st.integers(0, 4),
    column=st.integers(0, 7),
    typo=st.sampled_from("ACOQSl27?."),
)
def test_a_mistyped_generator_is_never_skipped(read, form, row, column, typo):
    rows = [list(line) for line in TEXTS[form].splitlines()]
    rows[row][column * (1 if form == "paulis" else 2)] = typo
    with pytest.raises(ValueError, match=f"line {row + 1}"):
        read(lines(rows))


@given(st.text("IXYZxi_01279 +-,;|[]*#=\n", max_size=40))
def test_any_text_gives_a_valid_code_or_a_value_error(read, text):
    with contextlib.suppress(ValueError):
        rows = [pauli.to_stim() for pauli in read(text).stabilizers]
        assert all(a.commutes(b) for a in rows for b in rows)


def test_files_from_the_command_line(cli, tmp_path):
    for name, checks in ("x.alist", HX), ("z.alist", HZ):
        (tmp_path / name).write_text(alist(checks))
    assert cli("logical x.alist --hz z.alist --describe").out.startswith("[[9,1]]")
    (tmp_path / "code.txt").write_text("Z1 Z2")
    assert cli("logical code.txt").is_one_line_error("--layout one-based")
    assert cli("logical code.txt --layout one-based").out.startswith("# element 0")


@pytest.mark.parametrize("dtype", [np.int64, np.uint64, float])
@pytest.mark.parametrize("dense", [False, True])
def test_matrix_market_as_scipy_writes_it(read, dense, dtype):
    symmetric = np.kron(np.eye(3), np.ones((2, 2)))
    for checks in HZ, symmetric:
        matrix = checks.astype(dtype) if dense else scipy.sparse.coo_array(checks.astype(dtype))
        other = HX if checks is HZ else checks
        assert read(market(other), written(scipy.io.mmwrite, matrix)) == Code.css(other, checks)


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("array integer symmetric\n2 6\n" + "1\n" * 12, "symmetric matrix is square"),
        ("array integer symmetric\n4 4\n" + "1\n" * 8, "2 are missing"),
        ("array integer general\n1 4\n" + "1\n" * 5, "declares 4 entries, but has 5"),
        ("coordinate integer general\n1 2 1\n1 1 1e300\n", "too large"),
    ],
)
def test_a_damaged_matrix_market_file_is_refused(read, contents, cause):
    with pytest.raises(ValueError, match=cause):
        read("%%MatrixMarket matrix " + contents)


def test_hx_alone_is_advised_before_another_layout(read):
    with pytest.raises(ValueError, match=r"Hx alone.*--hz.*interleaved"):
        read("0 0 1 1 1 1\n1 1 1 1 0 0\n")


@pytest.mark.parametrize(
    "contents",
    [
        "3,1,1\n000110\n000011\n\n4,2,2\n11110000\n00001111\n",
        "ZZI\nIZZ\n\nXXXX\nZZZZ\n",
        "[[3,1]]\nZZI\nIZZ\nThe [[4,2,2]] code\nXXXX\nZZZZ",
    ],
)
def test_one_of_several_codes_can_be_picked(read, contents):
    with pytest.raises(ValueError, match=r"holds 2 codes.*--index"):
        read(contents)
    assert [read(contents, index=i) for i in (0, 1)] == [
        Code(["ZZI", "IZZ"]),
        Code(["XXXX", "ZZZZ"]),
    ]
    with pytest.raises(ValueError, match="no code with index 2"):
        read(contents, index=2)


def test_a_matlab_file_is_recognised(read):
    with pytest.raises(ValueError, match=r"MATLAB file.*loadmat"):
        read(written(scipy.io.savemat, {"H": MATRIX}))


@pytest.mark.parametrize(
    "text",
    [
        "XXXX\nZZZZ\n# logical X of qubit 1\nXXII",
        "XXXX\nZZZZ\n\n% The code's logical operators\n% (two of four)\n\nXXII\nXIXI",
        "XXXX\nZZZZ\nXXII # X_L",
        *(
            f"XXXX\nZZZZ\n# {name}\nXXII"
            for name in ("X-bar", "X logical", r"\bar{X}_1", "encoded X")
        ),
        "XXXX\nZZZZ\nXXII // logical qubit 1",
        "Logical operators\n\nXXII\n# stabilizers\nXXXX\nZZZZ",
        "11110000\n00001111\n# logicals\n11000000",
    ],
)
def test_logical_operators_among_the_stabilizers_are_refused(tmp_path, text):
    (tmp_path / "code").write_text(text)
    with pytest.raises(ValueError, match="speaks of logical operators"):
        kd.StabilizerCode.read(tmp_path / "code")


@pytest.mark.parametrize(
    "remark",
    [
        "2 logical qubits",
        "one logical qubit",
        "logical X = XXII",
        "stabilizers, without logicals",
        "topological operators",
        "stabilizers of logical qubit 1",
        "logical error rate",
    ],
)
def test_other_remarks_on_logicals_are_passed_over(tmp_path, remark):
    (tmp_path / "code").write_text(f"# {remark}\nXXXX\n# {remark}\nZZZZ\n# logical X\n# XXII")
    assert kd.StabilizerCode.read(tmp_path / "code").k == 2


@pytest.mark.parametrize("label", ["first logical:", "X logical =", "logical qubit 1 X:"])
def test_any_label_that_says_logical_is_refused(tmp_path, label):
    (tmp_path / "code").write_text(f"XXXX\nZZZZ\n{label} XXII")
    with pytest.raises(ValueError, match="stabilizers only"):
        kd.StabilizerCode.read(tmp_path / "code")
