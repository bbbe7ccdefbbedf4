import threading

import joblib
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import wtalib as wta
from wtalib._support.progress import JOB
from wtalib.experiments import (
    average_values,
    compare,
    sweep,
    sweeps,
    uniform_instances,
)

INSTANCES = uniform_instances(3, 5, 300)
OBJECTIVES = [wta.DTM(), wta.SLM(2)]
POLICIES = {"Optimal": wta.solve, "SL": wta.GreedySL()}
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "worker_dashboard_address": "127.0.0.1:0",
}


def test_each_row_holds_its_own_value():
    table = sweep(INSTANCES, OBJECTIVES, POLICIES | {"Bound": wta.bound})
    values = table.set_index(["instance", "objective", "policy"]).value
    for k in 0, 150, 299:
        assert values[k, "DTM", "Optimal"] == wta.solve(INSTANCES[k], wta.DTM()).value
        assert values[k, "SLM", "SL"] == wta.evaluate(
            INSTANCES[k], wta.GreedySL(), wta.SLM(2)
        )
        assert values[k, "SLM", "Bound"] == wta.bound(INSTANCES[k], wta.SLM(2))


def test_a_dask_cluster_gives_the_same_table(tmp_path):
    policies = POLICIES | {"Own": lambda state: wta.Fair("index")(state)}
    with Client(n_workers=2, threads_per_worker=1, **LOOPBACK) as client:
        with joblib.parallel_config(backend="dask"):
            remote = sweep(INSTANCES, OBJECTIVES, policies, checkpoint=tmp_path)
            compared = compare(INSTANCES[:20], wta.SLM(2), policies, runs=9)
        assert (
            sum(
                client.run(
                    lambda dask_worker: dask_worker.state.executed_count
                ).values()
            )
            >= 3
        )
    pd.testing.assert_frame_equal(
        remote, sweep(INSTANCES, OBJECTIVES, policies), check_exact=True
    )
    here = compare(INSTANCES[:20], wta.SLM(2), policies, runs=9)
    assert compared.drop(columns="seconds").equals(here.drop(columns="seconds"))


def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    whole, values, begun = sweep(INSTANCES, OBJECTIVES, POLICIES), sweeps._values, []

    def watched(k, *rest):
        begun.append(k)
        if len(begun) == 3:
            raise KeyboardInterrupt
        return values(k, *rest)

    monkeypatch.setattr(sweeps, "_values", watched)
    with joblib.parallel_config(backend="sequential"):
        with pytest.raises(KeyboardInterrupt):
            sweep(INSTANCES, OBJECTIVES, POLICIES, checkpoint=tmp_path)
        resumed = sweep(INSTANCES, OBJECTIVES, POLICIES, checkpoint=tmp_path)
        assert begun == [0, 128, 256, 256]
        pd.testing.assert_frame_equal(resumed, whole, check_exact=True)
        next(tmp_path.glob("*.json")).write_text("[1.0, ")  # a write that was cut short
        assert sweep(INSTANCES, OBJECTIVES, POLICIES, checkpoint=tmp_path).equals(whole)
        assert len(begun) == 5


def test_a_checkpoint_is_not_reused_for_other_work(tmp_path):
    def rule(kind):
        return lambda state: kind()(state)

    for policy in (
        wta.Fair(),
        wta.Fair("hardest"),
        wta.GreedyEA(),
        rule(wta.Fair),
        rule(wta.GreedyEA),
    ):
        for objective in wta.EAM(2), wta.EAM(3):
            for instance in INSTANCES[:2]:
                table = sweep(
                    [instance], [objective], {"P": policy}, checkpoint=tmp_path
                )
                assert list(table.value) == [wta.evaluate(instance, policy, objective)]


@pytest.mark.parametrize("workers", [0, 1], ids=["adaptive", "one thread"])
def test_the_smallest_cluster_does_the_work(workers):
    def remote(state):
        import distributed

        distributed.get_worker()  # raises on the client
        return wta.Fair("index")(state)

    local = {"protocol": "tcp://", "processes": False} | LOOPBACK
    with LocalCluster(n_workers=workers, threads_per_worker=1, **local) as cluster:
        if not workers:
            cluster.adapt(minimum=0, maximum=1, interval="100ms")
        with Client(cluster), joblib.parallel_config(backend="dask"):
            table = sweep(INSTANCES[:1], [wta.SLM(1)], {"P": remote})
    fair = wta.evaluate(INSTANCES[0], wta.Fair("index"), wta.SLM(1))
    assert list(table.value) == pytest.approx([fair])


