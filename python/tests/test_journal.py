"""A journal's trials go to their own problem alone, and none is lost."""

import dataclasses
import enum
import functools
import json
import math
import multiprocessing
import os
import subprocess
import sys
import threading
import types
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, sparse, stats

import minorant
from minorant._fingerprint import fingerprint


@pytest.fixture
def solve(tmp_path):
    return functools.partial(minorant.minimize, bounds=(0, 6), journal=tmp_path / "trials.jsonl")


@dataclasses.dataclass(slots=True)
class Model:
    shift: float
    lock: object = dataclasses.field(default_factory=threading.Lock)

    def loss(self, x):
        return math.cos(x) + self.shift


class Unit(enum.Enum):
    METRE, FOOT = 1, 0.3048


def in_module(source):
    module = types.ModuleType("simulation")
    exec(source, vars(module))
    return module


def holding(data):
    return lambda x: x if data is not None else 0


class Site:
    def __init__(self, number):
        self.number, self.neighbours = number, set()


def chain_of_sites(last):
    """Too deep for recursion, and with too many paths to walk each."""
    sites = [*map(Site, range(1500)), Site(last)]
    for place, site in enumerate(sites):
        site.neighbours.update(sites[max(place - 2, 0) : place + 3])
    return sites[0]


def objectives(k):
    """Each is another problem for k = 0 than for k = 1."""
    middle = np.zeros(5000)
    middle[2500] = k
    knots = [0.0, 1.0, 2.0, 3.0 + k]
    data = [
        middle,
        middle.tolist(),
        np.ma.array([1.0, 2.0], mask=[0, k]),
        np.array(["a", "bc"[k]], dtype=object),
        pd.DataFrame({"y": middle, "name": "a"}),
        pd.Series([1.0, 2.0], index=pd.to_datetime(["2020-01-01", f"2020-01-0{2 + k}"], utc=True)),
        sparse.csr_array(middle[None]),
        interpolate.CubicSpline(knots, knots),
        interpolate.interp1d(knots, knots),
        interpolate.UnivariateSpline(range(9), np.arange(9) ** (2 + k)),
        stats.norm(k),
        chain_of_sites(-1 - k),
        types.MappingProxyType({"rate": k}),
        {"rate": k}.values(),
        np.frompyfunc(lambda t: t + k, 1, 1),
        dict.fromkeys({("a", 1), ("b", 2), ("c", 3 + k)}),
        in_module(f"rate = {k}\ndef run(x): return eval('rate * x')").run,
        np.vectorize(lambda t: t + k),
        {"north", "south", "east", "west"[k:]},
        {frozenset("abcdef"[k:]): 1, (1, 2): 2},
        types.SimpleNamespace(rate=k, noise=np.random.default_rng()),
        [Decimal(k), Path("input.csv")],
        [Path("ab"[k])],
        list(Unit)[k],
        10**5000 + k,
        functools.cache(lambda t: t + k),
        in_module(f"rate = {k}\ndef run(x): return rate * x").run,
        in_module(f"class Base:\n def f(self): return {k}\nclass Own(Base): pass\nown = Own()").own,
    ]
    settings = in_module(f"rate = {k}")
    return [
        *map(holding, data),
        [lambda x: x + 1, lambda x: x - 1][k],
        [lambda x: math.sin(x), lambda x: math.cos(x)][k],
        [math.sin, math.cos][k],
        lambda x: settings.rate * x,
        lambda x, shift=k: x + shift,
        Model(k).loss,
        functools.partial(math.pow, k),
    ]


def fingerprints(k):
    return [fingerprint(function, ()) for function in objectives(k)]


def test_other_code_or_data_have_another_fingerprint():
    assert [
        place for place, (a, b) in enumerate(zip(*map(fingerprints, (0, 1)), strict=True)) if a == b
    ] == []


def test_a_fingerprint_is_the_same_in_another_process():
    def elsewhere(seed):
        script = "import json, test_journal; print(json.dumps(test_journal.fingerprints(0)))"
        settings = os.environ | {"PYTHONHASHSEED": seed}
        folder = Path(__file__).parent
        return json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=folder, env=settings))

    assert elsewhere("1") == elsewhere("2")


def test_comments_and_the_place_in_a_file_do_not_count():
    first = in_module('def f(x):\n    "One."\n    return x + 1').f
    second = in_module('unused = 3\n\ndef f(x):\n    "Two."\n    # Why.\n    return x + 1').f
    assert fingerprint(first, ()) == fingerprint(second, ())


