"""Each variable's share in an objective's variation, from a model of the evaluations.

The model is a sparse polynomial chaos expansion: a sum of a few products of orthonormal polynomials
in single variables, found by stepwise regression. A variable's total effect is the variance of the
terms that hold it, over designs drawn evenly from the evaluated ranges. So the shares do not depend
on where the search crowded, and a variable that only moves along with another gets none.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarmkit.kernels.arrays import Floats, Indices
from swarmkit.problem.layout import VariableLayout
from swarmkit.runs.result.record import thinned_rows
from swarmkit.runs.result.variables import Variable

LEAST_POINTS = 20
POOR_FIT, GOOD_FIT = 0.5, 0.9  # shares of an objective's variance that its model explains

_DRAWS = 2_000  # designs, over which variances are taken
_DEGREE = 10
_ROUNDS, _PARENTS, _OFFERS = 6, 8, 60  # of the search for terms
_MOST_PAIRED = 400  # polynomials, of which every product of two is tried
_RIDGE = 0.01
_NEGLIGIBLE = 2e-5  # of the variance: the least that a term must explain
_SKEWED = 2.0
_AGREED = 0.1  # the most by which two models' shares differ, if they agree
_FOLDS, _PLENTY = 5, 200  # with so many points, two folds are test enough

Term = tuple[int, ...]  # the polynomials that it multiplies


class Fit(NamedTuple):
    """`explained` is the share of the variance that the model predicts at unseen points."""

    shares: Floats
    explained: float
    scale: str  # "values", "logarithm" or "rank"


def spread_rows(x: Floats, variables: Sequence[Variable]) -> Indices:
    """Distinct rows of `x`, enough for a model, each the farthest from those before it."""
    if not len(x):
        return np.empty(0, np.intp)
    count = int(np.clip(5 * x.shape[1], 500, 1_000))
    rows = thinned_rows(len(x), 2 * count)
    unit = np.hstack([_unit(x[rows, each.columns], x[:, each.columns], each) for each in variables])
    squares, nearest, taken = (unit**2).sum(axis=1), np.full(len(rows), np.inf), [0]
    while len(taken) < count:
        last = taken[-1]
        nearest = np.minimum(nearest, squares - 2 * (unit @ unit[last]) + squares[last])
        if nearest.max() < 1e-10:
            break
        taken.append(int(nearest.argmax()))
    return rows[taken]


class Expansion:
    """The polynomials of each column, at the points `x` and at evenly drawn designs."""

    def __init__(self, x: Floats, variables: Sequence[Variable], layout: VariableLayout) -> None:
        rng, active = np.random.default_rng(0), layout.active(x)
        seen = [x[active[:, each.columns.start], each.columns] for each in variables]
        drawn = np.hstack([_drawn(*pair, rng) for pair in zip(seen, variables, strict=True)])
        both, top = np.vstack([x, drawn]), int(np.clip(2_000 // x.shape[1], 2, _DEGREE))
        active, blocks, labels = layout.active(both), [], []
        for owner, (known, each) in enumerate(zip(seen, variables, strict=True)):
            part = both[:, each.columns]
            for place in range(part.shape[1]):
                if len(levels := np.unique(known[:, place])) < 2:
                    continue
                if each.kind == "choice":
                    raw = np.column_stack([np.ones(len(both)), part == levels[1:]])
                else:
                    degree = min(len(levels) - 1, 3 if each.is_array else top, top)
                    raw = np.polynomial.legendre.legvander(
                        _unit(part[:, place], levels, each), degree
                    )
                raw = raw * active[:, [each.columns.start]]
                gram = raw[len(x) :].T @ raw[len(x) :] / _DRAWS + 1e-6 * np.eye(raw.shape[1])
                blocks.append(np.linalg.inv(np.linalg.cholesky(gram))[1:] @ raw.T)
                degrees = range(1, raw.shape[1])
                labels += [(owner, len(blocks), 1 if each.kind == "choice" else i) for i in degrees]
        self._points, self._drawn = np.hsplit(np.vstack(blocks), [len(x)])
        self._owners, self._columns, self._degrees = np.array(labels).T
        self._variables, self._width = len(variables), len(blocks)

    def fit(self, values: Floats) -> Fit:
        """`values` are an objective's at the points, and must vary.

        If a few huge ones would decide everything, their logarithm or their rank is modelled.
        """
        y = _standard(values)
        fit, estimates = self._fit(y, "values")
        if _is_even(y) or (fit.explained >= GOOD_FIT and _is_even(estimates)):
            return fit
        scales = {"logarithm": np.log(abs(values))} if abs(np.sign(values).mean()) == 1 else {}
        scales["rank"] = ranks(values)
        fits = [self._fit(_standard(y), scale)[0] for scale, y in scales.items() if _is_even(y)]
        best = max(fits, key=lambda each: min(each.explained, GOOD_FIT), default=fit)
        # Where most values crowd at a ceiling, noise decides their ranks. If what the ranks do
        # show agrees with the model of the values, that is no artefact of a few huge ones.
        agree = best.explained > POOR_FIT / 2 and abs(best.shares - fit.shares).max() < _AGREED
        if agree and best.explained < min(GOOD_FIT, fit.explained):
            common = np.minimum(best.shares, fit.shares)
            return fit._replace(shares=common / (common.sum() or 1))
        return best

    def _fit(self, y: Floats, scale: str) -> tuple[Fit, Floats]:
        """Also its estimates at the drawn designs."""
        folds, has_plenty = np.arange(len(y)) % _FOLDS, len(y) >= _PLENTY
        tested = range(2 if has_plenty else _FOLDS)
        models = [self._regress(np.flatnonzero(folds != fold), y) for fold in tested]
        misses = [
            y[folds == fold] - level - weights @ _products(self._points[:, folds == fold], terms)
            for fold, (terms, weights, level) in enumerate(models)
        ]
        error = np.mean(np.concatenate(misses) ** 2)
        terms, weights, _ = models[0] if has_plenty else self._regress(np.arange(len(y)), y)
        parts = weights[:, None] * _products(self._drawn, terms)
        if has_plenty:  # near copies vouch for each other, but not for a jackknife elsewhere
            other_terms, other_weights, _ = models[1]
            other = other_weights @ _products(self._drawn, other_terms)
            error = max(error, np.var(other - parts.sum(axis=0)) / 2 * (_FOLDS - 1) ** 2 / _FOLDS)
        sums = np.zeros((self._variables, _DRAWS))
        for term, part in zip(terms, parts, strict=True):
            sums[np.unique(self._owners[list(term)])] += part
        effects = sums.var(axis=1)
        # The points may vary far more than even designs do, as the best are far from the rest.
        variance = min(1.0, parts.sum(axis=0).var() + error)
        explained = max(0.0, float(1 - error / variance))
        return Fit(effects / (effects.sum() or 1), explained, scale), parts.sum(axis=0)

    def _regress(self, rows: Indices, y: Floats) -> tuple[list[Term], Floats, float]:
        """The terms, their weights and the constant. Each round offers terms that suit the rest."""
        basis, y, terms = self._points[:, rows], y[rows], list[Term]()
        for degree in 1, 2:  # many small effects show only when they are fitted together
            if 1.5 * len(simple := np.flatnonzero(self._degrees <= degree)) < len(y):
                terms = [(each,) for each in simple.tolist()]
        offers: list[Term] = []
        for turn in range(_ROUNDS + 1):
            pool = terms + offers
            table = _products(basis, pool)
            means = table.mean(axis=1)
            table -= means[:, None]
            bars = np.array([*map(self._bar, pool)]) * (turn > 0)
            kept, weights = _stepwise(table, y - y.mean(), len(terms), bars)
            before, terms = terms, [pool[each] for each in kept]
            if turn == _ROUNDS or (turn and terms == before):
                break
            strongest = [terms[each] for each in np.argsort(-abs(weights))[:_PARENTS]]
            offered = self._offers(basis, y - y.mean() - weights @ table[kept], strongest)
            offers = sorted(offered - set(terms))
        return terms, weights, y.mean() - weights @ means[kept]

    def _offers(self, basis: Floats, rest: Floats, strongest: list[Term]) -> set[Term]:
        """Single polynomials, their products with parts of the `strongest` terms, and pairs."""
        parts = (itertools.combinations(term, size) for term in strongest for size in (1, 2, 3))
        parents = sorted({*itertools.chain(*parts)})
        simple = np.flatnonzero(self._degrees <= 1 + (2 * self._width <= _MOST_PAIRED))
        simple, every = simple[:_MOST_PAIRED], np.arange(len(basis))
        singles: list[Term] = [(each,) for each in simple.tolist()]
        if len(linear := np.flatnonzero(self._degrees == 1).tolist()) <= 15:
            singles += itertools.combinations(linear, 2)
        found = set()
        for left, right in ([()], every), (parents, every), (singles, simple):
            table, factors = _products(basis, left), basis[right]
            scores = ((table * rest) @ factors.T) ** 2 / (table**2 @ factors.T**2 + _RIDGE)
            scores = (scores / (2 + np.log(self._degrees[right]))).ravel()
            best = np.argpartition(-scores, min(_OFFERS, len(scores)) - 1)[:_OFFERS].tolist()
            found |= {tuple(sorted((*left[i // len(right)], right[i % len(right)]))) for i in best}
        return {term for term in found if len({self._columns[i] for i in term}) == len(term)}

    def _bar(self, term: Term) -> float:
        """The squared t that a term must reach: about what the luckiest of its like would."""
        return 3 + 2 * float(np.log(self._width * self._degrees[list(term)] ** 2).sum())


def _stepwise(table: Floats, y: Floats, first: int, bars: Floats) -> tuple[Indices, Floats]:
    """Rows of `table` and their weights. From the `first` ones, sweeps add and drop rows."""
    rows = np.vstack([table, y])
    swept = rows @ rows.T + _RIDGE * np.eye(len(rows))
    inverse = np.linalg.inv(swept[:first, :first])
    beside = inverse @ swept[:first, first:]
    rest = swept[first:, first:] - swept[first:, :first] @ beside
    swept, held = np.block([[-inverse, beside], [beside.T, rest]]), np.arange(len(table)) < first
    for _ in range(2 * len(table) * bars.any()):
        gains, free = swept[-1, :-1] ** 2 / abs(swept.diagonal()[:-1]), len(y) - held.sum() - 1
        noise = np.where(held, swept[-1, -1] / free, (swept[-1, -1] - gains) / (free - 1))
        merits = gains / np.maximum(bars * noise, _NEGLIGIBLE * len(y))
        if (offered := merits * ~held).max() > 1.01 and free > len(y) / 3:
            row = offered.argmax()
        elif (holding := np.where(held, merits, np.inf)).min() < 1:
            row = holding.argmin()
        else:
            break
        column, pivot = swept[row].copy(), swept[row, row]
        swept -= np.outer(column, column / pivot)
        swept[row] = swept[:, row] = column / abs(pivot)
        swept[row, row], held[row] = -1 / pivot, not held[row]
    return np.flatnonzero(held), swept[-1, :-1][held]


def _products(basis: Floats, terms: Sequence[Term]) -> Floats:
    table = np.ones((len(terms), basis.shape[1]))
    for row, term in zip(table, terms, strict=True):
        for factor in term:
            row *= basis[factor]
    return table


def _standard(values: Floats) -> Floats:
    values = values / (abs(values).max() or 1)
    return np.asarray((values - values.mean()) / (values.std() or 1))


def _is_even(values: Floats) -> bool:
    return bool(abs(np.mean(_standard(values) ** 3)) < _SKEWED)


def ranks(values: Floats) -> Floats:
    """Equal values share their mean rank."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values) + ordered.searchsorted(values, "right")) / 2