def test_the_callers_n_jobs_wins(monkeypatch):
    seen = set()

    def value(*_):
        seen.add((threading.current_thread(), JOB.get().threads))
        return 0

    monkeypatch.setattr(sweeps, "value_of", value)
    with joblib.parallel_config(n_jobs=1):
        sweep(INSTANCES, OBJECTIVES, POLICIES)
    assert seen == {(threading.current_thread(), 1)}


def test_an_error_stops_the_other_threads(monkeypatch):
    started, stopped = threading.Event(), threading.Event()

    def value(instance, *_):
        if instance == INSTANCES[0]:
            assert started.wait(60)
            raise KeyboardInterrupt
        started.set()
        try:  # hours of work, in a kernel
            wta.simulate(wta.Instance([1 - 1e-9], 1), wta.Fair(), wta.DTM(), 100)
        finally:
            stopped.set()

    monkeypatch.setattr(sweeps, "value_of", value)
    with joblib.parallel_config(n_jobs=2), pytest.raises(KeyboardInterrupt):
        sweep(INSTANCES, OBJECTIVES, POLICIES)
    assert stopped.wait(60)


def test_rows_can_be_told_apart():
    goals = [wta.SLM([1, 2, 3]), wta.SLM([3, 2, 1]), wta.SLM(3), wta.DTM()]
    table = sweep(INSTANCES[:2], goals, POLICIES)
    assert not table.drop(columns="value").duplicated().any()
    assert list(table.deadlines[:8:2]) == [(1, 2, 3), (3, 2, 1), (3,), ()]
    assert list(sweep(INSTANCES[:1], goals[1::2], POLICIES)) == sweeps.COLUMNS


@pytest.mark.parametrize(
    "error", [ZeroDivisionError("no"), KeyError(3), OSError(2, "x")]
)
def test_a_failure_names_the_policy_and_the_instance(error):
    def faulty(state):
        if state.instance.q == last:
            raise error
        return wta.Fair("index")(state)

    last = INSTANCES[130].q
    with pytest.raises(type(error), match=r"'Mine' failed on instance 130, .*SLM 1"):
        sweep(INSTANCES[:131], [wta.SLM(1)], {"Mine": faulty})


def test_a_sweep_can_keep_going_and_resumes_what_failed(tmp_path):
    def faulty(state):
        return [99] * state.instance.n if state.instance.q in bad else wta.Fair()(state)

    def swept(**options):
        policies = {"Mine": faulty, "FA": wta.Fair()}
        return sweep(INSTANCES[:5], [wta.SLM(2)], policies, **options)

    bad = [INSTANCES[3].q]
    table = swept(keep_going=True, checkpoint=tmp_path)
    failed = table[table.value.isna()]
    assert failed[["instance", "policy"]].values.tolist() == [[3, "Mine"]]
    assert "overspends" in failed.error.item()
    assert table.error.tolist().count(None) == 9
    with pytest.raises(ValueError, match="'Mine' failed on some"):
        average_values(table, ["n"])
    with pytest.raises(ValueError, match="'Mine' failed on instance 3"):
        swept(checkpoint=tmp_path)

    bad.clear()
    mended = swept(checkpoint=tmp_path).value
    assert mended.equals(swept().value)
    assert mended.drop(failed.index).equals(table.value.dropna())


@pytest.mark.parametrize("method", [wta.solve, wta.GreedySL(), lambda state: 0])
def test_too_large_an_instance_is_refused_before_any_work(method):
    asked = []
    instances = [*INSTANCES[:2], *uniform_instances(40, 120, 1)]
    with pytest.raises(ValueError, match=r"'Last' on instance 2.*too large"):
        sweep(instances, OBJECTIVES, {"Last": method, "First": asked.append})
    assert not asked


def test_the_multiprocessing_backend_gives_the_same_table():
    whole = sweep(INSTANCES, OBJECTIVES, POLICIES)
    with joblib.parallel_config(backend="multiprocessing", n_jobs=2):
        assert sweep(INSTANCES, OBJECTIVES, POLICIES).equals(whole)
