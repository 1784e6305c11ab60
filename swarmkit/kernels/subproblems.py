"""Decomposition: each reference line is a scalar subproblem (Zhang and Li's MOEA/D).

A `method` is one of the numbers below, with PBI's penalty beside it.
"""

import numpy as np

from swarmkit.kernels.arrays import Floats, Indices
from swarmkit.kernels.jit import hot_step, kernel

PBI, TCHEBYCHEFF = 0, 1
Method = tuple[int, float]
Offers = tuple[Indices, Indices, Indices]
"""The lines that newcomers try: a row of near ones for each; a ring of all; and where each enters
that ring instead, or -1."""

_BLOCK = 512  # lines compared at once, which bounds the memory


def neighbourhoods(lines: Floats, count: int) -> Indices:
    """For each unit vector, the `count` nearest in order, itself first."""
    found = np.empty((len(lines), count), dtype=np.intp)
    for first in range(0, len(lines), _BLOCK):
        cosines = lines[first : first + _BLOCK] @ lines.T
        steps = np.rint(cosines * -1e12).astype(np.int64)  # rounded, as a lattice is full of ties
        np.fill_diagonal(steps[:, first:], -2 * 10**12)
        keys = steps * len(lines) + np.arange(len(lines))  # sorts far quicker than a stable argsort
        keys.partition(count - 1, axis=1)
        found[first : first + _BLOCK] = np.sort(keys[:, :count], axis=1) % len(lines)
    return found


@hot_step
def _value(z: Floats, row: int, lines: Floats, line: int, method: Method) -> float:
    kind, theta = method
    if kind == TCHEBYCHEFF:
        worst = -np.inf
        for k in range(z.shape[1]):
            worst = max(worst, z[row, k] * lines[line, k])
        return worst
    along = rest = 0.0
    for k in range(z.shape[1]):
        along += z[row, k] * lines[line, k]
    for k in range(z.shape[1]):
        gap = z[row, k] - along * lines[line, k]
        rest += gap * gap
    return along + theta * np.sqrt(rest)


@kernel
def paired_values(z: Floats, lines: Floats, method: Method) -> Floats:
    """Each point's value on the line in its row."""
    found = np.empty(len(z))
    for row in range(len(z)):
        found[row] = _value(z, row, lines, row, method)
    return found


@kernel
def values(z: Floats, columns: Floats, method: Method) -> Floats:
    """`_value` of each point on each line. The lines are columns, so that it takes many at once."""
    kind, theta = method
    count = columns.shape[1]
    found, rest = np.empty((len(z), count)), np.empty(count)
    for row in range(len(z)):
        value = found[row]
        for line in range(count):
            value[line], rest[line] = -np.inf if kind == TCHEBYCHEFF else 0.0, 0.0
        for k in range(len(columns)):
            own = z[row, k]
            for line in range(count):
                term = own * columns[k, line]
                value[line] = max(value[line], term) if kind == TCHEBYCHEFF else value[line] + term
        if kind == PBI:
            for k in range(len(columns)):
                own = z[row, k]
                for line in range(count):
                    gap = own - value[line] * columns[k, line]
                    rest[line] += gap * gap
            for line in range(count):
                value[line] += theta * np.sqrt(rest[line])
    return found


@kernel
def replace(
    z: Floats, excess: Floats, lines: Floats, method: Method, offers: Offers, most: int
) -> Indices:
    """The row of `z` that holds each line after the newcomers have had their turns.

    The first rows hold a line each, and the newcomers follow. Each takes up to `most` of the lines
    that it tries from holders with more excess, or with as much and no better value.
    """
    near, ring, entries = offers
    count, columns, twice = len(lines), lines.T.copy(), np.concatenate((ring, ring))
    holder, held = np.arange(count), paired_values(z[:count], lines, method)
    scratch = np.empty(count)
    for n, entry in enumerate(entries):
        row, taken = count + n, 0
        if entry < 0:
            tried, own = near[n], scratch
            for line in tried:
                own[line] = _value(z, row, lines, line, method)
        else:
            tried, own = twice[entry : entry + count], values(z[row : row + 1], columns, method)[0]
        for line in tried:
            theirs = excess[holder[line]]
            if excess[row] < theirs or (excess[row] == theirs and own[line] <= held[line]):
                holder[line], held[line], taken = row, own[line], taken + 1
                if taken == most:
                    break
    return holder