def test_a_refusal_names_the_part_and_a_way_on_that_works(solve):
    first = solve(Model(1).loss, max_trials=5)
    with pytest.raises(
        ValueError, match=r"`the function.self.shift`.*trust_journal=\['the function.self.shift'\]"
    ):
        solve(Model(2).loss)
    trusted = solve(Model(2).loss, trust_journal=["the function.self.shift"], max_trials=6)
    assert trusted.trace[:5] == first.trace
    assert solve(Model(2).loss, max_trials=6) == trusted
    with pytest.raises(ValueError, match="shift"):
        solve(Model(1).loss)


def test_a_functions_own_log_does_not_count_but_its_settings_do(solve):
    calls, settings = [], {"shift": 0}

    def logged(x):
        calls.append(x)
        settings["last"] = x
        return math.cos(x) + settings["shift"]

    solve(logged, max_trials=5)
    assert solve(logged, max_trials=50).trials == len(calls)
    settings["shift"] = 1
    with pytest.raises(ValueError, match="shift"):
        solve(logged)


def test_new_data_are_not_taken_for_what_a_run_has_written(solve):
    tables = [pd.DataFrame({"y": [1.0, 2.0]})]

    def misfit(x):
        tables[0]["residual"] = tables[0].y - x
        return (tables[0].residual ** 2).sum()

    solve(misfit, max_trials=5)
    tables[0] = pd.DataFrame({"y": [3.0, 4.0]})
    with pytest.raises(ValueError, match="tables"):
        solve(misfit)


def test_a_package_that_the_function_imports_counts_by_its_source(tmp_path, monkeypatch):
    def importing(x):
        from own_package.model import rate

        return rate * x

    (tmp_path / "own_package").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    found = []
    for rate in (1, 2):
        (tmp_path / "own_package" / "model.py").write_text(f"rate = {rate}")
        found.append(fingerprint(importing, ()))
    assert found[0] != found[1]


def test_a_journal_resumes_after_an_exception(solve):
    calls = []

    def costly(x):
        calls.append(x)
        if len(calls) == 10:
            raise MemoryError
        return math.cos(x)

    with pytest.raises(MemoryError):
        solve(costly)
    best = solve(costly)
    assert best == minorant.minimize(math.cos, (0, 6), method="qlt")
    assert len(calls) == best.trials + 1
    with pytest.raises(ValueError, match="another problem"):
        minorant.maximize(costly, **solve.keywords)


def test_a_journal_without_a_fingerprint_resumes_and_gains_one(solve):
    def model(x, shift):
        return math.cos(x) + shift

    header = {
        "minorant_journal": 1,
        "a": "0",
        "b": "6",
        "sense": "min",
        "objective": [model.__qualname__, "2"],
    }
    solve.keywords["journal"].write_text(f'{json.dumps(header)}\n{{"x":"3","f":"-7"}}\n')
    with pytest.raises(ValueError, match="another problem"):
        solve(model, args=(3,))
    assert solve(model, args=(2,), max_trials=3).fun == -7
    model.__code__ = (lambda x, shift: shift).__code__
    with pytest.raises(ValueError, match="`the function`"):
        solve(model, args=(2,))


def test_a_pools_workers_do_not_keep_the_lock(solve):
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        solve(math.cos, executor=pool, jobs=2, max_trials=5)
        assert solve(math.cos, executor=pool, jobs=2).status == "converged"


def test_trials_under_way_are_kept_when_another_raises(solve):
    all_started, has_raised = threading.Barrier(3), threading.Event()

    def crashing(x):
        if all_started.wait() == 0:
            has_raised.set()
            raise KeyError
        has_raised.wait()
        threading.Event().wait(0.1)
        return x

    with pytest.raises(KeyError):
        solve(crashing, jobs=3)
    assert len(solve.keywords["journal"].read_text().splitlines()) == 1 + 2


@pytest.mark.parametrize("jobs", [1, 3])
def test_failed_trials_are_tried_again_only_on_request(solve, tmp_path, jobs):
    def flaky(x):
        return math.cos(x) if x < 1 or (tmp_path / "mended").exists() else math.nan

    first = solve(flaky, max_trials=21)
    assert f"but {first.failed} of 21 trials failed" in repr(first).splitlines()[0]
    (tmp_path / "mended").touch()
    kept = solve(flaky, max_trials=21)
    assert kept.failed == first.failed and "retry_failed" in kept.notes[-1]
    retried = solve(flaky, retry_failed=True, jobs=jobs)
    assert (retried.failed, retried.x) == (0, pytest.approx(math.pi, abs=1e-4))
    assert solve(flaky).failed == 0


def test_an_option_of_the_journal_needs_one():
    with pytest.raises(ValueError, match="retry_failed needs a journal"):
        minorant.minimize(math.cos, (0, 6), retry_failed=True)
