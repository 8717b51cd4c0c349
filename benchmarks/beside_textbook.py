"""vaxloc beside the textbook program on HiGHS, on a planner's everyday problems and on published instances.

Each contestant gets each case in a fresh process, one at a time, with the same time limit and Gap %. Bold values are
proven; the others have their gap, as a share of the value. Plans are compared objective by objective, and values
within Gap % of each other count as equal. vaxloc solves each everyday problem several times: its figures are then
ranges, its worst plan is the one compared, and its median time.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from fnmatch import fnmatch
from pathlib import Path
from statistics import geometric_mean, median

import contest
import everyday
import germany
import policy
import published
import textbook
from contest import Run

from vaxloc.engine.model.objectives import OBJECTIVES
from vaxloc.results.result import ObjectiveResult
from vaxloc.views.proof import gap

CONTESTANTS = {"vaxloc": contest.with_vaxloc, "textbook": textbook.with_textbook}
# HiGHS does not look at the clock in every step. Either side is killed at this multiple of its time limit.
PATIENCE = 1.5


def better(ours: Run, peers: Run) -> str:
    """Who has the better plan, or "equal"."""
    if not ours.objectives:
        return "textbook" if peers.objectives else "equal"
    if not peers.objectives:
        return "vaxloc"
    for our, peer in zip(ours.objectives, peers.objectives, strict=True):
        lead = (peer.value - our.value) * (-1 if OBJECTIVES[our.name].is_maximised else 1)
        if abs(lead) > max(ours.gap, 1e-7) * max(abs(our.value), abs(peer.value)):
            return "vaxloc" if lead > 0 else "textbook"
    return "equal"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.5g}"


def verdict(ours: list[Run], peers: list[Run]) -> str:
    return min((better(our, peer) for our in ours for peer in peers), key=["textbook", "equal", "vaxloc"].index)


def spread(values: Iterable[float], shown: Callable[[float], str]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(shown, (ordered[0], ordered[-1]))))


def standing(*objectives: ObjectiveResult) -> str:
    """Of one objective, in one run or several."""
    values, gaps = spread((each.value for each in objectives), figure), [gap(each) for each in objectives]
    if all(each.proven for each in objectives):
        return f"**{values}**"
    return f"{values} ({'no bound' if None in gaps else spread(gaps, '{:.2%}'.format)})"


def cells(runs: list[Run] | None) -> list[str]:
    if runs is None:
        return [""] * 3
    by_objective = zip(*(run.objectives for run in runs), strict=False)
    plan = " / ".join(standing(*each) for each in by_objective) or "no plan"
    endings = dict.fromkeys(run.ended for run in runs if run.ended)
    seconds = spread((run.seconds for run in runs), "{:.1f}".format)
    return [", ".join([plan, *endings]), seconds, f"{max(run.megabytes for run in runs):,.0f}"]


def row(case: str, best: float | None, runs: dict[str, list[Run]]) -> str:
    first, ours, peers = next(iter(runs.values()))[0], runs.get("vaxloc"), runs.get("textbook")
    about = case, f"{first.regions:,} × {first.stations:,}", "" if best is None else figure(best)
    return f"| {' | '.join([*about, *cells(ours), *cells(peers), verdict(ours, peers) if ours and peers else ''])} |"


def conclusions(table: list[dict[str, list[Run]]]) -> list[str]:
    lines = []
    if both := [(runs["vaxloc"], runs["textbook"]) for runs in table if len(runs) == len(CONTESTANTS)]:
        winners = [verdict(*pair) for pair in both]
        lines.append(
            f"vaxloc's plan is as good or better in {len(both) - winners.count('textbook')} of {len(both)} cases, "
            f"and better in {winners.count('vaxloc')}."
        )
    proven = [(ours, peers) for ours, peers in both if all(run.proven for run in (*ours, *peers))]
    if ratios := [peers[0].seconds / median(run.seconds for run in ours) for ours, peers in proven]:
        lines.append(
            f"Where both prove everything ({len(ratios)} of them), vaxloc is {geometric_mean(ratios):.2f} times as "
            "fast, as a geometric mean."
        )
    if peaks := [run.megabytes for runs in table for run in runs.get("vaxloc", ())]:
        lines.append(f"vaxloc's peak memory is {max(peaks):,.0f} MB.")
    return lines


def saved_runs(file: Path, seed: int) -> dict[tuple[str, str], list[Run]]:
    runs = {}
    for record in map(json.loads, file.read_text(encoding="utf-8").splitlines()):
        key, objectives = (record.pop("case"), record.pop("contestant")), record.pop("objectives")
        if record.pop("seed") == seed:
            run = Run(objectives=tuple(ObjectiveResult(**each) for each in objectives), **record)
            runs.setdefault(key, []).append(run)
    return runs


def save(file: Path, case: str, seed: int, runs: dict[str, list[Run]]) -> None:
    with file.open("a", encoding="utf-8") as lines:
        for name, own in runs.items():
            for run in own:
                record = {"case": case, "contestant": name, "seed": seed, **asdict(run)}
                print(json.dumps(record, default=lambda scalar: scalar.item()), file=lines)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    germany.add_data_argument(parser)
    parser.add_argument("--cases", nargs="+", default=["*"], metavar="PATTERN", help="such as hesse or 'centre-*'")
    parser.add_argument("--rules", action="store_true", help="the cases with rules for publishing, in place of these")
    parser.add_argument("--only", choices=CONTESTANTS, help="run just this side")
    parser.add_argument("--seed", type=int, default=1, help="for the everyday problems' invented halls")
    parser.add_argument("--repeats", type=int, default=3, help="vaxloc's runs of each everyday problem")
    parser.add_argument("--save", type=Path, metavar="FILE", help="write the raw results as JSON lines")
    parser.add_argument("--beside", type=Path, metavar="FILE", help="with --only, the other side's saved results")
    options = parser.parse_args()
    if options.beside and not options.only:
        parser.error("--beside needs --only")
    return options


def main() -> None:
    options = arguments()
    repeated = everyday.cases(options.data, options.seed)
    groups = (
        (repeated, everyday.SECONDS),
        *((published.cases(options.data, table), published.SECONDS) for table in published.TABLES),
    )
    if options.rules:
        groups = ((policy.cases(options.data, options.seed), everyday.SECONDS),)
    cases = {case: (build, PATIENCE * seconds) for group, seconds in groups for case, build in group.items()}
    chosen = [case for case in cases if any(fnmatch(case, pattern) for pattern in options.cases)]
    if not chosen:
        raise SystemExit(f"No case matches. There are: {', '.join(cases)}.")
    earlier = saved_runs(options.beside, options.seed) if options.beside else {}
    best, table = published.best_known(options.data), []
    if options.save:
        options.save.write_text("")
    print("| case | regions × stations | published | vaxloc | s | MB | textbook | s | MB | better plan |")
    print("| --- |" + " ---: |" * 8 + " --- |", flush=True)
    for case in chosen:
        runs = {}
        for name, contestant in CONTESTANTS.items():
            if options.only in (None, name):
                times = options.repeats if name == "vaxloc" and case in repeated else 1
                runs[name] = [contest.run(contestant, *cases[case]) for _ in range(times)]
            elif (case, name) in earlier:
                runs[name] = earlier[case, name]
        table.append(runs)
        print(row(case, best.get(case), runs), flush=True)
        if options.save:
            save(options.save, case, options.seed, runs)
    print("", *conclusions(table), sep="\n")


if __name__ == "__main__":
    main()
