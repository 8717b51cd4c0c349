"""Time and memory outside the solver: starting, reading, writing and reporting, beside openpyxl on the same file.

Each measurement runs in a fresh process. Memory is the process's peak, which needs Linux or macOS.
"""

from __future__ import annotations

import argparse
import contextlib
import io
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

STEPS = ("start", "read", "assign", "write", "report")


def peak_megabytes() -> float:
    # On Linux, ru_maxrss starts at the parent's size.
    with contextlib.suppress(OSError):
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


@contextlib.contextmanager
def timed(figures: dict, step: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    figures[step] = time.perf_counter() - start


def probe_steps(plan: Path) -> dict:
    """A run with the closest-station rule, which leaves everything but the search."""
    from vaxloc import api, delivery

    figures: dict = {}
    with timed(figures, "read"):
        study = api.read(plan, overrides=["Assignment=closest"])
    with timed(figures, "assign"):
        results = api.solve(study)
    with timed(figures, "write"):
        delivery.save_plan(results, study, plan.with_suffix(".solved.xlsx"), home=plan, digest=study.source_digest)
    with timed(figures, "report"):
        delivery.save_report(results, plan.with_suffix(".html"))
    return figures


def probe_command(plan: Path) -> dict:
    from vaxloc.cli import run

    with contextlib.redirect_stdout(io.StringIO()) as printed:
        run(["solve", str(plan), "-o", str(plan.with_suffix(".optimized.xlsx")), "--json"])
    return {"solver": json.loads(printed.getvalue())["scenarios"][0]["seconds"]}


def probe_openpyxl(plan: Path) -> dict:
    import openpyxl

    openpyxl.load_workbook(plan.with_suffix(".solved.xlsx")).save(plan.with_suffix(".peer.xlsx"))
    return {}


def probe_report(plan: Path) -> dict:
    from vaxloc.workbook.macros import without_macros
    from vaxloc.workbook.restore import restore_results

    results, _ = restore_results(plan)
    figures: dict = {"scenarios": len(results)}
    with timed(figures, "render"):
        from vaxloc.report.html import render_report

        figures["report"] = len(render_report(results).encode())
    from vaxloc.mail.message import compose, draft

    mail, _ = compose(results, to=["planner@example.org"], workbook=(plan.name, without_macros(plan)))
    return figures | {"body": len(mail.get_body(("html",)).get_content().encode()), "mail": len(draft(mail))}


PROBES = {probe.__name__: probe for probe in (probe_steps, probe_command, probe_openpyxl, probe_report)}


def measure(probe, plan: Path, repeats: int = 1) -> dict:
    """The fastest of several runs."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        printed = _python(__file__, "--probe", probe.__name__, plan)
        runs.append(json.loads(printed) | {"all": time.perf_counter() - start})
    return min(runs, key=lambda figures: figures["all"])


def _python(*arguments: object) -> str:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout


def _seconds(*arguments: object) -> tuple[float, float]:
    """Of a Python process: on the clock, and on the processor."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    _python(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def small_example(plan: Path, repeats: int) -> None:
    """The fastest of several runs, taken in turns with the peer's."""
    _python("-m", "vaxloc", "new", plan, "--example", "small")
    runs = [(*_seconds("-m", "vaxloc", "solve", plan), *_seconds("-c", "import pandas")) for _ in range(repeats)]
    clock, processor, peer_clock, peer_processor = map(min, zip(*runs, strict=True))
    print(
        f"vaxloc solve, the small example: {clock:.1f} s, which is {clock / peer_clock:.1f} times the import of "
        f"pandas, or {processor / peer_processor:.1f} times by processor time.\n",
        flush=True,
    )


def compare_sizes(plans: dict[int, Path], repeats: int) -> None:
    print(f"| regions | {' | '.join(STEPS)} | in all | peak | openpyxl load and save | ours ÷ openpyxl |")
    print("| ---: " * (len(STEPS) + 5) + "|")
    runs = []
    for regions, plan in plans.items():
        ours, peer = measure(probe_steps, plan, repeats), measure(probe_openpyxl, plan)
        ours["start"] = ours["all"] - sum(ours[step] for step in STEPS[1:])
        times = " | ".join(f"{ours[step]:.1f} s" for step in (*STEPS, "all"))
        against = f"{peer['all']:.1f} s, {peer['peak']:.0f} MB | {ours['all'] / peer['all']:.2f}"
        print(f"| {regions:,} | {times} | {ours['peak']:.0f} MB | {against} |", flush=True)
        runs.append(ours)
    slower, larger = (runs[1][key] / runs[0][key] for key in ("all", "peak"))
    print(f"\nTen times the regions take {slower:.1f} times the time and {larger:.1f} times the memory.")


def whole_run(name: str, plan: Path) -> None:
    run = measure(probe_command, plan)
    print(
        f"vaxloc solve, {name} at 50 km: {run['all']:.1f} s, of which {run['all'] - run['solver']:.1f} s outside "
        f"the solver; peak {run['peak']:.0f} MB with the solver.",
        flush=True,
    )


def national_example(plan: Path, time_limit: float | None, repeats: int) -> None:
    start = time.perf_counter()
    _python("-m", "vaxloc", "new", plan, "--example", "germany")
    _python("-m", "vaxloc", "solve", plan, *(["--set", f"Time limit={time_limit}"] if time_limit else []))
    seconds, page = time.perf_counter() - start, measure(probe_report, plan, repeats)
    print(
        f"The national example: {page['scenarios']} scenarios made and solved in {seconds:.0f} s. Its report has "
        f"{page['report'] / 1e6:.2f} MB and renders in {page['render']:.1f} s. The mail body has "
        f"{page['body'] / 1e3:.0f} KB, and the whole mail {page['mail'] / 1e6:.1f} MB."
    )


def main() -> None:
    import germany

    import vaxloc
    from vaxloc.workbook.template import write_template

    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--time-limit", type=float, help="seconds per optimized scenario, for a quick try")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    stations = germany.health_departments(options.data)
    with tempfile.TemporaryDirectory() as scratch:
        small_example(Path(scratch, "small.xlsx"), max(options.repeats, 5))
        plans = {}
        for regions, times in ((germany.municipalities(options.data), 1), (germany.districts(options.data), 10)):
            settings = {"doses": germany.DOSES * times, "radius": 50, "time_limit": options.time_limit or 60}
            plans[len(regions)] = Path(scratch, f"{times}.xlsx")
            write_template(plans[len(regions)], vaxloc.Study(regions=regions, stations=stations, **settings).grids)
        compare_sizes(plans, options.repeats)
        for regions, plan in plans.items():
            whole_run(f"{regions:,} regions", plan)
        places = germany.municipalities(options.data), germany.practices(options.data)
        rules = {"radius": 50, "objectives": ["stations", "distance"], "time_limit": options.time_limit or 60}
        write_template(
            plan := Path(scratch, "practices.xlsx"), vaxloc.Study(*places, doses=germany.DOSES, **rules).grids
        )
        whole_run(f"{germany.PRACTICES:,} practices", plan)
        national_example(Path(scratch, "germany.xlsx"), options.time_limit, options.repeats)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--probe"]:
        print(json.dumps(PROBES[sys.argv[2]](Path(sys.argv[3])) | {"peak": peak_megabytes()}))
    else:
        main()
