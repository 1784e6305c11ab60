"""Why a front is as it is: what drives each objective, what its designs share, and what binds."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from swarmkit.base.files import printable
from swarmkit.base.lists import listed
from swarmkit.base.notebooks import html_table
from swarmkit.base.storage import FilePath
from swarmkit.drawing.lettering import end_labels, number, shortened
from swarmkit.drawing.saving import picture_kind, save_figure
from swarmkit.kernels.arrays import Floats
from swarmkit.loop.evaluations import Evaluated
from swarmkit.problem.layout import VariableLayout
from swarmkit.runs.result.importance import (
    GOOD_FIT,
    LEAST_POINTS,
    POOR_FIT,
    Expansion,
    ranks,
    spread_rows,
)
from swarmkit.runs.result.record import Record, keys_of, thinned_rows
from swarmkit.runs.result.variables import Variable

MOST_COLUMNS = 2_000

_LEAST_DESIGNS, _FEW = 5, 100  # designs, and evaluations
_NARROW = 0.15  # of the bounds: a variable whose middle 80% lie within this is about the same
_NEAR = 0.01  # of the bounds: so near to one is at it
_IN_STEP = 0.8  # a rank correlation
_TIGHT = 0.05  # of a constraint's usual distance from 0
_LEAD = 0.02  # of the front's range: an evaluation that beats each design by this leads it
_LEAST_AHEAD, _MOST_COMPARED = 3, 2_000  # evaluations
_NO_SHARE = 1e-4
_MOST_NAMED = 8
_listed = functools.partial(listed, most=_MOST_NAMED + 1)
_PLURALS = {"is": "are", "has": "have", "moves": "move", "holds": "hold", "limits": "limit"}


@attrs.frozen(eq=False, repr=False)
class Explanation:
    """What `Result.explain` found. Print it for its sentences.

    Where a few huge values would decide everything, the model is fitted to their logarithm or rank.
    A number is shared if the middle 80% of the designs lie within 1% of its bounds' range, or
    within 15% without following an objective. A design is at a constraint's limit within about 5%
    of that constraint's usual distance from 0, plus two standard deviations of any noise. A
    `binding` of 0 does not show that a constraint costs nothing; "room to spare" in the sentences
    does. Limits in `requires` are not judged.

    Attributes:
        importance: For each objective, each variable's share in its variation over the evaluated
            ranges, interactions included. The shares sum to 1, or are all 0 for a constant. An
            objective's dict is empty if the evaluations cannot tell.
        explained: For each objective that has a model, the share of its variation that the model
            predicts at evaluations that it was not fitted to; or less, if fits to different
            evaluations disagree between them.
        moving: The names of the variables that differ along the front.
        shared: The median of each variable that is about the same in all designs. For a choice, an
            array or an inactive variable, its value in words.
        binding: For each constraint that can be judged, by its index from 0, the share of the
            designs that are at its limit or past it. If none is, but the constraint cuts off better
            evaluations, the share that are nearest to those.
        sentences: All of that in words, under headings.
    """

    importance: dict[str, dict[str, float]]
    explained: dict[str, float]
    moving: tuple[str, ...]
    shared: dict[str, float | str]
    binding: dict[int, float]
    sentences: dict[str, list[str]]
    _places: dict[str, Floats]  # of each variable's values within its bounds, for the picture

    def __repr__(self) -> str:
        parts = ("\n- ".join(map(printable, [top, *each])) for top, each in self.sentences.items())
        return "\n\n".join(parts)

    def _repr_html_(self) -> str:
        return "".join(html_table([top], zip(each)) for top, each in self.sentences.items())

    def plot(self, path: FilePath | None = None) -> Any:
        """Draw the leading variables' shares, beside where the designs lie within their bounds.

        Args:
            path: As for `Result.plot`.

        Returns:
            The matplotlib figure.

        Raises:
            InputError: `path` has another suffix than PNG, SVG or PDF.
        """
        from swarmkit.drawing.explanation import explanation_figure

        if path is not None:
            picture_kind(Path(path))
        parts = self.importance, self.explained, self._places, self.shared, self.binding
        figure = explanation_figure(*parts, in_pyplot=path is None)
        if path is not None:
            save_figure(figure, Path(path))
        return figure


def explain(
    x: Floats,
    objectives: Mapping[str, Floats],
    variables: Sequence[Variable],
    layout: VariableLayout,
    record: Record,
    feasible: bool,
    *,
    front: Floats,
    wished: Floats,
    has_requires: bool,
) -> Explanation:
    """`x` holds the designs, and `objectives` their values by name.

    `front` holds those values minimized, and `wished` the goals.
    """
    rows, lack = _evaluations(record, x.shape[1], len(objectives))
    importance: dict[str, dict[str, float]] = {name: {} for name in objectives}
    explained: dict[str, float] = {}
    drives, limits, binding = [lack], list[str](), dict[int, float]()
    if rows is not None:
        import threadpoolctl

        with threadpoolctl.threadpool_limits(1, "blas"):  # small matrices, and the same sums
            sample = rows.take(spread_rows(rows.x, variables))
            usual, valued = sample.g, rows.take(np.flatnonzero(np.isfinite(rows.f).all(axis=1)))
            if len(valued.x) < len(rows.x):
                sample = valued.take(spread_rows(valued.x, variables))
            if not lack:
                names = list(objectives)
                drives = [*_drivers(sample, names, variables, layout, importance, explained)]
        if rows.g.shape[1]:
            cuts = _cuts(rows, front, wished) if feasible else None
            limits = [*_constraints(x, rows, usual, cuts, binding)]
    if has_requires:
        limits.append("The limits in `requires` may bind: a result holds no values of them.")
    moving, shared = list[str](), dict[str, float | str]()
    if not feasible:
        along = ["No design was shown to meet the constraints, so there are none to compare."]
    elif len(x) < _LEAST_DESIGNS:
        along = [f"The front has too few designs to tell: {len(x)}, and it takes {_LEAST_DESIGNS}."]
    else:
        along = [*_along_front(variables, objectives, moving, shared)]
    sentences = {"What drives the objectives": drives, "The designs on the front": along}
    sentences |= {"Which constraints bind": limits} if limits else {}
    places = {each.name: _places(each) for each in variables}
    return Explanation(importance, explained, tuple(moving), shared, binding, sentences, places)


def _evaluations(record: Record, columns: int, objectives: int) -> tuple[Evaluated | None, str]:
    """Those that hold today, if any; and why no model can be fitted to them, if none can."""
    rows = record.rows()
    if rows is None or (rows.x.shape[1], rows.f.shape[1]) != (columns, objectives):
        return None, "This result holds no evaluations, so it cannot tell. A new run keeps them."
    if columns > MOST_COLUMNS:
        return None, f"No model is fitted to more than {MOST_COLUMNS:,} variables."
    is_current = np.isfinite(rows.violation)
    if len(record.outdated):
        is_current &= ~np.isin(keys_of(rows.x, rows.f), record.outdated)
    if not is_current.any():
        return None, "There are too few evaluations to tell: none has current values."
    rows = rows.take(np.flatnonzero(is_current))
    if not (record.is_whole or record.is_sampled):
        return rows, "This result kept only its best evaluations, too alike to tell from."
    return rows, ""


def _drivers(
    sample: Evaluated,
    names: Sequence[str],
    variables: Sequence[Variable],
    layout: VariableLayout,
    importance: dict[str, dict[str, float]],
    explained: dict[str, float],
) -> Iterator[str]:
    """The sentences. Fills `importance` and `explained` on the way."""
    if (count := len(sample.x)) < LEAST_POINTS:
        yield f"There are too few evaluations to tell: {count} differ, and it takes {LEAST_POINTS}."
        return
    expansion, own = Expansion(sample.x, variables, layout), [each.name for each in variables]
    # The model follows where each item stands, and would miss what its neighbours do.
    needed = GOOD_FIT if layout.of_kind("permutation") else POOR_FIT
    varying = [each.name for each in variables if np.ptp(sample.x[:, each.columns], axis=0).any()]
    for name, values in zip(names, sample.f.T, strict=True):
        if values.min() == values.max():
            importance[name] = dict.fromkeys(own, 0.0)
            yield f"{name} was the same in all these evaluations."
            continue
        if len(varying) == 1:
            importance[name] = {each: float(each in varying) for each in own}
            yield f"{name} can only be driven by {varying[0]}, as nothing else varies."
            continue
        shares, explained[name], scale = expansion.fit(values)
        fit = f"a model predicts {_percent(explained[name])} of its variation"
        if explained[name] < needed:
            why = "It is too noisy or rugged, or the evaluations are too few or too alike."
            yield f"What drives {name} cannot be told: {fit}. {why}"
            continue
        importance[name] = dict(zip(own, shares.tolist(), strict=True))
        order = [i for i in np.argsort(-shares, kind="stable")[:_MOST_NAMED] if shares[i] >= 0.02]
        parts = [f"{own[i]} ({_percent(shares[i])})" for i in order]
        if (rest := 1 - shares[order].sum()) >= 0.02:
            small = np.count_nonzero(shares) - len(order)
            parts.append(f"{small:,} more with small shares ({_percent(rest)} together)")
            parts[0] = parts[0] if order else f"{small:,} variables, each with a small share"
        how = f", judged by its {scale} as a few values dwarf the rest" * (scale != "values")
        doubt = f" Take that as rough: {fit}." * (explained[name] < GOOD_FIT)
        yield f"{name} is driven by {_listed(parts)}{how}.{doubt}"
    idle = [each for each in varying if all(i and i[each] < _NO_SHARE for i in importance.values())]
    if idle and min(explained.values(), default=0) >= GOOD_FIT:
        yield f"Next to no effect on any objective was found for {_listed(idle)}."
    if explained:
        few = " With so few, the shares are rough." * (count < _FEW)
        yield f"This rests on {count:,} evaluations, over the range that each variable took.{few}"


def _along_front(
    variables: Sequence[Variable],
    objectives: Mapping[str, Floats],
    moving: list[str],
    shared: dict[str, float | str],
) -> Iterator[str]:
    """A sentence for the variables that behave alike. Fills `moving` and `shared` on the way."""
    alike: dict[tuple[bool, str], list[str]] = {}
    for each in variables:
        present = ~np.isnan(each.x[:, 0])
        value: float | str | None
        if not present.any():
            value, phrase = "absent", "is absent from all designs"
        else:
            own = each._replace(x=each.x[present])
            if each.is_array or each.kind == "choice":
                value, phrase = _commonest(own)
            else:
                value, phrase = _course(own, {name: f[present] for name, f in objectives.items()})
            if not present.all():
                value, phrase = None, f"is active {_among(present.mean())}, and there {phrase}"
        if value is None:
            moving.append(each.name)
        else:
            shared[each.name] = value
        alike.setdefault((value is not None, phrase), []).append(each.name)
    for is_shared, rest in (False, "Others that move"), (True, "Others that stay about the same"):
        groups = [(phrase, names) for (kind, phrase), names in alike.items() if kind == is_shared]
        yield from (_sentence(*group) for group in groups[:_MOST_NAMED])
        if others := [name for _, names in groups[_MOST_NAMED:] for name in names]:
            yield f"{rest}: {_listed(others)}."


def _course(variable: Variable, objectives: Mapping[str, Floats]) -> tuple[Any, str]:
    """The value that the designs share, if they do, and how a number goes along the front."""
    values, places = variable.x[:, 0], _places(variable)
    near = 0 if variable.is_whole else _NEAR
    at = {"lower": np.mean(places <= near), "upper": np.mean(places >= 1 - near)}
    ordered, tail = np.sort(values), len(values) // 10
    low, middle, high = ordered[[tail, len(values) // 2, -1 - tail]]
    width = np.ptp(np.sort(places)[[tail, -1 - tail]])
    links = {name: _correlation(values, f) for name, f in objectives.items()}
    name = max(links, key=lambda each: abs(links[each]))
    is_narrow = width <= _NEAR or (width <= _NARROW and abs(links[name]) < _IN_STEP)

    def texts(*ends: float) -> Sequence[str]:
        if variable.is_whole:
            return [variable.text(np.array([end])) for end in ends]
        return end_labels(*ends) if ends[0] < ends[1] else [number(ends[0], 6)] * 2

    if low == high or (is_narrow and not variable.is_whole):
        value = variable.text(np.array([middle])) if variable.options else float(middle)
        ends = [] if variable.bounds is None or variable.options else variable.bounds.tolist()
        for (side, share), bound in zip(at.items(), ends, strict=False):
            if share >= 0.8:
                return value, f"is at the {side} bound, {texts(bound, bound)[0]}, {_among(share)}"
        if low == high:
            return value, f"is {texts(low, low)[0]} {_among(np.mean(values == low))}"
        return value, "is about {}: {} to {} in most designs".format(
            number(middle), *texts(low, high)
        )
    phrase = "moves from {} to {}".format(*texts(ordered[0], ordered[-1]))
    if abs(links[name]) >= max(_IN_STEP, 3 / np.sqrt(len(values))):  # a few can line up by chance
        phrase += f", {'rising' if links[name] > 0 else 'falling'} as {name} rises"
    for side, share in at.items():
        if share >= 0.25 and variable.bounds is not None and not variable.is_whole:
            phrase += f"; at the {side} bound {_among(share)}"
    return None, phrase


def _commonest(variable: Variable) -> tuple[Any, str]:
    """As `_course`, for a choice or an array."""
    x, (low, high) = variable.x, np.quantile(variable.x, [0.1, 0.9], axis=0)
    distinct, counts = np.unique(x, axis=0, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    if len(distinct) == 1 or (variable.kind == "choice" and counts.max() >= 0.9 * len(x)):
        text = variable.text(distinct[order[0]], ".3g")
        return text, f"is {shortened(text, 80)} {_among(counts.max() / len(x))}"
    if variable.kind == "choice":
        parts = [f"{variable.text(distinct[i])} in {_percent(counts[i] / len(x))}" for i in order]
        return None, f"is {_listed(parts)} of the designs"
    if variable.kind == "bits":
        phrase = (
            f"has {x.sum(axis=1).min():.0f} to {x.sum(axis=1).max():.0f} of {x.shape[1]} bits set"
        )
        for word, bits in ("always", x.all(axis=0)), ("never", ~x.any(axis=0)):
            phrase += f"; {word} {_listed([*map(str, np.flatnonzero(bits))])}" * bool(bits.any())
        return None, phrase
    if variable.kind == "permutation":
        fixed = np.count_nonzero(np.ptp(x, axis=0) == 0)
        return None, f"has {len(distinct):,} orders, which agree at {fixed} of {x.shape[1]} places"
    if (high - low).max() <= _NARROW:
        text = variable.text(np.median(x, axis=0), ".2f")
        return text, f"is about {shortened(text, 80)}"
    widest = [i for i in np.argsort(low - high) if high[i] - low[i] > _NARROW]
    parts = [f"share {i} from {x[:, i].min():.2f} to {x[:, i].max():.2f}" for i in widest]
    return None, f"moves in {_listed(parts)}"


def _cuts(rows: Evaluated, front: Floats, wished: Floats) -> Floats:
    """For each constraint, the share of the designs next to which it cuts off better evaluations.

    It is 0 if breaking the constraint was seen to gain nothing, and NaN if that is not clear.
    """
    valued = np.flatnonzero(np.isfinite(rows.f).all(axis=1))
    rows = rows.take(valued[thinned_rows(len(valued), _MOST_COMPARED)])
    if not len(rows.f) or not len(front):
        return np.full(rows.g.shape[1], np.nan)
    span = np.ptp(front / 2, axis=0)
    span = np.where(span > 0, span, np.ptp(rows.f / 2, axis=0))
    span[span == 0] = 1
    leads, nearest = np.empty(len(rows.f)), np.empty(len(rows.f), np.intp)
    for row, f in enumerate(rows.f):  # by how much each design is worse in some objective
        gaps = ((front / 2 - f / 2) / span).max(axis=1)
        leads[row], nearest[row] = gaps.min(), gaps.argmin()
    leads[(rows.f > np.maximum(wished, front.max(axis=0))).any(axis=1)] = 0
    broken = rows.g > 0
    count, ahead = broken.sum(axis=1), leads > 0
    gains = np.column_stack([leads, (front.min(axis=0) / 2 - rows.f / 2) / span])
    # Feasible evaluations gain too, by luck or in the front's gaps.
    luck = np.quantile(gains[count == 0], 0.95, axis=0) if (count == 0).any() else 0
    clear = ahead & (gains > np.maximum(_LEAD, luck)).any(axis=1)
    cuts = []
    for breaks in broken.T:
        alone = breaks & (count == 1)
        if np.count_nonzero(alone & clear) >= max(_LEAST_AHEAD, np.count_nonzero(alone) / 5):
            cuts.append(len(np.unique(nearest[alone & clear])) / len(front))
        else:
            is_usual = 2 * np.count_nonzero(breaks & ahead) > np.count_nonzero(ahead & (count > 0))
            is_rare = np.count_nonzero(breaks) < _LEAST_AHEAD
            cuts.append(np.nan if is_usual or is_rare or (alone & ahead).any() else 0)
    return np.array(cuts)


def _constraints(
    x: Floats, rows: Evaluated, usual: Floats, cuts: Floats | None, binding: dict[int, float]
) -> Iterator[str]:
    """The sentences, with the log's names for the constraints. Fills `binding` on the way.

    There are no `cuts` for an infeasible result.
    """
    repeats: dict[bytes, list[int]] = {design.tobytes(): [] for design in x + 0.0}
    for row, design in enumerate(rows.x + 0.0):
        repeats.get(design.tobytes(), []).append(row)
    with np.errstate(invalid="ignore"):  # a value may be infinite
        found = [rows.g[each].mean(axis=0) for each in repeats.values() if each]
        scatter = [rows.g[each].std(axis=0, ddof=1) for each in repeats.values() if each[1:]]
    # Noise keeps the designs a safe distance from a limit that binds them all the same.
    is_noisy = np.reshape(scatter, (-1, rows.g.shape[1])).sum(axis=0) > 0
    is_noisy |= not np.greater(found, 0).any()  # as only noise makes such designs infeasible
    margins = 2 * np.nan_to_num(np.median(scatter or [np.zeros(rows.g.shape[1])], axis=0))
    alike: dict[str, list[str]] = {}
    for place, g in enumerate(np.reshape(found, (-1, rows.g.shape[1])).T):
        g, seen = g[~np.isnan(g)], usual[:, place]
        slack, excess = (
            np.median(each) if len(each) else 0 for each in (-seen[seen < 0], seen[seen > 0])
        )
        doubt = ", but under noise that is no proof" * bool(cuts is None and is_noisy[place])
        if not len(g):
            phrase = "has no values for these designs"
        elif not (rows.g[:, place] > 0).any():
            binding[place], phrase = 0.0, "holds in all these evaluations" + doubt
        elif not (rows.g[:, place] < 0).any() and not (g > 0).any():
            phrase = "is 0 wherever met, which does not show how near the limit is"
        else:
            scale = max(min(slack, excess or slack), excess / 10)
            binding[place] = share = float(np.mean(g >= -_TIGHT * scale - margins[place]))
            if cuts is None and (g > 0).any():
                phrase = f"is broken {_among(np.mean(g > 0))}"
            elif cuts is None:
                phrase = "holds in these designs' evaluations" + (doubt and f" on average{doubt}")
            elif share:
                phrase = f"is at the limit {_among(share)}"
            elif cuts[place] > 0:
                binding[place] = float(cuts[place])
                phrase = "limits the front: evaluations past the limit would improve or extend it"
            elif cuts[place] == 0:
                phrase = "holds with room to spare"
            else:
                phrase = "is not seen at the limit, but may still hold the front back"
        alike.setdefault(phrase, []).append(f"g{place + 1}")
    yield from (_sentence(*group) for group in alike.items())


def _places(variable: Variable) -> Floats:
    """From 0 at the lower bound to 1 at the upper. Bits are counted; other arrays have none."""
    if (values := variable.values) is None:
        return np.empty(0)
    values, ends = values[~np.isnan(values)], variable.bounds
    if variable.options or variable.is_array:
        ends = np.array([0, len(variable.options) - 1 if variable.options else variable.x.shape[1]])
    elif ends is None:  # an old result: judge by the values' own size
        ends = abs(values).max(initial=0) * np.array([-1, 1])
    if variable.log:
        values, ends = np.log(values), np.log(ends)
    return np.asarray((values / 2 - ends[0] / 2) / (ends[1] / 2 - ends[0] / 2 or 1))


def _correlation(first: Floats, second: Floats) -> float:
    a, b = (ranks(each) - len(each) / 2 for each in (first, second))
    return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))


def _percent(share: Any) -> str:
    """Never 0% or 100% for what is not."""
    return f"{np.clip(share, 0.01, 0.99) if 1e-9 < share < 1 - 1e-9 else share:.0%}"


def _among(share: Any) -> str:
    return "in all designs" if share == 1 else f"in {_percent(share)} of the designs"


def _sentence(phrase: str, names: Sequence[str]) -> str:
    verb, rest = phrase.split(" ", 1)
    return f"{_listed(names)} {_PLURALS[verb] if names[1:] else verb} {rest}."
