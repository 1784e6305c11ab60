"""What `swarmkit run` says of its result: the scores, how they were taken, and a summary."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from swarmkit.base.errors import InputError, warn
from swarmkit.base.lists import counted
from swarmkit.cli.options import scoring_of
from swarmkit.cli.score_report import score_text
from swarmkit.indicators import BUILT_IN, Reference, Score, wording
from swarmkit.indicators.hypervolume import reference_point
from swarmkit.indicators.reference import has_true_front
from swarmkit.problem import options, points
from swarmkit.problem.noise import without_noise
from swarmkit.problem.problem import Problem
from swarmkit.problems import Benchmark
from swarmkit.recipe.recipe import Recipe, handovers
from swarmkit.runs.evaluation.failures import Failure
from swarmkit.runs.result.goals import goal_texts
from swarmkit.runs.result.pick import with_errors
from swarmkit.runs.result.result import Result
from swarmkit.runs.run import TIME_IS_UP

_INDICATORS = ("igd", "igd+", "hv")
_OTHERS = "For those, add --scoring NAME, here or to `swarmkit score`."
_SHOWN_VALUES = 15


@attrs.frozen(eq=False)
class RunScores:
    """Empty for a problem without a known front, and for a run that found nothing feasible."""

    scores: Mapping[str, Score] = attrs.Factory(dict)
    statement: Mapping[str, str] = attrs.Factory(dict)
    basis: Mapping[str, Any] | None = None

    def lines(self) -> Iterator[str]:
        for name, score in self.scores.items():
            yield f"  {name:<5}{score_text(score, 6)}"
        if self.scores:
            yield from wording.lines(self.statement, _OTHERS)

    def facts(self) -> dict[str, Any]:
        """Their part of run.json."""
        return {
            "scores": {name: score.value for name, score in self.scores.items()},
            "estimate_errors": {name: s.error for name, s in self.scores.items() if s.error},
            "scoring": self.basis,
        }


@attrs.frozen(eq=False)
class Scorer:
    """Made before the run, so that a slip in `--scoring` costs no evaluation."""

    problem: Problem
    convention: str
    reference: Reference | None

    @classmethod
    def of(cls, problem: Problem, table: Mapping[str, Any]) -> "Scorer":
        name, scoring = scoring_of(table, problem.name, problem.objectives)
        if table and not has_true_front(problem):
            raise InputError(
                f"--scoring has nothing to set: {problem.name} has no known front, so the run is "
                "not scored. `swarmkit score` takes a reference front or point of your own."
            )
        return cls(
            problem, name, Reference.of(problem, scoring) if has_true_front(problem) else None
        )

    def score(self, result: Result) -> RunScores:
        if (reference := self.reference) is None or not result.feasible:
            return RunScores()
        f = without_noise(self.problem).evaluate(result.x) if self.problem.added_noise else result.f
        f, scores = f * self.problem.signs, {}
        for name in _INDICATORS:
            try:
                scores[name] = BUILT_IN[name].score(f, reference)
            except InputError as error:  # which must not cost the run
                warn(f"The run has no {name}. {error}")
        source = wording.true_front(self.problem, reference)
        statement = wording.statement(self.convention, reference.scoring, source, scores)
        point = reference_point(f, reference)
        basis = wording.record(statement, reference, point, self.problem.signs)
        return RunScores(scores, statement, basis)


def summary(
    problem: Problem, recipe: Recipe, result: Result, scores: RunScores, failure: Failure | None
) -> Iterator[str]:
    """The lines: any scores, and the best compromise unless the problem is a benchmark."""
    sizes = f"{problem.objectives} objectives, {counted(problem.variables, 'variable')}"
    yield f"{result.recipe} on {problem.name} ({sizes}), seed {result.seed}"
    if chosen := handovers(recipe):
        yield f"It chose the recipe {chosen[-1][1]}. recipe.toml has all the settings."
    failed = f", of which {result.failures:,} failed" if result.failures else ""
    designs, spent = counted(len(result), "design"), counted(result.evaluations, "evaluation")
    yield f"{designs} from {spent}{failed}"
    if failure is not None:
        yield f"The function last raised {failure.describe(problem)}"
    if result.stopped:
        yield f"Stopped early: {result.stopped}"
    if result.stopped == TIME_IS_UP:
        yield "To spend more of the budget, give this folder as --out, and add --resume."
    if result.thinned:
        how = ". For all, add --complete, or call Result.load(DIR).complete()"
        yield f"Thinned: it found more non-dominated designs{how * result.record.is_complete}."
    if lines := [str(row + 2) for row in np.flatnonzero(result.outdated)]:
        shown = ", ".join(lines[:_SHOWN_VALUES]) + ", ..." * (len(lines) > _SHOWN_VALUES)
        yield (
            f"OUTDATED: values from before the function changed, on {counted(len(lines), 'line')} "
            f"of front.csv: {shown}"
        )
    if result.errors is not None and result.measurement:
        usual = dict(zip(result.objective_names, np.median(result.errors, axis=0), strict=True))
        yield f"Noisy: {result.measurement}. Median standard errors: {_listed(usual)}"
    if problem.added_noise and scores.scores:
        yield "The scores are those of the designs' true values."
    if result.measurement and result.measurement.unconfirmed:
        yield "UNCONFIRMED: the designs may meet the constraints, but the tests were too few."
    elif not result.feasible:
        least = result.violation[0]
        yield f"INFEASIBLE: no point met the constraints. The least violation is {least:.6g}."
    if said := result.verdict:
        wished = goal_texts(result.goals, [problem.objective_names[i] for i in problem.maximize])
        yield f"Goals: {', '.join(map(' '.join, wished.items()))}"
        yield wording.capitalized(said)
        yield from ["The scores are for the whole front, not only that part."] * bool(scores.scores)
    yield from scores.lines()
    if result.diagnosis is not None:
        symptoms = result.diagnosis.symptoms
        yield "Diagnosis:" if symptoms else "Diagnosis: nothing stands out."
        yield from (f"  {each}." for each in symptoms)
    if not isinstance(problem, Benchmark):
        choice = result.pick()
        kind = "Nearest to the goals" if result.feasible and result.goals_met is False else None
        yield f"{kind or 'Best compromise'}, on line {choice.index + 2} of front.csv:"
        texts = {column: options.texts(each) for column, each in result.choices.items()}
        named = points.Described.of(result.variable_names, result.integers, texts, result.layout)
        yield f"  {_listed(points.value_dicts(named, choice.x[None])[0])}"
        yield f"  {_listed(with_errors(choice.objectives, choice.errors, '+/-'))}"
    elif problem.front_note:
        yield problem.front_note


def _listed(values: Mapping[str, Any]) -> str:
    pairs = [
        f"{name} = {value if isinstance(value, str) else options.brief(value, _SHOWN_VALUES)}"
        for name, value in values.items()
    ]
    return ", ".join(pairs[:_SHOWN_VALUES]) + ", ..." * (len(pairs) > _SHOWN_VALUES)
