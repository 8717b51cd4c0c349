"""Scenarios that misbehave as their title says, in whichever process they are unpickled."""

import dataclasses
import os
import time
from pathlib import Path
from types import SimpleNamespace

from vaxloc.engine.progress import Progress
from vaxloc.examples import example_content
from vaxloc.planning import scenario as planning
from vaxloc.study.parse import parse_study
from vaxloc.study.settings import Scenario

_real_solve = planning.solve_scenario


class Order(str):
    def __reduce__(self):
        return _arm, (str(self),)


def _arm(text):
    planning.solve_scenario = misbehave
    return text


def misbehave(tables, scenario, *, progress, stop, cores):
    order, _, detail = scenario.settings.title.partition(" ")
    if order == "crash" or (order == "crash-once" and not Path(detail).exists()):
        if order == "crash-once":
            Path(detail).touch()
        os._exit(9)
    if order == "raise":
        raise ZeroDivisionError("no luck")
    if order == "chatter":
        os.write(1, b"a solver's banner\n")
    if order in ("wait", "hang"):
        progress(Progress("waiting", os.getpid(), None, 0.0))
        deadline = time.monotonic() + 100
        while time.monotonic() < deadline and not (order == "wait" and stop()):
            time.sleep(0.02)
    result = _real_solve(tables, scenario, progress=progress)
    return dataclasses.replace(result, interrupted=stop(), findings=(), warnings=(f"{cores} {os.getpid()}",))


def small_study(*overrides):
    return parse_study(example_content("small").grids, title="small", overrides=overrides)


def study_of(*orders):
    """One scenario per order, named S0, S1 and so on. They use a fixed rule, which needs no solver."""
    study = small_study("Assignment=closest")
    settings = study.scenarios[0].settings
    scenarios = tuple(
        Scenario(f"S{number}", dataclasses.replace(settings, title=Order(order), doses=2000 + number))
        for number, order in enumerate(orders)
    )
    return SimpleNamespace(
        roads=None,
        record=None,
        tables=study.tables,
        scenarios=scenarios,
        notes=(),
        fingerprint=study.fingerprint,
        saved=study.saved,
    )


def cores_and_process(result):
    return tuple(map(int, result.warnings[0].split()))
