"""The points that a screen remembers, to fit its model to."""

import numpy as np

from swarmkit.components.surrogate.estimates import usable
from swarmkit.components.surrogate.infill import farthest
from swarmkit.components.toolbox.measures import pareto_ranks
from swarmkit.components.unit_cube import in_cube
from swarmkit.kernels.arrays import Floats, Indices
from swarmkit.slots.arguments import Observation
from swarmkit.slots.context import Context


def remembered(known: Floats | None, rows: Indices | None, context: Context) -> Observation:
    """In the unit cube: the points of the table `known`, then those `rows` of the run's."""
    ends = np.cumsum([len(context.lower), context.objectives, 1])
    table = np.empty((0, ends[-1])) if known is None else known
    if rows is not None:
        table = with_points(table, context.evaluated(rows), context)
    x, f, violation, g = map(np.ascontiguousarray, np.split(table, ends, axis=1))
    return Observation(x, f, violation[:, 0], g)


def with_points(table: Floats | None, seen: Observation, context: Context) -> Floats:
    """`table` and a row for each of `seen`, with NaN for the constraint values that some lack."""
    new = np.column_stack([in_cube(seen.x, context), seen.f, seen.violation, seen.g])
    given = [new] if table is None else [table, new]
    width = max(each.shape[1] for each in given)
    return np.vstack(
        [np.pad(t, [(0, 0), (0, width - t.shape[1])], constant_values=np.nan) for t in given]
    )


def worth_keeping(known: Observation, most: int) -> Indices:
    """Two thirds are among the best, and all lie as far from each other as can be."""
    rows = np.arange(len(known.x))
    if len(rows) <= most:
        return rows
    valued = usable(known.f)
    ranks = pareto_ranks(
        np.where(valued[:, None], known.f, 0), np.where(valued, known.violation, np.inf)
    )
    enough = np.sort(ranks)[most * 2 // 3]
    good = rows[ranks <= enough][::-1]
    good = good[farthest(known.x[good], known.x[:0], most * 2 // 3)]
    others = np.delete(rows, good)
    others = others[farthest(known.x[others], known.x[good], most - len(good))]
    return np.sort(np.concatenate([good, others]))
