"""The sieve's vector operations against their definitions, bit by bit."""

import numba
import numpy as np
import pytest

from covercert_verifier.core.batches import LANES, put
from covercert_verifier.core.sieve import lanes


@numba.njit
def read_window(data: np.ndarray, bit: int, offset: int) -> np.ndarray:
    words = np.empty(LANES, dtype=np.int32)
    put(words, 0, lanes.window(data, bit, offset))
    return words


@pytest.mark.parametrize("fill", ["ones", "random"])
def test_a_window_holds_the_bits_of_its_row_but_for_the_last_few(fill: str) -> None:
    bits = np.ones(2048, dtype=int) if fill == "ones" else np.random.default_rng(0).integers(2, size=2048)
    data, offset = np.packbits(bits, bitorder="little"), 70
    for bit in range(-520, 520):
        expected = bits[bit + 8 * offset :][: lanes.CHUNK].copy()
        expected[lanes.CHUNK - bit % 8 :] = 0
        found = np.unpackbits(read_window(data, bit, offset).view(np.uint8), bitorder="little")
        assert (found == expected).all(), bit
