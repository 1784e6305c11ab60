"""Distances from points to reference lines, which are unit vectors from the origin."""

from typing import Any

import numpy as np

from swarmkit.kernels import lanes
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.kernels.jit import hot_step, kernel, step
from swarmkit.kernels.lanes import WIDTH, load, store, where
from swarmkit.kernels.tables import first_least, tabulate

NEAREST, SQUARE, RECIPROCAL, PENALTY, VALUE, NOTES = range(6)


@hot_step
def _along(table: Floats, j: int, lines: Floats, line: int) -> Any:
    along = lanes.full(0)
    for k in range(lines.shape[1]):
        along += lines[line, k] * load(table, NOTES + k, j)
    return along


@hot_step
def _across(table: Floats, j: int, along: Any) -> Any:
    return lanes.sqrt(lanes.maximum(load(table, SQUARE, j) - along * along, 0))


@kernel
def associate(z: Floats, lines: Floats) -> tuple[Indices, Floats, Floats]:
    """Each point's nearest line, and its distances along that line and across to it."""
    count, objectives = z.shape
    table = tabulate(z, count, NOTES, count)
    for j in range(0, count, WIDTH):
        longest = first = lanes.full(0)
        for line in range(len(lines)):
            length = _along(table, j, lines, line)
            square = length * length
            first, longest = where(square > longest, line, first), lanes.maximum(square, longest)
        store(table, NEAREST, j, first)

    nearest, along, across = np.empty(count, np.intp), np.empty(count), np.empty(count)
    for i in range(count):
        line, projection, rest = int(table[NEAREST, i]), 0.0, 0.0
        for k in range(objectives):
            projection += z[i, k] * lines[line, k]
        for k in range(objectives):
            gap = z[i, k] - projection * lines[line, k]
            rest += gap * gap
        nearest[i], along[i], across[i] = line, projection, np.sqrt(rest)
    return nearest, along, across


@step
def _with_squares(z: Floats) -> Floats:
    table = tabulate(z, len(z), NOTES, len(z))
    for i in range(len(z)):
        for k in range(z.shape[1]):
            table[SQUARE, i] += z[i, k] * z[i, k]
    return table


@kernel
def nearest_by_angle(z: Floats, lines: Floats, cone: float) -> Indices:
    """For each line, the point with the least angle to it.

    Angles with a sine below `cone` count as equal, and then the point nearest to the origin wins.
    """
    table, chosen = _with_squares(z), np.empty(len(lines), np.intp)
    for i in range(len(z)):
        table[RECIPROCAL, i] = 1 / max(table[SQUARE, i], 1e-300)
    for line in range(len(lines)):
        for j in range(0, len(z), WIDTH):
            along, reciprocal = _along(table, j, lines, line), load(table, RECIPROCAL, j)
            squared_sine = 1 - along * along * reciprocal
            store(table, VALUE, j, where(squared_sine < cone * cone, 0 - reciprocal, squared_sine))
        chosen[line] = first_least(table, VALUE, len(z))
    return chosen


@kernel
def least_pbi(z: Floats, lines: Floats, theta: float) -> Indices:
    """For each line, the point with the least distance along it plus `theta` times that across."""
    table, chosen = _with_squares(z), np.empty(len(lines), np.intp)
    for line in range(len(lines)):
        for j in range(0, len(z), WIDTH):
            along = _along(table, j, lines, line)
            store(table, VALUE, j, along + theta * _across(table, j, along))
        chosen[line] = first_least(table, VALUE, len(z))
    return chosen


@kernel
def champions(
    z: Floats,
    lines: Floats,
    association: tuple[Indices, Floats, Floats],
    weights: tuple[float, float],
    barred: Mask,
    exclusive: bool,
) -> Indices:
    """For each line, the point with the least `weights . (along, across)`, in two stages.

    A line chooses among its own points first. Lines without any then choose, in turn, among all
    points; if `exclusive`, among those not yet chosen, while there are some.
    """
    nearest, own_along, own_across = association
    chosen, least = np.full(len(lines), -1, np.intp), np.full(len(lines), np.inf)
    for i in range(len(z)):
        value = weights[0] * own_along[i] + weights[1] * own_across[i]
        if value < least[nearest[i]] and not barred[i]:
            chosen[nearest[i]], least[nearest[i]] = i, value

    table, left = tabulate(z, len(z), NOTES, len(z)), len(z)
    for i in range(len(z)):
        table[SQUARE, i] = own_along[i] * own_along[i] + own_across[i] * own_across[i]
        if barred[i] or (exclusive and chosen[nearest[i]] == i):
            table[PENALTY, i], left = np.inf, left - 1
    for line in range(len(lines)):
        if chosen[line] >= 0:
            continue
        if left == 0:
            exclusive, left = False, 1
            for i in range(len(z)):
                table[PENALTY, i] = np.inf if barred[i] else 0.0
        for j in range(0, len(z), WIDTH):
            along = _along(table, j, lines, line)
            across = _across(table, j, along)
            store(
                table, VALUE, j, weights[0] * along + weights[1] * across + load(table, PENALTY, j)
            )
        chosen[line] = first_least(table, VALUE, len(z))
        if exclusive:
            table[PENALTY, chosen[line]], left = np.inf, left - 1
    return chosen
