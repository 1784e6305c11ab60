"""The sweeps of stochastic ranking (Runarsson and Yao)."""

import numpy as np

from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.kernels.jit import kernel

_HALF = 32
_LOWER = 2**31 - 1


def keys_of(first: Floats, second: Floats) -> Indices:
    """Each row's place by `first` and by `second`, in the upper and lower half of an integer."""
    return _places(first, first.argsort()) << _HALF | _places(second, second.argsort())


@kernel
def _places(cost: Floats, order: Indices) -> Indices:
    """Equal costs share a place."""
    places = np.zeros_like(order)
    for n in range(1, len(order)):
        places[order[n]] = places[order[n - 1]] + (cost[order[n]] > cost[order[n - 1]])
    return places


@kernel
def bubble(order: Indices, keys: Indices, by_first: Mask, sign_bit: int) -> bool:
    """Sort `order` and `keys` in place, a sweep for each row of `by_first`. False once one is idle.

    It swaps by masks, as a branch would be guessed wrong too often. `sign_bit` is 63: a compiler
    that knew so would turn the masks back into branches, which take three times as long.
    """
    for sweep in range(len(by_first)):
        row, key, swapped = order[0], keys[0], 0
        for j in range(len(order) - 1):
            half = _LOWER << (_HALF * by_first[sweep, j])
            next_row, next_key = order[j + 1], keys[j + 1]
            swap = ((next_key & half) - (key & half)) >> sign_bit  # all ones, or none
            row_bits, key_bits = (row ^ next_row) & swap, (key ^ next_key) & swap
            order[j], row = row ^ row_bits, next_row ^ row_bits
            keys[j], key = key ^ key_bits, next_key ^ key_bits
            swapped |= swap
        order[-1], keys[-1] = row, key
        if not swapped:
            return False
    return True
