"""Plan a vaccination campaign: which stations open, how many physicians each needs, and who goes where.

>>> study = vaxloc.read("plan.xlsx")
>>> results = vaxloc.solve(study)
>>> vaxloc.write(results, "plan.xlsx")

The names in `__all__` are the public interface. Everything in the submodules may change.
"""

import importlib
import sys
from typing import TYPE_CHECKING

from vaxloc.version import __version__

__all__ = ["InputError", "Result", "Study", "__version__", "read", "solve", "write"]

if sys.platform == "win32":
    importlib.import_module("vaxloc.windows.runtime").prepare()

if TYPE_CHECKING:
    from vaxloc.api import read, solve, write
    from vaxloc.base.errors import InputError
    from vaxloc.results.result import Result
    from vaxloc.study.study import Study
else:
    # Loaded on first use, so that `vaxloc --help` does not wait for pandas.
    _HOMES = {
        "InputError": "base.errors",
        "Result": "results.result",
        "Study": "study.study",
        "read": "api",
        "solve": "api",
        "write": "api",
    }

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'vaxloc' has no attribute {name!r}")
        return getattr(importlib.import_module(f"vaxloc.{_HOMES[name]}"), name)

    def __dir__():
        return __all__
