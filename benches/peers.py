"""The contests that run from Python. The arguments are a word, then each problem's formula and ends."""

import itertools
import json
import math
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import chebpy
import numpy as np
import scipy.optimize
import workloads

import minorant

ROUNDS, SLOW_ROUNDS, ROUND_SECONDS = 15, 3, 0.002
CAUCHY_ROWS = 1_000_000
GROWING_ROWS = (100_000, 1_000_000, 10_000_000)

# A problem's name, our seconds, and the peer's.
Times = tuple[str, float, float]


class Problem(NamedTuple):
    name: str
    formula: str
    ends: tuple[float, float]

    def function(self) -> Callable[[Any], Any]:
        """As a NumPy user would write it."""
        code = self.formula.replace("^", "**").replace("ln(", "log(").replace("if(", "where(")
        function: Callable[[Any], Any] = eval(f"lambda x: {code}", vars(np).copy())
        return function

    def lowered(self) -> "Problem":
        """The same less a level that it crosses."""
        least, most = (
            float(solve(self.formula, self.ends).fun) for solve in (minorant.minimize, minorant.maximize)
        )
        return self._replace(formula=f"{self.formula} - ({0.6 * least + 0.4 * most:.3g})")


def one_round(work: Callable[[], object]) -> float:
    start, calls = time.perf_counter(), 0
    while calls == 0 or time.perf_counter() - start < ROUND_SECONDS:
        work()
        calls += 1
    return (time.perf_counter() - start) / calls


def race(name: str, ours: Callable[[], Any], theirs: Callable[[], object], rounds: int = ROUNDS) -> Times:
    """The two sides take turns, and each keeps its best round."""
    assert np.all(ours().status == "proven"), name
    pairs = [(one_round(ours), one_round(theirs)) for _ in range(rounds)]
    return name, min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def beside_brent(problems: list[Problem], objective: Callable[[Problem], Any]) -> Iterator[Times]:
    for problem in problems:
        brent = partial(scipy.optimize.minimize_scalar, problem.function(), bounds=problem.ends)
        yield race(problem.name, partial(minorant.minimize, objective(problem), problem.ends), brent)


def beside_brentq(problems: list[Problem]) -> Iterator[Times]:
    """brentq is given a bracket that holds the first root alone."""
    for problem in map(Problem.lowered, problems):
        roots = [float(root.x) for root in minorant.roots(problem.formula, problem.ends).roots]
        end = (roots[0] + roots[1]) / 2 if len(roots) > 1 else problem.ends[1]
        brentq = partial(scipy.optimize.brentq, problem.function(), problem.ends[0], end)
        assert math.isclose(brentq(), roots[0], abs_tol=1e-9), problem.name
        yield race(problem.name, partial(minorant.roots, problem.formula, problem.ends, first=True), brentq)


def chebyshev_roots(function: Callable[[Any], Any], ends: tuple[float, float]) -> Any:
    return chebpy.chebfun(function, list(ends)).roots()


def beside_chebpy(problems: list[Problem]) -> Iterator[Times]:
    """Without the piecewise problem, which is no polynomial of any degree."""
    for problem in (problem.lowered() for problem in problems if "if(" not in problem.formula):
        ours = partial(minorant.roots, problem.formula, problem.ends)
        theirs = partial(chebyshev_roots, problem.function(), problem.ends)
        assert len(ours().roots) == len(theirs()), problem.name
        yield race(problem.name, ours, theirs, SLOW_ROUNDS)


def beside_direct(_: list[Problem]) -> Iterator[Times]:
    y = 3 + np.random.default_rng(1).standard_cauchy(CAUCHY_ROWS)
    ours = partial(minorant.minimize, "sum(ln(1 + (y - m)^2))", (-20, 20), data={"y": y})
    theirs = partial(scipy.optimize.direct, lambda m: np.sum(np.log(1 + (y - m[0]) ** 2)), [(-20, 20)])
    assert math.isclose(ours().x, theirs().x[0], abs_tol=1e-2)
    yield race("Cauchy", ours, theirs, SLOW_ROUNDS)


def beside_scipy(pairs: Callable[[], Iterator[workloads.Pair]], _: list[Problem]) -> Iterator[Times]:
    for name, ours, theirs in pairs():
        assert np.allclose(ours().x, theirs().x, rtol=1e-5, atol=1e-6), name
        yield race(name, ours, theirs)


