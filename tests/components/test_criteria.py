"""The criteria that choose a screen's points."""

from types import SimpleNamespace

import moocore
import numpy as np
import pytest

import swarmkit
from swarmkit.components.surrogate.expected import ExpectedGain, _edges, _sides, without
from swarmkit.plugin import Criterion, Forecast, Model, Observation, Region

LINE = swarmkit.Problem(lambda x: [x[0] + x[1], 1 - x[0] + x[1]], [(0, 1)] * 2, 2)


@pytest.mark.parametrize("objectives", [2, 3, 4])
def test_the_boxes_give_the_mean_gain_in_hypervolume_of_a_sample(objectives, rng):
    front, ends = rng.dirichlet(np.ones(objectives), 12), np.array([-2.0, 1.0])
    boxes, volume = np.tile(ends[:, None, None], objectives), moocore.Hypervolume(ref=1)
    for point in front:
        boxes = without(boxes, point)
    assert (boxes[1] - boxes[0]).prod(axis=1).sum() == pytest.approx(3**objectives - volume(front))

    axes = [_edges(corners, ends, ends - ends[0]) for corners in boxes.transpose(2, 0, 1)]
    sides = [_sides(*axis, np.full(2, 0.2), np.array([0, 0.1])) for axis in axes]
    sure, unsure = np.prod(sides, axis=0).sum(axis=0) + volume(front)
    assert sure == pytest.approx(volume(np.vstack([front, [0.2] * objectives])))
    sample = rng.normal(0.2, 0.1, (2000, 1, objectives))
    assert unsure == pytest.approx(np.mean([volume(np.r_[front, f]) for f in sample]), abs=0.01)


def chosen(
    candidates, count=1, front=((1, 2), (2, 1)), waiting=(), infeasible=(), goals=None, log=False
):
    """A point is its own forecast: two means, their deviation and its chance to be feasible."""
    f = np.array([*front, *infeasible], float)
    violation = np.repeat([0.0, 1], [len(front), len(infeasible)])
    scaled = (lambda f: np.sign(f) * np.log1p(np.abs(f) / 0.01)) if log else np.asarray
    known = Observation(np.c_[f, 0 * violation, 1 - violation], f, violation, f[:, :0])
    forecast = Forecast(
        known,
        np.reshape(waiting, (-1, 4)),
        estimate=None,
        posterior=lambda x: (scaled(x[:, :2]), x[:, [2, 2]], x[:, 3]),
        scaled=scaled,
        chances=None,
        compress=log,
        widen=0.5,
    )
    region = goals and Region(np.array(goals, float), np.ones(2))
    context = SimpleNamespace(objectives=2, progress=0, region=region)
    choose = ExpectedGain().chooser(forecast, context, None)
    return choose(np.array(candidates), np.ones((count, len(candidates)), bool)).tolist()


def test_doubt_and_the_chance_to_be_feasible_count():
    assert chosen([[2.1, 2.1, 0, 1], [2.2, 2.2, 0.5, 1]]) == [1]
    assert chosen([[1.5, 1.5, 0, 0.7], [1.6, 1.6, 0, 1]]) == [0]  # 0.25 * 0.7 against 0.16
    assert chosen([[1.5, 1.5, 0, 0.6], [1.6, 1.6, 0, 1]]) == [1]


def test_a_gap_is_left_to_the_point_that_is_chosen_or_waiting_for_it():
    front = [[1, 3], [2, 2], [3, 1]]
    points = [[1.2, 2.7, 0, 1], [1.3, 2.69, 0, 1], [2.8, 1.1, 0, 1]]  # gain 0.24, 0.217 and 0.18
    assert chosen(points, 4, front) == [0, 2, 1]
    assert chosen(points[1:], 1, front, waiting=points[:1]) == [1]


def test_a_promise_to_pass_zero_counts_little_unless_a_value_has():
    front, points = np.array([[0.0, 1], [1, 0]]), np.array([[-0.9, 1, 0, 1], [0.5, 0.5, 0, 1]])
    assert chosen(points, front=front) == [1]
    assert chosen(points - [1, 0, 0, 0], front=front - [1, 0]) == [0]


def test_a_best_value_is_taken_for_a_bound_if_it_is_shared_and_not_if_it_is_only_beaten():
    points = [[0.2, 2, 0, 1], [1.8, 1.8, 0, 1]]
    assert chosen(points, front=[[1, 2], [2, 1], [1, 2.1]]) == [1]
    assert chosen(points, infeasible=[[0.5, 2]]) == [0]


