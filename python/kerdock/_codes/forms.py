"""Z4-valued forms, listed over all x. Bit i of the index is x_i."""

import numpy as np

from kerdock._support.arguments import Bits


def add(word: Bits, other: Bits | int) -> Bits:
    return ((word + other) & 3).astype(np.uint8, copy=False)


def subset_sums(terms: Bits) -> Bits:
    """Entry x is the sum modulo 4 of the terms that the bits of x select."""
    sums = np.zeros((1, *terms.shape[1:]), np.uint8)
    for term in terms:
        sums = np.concatenate([sums, add(sums, term)])
    return sums


def quadratic_form(matrix: Bits) -> Bits:
    """x P x^T modulo 4."""
    values = np.zeros(1, np.uint8)
    for j, row in enumerate(matrix):
        values = np.concatenate([values, add(values + row[j], subset_sums(2 * row[:j]))])
    return values


def matrix_of_form(word: Bits, m: int) -> tuple[Bits, Bits]:
    """The P and w for which x P x^T + 2 w x^T + word[0] is `word` at each x of weight ≤ 2."""
    units = 1 << np.arange(m)
    single = (word[units] - word[0]) & 3
    matrix = (word[units[:, None] | units] - word[0] - single[:, None] - single) >> 1 & 1
    np.fill_diagonal(matrix, single & 1)
    return matrix.astype(np.uint8), (single >> 1).astype(np.uint8)
