"""Compares qlt with lt, SciPy's direct and NLopt's DIRECT-L, on rough functions and on the files given.

Each file has a JSON object with `formula`, `a` and `b` on each line. The proof says where the minimisers are.
"""

import json
import random
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import nlopt
import numpy as np
import scipy.optimize

import minorant

ROUGH_COUNT = 100

# A run finds a minimiser if it ends within this share of the interval from one.
NEAR = 1e-4

Draw = Callable[[float, float], str]

ROUGH: dict[str, Callable[[Draw], str]] = {
    "kinks": lambda u: (
        "min(" + ", ".join(f"{u(1, 9)}*abs(x - {u(0, 1)}) + {u(0, 1)}" for _ in range(6)) + ")"
    ),
    "folded waves": lambda u: f"abs(sin({u(8, 30)}*x + {u(0, 6)})) + {u(0.5, 3)}*(x - {u(0, 1)})^2",
    "cusps": lambda u: (
        "min(" + ", ".join(f"{u(1, 3)}*sqrt(abs(x - {u(0, 1)})) + {u(0, 1)}" for _ in range(3)) + ")"
    ),
    "a cusp on waves": lambda u: f"sqrt(abs(x - {u(0, 1)})) + {u(0.1, 0.3)}*sin({u(10, 40)}*x + {u(0, 6)})",
    "steps": lambda u: f"floor({u(3, 9)}*sin({u(4, 12)}*x + {u(0, 6)}))/5 + (x - {u(0, 1)})^2",
    "fast waves": lambda u: f"sin({u(80, 200)}*x + {u(0, 6)}) + {u(2, 6)}*(x - {u(0, 1)})^2",
}


class Problem(NamedTuple):
    formula: str
    a: float
    b: float

    def function(self) -> Callable[[float], float]:
        names = {**vars(np), "ln": np.log, "min": min, "choice": lambda test, u, v: u if test else v}
        code = self.formula.replace("^", "**").replace("if(", "choice(")
        function: Callable[[float], float] = eval(f"lambda x: float({code})", names)
        return function


def direct(problem: Problem, trials: int) -> float:
    """The best of its first trials, since it finishes a round past its budget."""
    function, points = problem.function(), []

    def recorded(x: list[float]) -> float:
        points.append(x[0])
        return function(x[0])

    scipy.optimize.direct(recorded, [(problem.a, problem.b)], maxfun=trials, vol_tol=0, len_tol=0)
    return min(points[:trials], key=function)


def direct_l(problem: Problem, trials: int) -> float:
    function, optimizer = problem.function(), nlopt.opt(nlopt.GN_DIRECT_L, 1)
    optimizer.set_lower_bounds(problem.a)
    optimizer.set_upper_bounds(problem.b)
    optimizer.set_maxeval(trials)
    optimizer.set_min_objective(lambda x, _: function(x[0]))
    return float(optimizer.optimize([(problem.a + problem.b) / 2])[0])


def outcome(problem: Problem) -> tuple[list[int], list[bool]]:
    """The trials of qlt and lt, and whether each of the four missed. The peers get as many as qlt."""
    ends, reach = (problem.a, problem.b), NEAR * (problem.b - problem.a)
    boxes = minorant.minimize(problem.formula, ends).minimizers
    runs = [minorant.minimize(problem.formula, ends, method=method) for method in ("qlt", "lt")]
    points = [
        *(float(run.x) for run in runs),
        *(peer(problem, runs[0].trials) for peer in (direct, direct_l)),
    ]
    missed = [not any(float(low) - reach <= x <= float(high) + reach for low, high in boxes) for x in points]
    return [run.trials for run in runs], missed


def main(paths: list[str]) -> None:
    families: dict[str, list[Problem]] = {}
    for path in map(Path, paths):
        rows = map(json.loads, path.read_text().splitlines())
        families[path.stem] = [Problem(row["formula"], float(row["a"]), float(row["b"])) for row in rows]
    uniform = random.Random(1).uniform
    for name, formula in ROUGH.items():
        formulas = (formula(lambda low, high: f"{uniform(low, high):.4f}") for _ in range(ROUGH_COUNT))
        families[name] = [Problem(text, 0, 1) for text in formulas]
    print("| family | problems | trials of `qlt` | of `lt` | misses of `qlt` | `lt` | `direct` | DIRECT-L |")
    for name, problems in families.items():
        trials, missed = zip(*map(outcome, problems), strict=True)
        means = (f"{statistics.mean(column):.1f}" for column in zip(*trials, strict=True))
        print(
            "|",
            " | ".join(map(str, (name, len(problems), *means, *map(sum, zip(*missed, strict=True))))),
            "|",
        )


if __name__ == "__main__":
    np.seterr(all="ignore")
    main(sys.argv[1:])
