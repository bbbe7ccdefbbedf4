import joblib
import pandas as pd
import pytest
from distributed import Client

import wtalib as wta
from wtalib.experiments import factorial_design, sweep, sweeps, uniform_instances

INSTANCES = uniform_instances(3, 5, 300)
OBJECTIVES = [wta.DTM(), wta.SLM(2)]
POLICIES = {"Optimal": wta.solve, "SL": wta.GreedySL()}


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
    cluster = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with Client(
        **cluster,
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    ) as client:
        with joblib.parallel_config(backend="dask"):
            remote = sweep(INSTANCES, OBJECTIVES, policies, checkpoint=tmp_path)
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


def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    whole, values, begun = sweep(INSTANCES, OBJECTIVES, POLICIES), sweeps._values, []

    def watched(k, *rest):
        begun.append(k)
        if begun == [0, 1, 2]:
            raise KeyboardInterrupt
        return values(k, *rest)

    monkeypatch.setattr(sweeps, "_values", watched)
    with joblib.parallel_config(backend="sequential"):
        with pytest.raises(KeyboardInterrupt):
            sweep(INSTANCES, OBJECTIVES, POLICIES, checkpoint=tmp_path)
        resumed = sweep(INSTANCES, OBJECTIVES, POLICIES, checkpoint=tmp_path)
        assert begun == [0, 1, 2, 2]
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


def test_the_factorial_design():
    design = factorial_design()
    assert len(set(design)) == 2871
    assert {q for i in design if i.n == 7 for q in i.q} == {0.05, 0.35, 0.65, 0.95}
    with pytest.raises(ValueError, match="at most 9"):
        factorial_design([10])
