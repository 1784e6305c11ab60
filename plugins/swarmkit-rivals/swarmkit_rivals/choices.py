"""Small choices that several algorithms make."""

import numpy as np
from numpy.random import Generator

from swarmkit.plugin import Floats, Indices


def tournament(cost: Floats, count: int, rng: Generator) -> Indices:
    """`count` rows, each the one with the lower `cost` of two that are drawn at random."""
    first, second = rng.integers(len(cost), size=(2, count))
    return np.where(cost[second] < cost[first], second, first)


def least_of_each(group: Indices, cost: Floats) -> Indices:
    """The row with the least `cost` in each group that has rows, in the order of the groups."""
    rows, groups = len(group), group.max(initial=-1) + 1
    least, first = np.full(groups, np.inf), np.full(groups, rows)
    np.minimum.at(least, group, cost)
    tied = (cost == least.take(group)).nonzero()[0]
    np.minimum.at(first, group.take(tied), tied)
    return first[first < rows]


def at_most(rows: Indices, count: int, rng: Generator) -> Indices:
    """`rows`, or a random `count` of them in their order."""
    return rows if len(rows) <= count else rows[np.sort(rng.permutation(len(rows))[:count])]


def unit_range(f: Floats, measured: Floats) -> Floats:
    """`f` on the scale that takes each column of `measured` from 0 to 1, if it varies."""
    low = (columns := measured.T.copy()).min(axis=1)  # quicker along rows
    span = columns.max(axis=1) - low
    return (f - low) / np.where(span > 0, span, 1.0)


def unit_rows(z: Floats) -> Floats:
    """The rows at unit length, so that distances between them grow with their angles."""
    lengths = np.sqrt(np.einsum("ij,ij->i", z, z))
    return z / np.where(lengths > 0, lengths, 1.0)[:, None]


def places_in_groups(group: Indices, *costs: Floats | Indices) -> Indices:
    """Each row's place within its group, from 0, by the first of `costs` and then the next."""
    order = np.lexsort((*costs[::-1], group))
    ordered, places = group[order], np.empty_like(order)
    places[order] = np.arange(len(order)) - ordered.searchsorted(ordered)
    return places


def last_front(ranks: Indices, count: int) -> tuple[Indices, Indices]:
    """The rows of the Pareto fronts before that of the `count`-th best row, and of that one."""
    last = np.bincount(ranks).cumsum().searchsorted(min(count, len(ranks)))
    return (ranks < last).nonzero()[0], (ranks == last).nonzero()[0]
