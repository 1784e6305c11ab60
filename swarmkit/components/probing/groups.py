"""Searching each group of interacting variables by itself."""

import contextlib
import math

import attrs
from numpy.random import Generator

from swarmkit.components.probing.analysis import Grouping
from swarmkit.components.probing.cma import CmaDescent
from swarmkit.kernels.arrays import Indices
from swarmkit.slots.bases import Descent
from swarmkit.slots.parameters import parameter
from swarmkit.slots.probing import Probing, SpentError, Subproblem

_USUAL = 10  # variables in a group
_TRIED = 3  # groups, which show whether the others are worth finding and searching


@attrs.define
class GroupsDescent(Descent):
    """Cooperative coevolution: another descent on each group of interacting variables in turn.

    The groups come from Sun, Kirley and Halgamuge's recursive differential grouping, which costs
    some 6 to 40 evaluations for each variable, and they serve for later points too. Variables that
    interact with none are left. So are all groups after three random ones, if those gain nothing.
    """

    name = "groups"
    depends_on = ()

    descent: Descent = parameter(CmaDescent, "searches one group")
    least: int = parameter(
        150,
        "evaluations for each variable, without which it does nothing; groups of under 10 need "
        "fewer, in proportion",
        low=0,
        high=10**6,
        tune=False,
    )

    def minimize(self, task: Subproblem, rng: Generator) -> Probing[None]:
        share = task.left / max(self.least * len(task.x), 1)
        largest = _USUAL * share if share < 1 else math.inf
        if largest < 2:
            return
        known = [group for group in task.groups if 1 < len(group) <= largest]
        grouping = Grouping(task, rng, largest)
        groups = yield from grouping.more(_TRIED)
        groups += [known[place] for place in rng.permutation(len(known))]
        before, tried, rest = task.value, groups[:_TRIED], groups[_TRIED:]
        width = sum(map(len, groups)) + _unfound(task)
        yield from self._search(task, tried, width, rng)
        if (before - task.value) * width > task.tolerance * sum(map(len, tried)):
            rest += yield from grouping.more()
            yield from self._search(task, rest, sum(map(len, rest)), rng)

    def _search(
        self, task: Subproblem, groups: list[Indices], waiting: float, rng: Generator
    ) -> Probing[None]:
        """Each with its share of the evaluations that are left for `waiting` variables."""
        for group in groups:
            part = task.part(group, task.left * len(group) / waiting)
            waiting -= len(group)
            with contextlib.suppress(SpentError):
                yield from self.descent.minimize(part, rng)


def _unfound(task: Subproblem) -> float:
    """How many more variables are likely to be in groups, going by those that were tested."""
    sizes = [len(group) for group in task.groups]
    return (len(task.x) - sum(sizes)) * sum(size > 1 for size in sizes) / max(len(sizes), 1)
