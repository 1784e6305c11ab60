"""`default` with hundreds or thousands of variables, by median IGD+, beside simpler ways.

It needs swarmkit-rivals. Scores are kept in the folder, so a second call adds only missing runs.
The probe was designed on DTLZ1 to 4 and 7, ZDT1 and 4, WFG1 to 6 and 8, LSMOP8 and the odd ones,
UF1, and groups of 10 or 20.
"""

import argparse
import json
from pathlib import Path

import numpy as np

import swarmkit
from swarmkit.indicators import BUILT_IN, Reference

WAYS = ("default", "default-2", "scan", "lmocso")
DESIGNED_ON = ("dtlz2", "zdt1", "lsmop1", "lsmop5", "wfg4")
SHIFTED = (*DESIGNED_ON, "dtlz3", "zdt2", "zdt6", "wfg7", "wfg9", "lsmop2", "lsmop6", "lsmop8")
SHAPES = {
    "ellipsoid": lambda z: z**2 @ np.geomspace(0.01, 100, z.shape[-1]),
    "kinks": lambda z: np.abs(z).sum(axis=-1) / 5,
    "rastrigin": lambda z: (100 * z**2 + 10 - 10 * np.cos(20 * np.pi * z)).sum(axis=-1) / 500,
}
ROTATED = ("ellipsoid-5", "kinks-25", "rastrigin-5", "ellipsoid-all", "rastrigin-all")


def rotated(shape, size, variables):
    """DTLZ2's front, with a distance that sums a shape over rotated groups of a `size`."""
    rng, size = np.random.default_rng(3), variables - 2 if size == "all" else int(size)
    groups = (variables - 2) // size
    members = 2 + rng.permutation(variables - 2)[: groups * size].reshape(groups, size)
    best = rng.uniform(0.15, 0.85, members.shape)
    axes = np.linalg.qr(rng.normal(size=(groups, size, size)))[0]

    def function(x):
        z = (x[:, members] - best).transpose(1, 0, 2) @ axes
        (sin, cos), far = (f(x[:, :2].T * np.pi / 2) for f in (np.sin, np.cos)), SHAPES[shape](z)
        return (np.array([cos[0] * cos[1], cos[0] * sin[1], sin[0]]) * (1 + far.sum(axis=0))).T

    return swarmkit.Problem(function, [(0, 1)] * variables, 3, vectorized=True)


def problem_and_reference(name, variables, objectives=None):
    if name in ROTATED:
        return rotated(*name.split("-"), variables), Reference.of(swarmkit.benchmark("dtlz2"))
    problem = swarmkit.benchmark(name, objectives, variables=variables, shift=2)
    return problem, Reference.of(problem)


def scan(problem, evaluations, seed):
    """Up to 32 values of one variable at a time, keeping a point that dominates; then the rest."""
    rng = np.random.default_rng(seed)
    x, count = rng.uniform(problem.lower, problem.upper), problem.variables
    f, samples = problem.evaluate(x), min(32, int(0.8 * evaluations / count))
    for column, (low, high) in enumerate(zip(problem.lower, problem.upper, strict=True)):
        points = np.tile(x, (samples, 1))
        points[:, column] = low + (np.arange(samples) + rng.random(samples)) / samples * (
            high - low
        )
        values = problem.evaluate(points)
        if len(better := np.flatnonzero((values <= f).all(axis=1))):
            best = better[values[better].sum(axis=1).argmin()]
            x, f = points[best], values[best]
    left = evaluations - samples * count - 1
    return swarmkit.optimize(problem, "default-2", evaluations=left, seed=seed, start=x)


def main(folder, variables, evaluations, seeds, problems, ways, objectives, indicator):
    Path(folder).mkdir(exist_ok=True)
    print("| problem |", " | ".join(ways), "|")
    for name in problems:
        (problem, reference), medians = problem_and_reference(name, variables, objectives), []
        for way in ways:
            file = Path(
                folder, f"{name} {objectives} {variables} {evaluations} {way} {indicator}.json"
            )
            scores = json.loads(file.read_text()) if file.exists() else []
            for seed in range(len(scores) + 1, seeds + 1):
                result = (
                    scan(problem, evaluations, seed)
                    if way == "scan"
                    else swarmkit.optimize(problem, way, evaluations=evaluations, seed=seed)
                )
                scores.append(BUILT_IN[indicator].score(result.f, reference).value)
                file.write_text(json.dumps(scores))
            medians.append(f"{np.median(scores[:seeds]):.3g}")
        print(f"| {name} |", " | ".join(medians), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    for number, usual in {"variables": 1000, "evaluations": 100_000, "seeds": 3}.items():
        parser.add_argument(number, type=int, nargs="?", default=usual)
    parser.add_argument("--problems", nargs="+", default=SHIFTED + ROTATED)
    parser.add_argument("--ways", nargs="+", default=WAYS, help="recipes, or scan")
    parser.add_argument("--objectives", type=int, help="of the benchmarks; otherwise 2 or 3")
    parser.add_argument("--indicator", default="igd+")
    main(**vars(parser.parse_args()))