def test_decades_that_the_model_sees_count_before_the_front_shows_them():
    front, points = [[0, 10], [1, 0.1], [10, 0]], [[0.5, 8, 0, 1], [2, 0.01, 0, 1]]
    assert chosen(points, front=front) == [0]  # 1 against 0.72
    assert chosen(points, front=front, log=True) == [1]


def test_with_goals_the_gain_is_the_volume_up_to_them():
    points = [[0.5, 2.4, 0, 1], [1.55, 1.55, 0, 1]]
    assert chosen(points, goals=[3, 2.9]) == [0]  # 0.25 against 0.2025
    assert chosen(points, goals=[3, 2.7]) == [1]


def test_a_loose_goal_takes_nothing_from_a_gain_just_above_zero():
    points, front = [[0.3, 2, 0, 1], [1.5, 1.5, 0, 1]], [[1, 2], [2, 1], [120, 3], [120, 3]]
    assert chosen(points, front=front, goals=[1e9, np.inf]) == chosen(points, front=front) == [0]


def test_a_goal_that_is_barely_met_leaves_room_for_far_better_values():
    assert chosen([[0.9, 2, 0, 1], [0.5, 2.1, 0, 1]], goals=[1.01, 2.5]) == [1]


@pytest.mark.parametrize("screen", ["model", "improvement"])
def test_a_plugins_criterion_chooses_the_points(screen):
    class Least(Criterion):
        name = "least"

        def chooser(self, forecast, context, rng):
            return lambda x, suited: forecast.posterior(x)[0][:, 0].argsort()[: len(suited)]

    swarmkit.load_plugin(Least)
    table = {"use": screen, "criterion": {"use": "least"}, "explore": 0, "rehearsal": 0}
    how = {"evaluations": 9, "seed": 1, "overrides": {"screen": table | {"first": 6}}}
    result = swarmkit.optimize(LINE, "default-1", log=True, **how)
    assert max(row["f1"] for row in list(result.log)[6:]) < 0.3


def test_a_posterior_without_deviations_is_refused():
    class Sure(Model):
        name = "sure"

        def fit(self, x, y, rng):
            return lambda points: points

        def fit_with_deviations(self, x, y, kinds, rng):
            return self.fit(x, y, rng)

    swarmkit.load_plugin(Sure)
    with pytest.raises(swarmkit.ComponentError, match=r"expected \(mean, deviation\)"):
        swarmkit.optimize(LINE, "surrogate", evaluations=9, overrides={"screen.model.use": "sure"})


def test_a_model_may_have_a_posterior_of_its_own():
    class Mine(Model):
        name = "mine"

        def posterior(self, y, points):
            return np.tile(y.mean(axis=0), (len(points), 1))

        def fit(self, x, y, rng):
            return lambda points: self.posterior(y, points)

    swarmkit.load_plugin(Mine)
    call = {"evaluations": 14, "seed": 1, "overrides": {"screen.model.use": "mine"}}
    problem = swarmkit.benchmark("zdt1", variables=3)
    assert swarmkit.optimize(problem, "surrogate", **call).evaluations == 14


def test_remote_points_get_their_share_only_by_degrees():
    def on_bounds(first):
        screen = {"use": "model", "remote": 1, "first": first, "batch": 16, "rehearsal": 0}
        how = {"evaluations": first + 16, "seed": 1, "overrides": {"screen": screen}, "log": True}
        rows = list(swarmkit.optimize(problem, "default-1", **how).log)[first:]
        return sum(any(row[name] in (0, 1) for name in problem.variable_names) for row in rows)

    problem = swarmkit.Problem(lambda x: ((x - [[0.4], [0.6]]) ** 2).sum(axis=1), [(0, 1)] * 6, 2)
    assert on_bounds(20) <= 8 < on_bounds(80) == 16


def test_remote_points_find_what_lies_past_a_plateau_and_keep_the_requirements():
    def cliff(d):
        return [d["b"] - (d["a"] == 1), 1 - d["b"]]

    bounds = {"a": swarmkit.Real(0, 1), "b": swarmkit.Real(0, 1)}
    problem = swarmkit.Problem(cliff, bounds, 2, requires=lambda d: [d["b"] - 0.8])
    screen = {"use": "model", "remote": 1, "first": 80, "batch": 20, "rehearsal": 0}
    how = {"evaluations": 100, "seed": 1, "overrides": {"screen": screen}, "log": True}
    rows = list(swarmkit.optimize(problem, "default-1", **how).log)
    assert max(row["a"] for row in rows[:80]) < 1 == max(row["a"] for row in rows[80:])
    assert max(row["b"] for row in rows) <= 0.8
