"""Opens a saved batch."""

from typing import Any

from kerdock._designs import batch_file
from kerdock._designs.batch import Batch, Origin, stored_batch
from kerdock._designs.design import KerdockDesign
from kerdock._io.arrays import read_archive
from kerdock._io.files import PathLike, as_path, reading


def load(path: PathLike) -> Batch[Any]:
    """Reads a batch that `Batch.save` or ``kerdock sample --format npz`` wrote.

    Parameters
    ----------
    path : str or path
        The file.

    Returns
    -------
    Batch
        The saved items.

    Raises
    ------
    ValueError
        If the file is damaged, is no batch, or comes from a later release.

    Examples
    --------
    >>> batch = kd.KerdockDesign(5).sample(100, seed=1)
    >>> batch.save("batch.npz")
    >>> kd.load("batch.npz") == batch
    True
    """
    file = as_path(path)
    with reading(file, "a saved batch"):
        m, seed, span, group, rows = batch_file.parse(read_archive(file))
        design = None if group is None else KerdockDesign(m, modulus=group[0], frobenius=group[1])
        return stored_batch(Origin("stored", m, design, seed, span), rows)
