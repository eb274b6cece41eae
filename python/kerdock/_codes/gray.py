"""The Gray map and the Lee metric, on the last axis of an array."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kerdock._support.arguments import Bits, symbols


def gray_map(word: ArrayLike) -> Bits:
    """Replaces 0, 1, 2 and 3 by 00, 01, 11 and 10.

    Parameters
    ----------
    word : array_like
        Symbols from 0 to 3. Several words may be given, each along the last axis.

    Returns
    -------
    numpy.ndarray
        Bits, with a last axis twice as long.

    Examples
    --------
    >>> kd.gray_map([0, 1, 2, 3]).tolist()
    [0, 0, 0, 1, 1, 1, 1, 0]
    """
    digits = np.atleast_1d(symbols("a Z4 word", word, 4))
    pairs = np.stack([digits >> 1, (digits ^ digits >> 1) & 1], axis=-1)
    return pairs.astype(np.uint8, copy=False).reshape(*digits.shape[:-1], 2 * digits.shape[-1])


def inverse_gray_map(bits: ArrayLike) -> Bits:
    """The Z4 word with this Gray image.

    Parameters
    ----------
    bits : array_like
        An even number of bits along the last axis.

    Returns
    -------
    numpy.ndarray
        Symbols from 0 to 3.

    Examples
    --------
    >>> kd.inverse_gray_map([1, 0, 1, 1]).tolist()
    [3, 2]
    """
    pairs = np.atleast_1d(symbols("a binary word", bits))
    if pairs.shape[-1] % 2:
        raise ValueError(f"a Gray image has an even length, got {pairs.shape[-1]}")
    word: Bits = 3 * pairs[..., ::2] ^ pairs[..., 1::2]
    return word


def lee_weight(word: ArrayLike) -> Any:
    """The sum of the symbols' distances from 0 around Z4.

    Parameters
    ----------
    word : array_like
        Symbols from 0 to 3. Several words may be given, each along the last axis.

    Returns
    -------
    int or numpy.ndarray
        The weight of one word, or those of many.

    Examples
    --------
    >>> kd.lee_weight([0, 1, 2, 3])
    4
    """
    digits = np.atleast_1d(symbols("a Z4 word", word, 4))
    weights = np.minimum(digits, 4 - digits).sum(axis=-1, dtype=np.int64)
    return weights if weights.ndim else int(weights)
