"""The sizes beyond which the engine takes another way, made so small that a tiny problem passes them."""

import sys

from vaxloc.engine import parameters


def shrink(monkeypatch, random):
    """Each threshold on its own, since one branch often lies behind another's opposite.

    Every whole number at the top of `parameters.py` is such a threshold.
    """
    modules = [module for name, module in sys.modules.items() if name.startswith("vaxloc.engine.")]
    for name, usual in list(vars(parameters).items()):
        if name.isupper() and isinstance(usual, int):
            size = min(usual, int(random.choice([4, 8, 24, 100] if name.endswith("PAIRS") else [1, 2, 3, usual])))
            for module in modules:
                if name in vars(module):
                    monkeypatch.setattr(module, name, size)
