"""Every method has a case in the benchmarks that shows whether it earns its place."""

import ast
from pathlib import Path

from vaxloc.engine.search.portfolio import PORTFOLIO


def test_every_method_has_a_witness():
    # Importing it would need the benchmarks' own packages.
    source = ast.parse((Path(__file__).parents[1] / "benchmarks" / "ablation.py").read_text(encoding="utf-8"))
    values = {each.targets[0].id: each.value for each in source.body if isinstance(each, ast.Assign)}
    assert set(ast.literal_eval(values["WITNESSES"])) == {method.name for method in PORTFOLIO.methods}
