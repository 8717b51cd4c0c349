"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Plan = Annotated[Path, typer.Argument(metavar="PLAN", help="A workbook, or a folder of CSV files.")]
SolvedPlan = Annotated[Path, typer.Argument(metavar="PLAN", help="A workbook that has been solved.")]
Scenarios = Annotated[
    list[str] | None, typer.Option("--scenario", metavar="NAME", help="Only this scenario. May be repeated.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="SETTING=VALUE",
        help='Change a setting for this run, such as "Radius=30" or "Radius=15..75 step 5". May be repeated.',
    ),
]
Templates = Annotated[
    Path | None,
    typer.Option(metavar="FOLDER", exists=True, file_okay=False, help="A folder with report templates of your own."),
]
