import pytest

from swarmkit.components import archive


@pytest.mark.parametrize(
    "kind",
    [
        archive.NeighbourFactorArchive,
        archive.BfeArchive,
        archive.SdeArchive,
        archive.CrowdingArchive,
    ],
)
def test_pareto_archives_drop_dominated_and_repeated_rows(kind, at, context, rng):
    pool = at((1, 3), (3, 3.5), (2, 2), (1, 3), (4, 4))
    assert sorted(kind().select(pool, 1, context, rng)) == [0, 2]


def test_neighbour_factor_keeps_the_boundary_however_crowded(at, context, rng):
    # In steps of sqrt(2), the factors are 4, 3, 5 and 16.
    pool = at((0, 10), (1, 9), (10, 0), (3, 7))
    assert sorted(archive.NeighbourFactorArchive().select(pool, 3, context, rng)) == [0, 2, 3]


def test_a_crowded_newcomer_enters_only_if_it_does_not_compete(at, context, rng):
    pool = at((0, 10), (3, 7), (10, 0), (1, 9))
    assert 3 not in archive.NeighbourFactorArchive().select(pool, 3, context, rng)
    assert 3 in archive.NeighbourFactorArchive(newcomer_competes=False).select(
        pool, 3, context, rng
    )


def test_sde_drops_the_member_that_is_nearly_dominated(at, context, rng):
    pool = at((0, 1), (0.5, 0.5), (1, 0), (0.49, 0.9))
    assert sorted(archive.SdeArchive().select(pool, 3, context, rng)) == [0, 1, 2]


def test_diversity_preference_keeps_a_dominated_row_for_its_line(at, context, rng):
    pool = at((1, 0.1), (0.9, 0.2), (2, 2), (0, 1))
    kept = archive.DiversityPreferenceArchive().select(pool, 0, context, rng)
    assert kept.tolist() == [0, 2, 3]


def test_niching_puts_rank_before_lines(at, context, rng):
    pool = at((1, 0.1), (0.9, 0.2), (2, 2), (0, 1))
    assert sorted(archive.NichingArchive().select(pool, 0, context, rng)) == [0, 1, 3]


def test_niching_takes_the_nearest_row_of_each_line(at, context, rng):
    pool = at((0.9, 0.2), (1, 0.1), (0.5, 0.6), (0.55, 0.55), (0, 1))
    assert sorted(archive.NichingArchive().select(pool, 0, context, rng)) == [1, 3, 4]


def test_hypervolume_drops_the_smallest_box(at, context, rng):
    # Up to 1.2, the boxes that each dominates alone are 0.06, 0.1, 0.05 and 0.08.
    pool = at((0, 1), (0.3, 0.5), (0.5, 0.4), (1, 0))
    assert sorted(archive.HypervolumeArchive().select(pool, 3, context, rng)) == [0, 1, 3]


@pytest.mark.parametrize(("anchors", "kept"), [(False, [0, 1, 2]), (True, [0, 1, 3])])
def test_an_anchor_stays_however_little_it_adds(anchors, kept, at, context, rng):
    # The last is the nearest to the first axis, and adds a box of only 0.002.
    pool = at((0, 1), (0.2, 0.5), (0.6, 0.41), (1, 0.4))
    assert sorted(archive.HypervolumeArchive(anchors=anchors).select(pool, 3, context, rng)) == kept


@pytest.mark.parametrize(("progress", "kept"), [(0.5, [0, 1, 3]), (0.51, [0, 1, 2])])
def test_a_settled_anchor_gives_up_ground_that_gains_next_to_nothing(
    progress, kept, at, context, rng
):
    context.progress = progress
    rule = archive.HypervolumeArchive(anchors=True, settle=0.5)
    pool = at((0, 1), (0.2, 0.5), (0.6, 0.41), (1, 0.4))
    assert sorted(rule.select(pool, 3, context, rng)) == kept


@pytest.mark.parametrize(("progress", "kept"), [(0.5, [0, 1, 3]), (1, [1, 2, 3])])
def test_a_settling_margin_shrinks_to_a_third(progress, kept, at, context, rng):
    # The first alone dominates 0.3 times the margin, 0.09 and then 0.03. The third has 0.05.
    context.progress = progress
    rule = archive.HypervolumeArchive(margin=0.3, settle=0.5)
    pool = at((0, 1), (0.3, 0.6), (0.5, 0.5), (1, 0))
    assert sorted(rule.select(pool, 3, context, rng)) == kept


@pytest.mark.parametrize(("dominated", "kept"), [(True, [0, 2, 3]), (False, [0, 2])])
def test_hypervolume_fills_spare_places_by_rank(dominated, kept, at, context, rng):
    pool = at((0, 0.5), (1, 1), (0.5, 0), (0.6, 0.6))
    component = archive.HypervolumeArchive(dominated=dominated)
    assert sorted(component.select(pool, 1, context, rng)) == kept
