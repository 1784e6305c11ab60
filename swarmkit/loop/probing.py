"""Running a probe within the loop, and bringing it back from a checkpoint.

A generator cannot be saved. But a probe depends only on its survey, its seed and the values that it
was sent, so a new one that is sent those values again arrives at the same place.
"""

import copy
import zlib

import numpy as np

from swarmkit.base.storage import Arrays
from swarmkit.kernels.arrays import Floats
from swarmkit.loop.batch import Batch
from swarmkit.loop.populations import Populations
from swarmkit.slots import contracts, feasibility
from swarmkit.slots.probing import Probing, Survey
from swarmkit.slots.solutions import Solutions

_PER_VARIABLE = 100  # evaluations, if the budget is not in those


class Prober:
    """Gives the loop the probe's points in place of its steps, until the probe ends.

    Attributes:
        is_over: Whether it has, or has spent its share of the budget.
    """

    def __init__(self, run: Populations) -> None:
        self._run, self._rule, self.is_over = run, run.algorithm.probe, False
        self._steps: Probing[None] | None = None
        self._began: Arrays = {}
        self._sent: list[Floats] = []
        """For each batch, a row per point of its objectives and violation."""
        self._x, self._left = run.archive.members.x, 0.0

    @property
    def is_at_work(self) -> bool:
        return bool(self._sent)

    def step(self, room: int | None, late: Batch) -> Batch | None:
        """Its next points; or None if it is over, or must wait for some that are `late`."""
        run = self._run
        if self.is_over or run.origins.is_probing(late).any():
            return None
        if self._steps is None:
            best = run.found()
            allowed = _PER_VARIABLE * best.x.shape[1] if room is None else self._rule.share * room
            # From a copy, so that a probe which yields nothing leaves the run as it would be.
            numbers = np.array([allowed, copy.deepcopy(run.rng).integers(2**52)])
            self._begin({"x": best.x, "values": _values(best), "numbers": numbers})
        if self._left <= 0 or run.context.progress >= self._rule.share:
            self._end()
        return None if self.is_over or not self._next() else run.origins.probing(self._x)

    def __call__(self, batch: Batch) -> None:
        """An observer, which notes the values of the probe's points."""
        if self._sent and len(own := np.flatnonzero(self._run.origins.is_probing(batch))):
            self._sent[-1][batch.row[own]] = _values(batch.solutions)[own]

    def capture(self) -> Arrays:
        if self.is_over or not self._sent:
            return {"over": np.array(self.is_over)}
        sizes = np.array([*map(len, self._sent), _checksum(self._x)])
        return self._began | {"sent": np.vstack(self._sent), "sizes": sizes}

    def restore(self, arrays: Arrays) -> None:
        """A probe that takes another way, as in another version, starts anew from the archive."""
        if "sent" not in arrays:
            self.is_over = bool(arrays.get("over", False))
            return
        *sizes, checksum = arrays["sizes"].tolist()
        self._begin({name: arrays[name] for name in ("x", "values", "numbers")})
        for values in np.split(arrays["sent"].copy(), np.cumsum(sizes[:-1], dtype=int)):
            if not self._next() or len(self._x) != len(values):
                break
            self._sent[-1] = values
        if self.is_over or len(self._sent) != len(sizes) or _checksum(self._x) != checksum:
            self._end()
            self.is_over = False

    def _begin(self, began: Arrays) -> None:
        context, (allowed, seed) = self._run.context, began["numbers"].astype(int).tolist()
        box = context.lower, context.upper, context.kinds, context.swarm_size
        survey = Survey(_solutions(began["x"], began["values"]), *box, allowed)
        self._began, self._left = began, began["numbers"][0]
        self._steps = self._rule.run(survey, np.random.default_rng(seed))
        if not hasattr(self._steps, "send"):
            raise contracts.fault(self._rule, "must be a generator, which yields its points")

    def _next(self) -> bool:
        """Send the last values, and take the next points. False if there are none."""
        assert self._steps is not None
        last = _solutions(self._x, self._sent[-1]) if self._sent else None
        try:
            answer = self._steps.send(last)  # type: ignore[arg-type]
        except StopIteration:
            self._end()
            return False
        self._x = contracts.numbers(self._rule, answer, (None, self._x.shape[1]))
        unknown = [*[np.nan] * self._run.context.objectives, np.inf]
        self._sent.append(np.tile(unknown, (len(self._x), 1)))
        self._left -= len(self._x)
        return True

    def _end(self) -> None:
        self._steps, self._began, self._sent, self.is_over = None, {}, [], True


def _values(solutions: Solutions) -> Floats:
    return np.column_stack([feasibility.measured(solutions), solutions.violation])


def _solutions(x: Floats, values: Floats) -> Solutions:
    return Solutions(x, values[:, :-1].copy(), values[:, -1].copy())


def _checksum(x: Floats) -> int:
    return zlib.crc32(x.tobytes())