def beside_more_rows(_: list[Problem]) -> Iterator[Times]:
    """The peer is the same fit to ten times the rows."""
    for fit in (workloads.cauchy, workloads.box_cox):
        for fewer, more in itertools.pairwise(GROWING_ROWS):
            small, large = fit(fewer), fit(more)
            assert large.ours().status == "proven", large.name
            yield race(f"{small.name}, {fewer:,} rows", small.ours, large.ours, SLOW_ROUNDS)


def supnorm(problem: dict[str, Any]) -> tuple[float, float]:
    """Sollya's seconds by its own timer, and its bound. It is given each decimal as an exact quotient."""

    def exact(key: str) -> str:
        quotients = re.sub(r"\d+\.\d+", lambda number: f"({Fraction(number[0])})", problem[key])
        return quotients.replace("ln(", "log(")

    script = f"""verbosity = 0!; roundingwarnings = off!; prec = 600!; p = {exact("p")}; f = {exact("f")};
        prec = {problem["bits"]}!; d = [{exact("a")}; {exact("b")}];
        print(time(r = supnorm(p, f, d, {problem["mode"]}, 2^-34))); print(sup(r)); quit;"""
    said = subprocess.run(["sollya"], input=script, text=True, capture_output=True, check=True).stdout
    seconds, bound = map(float, said.split()[-2:])
    return seconds, bound


def beside_supnorm(_: list[Problem]) -> Iterator[Times]:
    for problem in map(json.loads, Path(__file__).with_name("approximations.jsonl").read_text().splitlines()):
        error = "abs({p} - ({f}))" if problem["mode"] == "absolute" else "abs(({p})/({f}) - 1)"
        ours = partial(minorant.maximize, error.format(**problem), (problem["a"], problem["b"]), digits=10)
        turns = [(one_round(ours), *supnorm(problem)) for _ in range(SLOW_ROUNDS)]
        assert ours().status == "proven" and math.isclose(ours().fun, turns[0][2], rel_tol=1e-9), problem[
            "id"
        ]
        yield problem["id"], min(turn[0] for turn in turns), min(turn[1] for turn in turns)


CONTESTS: list[tuple[str, Callable[[list[Problem]], Iterator[Times]]]] = [
    ("10 digits of an approximation's error, beside Sollya supnorm", beside_supnorm),
    ("a Cauchy likelihood of a million rows, beside SciPy direct", beside_direct),
    ("a string from Python, beside SciPy Brent", partial(beside_brent, objective=lambda it: it.formula)),
    ("a traced NumPy function, beside SciPy Brent", partial(beside_brent, objective=Problem.function)),
    ("the first root from Python, beside SciPy brentq", beside_brentq),
    ("all roots from Python, beside chebpy", beside_chebpy),
    ("arrays of problems, beside SciPy elementwise", partial(beside_scipy, workloads.arrays)),
    ("fits to data, beside SciPy Brent", partial(beside_scipy, workloads.fits)),
    ("objectives in Python, beside SciPy Brent", partial(beside_scipy, workloads.objectives)),
    ("a fit, beside one to ten times the rows", beside_more_rows),
]


def readable(seconds: float) -> str:
    return f"{seconds * 1e6:.1f} us" if seconds < 1e-3 else f"{seconds * 1e3:.1f} ms"


def print_row(name: str, times: list[Times]) -> None:
    ours = statistics.geometric_mean(seconds for _, seconds, _ in times)
    theirs = statistics.geometric_mean(seconds for _, _, seconds in times)
    ratios = (theirs / ours, min(peer / own for _, own, peer in times))
    cells = [name, len(times), readable(ours), readable(theirs), *(f"{ratio:.2f}" for ratio in ratios)]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(word: str, *fields: str) -> None:
    rows = enumerate(zip(fields[::3], fields[1::3], fields[2::3], strict=True), 1)
    problems = [
        Problem(f"problem {number}", formula, (float(a), float(b))) for number, (formula, a, b) in rows
    ]
    for name, contest in (contest for contest in CONTESTS if word in contest[0]):
        times = list(contest(problems))
        for one in times if word else []:
            print_row(one[0], [one])
        print_row(name, times)


if __name__ == "__main__":
    main(*sys.argv[1:])
