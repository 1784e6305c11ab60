import itertools

import attrs
import numpy as np
import pytest

import swarmkit
from swarmkit import plugin
from swarmkit.components.probing.analysis import Grouping, at_ends, spreading, vertices
from swarmkit.components.probing.cube import Cube
from swarmkit.slots.probing import SpentError

PROBING = {"probe.use": "converge", "swarm.size": 10}


def finish(steps, answer=None):
    """What a generator returns, if it is sent `answer(points)` for all that it yields."""
    found = None
    try:
        while True:
            found = answer(steps.send(found)) if answer else steps.send(None)
    except StopIteration as end:
        return end.value
    except SpentError:
        return None


def task_of(function, size, evaluations, start=0.9):
    def values(points):
        yield from ()
        return function(points)

    start = np.full(size, start)
    return plugin.Subproblem(start, function(start[None])[0], evaluations, 1e-14, values)


def minimized(name, function, size, evaluations, start=0.9, **settings):
    task = task_of(function, size, evaluations, start)
    descent = plugin.built_in(plugin.Descent, name)(**settings)
    finish(descent.minimize(task, np.random.default_rng(1)))
    return task


def tilted(size, condition):
    axes = np.linalg.qr(np.random.default_rng(size).normal(size=(size, size)))[0]
    return lambda x: ((x - 0.3) @ axes) ** 2 @ np.geomspace(1, condition, size)


def test_coordinate_solves_a_parabola_with_three_samples_for_each_variable():
    best = np.linspace(0.1, 0.8, 16)
    task = minimized("coordinate", lambda x: ((x - best) ** 2).sum(axis=1), 16, 1000)
    assert task.x == pytest.approx(best)
    assert 1000 - task.left == 3 * 16 + 2  # and one to combine each block of 8


def test_coordinate_finds_the_deepest_of_many_dips_and_an_optimum_on_a_bound():
    def ripples(x):
        z = 6 * (x[:, 1:] - np.linspace(0.2, 0.6, 7))
        return x[:, 0] + (z**2 - 3 * np.cos(2 * np.pi * z)).sum(axis=1)

    task = minimized("coordinate", ripples, 8, 800)
    assert task.x == pytest.approx([0, *np.linspace(0.2, 0.6, 7)], abs=2e-3)


def test_coordinate_sees_a_ripple_whose_crests_lie_at_the_halves_and_quarters():
    task = minimized("coordinate", lambda x: np.cos(16 * np.pi * x).sum(axis=1), 1, 12, start=0.5)
    assert task.value < -0.9


@pytest.mark.parametrize(("name", "evaluations"), [("quasi-newton", 600), ("cma", 4000)])
def test_a_descent_that_learns_correlations_follows_a_tilted_valley(name, evaluations):
    assert minimized(name, tilted(8, 1e4), 8, evaluations).x == pytest.approx(0.3, abs=1e-3)
    assert minimized("coordinate", tilted(8, 1e4), 8, evaluations).value > 0.1


def test_cma_learns_scales_alone_with_many_variables():
    def scaled(x):
        return (x - 0.3) ** 2 @ np.geomspace(1, 1e4, 20)

    assert minimized("cma", scaled, 20, 5000, correlated=10).value < 1e-6


def test_the_groups_are_those_of_the_function_with_chains_joined():
    def function(x):
        chain = x[:, 1] * x[:, 4] + x[:, 4] * x[:, 7]
        return 1e3 * x[:, 0] ** 2 + chain + np.abs(x[:, 2] - x[:, 8]) + np.sin(x[:, [3, 5]]).sum(1)

    groups = finish(Grouping(task_of(function, 9, 1000), np.random.default_rng(1)).more())
    assert sorted(map(sorted, groups)) == [[1, 4, 7], [2, 8]]


def test_the_grouping_goes_on_from_what_it_found():
    def function(x):
        return x[:, 0] + (x[:, 1::2] * x[:, 2::2]).sum(axis=1)

    at_once, in_steps = task_of(function, 11, 1000), task_of(function, 11, 1000)
    rng = np.random.default_rng(1)
    whole = finish(Grouping(at_once, rng).more())
    steps = [finish(Grouping(in_steps, rng).more(2)) for _ in range(4)]
    assert [*map(len, steps)] == [2, 2, 1, 0]
    for groups in whole, itertools.chain(*steps):
        assert sorted(map(list, groups)) == np.arange(1, 11).reshape(5, 2).tolist()


