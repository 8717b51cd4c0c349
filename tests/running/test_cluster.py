"""A real Dask cluster on loopback."""

import signal
import socket
import sys

import dask
import pandas as pd
import pytest
from distributed import LocalCluster

from tests.running.mishaps import small_study, study_of
from vaxloc.base.errors import InputError
from vaxloc.planning.scenario import solve_scenario
from vaxloc.running import cluster, run_study
from vaxloc.running.source import source_fingerprint

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1, "silence_logs": 50}


@pytest.fixture(scope="module")
def address():
    settings = {"distributed.scheduler.allowed-failures": 1, "distributed.worker.profile.enabled": False}
    with dask.config.set(settings), LocalCluster(n_workers=2, **LOOPBACK) as running:
        yield running.scheduler_address


def test_one_process_several_and_dask_give_equal_results(address):
    study = small_study("Radius=9..35 step 13")
    here = [solve_scenario(study.tables, scenario) for scenario in study.scenarios]
    assert len({len(result.staffing) for result in here}) > 1
    for elsewhere in (run_study(study, jobs=2), run_study(study, cluster=address)):
        for ours, theirs in zip(here, elsewhere, strict=True):
            assert (ours.name, ours.status, ours.objectives) == (theirs.name, "optimal", theirs.objectives)
            for table in ("assignments", "staffing", "closures"):
                pd.testing.assert_frame_equal(getattr(ours, table), getattr(theirs, table), check_exact=True)


def test_ctrl_c_reaches_the_cluster_and_keeps_its_plan(address):
    def interrupt(name, state):
        if state.objective == "waiting":
            signal.raise_signal(signal.SIGINT)

    (result,) = run_study(study_of("wait"), cluster=address, progress=interrupt)
    assert result.has_plan
    assert result.interrupted


def test_another_version_on_the_cluster_is_named(address, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.0.1")
    (result,) = run_study(study_of("behave"), cluster=address)
    assert "this computer 0.0.1" in result.reasons[0]


def test_other_code_of_the_same_version_is_refused(address, monkeypatch):
    monkeypatch.setattr(cluster, "_SOURCE", "0123456789ab")
    (result,) = run_study(study_of("behave"), cluster=address)
    assert result.status == "no plan"
    assert f"code differs (fingerprint {source_fingerprint()} there, 0123456789ab here)" in result.reasons[0]


def test_a_worker_that_dies_loses_nothing(address, tmp_path):
    died = tmp_path / "died"
    results = run_study(study_of(f"crash-once {died}", "behave", "behave"), cluster=address)
    assert died.exists()
    assert [result.status for result in results] == ["evaluated"] * 3


def test_a_scenario_that_kills_every_worker_fails_alone(address):
    deadly, harmless = run_study(study_of("crash", "behave"), cluster=address, jobs=1)
    assert "crashed" in deadly.reasons[0]
    assert harmless.has_plan


def test_a_cluster_without_workers_is_not_waited_for_for_ever(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_WITHOUT_WORKERS", 0)
    with LocalCluster(n_workers=0, **LOOPBACK) as empty:
        (result,) = run_study(study_of("behave"), cluster=empty.scheduler_address)
    assert "no workers" in result.reasons[0]


def test_an_address_where_no_scheduler_listens_is_an_input_error(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            run_study(study_of("behave"), cluster=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


def test_a_workers_address_is_told_from_the_schedulers():
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as running:
        (worker,) = running.workers.values()
        with pytest.raises(InputError, match="is a worker"):
            run_study(study_of("behave"), cluster=worker.address)


@pytest.mark.parametrize("nonsense", ["", "foo://x", "127.0.0.1:port"])
def test_a_malformed_address_is_an_input_error(nonsense):
    with pytest.raises(InputError, match="An address looks like"):
        run_study(study_of("behave"), cluster=nonsense)


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="pip install"):
        run_study(study_of("behave"), cluster="unused")
