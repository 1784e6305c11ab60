"""A model that also knows how unsure it is."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal

import attrs
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from swarmkit.components.surrogate.estimates import LOGISTIC, Posterior
from swarmkit.kernels.arrays import Floats
from swarmkit.slots.bases import Model
from swarmkit.slots.kinds import Kinds
from swarmkit.slots.parameters import parameter

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_WAVES = np.arange(1, 9)[:, None]
_RATE, _KEY_RATE = 5.0, 1.8  # where the priors are centred
_APART, _TOGETHER, _ALONE = 2.5, 2.0, 9.0  # their variances, on a log scale
_OVERFIT = 1.5  # weights fitted to few points are too sure: by this times variables over points
_INSET = 0.005  # of a warp's arguments from 0 and 1, where its slope can be infinite


@attrs.define
class GaussianProcessModel(Model):
    """A Gaussian process for each output, as in Rasmussen and Williams, "Gaussian Processes for
    Machine Learning".

    Its kernel is a sum: a Matérn kernel, a linear one and one of curves in single variables, each
    with a weight for each variable; the number of neighbouring items that two permutations share;
    and noise. The weights are the most probable under log-normal priors. Of a target that known
    points were likely to reach and did not, the chance is lowered, as it may lie past a plateau or
    a bound.

    With `warp`, the Matérn kernel may see each variable through Kumaraswamy's distribution, as it
    does through the beta distribution in Snoek et al., "Input Warping for Bayesian Optimization of
    Non-Stationary Functions". Few points can suggest a warp by chance, so it is kept only if the
    log posterior rises by more than the number of variables plus 1.
    """

    name = "gaussian-process"
    depends_on = ()

    linear: float = parameter(0.37, "the weight expected of the linear kernel", low=1e-3, high=100)
    curves: float = parameter(0.0, "that of the curves", low=0, high=100)
    noise: float = parameter(0.018, "that of the noise", low=1e-5, high=100)
    matern: Literal["3/2", "5/2"] = parameter(
        "3/2", "the order of the Matérn kernel; 5/2 is smoother"
    )
    warp: bool = parameter(False, "stretch the end of a range in which an output changes fast")
    steps: int = parameter(12, "of the search for the weights", low=1, high=1000, tune=False)

    def fit(self, x: Floats, y: Floats, rng: Generator) -> Callable[[Floats], Floats]:
        posterior = self.fit_with_deviations(x, y, Kinds(np.arange(x.shape[1])), rng)
        return lambda points: posterior(points)[0]

    def fit_with_deviations(self, x: Floats, y: Floats, kinds: Kinds, rng: Generator) -> Posterior:
        processes = [_Process(x, column, kinds, self) for column in y.T]
        wider = np.array([1, 1 + _OVERFIT * x.shape[1] / len(x)])[:, None, None]
        return lambda points: tuple(wider * np.stack([p.predicted(points) for p in processes], -1))

    def chances(
        self, x: Floats, y: Floats, targets: Floats, kinds: Kinds, rng: Generator
    ) -> Callable[[Floats], Floats]:
        processes = [_Process(x, column, kinds, self) for column in y.T]
        missed = (y[:, None] > targets).any(axis=2)
        hopes = (_below([each.left_out for each in processes], targets) * missed).sum(axis=0)
        doubt = np.exp(-np.minimum(hopes, 20))
        return lambda points: doubt * _below([p.predicted(points) for p in processes], targets)


def _below(predictions: list[tuple[Floats, Floats]], targets: Floats) -> Floats:
    """For each point and target, the chance that every output is below it."""
    odds = np.ones((len(predictions[0][0]), len(targets)), np.float32)
    with np.errstate(over="ignore"):
        for (mean, deviation), levels in zip(predictions, targets.T, strict=True):
            above = np.subtract(mean[:, None], levels, dtype=np.float32)
            odds *= 1 + np.exp(above * (LOGISTIC / deviation[:, None]).astype(np.float32))
    return 1 / odds.astype(float)


def _minimum(
    loss: Callable[[Floats], tuple[float, Floats]], start: Floats, steps: int
) -> "OptimizeResult":
    from scipy.optimize import minimize

    return minimize(loss, start, jac=True, bounds=[(-8, 8)] * len(start), options={"maxfun": steps})


def _warped(x: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """1 - (1 - x^a)^b, and its derivatives by the logarithms of `a` and of `b`."""
    log = a * np.log(_INSET + (1 - 2 * _INSET) * x.clip(0, 1))
    rest = -np.expm1(log)
    power = rest**b
    return 1 - power, b * power * np.array([(1 - rest) / rest * log, -np.log(rest)])


class _Process:
    """Of one output. The weights are relative to the Matérn kernel's, which has a closed form."""

    def __init__(self, x: Floats, y: Floats, kinds: Kinds, model: GaussianProcessModel) -> None:
        self._centre, self._mean, self._permutations = x.mean(axis=0), y.mean(), kinds.permutations
        self._units, self._y, self._links = x, y - self._mean, self._links_of(x)
        self._shared = self._shared_by(x)
        rates, spread = np.full(width := x.shape[1], _RATE), x.var(axis=0).sum() + 1e-9
        for keys in kinds.choices:
            rates[keys] = _KEY_RATE
        self._smooth, self._curved = model.matern == "5/2", model.curves > 0
        self._terms = self._terms_of(x - self._centre)
        slopes = np.repeat([model.linear, model.curves][: 1 + self._curved], width)
        self._prior = np.log(np.r_[rates / spread, slopes / spread, 1, model.noise])

        best = _minimum(self._loss, 0 * self._prior, model.steps)
        if model.warp:
            warped = _minimum(self._loss, np.append(best.x, np.zeros(2 * width)), model.steps)
            best = warped if best.fun - warped.fun > width + 1 else best
        self._loss(best.x)

    def predicted(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation at each point, without the noise."""
        terms = self._terms_of(points - self._centre)
        inputs = _warped(points, *self._powers)[0] if self._powers.size else points
        kernel = self._kernel(inputs - self._middle, terms, self._shared_by(points))[0]
        own = 2 + (terms * terms) @ self._slopes + self._link * len(self._links)
        left = np.maximum(own - ((kernel @ self._root.T) ** 2).sum(axis=1), 1e-12)
        return self._mean + kernel @ self._weights, np.sqrt(self._variance * left)

    def _loss(self, away: Floats) -> tuple[float, Floats]:
        """Take the weights whose logs are so far `away` from the prior's, and any warps whose logs
        follow them. Gives minus the log posterior, and its gradient."""
        (away, logs), width = np.split(away, [len(self._prior)]), self._units.shape[1]
        self._powers = np.exp(logs.reshape(-1, width))
        inputs, by_logs = _warped(self._units, *self._powers) if logs.size else (self._units, None)
        self._middle = inputs.mean(axis=0)  # or distances within a cluster are lost to rounding
        self._inputs = inputs - self._middle
        value, by_sizes, by_inputs = self._fit(np.exp(self._prior + away))

        common = (each := away[:-2].reshape(-1, width)).mean(axis=1, keepdims=True)
        pull = np.append((each - common) / _APART + common / _TOGETHER / width, away[-2:] / _ALONE)
        by_warps = logs if by_logs is None else logs + (by_logs * by_inputs).sum(axis=1).ravel()
        return value + float(away @ pull + logs @ logs) / 2, np.append(by_sizes + pull, by_warps)

    def _terms_of(self, x: Floats) -> Floats:
        """The variables, and for the curves their squares and a falling series of waves."""
        if not self._curved:
            return x
        units = x + self._centre
        waves = np.cos(np.pi * _WAVES * units[:, None]) / _WAVES**2
        return np.hstack([x, (2 * units - 1) ** 2 - 1 / 3, waves.reshape(len(x), -1)])

    def _kernel(self, x: Floats, terms: Floats, shared: Floats) -> tuple[Floats, Floats]:
        a, b = x * np.sqrt(self._rates), self._inputs * np.sqrt(self._rates)
        r = np.sqrt(np.maximum((a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T, 0))
        decay = np.exp(-r)
        near = (1 + r) * decay
        if self._smooth:
            near, decay = near + r * r / 3 * decay, near / 3
        return near + (terms * self._slopes) @ self._terms.T + self._link * shared + 1, decay

    def _fit(self, sizes: Floats) -> tuple[float, Floats, Floats]:
        """Take these weights. Gives minus the log likelihood, and its gradients by their logs and
        by the Matérn kernel's inputs."""
        from scipy.linalg import lapack

        x, y, (self._link, noise) = self._inputs, self._y, sizes[-2:]
        terms, width = self._terms, x.shape[1]
        self._rates, slopes, *curves = sizes[:-2].reshape(-1, width)
        self._slopes = np.concatenate([slopes, *curves * (1 + len(_WAVES))])
        kernel, decay = self._kernel(x, terms, self._shared)
        factor = np.linalg.cholesky(kernel + max(noise, 1e-12 * kernel.trace()) * np.eye(len(x)))
        self._root = lapack.dtrtri(factor, lower=True)[0]
        inverse = self._root.T @ self._root
        self._weights, precision = inverse @ y, inverse.diagonal()
        self._variance = y @ self._weights / len(x) + 1e-12
        self.left_out = (
            self._mean + y - self._weights / precision,
            (self._variance / precision) ** 0.5,
        )
        w = (inverse - np.outer(self._weights, self._weights / self._variance)) / 2
        pulls, totals = (w * decay) @ x, (w * decay).sum(axis=1)
        by_rates = (pulls * x).sum(axis=0) - totals @ (x * x)
        by_inputs = 2 * self._rates * (pulls - totals[:, None] * x)
        by_terms = (w @ terms * terms).sum(axis=0).reshape(-1, width)
        by_sizes = [by_rates, by_terms[0], by_terms[1:].sum(axis=0)][: 2 + len(curves)]
        gradient = np.append(by_sizes, [(w * self._shared).sum(), w.trace()])
        loss = len(x) / 2 * np.log(self._variance) + np.log(factor.diagonal()).sum()
        return loss, gradient * sizes, by_inputs

    def _links_of(self, x: Floats) -> list[NDArray[np.int32]]:
        """For each permutation, by item, side and point: the item's neighbour, as on a ring."""
        links = []
        for part in self._permutations:
            order = x[:, part].argsort(axis=1, kind="stable")
            around = np.array([np.roll(order, -1, axis=1), np.roll(order, 1, axis=1)], np.int32)
            around = np.take_along_axis(around, order.argsort(axis=1)[None], axis=2)
            links.append(around.transpose(2, 0, 1).copy())
        return links

    def _shared_by(self, x: Floats) -> Floats:
        """For each of `x` and each known point, the sum of the shares of neighbours in common."""
        shared = np.zeros((len(x), len(self._units)))
        for own, known in zip(self._links_of(x), self._links, strict=True):
            counts = np.zeros(shared.shape, np.int32)
            for neighbour, (after, before) in zip(own[:, 0, :, None], known, strict=True):
                counts += (neighbour == after) | (neighbour == before)
            shared += counts / len(known)
        return shared
