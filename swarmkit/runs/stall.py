"""Noticing that a front has stopped improving."""

import numpy as np

from swarmkit import kernels
from swarmkit.base.limits import MAX_BUDGET, whole_number
from swarmkit.kernels.arrays import Floats
from swarmkit.loop.batch import Batch
from swarmkit.loop.loop import Loop

GAIN = 1e-3  # the share by which the hypervolume must grow, or the violation fall
_LOOKS = 10  # within one stretch of patience


class Stall:
    """An observer, which compares the front with what it was when it last improved."""

    def __init__(self, loop: Loop, patience: object) -> None:
        self._loop = loop
        self.patience = whole_number("patience", patience, 1, MAX_BUDGET)
        self.improved = self.looked = 0
        """The evaluations at which the front last improved, and at which it was last looked at."""
        self.violation, self.f = np.inf, np.empty((0, 0))

    @property
    def stalled(self) -> bool:
        return self.looked - self.improved >= self.patience

    def __call__(self, batch: Batch) -> None:
        loop = self._loop
        if loop.prober and not self.stalled and loop.populations.origins.is_probing(batch).any():
            self.begin()
        due = min(self.looked + self.patience / _LOOKS, self.improved + self.patience)
        if loop.evaluations >= due and not self.stalled:
            self.look()
            if loop.context.region and loop.context.region.is_open:
                self.improved = self.looked  # it has yet to turn to its goals

    def begin(self) -> None:
        """Count from now, as the run has other goals, or a probe is still at work."""
        self.improved = self.looked = self._loop.evaluations

    def look(self) -> None:
        self.looked, front = self._loop.evaluations, self._loop.front()
        if len(front) and self._is_better(front.f, float(front.violation[0])):
            self.improved, self.violation, self.f = self.looked, float(front.violation[0]), front.f

    def _is_better(self, f: Floats, violation: float) -> bool:
        if violation or self.violation:
            return violation < (1 - GAIN) * self.violation
        earlier = self.f
        if (region := self._loop.context.region) is not None:  # only what is in it counts
            earlier, f = (each[region.misses(each) <= 0] for each in (earlier, f))
            if not (len(earlier) and len(f)):
                return bool(len(f))
        both = np.vstack([earlier, f])
        reach = kernels.rays.reaches(both, both)
        then, now = (part.max(axis=0).mean() for part in np.split(reach, [len(earlier)]))
        return now > (1 + GAIN) * then
