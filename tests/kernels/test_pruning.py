"""The incremental archives, against versions that recompute everything at each insertion."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarmkit import kernels

quick = settings(derandomize=True, deadline=None, max_examples=25)


@st.composite
def pools(draw):
    """Points near a sphere, of which the first `members` lie on it and so are non-dominated."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    capacity = draw(st.integers(12, 40))
    members = draw(st.integers(0, capacity))
    z = rng.random((members + 60, draw(st.integers(2, 6))))
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    z[members:] *= rng.uniform(0.95, 1.05, (60, 1))
    return z, members, capacity


def plain_insertion(z, members, capacity, worst):
    """The last member takes a leaver's index, as the random weights are dealt by index."""
    archive = list(range(members))

    def leave(place):
        archive[place] = archive[-1]
        archive.pop()

    for row in range(members, len(z)):
        if any((z[member] <= z[row]).all() for member in archive):
            continue
        for place in reversed(range(len(archive))):
            if (z[row] <= z[archive[place]]).all():
                leave(place)
        archive.append(row)
        if len(archive) > capacity:
            leave(worst(z[archive], row - members))
    return archive


def others(distances):
    return distances + np.diag(np.full(len(distances), np.inf))


def plain_sde(z):
    return others(np.linalg.norm(np.maximum(z[None] - z[:, None], 0), axis=2)).min(axis=1)


def plain_bfe(z, rule, jitter):
    weigh, printed, divisor, middle_beta, outer_alpha, wide_edge = rule
    sde = plain_sde(z)
    if not weigh:
        return sde
    cd = (sde - sde.min()) / np.ptp(sde)
    cv = 1 - np.linalg.norm(z, axis=1) / divisor
    d1 = z.sum(axis=1) / np.sqrt(z.shape[1])
    d2 = np.sqrt((z**2).sum(axis=1) - d1**2)
    edge = np.linalg.norm(z, axis=1).mean() if wide_edge else cv.mean() if printed else d1.mean()
    fitness = []
    for i in range(len(z)):
        crowded = cd[i] < cd.mean()
        if cv[i] < cv.mean() if printed else cv[i] > cv.mean():
            if d1[i] < d1.mean():
                alpha, beta = jitter[0, i] if crowded else 1, 1
            else:
                alpha, beta = 0.6 if crowded else 0.9, middle_beta
        elif d1[i] < edge and d2[i] >= d2.mean():
            alpha, beta = jitter[:, i] if crowded else (1, 1)
        else:
            alpha, beta = 0.2 if crowded else outer_alpha, 0.2
        fitness.append(alpha * cd[i] + beta * cv[i])
    return np.array(fitness)


def plain_crowding(z):
    distance = np.zeros(len(z))
    for column in z.T:
        order = np.argsort(column)
        distance[order[[0, -1]]] = np.inf
        distance[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / np.ptp(column)
    return distance


@quick
@given(pools(), st.booleans())
def test_neighbour_factor(pool, competes):
    def worst(z, _):
        factor = np.sort(others(np.linalg.norm(z[None] - z[:, None], axis=2)))[:, :2].sum(axis=1)
        factor[z.argmin(axis=0)] = np.inf
        return factor[: None if competes else -1].argmin()

    kept = kernels.neighbours.prune(*pool, False, competes)
    assert kept.tolist() == plain_insertion(*pool, worst)


@pytest.mark.parametrize(
    "rule",
    [
        (1.0, 0.0, 1.0, 0.9, 1.0, 0.0),
        (1.0, 1.0, 2.0, 1.0, 0.2, 0.0),
        (1.0, 0.0, 2.0, 1.0, 0.6, 1.0),
        (0.0,) * 6,
    ],
)
@quick
@given(pool=pools())
def test_balanceable_fitness(rule, pool):
    z = pool[0] * np.linspace(0.9, 1.1, pool[0].shape[1])  # so that Cv does not tie
    pool = (z, *pool[1:])
    jitter = np.random.default_rng(1).uniform(0.6, 1.3, (2, len(z) + pool[2] + kernels.lanes.WIDTH))
    assert kernels.balance.fitness(z, rule, jitter) == pytest.approx(plain_bfe(z, rule, jitter))
    expected = plain_insertion(*pool, lambda z, n: plain_bfe(z, rule, jitter[:, n:]).argmin())
    assert kernels.balance.prune(*pool, rule, jitter).tolist() == expected


@quick
@given(pools())
def test_crowding(pool):
    assert kernels.crowding.distances(pool[0]) == pytest.approx(plain_crowding(pool[0]))
    expected = plain_insertion(*pool, lambda z, _: plain_crowding(z).argmin())
    assert kernels.crowding.prune(*pool).tolist() == expected


@quick
@given(pools())
def test_crowding_among_ties_and_a_constant_objective(pool):
    z, _, capacity = pool
    z = np.c_[z.round(1), np.ones(len(z))]
    z = z[np.sort(np.unique(z, axis=0, return_index=True)[1])]

    def worst(held, _):
        rows = np.array([z.tolist().index(row) for row in held.tolist()])  # ties go by row
        return kernels.crowding.distances(z[np.sort(rows)])[rows.argsort().argsort()].argmin()

    expected = plain_insertion(z, 0, capacity // 3, worst)
    assert kernels.crowding.prune(z, 0, capacity // 3).tolist() == expected


@quick
@given(pools())
def test_nearest(pool):
    points, targets = pool[0][:20], pool[0][20:]
    expected = np.linalg.norm(points[:, None] - targets[None], axis=2).argmin(axis=1)
    assert kernels.neighbours.nearest(points, targets).tolist() == expected.tolist()


@quick
@given(pools())
def test_nearest_of_the_drawn(pool):
    z = pool[0]
    drawn = np.random.default_rng(0).integers(len(z), size=(len(z), 5))
    gaps = np.linalg.norm(z[:, None] - z[drawn], axis=2)
    expected = drawn[np.arange(len(z)), np.where(gaps > 0, gaps, np.inf).argmin(axis=1)]
    assert kernels.neighbours.nearest_drawn(z, z, drawn).tolist() == expected.tolist()


def plain_ray_volumes(z, units, margin):
    entries = ((z[None] - z[:, None])[:, :, None] / units).max(axis=3)  # member, other, ray
    entries[np.diag_indices(len(z))] = ((np.maximum(1 - z, 0) + margin)[:, None] / units).min(
        axis=2
    )
    return (entries.min(axis=1) ** z.shape[1]).sum(axis=1)


@quick
@given(pools(), st.sampled_from([32, 64]), st.booleans())
def test_hypervolume_contributions(pool, rays, spares):
    units = np.random.default_rng(rays).random((rays, pool[0].shape[1]))
    units /= np.linalg.norm(units, axis=1, keepdims=True)
    spared = np.arange(len(pool[0])) % 11 < spares

    def least(z, _):
        kept = (z[:, None] == pool[0][spared]).all(axis=2).any(axis=1)
        return np.where(kept, np.inf, plain_ray_volumes(z, units, 0.1)).argmin()

    assert kernels.ray_pruning.prune(*pool, units, 0.1, spared).tolist() == plain_insertion(
        *pool, least
    )
