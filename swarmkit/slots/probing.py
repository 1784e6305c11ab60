"""What a probe works with. It is a generator: it yields points, and is sent their values."""

from collections.abc import Callable, Generator
from typing import TypeVar

import attrs
import numpy as np

from swarmkit.kernels.arrays import Floats, Indices
from swarmkit.slots.kinds import Kinds
from swarmkit.slots.solutions import Solutions

_Answer = TypeVar("_Answer")
Probing = Generator[Floats, Solutions, _Answer]
"""Yields rows of points, and is sent them as solutions. `yield from` gives what it returns."""

_BATCH = 256  # points, which bounds the memory with many variables


@attrs.frozen(eq=False)
class Survey:
    """What a probe may know of its run. Nothing in it changes.

    Attributes:
        archive: The best solutions when the probe began. It is never empty.
        lower, upper, kinds, swarm_size: As in the `Context`.
        evaluations: How many the probe may spend. The run goes on without it after those.
    """

    archive: Solutions
    lower: Floats
    upper: Floats
    kinds: Kinds
    swarm_size: int
    evaluations: int


class SpentError(Exception):
    """A subproblem is solved or out of evaluations. It ends the descent, which need not count."""


@attrs.define(eq=False)
class Subproblem:
    """One value to minimize over some of the variables, each scaled from 0 to 1.

    Attributes:
        x: The best point so far, of shape (variables,). It is replaced, and never changed.
        value: Its value.
        left: The evaluations that remain.
        tolerance: A gain that is too small to matter.
        groups: The sets of variables, single ones too, that descents have so far found to interact
            with no others.
    """

    x: Floats
    value: float
    left: float
    tolerance: float
    _values: Callable[[Floats], Probing[Floats]]
    groups: list[Indices] = attrs.Factory(list)

    def evaluate(self, points: Floats) -> Probing[Floats]:
        """With `yield from`, the values of rows, after clipping. A failure's is infinite."""
        if self.left <= 0:
            raise SpentError
        points, self.left = points.clip(0, 1), self.left - len(points)
        values = yield from self._values(points)
        if values[best := values.argmin()] < self.value:
            self.x, self.value = points[best].copy(), float(values[best])
        return values

    def along(self, base: Floats, variables: Indices, places: Floats) -> Probing[Floats]:
        """Likewise, the values of `base` with each of the `variables` in turn at its new place."""
        values = np.empty(len(variables))
        for rows in batches(len(variables)):
            values[rows] = yield from self.evaluate(moved(base, variables[rows], places[rows]))
        return values

    def part(self, variables: Indices, evaluations: float) -> "Subproblem":
        """That of some `variables`, with the others at their best. Its gains are this one's too."""
        base = self.x

        def values(points: Floats) -> Probing[Floats]:
            whole = np.tile(base, (len(points), 1))
            whole[:, variables] = points
            return self.evaluate(whole)

        return Subproblem(base[variables], self.value, evaluations, self.tolerance, values)


def batches(count: int) -> list[Indices]:
    """The numbers below `count`, in pieces of a size that is safe to evaluate at once."""
    return np.array_split(np.arange(count), -(-count // _BATCH)) if count else []


def moved(base: Floats, variables: Indices, places: Floats | float) -> Floats:
    """A copy of `base` for each of the `variables`, with that one at its new place."""
    points = np.tile(base, (len(variables), 1))
    points[np.arange(len(variables)), variables] = places
    return points
