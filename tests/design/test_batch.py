import kerdock as kd
import numpy as np
import pytest
from oracles import SAVED, WORD_BOUNDARIES


def batches(m, n):
    return [
        kd.KerdockDesign(m).sample(n, seed=1),
        kd.KerdockDesign(m, frobenius=True).sample(n, seed=2**200),
        kd.KerdockDesign(m).elements(paulis=True)[3 : 3 + n],
        kd.random_cliffords(m, n, seed=0),
    ]


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("m", [1, 3, 8, 9, 15, 16, 17, 24, 32, 50, *WORD_BOUNDARIES, 256, 320])
def test_arrays_are_the_items_tableaux(m, packed):
    for batch in batches(m, 20 if m < 100 else 3):
        rows = [
            getattr(item, "clifford", item).to_stim().to_numpy(bit_packed=packed) for item in batch
        ]
        for array, expected in zip(batch.to_numpy(packed), zip(*rows, strict=True), strict=True):
            assert array.dtype == expected[0].dtype and np.array_equal(array, expected)


@pytest.mark.parametrize("batch", batches(6, 700))
def test_is_a_sequence(batch):
    items = list(batch)
    assert len(items) == len(batch) == 700 and batch[-1] == items[-1] and items[5] in batch
    for part in slice(3, 500, 7), slice(None, None, -3), slice(900, None):
        assert list(batch[part]) == items[part] and batch[part].seed == batch.seed
    assert list(batch[::50].circuits()) == [item.circuit() for item in items[::50]]


@pytest.mark.parametrize("batch", batches(9, 0))
def test_empty_batches(batch):
    assert list(batch) == [] and len(batch.circuits()) == 0
    assert [array.shape for array in batch.to_numpy(True)] == 4 * [(0, 9, 2)] + 2 * [(0, 2)]


@pytest.mark.parametrize(("m", "n"), [(2, 0), (5, 40), (64, 3), (65, 3)])
def test_saved_batches_load(m, n, tmp_path):
    for batch in batches(m, n):
        batch[::-1].save(tmp_path / "any name")
        loaded = kd.load(tmp_path / "any name")
        assert list(loaded) == list(batch)[::-1] and loaded.seed == batch.seed
    assert [path.name for path in tmp_path.iterdir()] == ["any name"]


def test_version_1_files_load():
    elements = kd.KerdockDesign(9, frobenius=True).sample(4, seed=1)
    assert kd.load(SAVED / "elements-v1.npz") == elements
    assert kd.load(SAVED / "cliffords-v1.npz") == kd.random_cliffords(9, 4, seed=1)


def test_damage_never_gives_another_batch(tmp_path):
    data, batch = (SAVED / "elements-v1.npz").read_bytes(), kd.load(SAVED / "elements-v1.npz")
    for at in range(0, len(data), 7):
        for damaged in data[:at], data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]:
            (tmp_path / "file").write_bytes(damaged)
            try:
                assert kd.load(tmp_path / "file") == batch
            except ValueError as error:
                assert str(tmp_path) in str(error)


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("elements", {"version": 99}, "version is 99"),
        ("elements", {"format": "other"}, "did not write"),
        ("elements", {"a": np.zeros((4, 2), np.uint8)}, r"ad \+ bc"),
        ("elements", {"a": np.zeros((3, 2), np.uint8)}, "shape"),
        ("elements", {"x_signs": np.full((4, 2), 255, np.uint8)}, "exceeds 9 bits"),
        ("elements", {"power": np.full(4, 9, np.uint16)}, "power"),
        ("elements", {"a": np.array([{}])}, "pickled"),
        ("cliffords", {"x2x": np.zeros((4, 9, 2), np.uint8)}, "not symplectic"),
    ],
)
def test_wrong_contents_are_named(name, change, cause, tmp_path):
    with np.load(SAVED / f"{name}-v1.npz") as arrays:
        np.savez(tmp_path / "file.npz", **{**arrays, **change})
    with pytest.raises(ValueError, match=cause):
        kd.load(tmp_path / "file.npz")


def test_a_failed_save_keeps_the_old_file(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(MemoryError):
        kd.KerdockDesign(4).sample(10**15).save(tmp_path / "file")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_saved_slice_keeps_its_place_in_the_stream(tmp_path):
    design = kd.KerdockDesign(5)
    design.sample(100, seed=1, start=1000)[90:10:-4].save(tmp_path / "slice")
    loaded = kd.load(tmp_path / "slice")
    assert (loaded.start, loaded[3:].start) == (1090, 1078)
    assert design.sample(1, seed=loaded.seed, start=loaded[3:].start)[0] == loaded[3]
    assert kd.load(SAVED / "elements-v1.npz").start is design.elements().start is None


def test_slices_hash_apart_and_equal_batches_alike():
    batch = kd.KerdockDesign(9, frobenius=True).sample(2000, seed=1)
    assert len({hash(batch[start : start + 10]) for start in range(200)}) == 200
    assert hash(batch[:4]) == hash(kd.load(SAVED / "elements-v1.npz"))


def test_an_item_of_a_huge_sequence_is_found_without_a_search():
    design, bases = kd.KerdockDesign(40, frobenius=True), kd.KerdockMUBs(40)
    solutions = kd.StabilizerCode.named("15-7-3").solutions(kd.Clifford.identity(7))
    for items in (
        design.elements(),
        design.elements(paulis=True)[::-1],
        bases,
        bases[5::3],
        solutions,
    ):
        for index in 0, 77, items.size * 2 // 3:
            assert (items.index(items[index]), items.count(items[index])) == (index, 1)
        with pytest.raises(ValueError, match="not in"):
            items.index(items[5], 6)
    assert design.sample(1, seed=1)[0] not in design.elements()
    assert design.sample(9, seed=1).index(design.sample(1, seed=1, start=4)[0]) == 4
