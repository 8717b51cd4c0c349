import io
import pickle

import pandas as pd
import pytest

from vaxloc.examples import example_content
from vaxloc.results import tables
from vaxloc.results.result import table_of
from vaxloc.running import run_study
from vaxloc.running.packing import packed
from vaxloc.study.parse import parse_study


class WithoutInsides(pickle.Unpickler):
    def find_class(self, module, name):
        assert module.split(".")[0] not in ("pandas", "pyarrow", "pathlib"), f"{module}.{name}"
        return super().find_class(module, name)


def travelled(value):
    return WithoutInsides(io.BytesIO(packed(value))).load()


@pytest.mark.parametrize("example", ["small", "campaign"])
def test_tables_and_results_travel_whole_without_pandas_own_pickles(example):
    study = parse_study(example_content(example).grids, title=example, overrides=["Assignment=closest"])
    result = run_study(study, jobs=1)[0]
    arrived_tables, arrived = travelled((study.tables, result))
    pd.testing.assert_frame_equal(arrived_tables.regions, study.tables.regions, check_exact=True)
    assert (arrived.warnings, arrived.settings) == (result.warnings, result.settings)
    for table in tables.stored_tables():
        frames = table_of(arrived, table), table_of(result, table)
        pd.testing.assert_frame_equal(*frames, check_exact=True, check_dtype=not frames[1].empty)


def test_blanks_dates_and_chosen_rows_survive():
    days = pd.to_datetime(["2027-01-04", None, "2027-02-01"]).as_unit("s")
    frame = pd.DataFrame({"ID": ["007", "", None], "Date": days, "Open": [True, False, True]}).iloc[[2, 0, 1]]
    pd.testing.assert_frame_equal(travelled(frame), frame)
