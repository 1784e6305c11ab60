"""What a run's progress bar says: the front's size, its best values, and whether it improves."""

import contextlib
import math
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

from swarmkit import kernels
from swarmkit.base.lists import counted
from swarmkit.base.progress_bars import progress_bar
from swarmkit.loop.front import front_of
from swarmkit.runs.run import Run
from swarmkit.runs.stall import Stall

Watcher = Callable[[float, int], None]

STRIDE = 0.1  # the share of the budget after which the front is looked at, however quick the run
_REST = 200  # otherwise, how many times as long as a look takes must pass before the next
_RECENT = 0.1  # the share of the evaluations within which a gain counts as "still improving"
_COMPILING = "Compiling for this machine, which takes some seconds. Later runs use a cache."


@contextlib.contextmanager
def compile_notice(*, only_if_watched: bool = False) -> Iterator[None]:
    """Explain the pause, once, if kernels have to be compiled."""
    is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    unsaid = [_COMPILING] * (is_watched or not only_if_watched)

    def say() -> None:
        if unsaid:
            print(unsaid.pop(), file=sys.stderr)

    with kernels.jit.on_compile(say):
        yield


@contextlib.contextmanager
def evaluations_bar(run: Run, *, lasting: bool = True) -> Iterator[Watcher]:
    """A watcher that shows a progress bar."""
    news = _News(run)
    with progress_bar(f"{run.recipe.name} on {run.problem.name}", lasting=lasting) as update:
        yield lambda share, spent: update(share, f"{spent:,} evaluations", *news.lines(share))
        share = 1.0 if run.done else run.loop.progress
        update(share, f"{run.evaluations:,} evaluations", *news.lines(math.inf))


class _News:
    """It only reads the run, so the result is the same with a bar as without."""

    def __init__(self, run: Run) -> None:
        self._run, self._stall = run, Stall(run.loop, 1)
        self._lines: list[str] = []
        self._share = self._due = self._cost = 0.0
        self._first: int | None = None  # the evaluations at the first look

    def lines(self, share: float) -> list[str]:
        if (began := time.perf_counter()) >= self._due or share >= self._share + STRIDE:
            self._lines, cost = self._looked(), time.perf_counter() - began
            self._due = began + _REST * min(cost, self._cost)  # one look may have had to compile
            self._share, self._cost = share, cost
        return self._lines

    def _looked(self) -> list[str]:
        loop, problem = self._run.loop, self._run.problem
        if loop.noise and loop.is_measuring:  # the search's front and trend are out of date
            return [f"final designs to measure: {len(loop.noise.chosen):,}"]
        front = loop.front()
        if not len(front):  # the first batch of a slow function is worth a look
            front = front_of(loop.assessed(loop.table.fresh()))
        if not len(front):
            return []
        if violation := front.violation[0]:
            return [f"nothing feasible yet, least violation {violation:.5g}{self._trend()}"]
        size = counted(len(front), "design")
        if (goals := loop.context.goals) is not None:
            size += f", {np.count_nonzero((front.f <= goals).all(axis=1)):,} within the goals"
        best = zip(problem.objective_names, front.f.min(axis=0) * problem.signs + 0.0, strict=True)
        return [size + self._trend(), "best " + ", ".join(f"{n}={f:.6g}" for n, f in best)]

    def _trend(self) -> str:
        loop, stall = self._run.loop, self._stall
        if loop.evaluations > stall.looked:
            stall.look()
            self._first = self._first or stall.looked
        if loop.prober and loop.prober.is_at_work:  # the front may stand still until it is over
            stall.begin()
            return ", probing the variables"
        if (idle := stall.looked - stall.improved) > _RECENT * stall.looked:
            return f", no gain in the last {idle:,} evaluations"
        return ", still improving" * (stall.improved > (self._first or math.inf))
