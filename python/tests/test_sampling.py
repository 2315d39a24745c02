"""Black boxes: executors, the journal and the stepper."""

import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest
from distributed import Client, LocalCluster

import minorant


def assert_finds_pi(best):
    assert (best.status, best.method) == ("converged", "qlt") and best.x == pytest.approx(math.pi, abs=1e-4)


def test_a_process_pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_finds_pi(minorant.minimize(math.cos, (0, 6), executor=pool, jobs=3))


def test_a_dask_cluster(tmp_path):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        options = {"executor": client.get_executor(), "jobs": 2, "journal": tmp_path / "trials.jsonl"}
        best = minorant.minimize(lambda x: math.cos(x), (0, 6), **options)
    assert_finds_pi(best)
    assert len(options["journal"].read_text().splitlines()) == 1 + best.trials


def test_nan_marks_a_failed_trial():
    best = minorant.minimize(lambda x: math.cos(x) if x > 1 else math.nan, (0, 6), method="qlt")
    assert_finds_pi(best)
    assert best.failed > 0


def test_a_stepper_hands_out_several_points():
    stepper = minorant.Stepper((0, 6))
    while points := [x for x in (stepper.ask() for _ in range(4)) if x is not None]:
        for x in reversed(points):
            stepper.tell(x, math.cos(x))
    assert_finds_pi(stepper.result())