def test_a_failed_point_is_no_proof_that_a_variable_is_alone():
    task = task_of(lambda x: np.where((x != 0.9).any(axis=1), np.inf, x.prod(axis=1)), 20, 1000)
    assert finish(Grouping(task, np.random.default_rng(1)).more()) == task.groups == []
    assert task.left > 1000 - 2 * 20 - 3  # two for each variable, and the last try


def grouped(function, size, seed, start=0.9, largest=np.inf):
    """The sizes of the groups of several variables, and the evaluations for each variable."""
    task = task_of(function, size, 10**6, start)
    groups = finish(Grouping(task, np.random.default_rng(seed), largest).more())
    return [*map(len, groups)], (10**6 - task.left) / size


def pairs_of(x):
    return tilted(2, 100)(x.reshape(len(x), -1, 2)).sum(axis=1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("limit", [0.8, 0.9])
def test_the_grouping_gets_round_a_limit_that_is_near_or_binds(limit, seed):
    sizes, _ = grouped(lambda x: np.where(x[:, 0] < limit, np.inf, pairs_of(x)), 60, seed)
    assert sizes == [2] * 30


def test_a_variable_at_a_limit_is_neither_called_alone_nor_tried_for_long():
    task = task_of(lambda x: np.where(x[:, 0] < 0.9, np.inf, x.sum(axis=1)), 20, 1000)
    finish(Grouping(task, np.random.default_rng(1)).more())
    assert sorted(map(list, task.groups)) == [[place] for place in range(1, 20)]
    assert task.left > 1000 - 7 * 20


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("start", [0.0, 0.2, 0.5, 1.0])
def test_the_grouping_finds_pairs_that_lie_on_a_ridge(sign, start):
    def ridges(x):
        return np.abs(x[:, ::2] - start + sign * (x[:, 1::2] - start)).sum(axis=1)

    is_flat = sign == 1 and start in (0, 1)  # from a corner, the ridge leads out of the bounds
    assert grouped(ridges, 40, 1, start)[0] == [2] * 20 * (not is_flat)


@pytest.mark.parametrize("seed", range(5))
def test_groups_that_are_too_large_neither_hide_the_pairs_nor_cost_much_where_those_are_few(seed):
    def with_pairs(count):
        def function(x):
            pairs, large = np.hsplit(x, [2 * count])
            return pairs_of(pairs) + tilted(10, 100)(large.reshape(len(x), -1, 10)).sum(axis=1)

        return grouped(function, 300, seed, largest=3)

    assert with_pairs(75)[0] == [2] * 75
    assert with_pairs(5)[1] < 4  # to try each of the others would take 14


def test_groups_searches_each_group_alone_if_it_has_the_evaluations():
    valley, varied = tilted(2, 100), set()

    def kinked(x):
        varied.add(tuple(np.flatnonzero(np.ptp(x, axis=0))))
        return np.sqrt(valley(x[:, [0, 3]])) + np.sqrt(valley(x[:, [1, 2]]))

    assert minimized("groups", kinked, 4, 1000).value < 1e-4
    assert {(0, 3), (1, 2)} <= varied
    assert minimized("groups", kinked, 4, 119).left == 119


@pytest.mark.parametrize(("size", "is_searched"), [(2, True), (5, False), (40, False)])
def test_with_few_evaluations_groups_searches_small_ones_and_soon_leaves_others(size, is_searched):
    def function(x):
        return tilted(size, 100)(x.reshape(len(x), -1, size)).sum(axis=1)

    task = minimized("groups", function, 40, 40 * 50)
    if is_searched:
        assert task.value < function(np.full((1, 40), 0.9))[0] / 10
    else:
        assert task.left > 40 * 47


@pytest.mark.parametrize("order", [1, -1])
def test_groups_finds_the_small_ones_beside_one_that_is_too_large(order):
    def function(x):
        pairs, large = np.hsplit(x[:, ::order], [30])
        return pairs_of(pairs) + tilted(10, 100)(large)

    assert [*map(len, minimized("groups", function, 40, 40 * 50).groups)] == [2] * 15


def test_groups_judges_by_a_fair_sample_of_them():
    best = np.where(np.arange(40) < 6, 0.6, 0)  # the first three pairs have converged

    def function(x):
        return pairs_of(x - best)

    assert minimized("groups", function, 40, 8000).value < 1e-3


def test_a_few_groups_among_many_lone_variables_get_the_budget():
    def function(x):
        lone = ((x[:, 15:] - 0.9) ** 2).sum(axis=1)
        return tilted(5, 1e4)(x[:, :15].reshape(len(x), -1, 5)).sum(axis=1) + lone

    assert minimized("groups", function, 100, 15_000).x[:15] == pytest.approx(0.3, abs=1e-4)


def test_groups_soon_leaves_a_point_that_has_converged():
    assert minimized("groups", lambda x: pairs_of(x - 0.6), 200, 200 * 50).left > 200 * 47


def test_the_scale_comes_neither_from_rounding_nor_from_a_dominated_penalty():
    f = np.array([[0.1 + 0.2, 5, 7], [0.3, 7, 5], [1e20] * 3])
    found, kinds = plugin.Solutions(np.eye(3), f, np.zeros(3)), plugin.Kinds(np.arange(3))
    cube = Cube(plugin.Survey(found, np.zeros(3), np.ones(3), kinds, 10, 9))
    cube.guess_scale(np.full((3, 2, 3), 1e-16))
    assert cube.scale.tolist() == [1, 2, 2]


def test_the_analysis_finds_the_position_variables():
    problem = swarmkit.benchmark("wfg4", variables=10, position=4)

    def answer(x):
        return plugin.Solutions(x, problem.evaluate(x), np.zeros(len(x)))

    start, kinds = answer(0.6 * problem.upper[None]), plugin.Kinds(np.arange(10))
    cube = Cube(plugin.Survey(start, problem.lower, problem.upper, kinds, 10, 100))
    changes = finish(at_ends(cube, np.arange(10)), answer)
    assert spreading(cube, changes).tolist() == [True] * 4 + [False] * 6
    assert cube.left == 80


def test_the_analysis_gives_the_lowest_place_along_each_variable():
    def answer(x):
        """A bowl, one past the bound, a hill, no effect, and a failure at one end."""
        f = ((x[:, :2] - [0.3, 1.4]) ** 2).sum(axis=1) - (x[:, 2] - 0.7) ** 2
        f = np.where(x[:, 4] > 0.9, np.nan, f + x[:, 4])
        return plugin.Solutions(x, np.c_[f, f], np.zeros(len(x)))

    box = np.zeros(5), np.ones(5), plugin.Kinds(np.arange(5))
    cube = Cube(plugin.Survey(answer(np.full((1, 5), 0.6)), *box, 10, 100))
    changes = finish(at_ends(cube, np.arange(5)), answer)
    assert vertices(cube, changes) == pytest.approx([0.3, 1, 0, 0.6, 0.6])


def linked(x):
    """The best value of each variable depends on the first."""
    away = ((x[:, 1:] - 0.2 - 0.5 * x[:, :1] * np.linspace(0, 1, 59)) ** 2).sum(axis=1)
    return np.column_stack([x[:, 0], 1 - x[:, 0]]) + away[:, None]


LINKED = swarmkit.Problem(linked, [(0, 1)] * 60, 2, vectorized=True)


def test_converge_reaches_a_whole_front_whose_variables_are_linked():
    f = swarmkit.optimize(LINKED, "default-1", evaluations=2500, seed=1, overrides=PROBING).f
    assert f.sum(axis=1) == pytest.approx(1, abs=0.01)
    assert np.ptp(f[:, 0]) > 0.9


def test_converge_begins_where_only_all_variables_together_gain_enough():
    def shallow(x):
        away = 0.01 * ((x[:, 1:] - 0.9) ** 2).mean(axis=1, keepdims=True)
        return np.column_stack([x[:, 0], 1 - x[:, 0]]) + away

    problem = swarmkit.Problem(shallow, [(0, 1)] * 1000, 2, vectorized=True)
    call = {"evaluations": 4000, "seed": 1, "overrides": {"probe.use": "converge"}}
    assert swarmkit.optimize(problem, "default-1", **call).f.sum(axis=1).min() < 1.0001


def test_progress_says_that_a_probe_is_at_work(capsys):
    call = {"evaluations": 2500, "seed": 1, "overrides": PROBING, "progress": True}
    swarmkit.optimize(LINKED, "default-1", callback=lambda run: run.evaluations > 300, **call)
    assert ", probing the variables" in capsys.readouterr().err.splitlines()[-1]
    swarmkit.optimize(LINKED, "default-1", **call)
    assert "probing" not in capsys.readouterr().err.splitlines()[-1]


def ridges(x):
    a, b = x[:, 1::2], x[:, 2::2]
    away = (np.abs(a - 0.2) + np.abs(b - 0.2) + 3 * np.abs(a - b)).mean(axis=1, keepdims=True)
    return np.column_stack([x[:, 0], 1 - x[:, 0]]) + away


def test_converge_leaves_a_ridge_along_which_no_single_variable_gains():
    problem = swarmkit.Problem(ridges, [(0, 1)] * 41, 2, vectorized=True)
    call = {"evaluations": 5000, "seed": 1, "overrides": PROBING, "start": np.full(41, 0.5)}
    assert swarmkit.optimize(problem, "default-1", **call).f.sum(axis=1).min() < 1.1  # from 2.2


def test_converge_does_not_take_the_groups_of_the_violation_for_those_of_the_objectives():
    def function(x):
        return ridges(x), np.maximum(x[:, 1:21] - 0.35, 0).sum(axis=1, keepdims=True)

    problem = swarmkit.Problem(function, [(0, 1)] * 41, 2, vectorized=True, constraints=1)
    result = swarmkit.optimize(problem, "default-1", evaluations=8000, seed=1, overrides=PROBING)
    assert result.f.sum(axis=1).min() < 1.1


def test_a_subproblem_of_the_violation_ends_once_the_constraints_are_met():
    def answer(x):
        return plugin.Solutions(x, x, np.maximum(x[:, 0] - 0.5, 0))

    start, kinds = answer(np.full((1, 2), 0.9)), plugin.Kinds(np.arange(2))
    cube = Cube(plugin.Survey(start, np.zeros(2), np.ones(2), kinds, 10, 100))
    task, _ = cube.subproblem(start.x, start, np.ones(2), np.arange(2))
    finish(
        plugin.built_in(plugin.Descent, "cma")(sigma=0.3).minimize(task, np.random.default_rng(1)),
        answer,
    )
    assert task.value == 0
    assert cube.left >= 100 - 3 * 6  # generations of 6


def heating(units):
    """Cost against discomfort. Every variable trades one for the other."""
    prices = np.linspace(1, 2, 60)

    def function(x):
        return np.column_stack([x @ prices, ((x - 0.6) ** 2).sum(axis=1)]) * units

    return swarmkit.Problem(function, [(0, 1)] * 60, 2, vectorized=True)


@pytest.mark.parametrize("units", [(1, 1), (1e6, 1e-3), (1e-9, 1e-9)])
def test_converge_spans_a_front_in_any_units_from_a_start_that_dominates_the_swarm(units):
    call = {"evaluations": 2000, "seed": 1, "overrides": PROBING, "start": np.full(60, 0.35)}
    cost, discomfort = (swarmkit.optimize(heating(units), "portfolio", **call).f / units).T
    assert cost.min() < 1
    assert discomfort.min() < 0.05


def test_patience_does_not_cut_a_probe_short():
    call = {"evaluations": 2500, "seed": 1, "overrides": PROBING, "patience": 50}
    f = swarmkit.optimize(LINKED, "default-1", **call).f
    assert f.sum(axis=1) == pytest.approx(1, abs=0.01)


def test_patience_counts_while_a_probe_waits_for_a_point_that_never_comes():
    call = {"evaluations": 50_000, "seed": 1, "overrides": PROBING, "patience": 50}
    run = swarmkit.Optimizer(LINKED, "default-1", **call)
    for _ in range(5):
        run.tell(linked(run.ask()))
    run.ask(1)
    while not run.done and run.evaluations < 10_000:
        run.tell(linked(x := run.ask(10)), x=x)
    assert "not improved" in run.result().stopped


def test_converge_needs_three_evaluations_for_each_variable():
    start = plugin.Solutions(x := np.full((1, 60), 0.5), linked(x), np.zeros(1))
    for evaluations, begins in ((179, False), (180, True)):
        box = LINKED.lower, LINKED.upper, plugin.Kinds(np.arange(60))
        steps = plugin.built_in(plugin.Probe, "converge")().run(
            plugin.Survey(start, *box, 10, evaluations), np.random.default_rng(1)
        )
        assert (next(steps, None) is not None) == begins


def spent_by_converge(objectives, far):
    """Of 9,000 evaluations, if random points lie `far` times the front's radius behind it."""
    sphere, spent = swarmkit.benchmark("dtlz2", objectives, variables=objectives), []
    rng = np.random.default_rng(1)
    best = rng.uniform(0.1, 0.9, 301 - objectives)

    def answer(x):
        spent.append(len(x))
        radius = 1 + 7 * far * ((x[:, objectives - 1 :] - best) ** 2).mean(axis=1, keepdims=True)
        on_front = sphere.evaluate(np.c_[x[:, : objectives - 1], np.full(len(x), 0.5)])
        return plugin.Solutions(x, radius * on_front, np.zeros(len(x)))

    box = np.zeros(300), np.ones(300), plugin.Kinds(np.arange(300))
    survey = plugin.Survey(answer(rng.random((100, 300))), *box, 100, 9000)
    finish(plugin.built_in(plugin.Probe, "converge")().run(survey, rng), answer)
    return sum(spent[1:])


def test_converge_stops_after_its_trial_where_the_gaps_on_the_front_outweigh_the_gain():
    assert spent_by_converge(10, far=0.05) < 300
    assert spent_by_converge(2, far=0.05) > 5 * 300


def test_converge_pays_for_no_further_point_that_a_trial_shows_to_gain_nothing():
    assert 5 * 300 < spent_by_converge(10, far=10) < 12 * 300  # each would add 4 for a variable


def test_converge_meets_constraints_and_survives_failures():
    def function(x):
        f = linked(x)
        f[x[:, 5] > 0.95] = np.nan
        return f, x[:, 1:].mean(axis=1, keepdims=True) - 0.36

    problem = swarmkit.Problem(function, [(0, 1)] * 60, 2, vectorized=True, constraints=1)
    result = swarmkit.optimize(problem, "default-1", evaluations=4000, seed=1, overrides=PROBING)
    assert result.feasible
    assert result.f.sum(axis=1).min() == pytest.approx(1, abs=0.01)


@attrs.define
class Echo(plugin.Probe):
    name = "echo"

    def run(self, survey, rng):
        for _ in range(3):
            found = yield (x := np.tile(rng.random((3, 60)), (2, 1)))
            assert np.allclose(found.f, linked(x))
            Echo.heard += 1


def test_a_probe_gets_its_values_in_order_though_they_come_late_or_after_a_checkpoint(tmp_path):
    swarmkit.load_plugin(Echo)
    Echo.heard, overrides = 0, PROBING | {"probe.use": "echo"}
    run = swarmkit.Optimizer(LINKED, "default-1", evaluations=200, seed=1, overrides=overrides)
    out = list(run.ask(5))
    while Echo.heard < 3:
        told = np.array([out.pop(), out.pop(0), out.pop(0)])
        run.tell(linked(told), x=told)
        out += list(run.ask(3))
        run.save(tmp_path / "run")
        heard, run = Echo.heard, swarmkit.Optimizer.resume(tmp_path / "run", LINKED)
        Echo.heard = heard
    assert not run.done


def test_a_probe_that_has_changed_starts_anew_after_a_checkpoint(tmp_path, monkeypatch):
    run = swarmkit.Optimizer(LINKED, "default-1", evaluations=2500, seed=1, overrides=PROBING)
    for _ in range(6):
        run.tell(linked(run.ask()))
    run.ask()
    run.save(tmp_path / "run")
    monkeypatch.setattr("swarmkit.components.probing.analysis._ENDS", (0.02, 0.98))
    monkeypatch.setattr("swarmkit.components.probing.coordinate._SMALLEST_BLOCK", 9)
    run = swarmkit.Optimizer.resume(tmp_path / "run", LINKED)
    while not run.done:
        run.tell(linked(run.ask()))
    assert run.result().f.sum(axis=1) == pytest.approx(1, abs=0.01)


def test_a_budget_too_small_to_probe_gives_the_run_without_a_probe():
    probed, plain = (
        swarmkit.optimize(LINKED, "default-1", evaluations=200, seed=1, overrides=overrides)
        for overrides in (PROBING, PROBING | {"probe.use": "none"})
    )
    assert np.array_equal(probed.x, plain.x)