def _unit(values: Floats, seen: Floats, variable: Variable) -> Floats:
    """From -1 to 1 over the range of those `seen`."""
    low, high = seen.min(), seen.max()
    values = values.clip(low, high)
    if variable.log:
        values, low, high = np.log(values), np.log(low), np.log(high)
    return np.asarray(2 * ((values / 2 - low / 2) / (high / 2 - low / 2 or 1)) - 1)


def _drawn(seen: Floats, variable: Variable, rng: np.random.Generator) -> Floats:
    """Values that cover the range of those `seen` evenly."""
    shape = _DRAWS, seen.shape[1]
    if not len(seen):
        return np.zeros(shape)
    if variable.kind == "permutation":
        return rng.random(shape).argsort().astype(float)
    if variable.kind == "shares":
        return rng.dirichlet(np.ones(shape[1]), _DRAWS)
    even, levels = (rng.random(shape).argsort(axis=0) + 0.5) / _DRAWS, np.unique(seen)
    if variable.options or (len(levels) <= _DEGREE and not variable.log):
        return np.asarray(levels[(even * len(levels)).astype(int)])
    low, high = np.log(levels[[0, -1]]) if variable.log else levels[[0, -1]]
    values = low * (1 - even) + high * even
    values = np.exp(values) if variable.log else values
    return np.asarray(values.round() if variable.is_whole else values)
