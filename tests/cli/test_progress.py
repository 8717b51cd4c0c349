import threading

from rich.console import Console

from tests.results.made import made
from vaxloc.cli.progress import LiveProgress, PlainProgress
from vaxloc.engine.progress import Progress


def test_plain_lines_are_sparse(capsys):
    display = PlainProgress(total=1)
    for tenth in range(150):
        display.update("Base", Progress("stations", 100, 80, tenth / 10))
    for seconds in (15.0, 20.0):
        display.update("Base", Progress("distance", 1234567.8, None, seconds))
    assert capsys.readouterr().err.splitlines() == [
        "Base: stations, best 100, gap 20%, 0 s",
        "Base: stations, best 100, gap 20%, 10 s",
        "Base: total travel, best 1,234,568, gap unknown, 20 s",
    ]


def test_a_finished_scenario_gets_a_line_of_whole_sentences(capsys):
    PlainProgress(total=3).finish(result := made(status="feasible", seconds=30.0))
    assert capsys.readouterr().err == f"{result.name} took 30.0 s. Not proven best. 1 of 3 scenarios done.\n"


def test_the_live_table_has_a_row_per_running_scenario_and_reads_no_markup():
    stop, console = threading.Event(), Console(width=100, color_system=None)
    display = LiveProgress(2, stop)
    display.update("[/red] :smile:", Progress("stations", 101, 100, 7.0))
    display.update("Other", Progress("distance", None, None, 0.0))
    stop.set()
    with console.capture() as shown:
        console.print(display)
    _, first, second, hint = shown.get().splitlines()
    assert first.split()[:5] == ["[/red]", ":smile:", "stations", "101", "1%"]
    assert second.split()[:3] == ["Other", "total", "travel"]
    assert hint.startswith("0 of 2 scenarios done. Stopping.")
