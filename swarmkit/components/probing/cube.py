"""A problem as a probe of its real variables sees it."""

import numpy as np

from swarmkit import kernels
from swarmkit.components.toolbox.measures import pareto_ranks
from swarmkit.kernels.arrays import Floats, Indices, Mask
from swarmkit.slots.probing import Probing, SpentError, Subproblem, Survey
from swarmkit.slots.solutions import Solutions

TOLERANCE = 1e-4  # of the front's extent


class Cube:
    """The real variables that can vary, each from 0 to 1. The others stay as in the `start`.

    Attributes:
        start, at_start: The best point of the survey's archive, and that as a solution.
        ideal, scale: The least value and the extent of the latest front in each objective.
        gap: Between neighbours, if the swarm is spread evenly over a front of extent 1.
        left: The evaluations that remain.
    """

    def __init__(self, survey: Survey) -> None:
        found, width, reals = survey.archive, survey.upper - survey.lower, survey.kinds.reals
        self.scale, self.left = np.ones(found.f.shape[1]), survey.evaluations
        self.ideal = np.zeros_like(self.scale)
        self.gap: float = survey.swarm_size ** (-1 / max(len(self.scale) - 1, 1))
        self._is_measured = np.zeros(len(self.scale), bool)
        self.rescale(found)
        best = np.lexsort(((found.f / self.scale).sum(axis=1), found.violation))[:1]
        self._archive, self.at_start = found, found.take(best)
        self._columns = reals[(width[reals] > 0) & survey.kinds.active(self.at_start.x)[0, reals]]
        self._low, self._width = survey.lower[self._columns], width[self._columns]
        self.start: Floats = (self.at_start.x[0, self._columns] - self._low) / self._width
        self._mean = (found.x[:, self._columns].mean(axis=0) - self._low) / self._width

    def recombine(self) -> Probing[None]:
        """Start from the archive's mean instead, unless a member dominates it."""
        if not np.allclose(self._mean, self.start):
            found = yield from self.evaluate(self._mean[None])
            both = Solutions.join([found, self._archive])
            if np.isfinite(both.f).all() and not pareto_ranks(both.f, both.violation)[0]:
                self.start, self.at_start = self._mean, found

    def evaluate(self, points: Floats) -> Probing[Solutions]:
        self.left -= len(points)
        x = self._low + points * self._width
        if len(self._columns) < self.at_start.x.shape[1]:
            x, part = self.at_start.x.repeat(len(x), axis=0), x
            x[:, self._columns] = part
        return (yield x)

    def rescale(self, found: Solutions) -> None:
        if len(f := found.f[np.isfinite(found.f).all(axis=1)]):
            front = f[pareto_ranks(f) == 0]
            self.ideal, extent = front.min(axis=0), np.ptp(front, axis=0)
            is_wide = self._is_real(extent)
            self.scale = np.where(is_wide, extent, self.scale)
            self._is_measured |= is_wide

    def widen(self, found: Solutions) -> None:
        """Rescale by the feasible rows of `found` and of the survey's archive."""
        both = Solutions.join([found, self._archive])
        self.rescale(both.take(np.flatnonzero(both.violation == 0)))

    def guess_scale(self, changes: Floats) -> None:
        """Where the front has no extent, go by the `changes` at the ends of some variables."""
        sizes = np.abs(np.nan_to_num(changes, posinf=0, neginf=0)).mean(axis=(0, 1))
        is_new = ~self._is_measured & self._is_real(sizes)
        self.scale = np.where(is_new, sizes * np.sqrt(len(self.start)), self.scale)

    def _is_real(self, extent: Floats) -> Mask:
        """Where it is more than rounding."""
        return extent > kernels.scaling.RESOLUTION * np.abs(self.ideal)

    def distance(self, found: Solutions, weights: Floats) -> float:
        """From the ideal point to the best feasible row, as a subproblem measures; or else 0."""
        sums = (found.f[found.violation == 0] - self.ideal) @ (weights / self.scale)
        return float(sums.min()) if len(sums) else 0.0

    def subproblem(
        self, points: Floats, found: Solutions, weights: Floats, free: Indices
    ) -> tuple[Subproblem, Subproblem]:
        """From the best of some evaluated points: that of all variables, and its `free` part.

        Its value is a weighted sum of the objectives, where the constraints are met. If none of
        the points meets them, it is the violation, and the subproblem ends at 0.
        """
        factors, is_feasible = weights / self.scale, not found.violation.all()

        def value_of(found: Solutions) -> Floats:
            if not is_feasible:
                return found.violation
            return np.where(found.violation == 0, found.f @ factors, np.inf)

        def values(points: Floats) -> Probing[Floats]:
            if not (is_feasible or whole.value):
                raise SpentError
            return value_of((yield from self.evaluate(points)))

        best = int((first := value_of(found)).argmin())
        tolerance = TOLERANCE * (1 if is_feasible else first[best])
        whole = Subproblem(points[best], float(first[best]), np.inf, tolerance, values)
        return whole, whole.part(free, 0)
