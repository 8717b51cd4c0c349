"""Scenarios on this computer: no mishap of one may cost another its plan."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from tests.running.mishaps import cores_and_process, misbehave, study_of
from vaxloc.base.errors import InputError, InputProblem
from vaxloc.planning import scenario as planning
from vaxloc.running import interrupts, local, run_study, schedule


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(schedule, "machine_cores", lambda: 2)
    monkeypatch.setattr(planning, "solve_scenario", misbehave)


def test_a_failure_or_a_crash_loses_no_other_scenario(tmp_path):
    study = study_of("chatter", "raise", "crash", f"crash-once {tmp_path / 'seen'}", "behave")
    heard, finished = [], []
    results = run_study(
        study,
        progress=lambda name, _: heard.append((name, threading.current_thread())),
        finished=lambda result: finished.append(result.name),
    )
    assert [result.status for result in results] == ["evaluated", "no plan", "no plan", "evaluated", "evaluated"]
    assert "ZeroDivisionError: no luck" in results[1].reasons[0]
    assert "crashed (exit code 9)" in results[2].reasons[0]
    assert [result.name for result in results] == sorted(finished) == sorted({name for name, _ in heard})
    assert {thread for _, thread in heard} == {threading.current_thread()}
    assert not any(psutil.pid_exists(cores_and_process(result)[1]) for result in results if result.has_plan)


def test_one_job_at_a_time_survives_a_crash_too():
    crashed, solved = run_study(study_of("crash", "behave"), jobs=1)
    assert (crashed.status, solved.status) == ("no plan", "evaluated")
    assert cores_and_process(solved)[0] == 2


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "9900000 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"}, 1),
    ],
)
def test_a_container_has_only_the_cores_of_its_quota(tmp_path, monkeypatch, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(local, "_CGROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: set(range(8)), raising=False)
    assert local.machine_cores() == cores


@pytest.mark.skipif(not hasattr(psutil.Process, "cpu_affinity"), reason="macOS has no processor affinity")
def test_only_the_cores_of_the_affinity_count():
    process = psutil.Process()
    allowed = process.cpu_affinity()
    process.cpu_affinity(allowed[:1])
    try:
        assert local.machine_cores() == 1
    finally:
        process.cpu_affinity(allowed)


def test_jobs_never_take_more_than_the_cores():
    used = {cores_and_process(result) for result in run_study(study_of(*["behave"] * 5), jobs=64)}
    assert len(used) <= 2
    assert {cores for cores, _ in used} == {1}


def test_a_single_scenario_gets_every_core_without_a_worker():
    study = study_of("behave")
    study.notes = (InputProblem("A total row was skipped.", "Regions", "A9"),)
    (result,) = run_study(study)
    assert cores_and_process(result) == (2, os.getpid())
    assert result.warnings[-1] == "Regions!A9: A total row was skipped."
    assert result.fingerprint == study.fingerprint != ""


def test_scenarios_with_the_same_settings_are_solved_once():
    study = study_of("behave")
    (first,) = study.scenarios
    study.scenarios = (first, type(first)("Twin", first.settings))
    heard = set()
    one, twin = run_study(study, progress=lambda name, _: heard.add(name))
    assert heard == {"S0"}
    assert twin.assignments.equals(one.assignments.assign(Scenario="Twin"))
    assert {*twin.staffing["Scenario"], *twin.closures["Scenario"]} == {"Twin"}


@pytest.mark.parametrize("orders", [["wait"], ["wait", "wait", "behave"]])
def test_ctrl_c_keeps_the_plans_under_way_and_starts_no_more(orders):
    waiting, stop = set(), threading.Event()

    def interrupt(name, state):
        if state.objective == "waiting":
            waiting.add(name)
            if len(waiting) == orders.count("wait"):
                signal.raise_signal(signal.SIGINT)

    results = run_study(study_of(*orders), progress=interrupt, stop=stop)
    assert stop.is_set()
    assert [result.has_plan for result in results] == [order == "wait" for order in orders]
    assert all(result.interrupted for result in results)


def test_a_ctrl_c_just_before_the_run_is_not_lost_and_the_handler_is_put_back():
    before, stop = signal.getsignal(signal.SIGINT), threading.Event()
    with interrupts.noting_ctrl_c():
        signal.raise_signal(signal.SIGINT)
        (result,) = run_study(study_of("wait"), stop=stop)
    assert stop.is_set()
    assert result.interrupted
    assert signal.getsignal(signal.SIGINT) is before


def test_a_second_ctrl_c_ends_a_deaf_solver_and_keeps_what_is_finished(monkeypatch):
    monkeypatch.setattr(interrupts, "ECHO_SECONDS", -1)
    workers = []

    def interrupt(name, state):
        if state.objective == "waiting":
            workers.append(state.value)
            signal.raise_signal(signal.SIGINT)

    solved, abandoned = run_study(study_of("behave", "hang"), jobs=1, progress=interrupt)
    assert solved.has_plan
    assert (abandoned.status, abandoned.interrupted) == ("no plan", True)
    assert not psutil.pid_exists(workers[0])


def test_workers_end_when_their_parent_is_killed():
    script = (
        "from tests.running.mishaps import study_of; from vaxloc.running import run_study;"
        "run_study(study_of('hang', 'hang'), jobs=1,"
        " progress=lambda _, state: state.objective == 'waiting' and print(state.value, flush=True))"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2], stdout=subprocess.PIPE) as run:
        worker = psutil.Process(int(run.stdout.readline()))
        run.kill()
    deadline = time.monotonic() + 30
    while _alive(worker) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not _alive(worker)


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_where_child_processes_are_forbidden_the_scenarios_still_get_solved(monkeypatch, tmp_path):
    monkeypatch.setattr(local, "_interpreter", lambda: str(tmp_path / "no-python"))
    results = run_study(study_of("behave", "behave"))
    assert [cores_and_process(result)[1] for result in results] == [os.getpid()] * 2


def test_zero_jobs_are_refused():
    with pytest.raises(InputError, match="1 or more"):
        run_study(study_of("behave"), jobs=0)
