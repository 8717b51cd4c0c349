"""Pickles that another computer can read, whichever allowed pandas and NumPy it has."""

from __future__ import annotations

import io
import pickle
from typing import Any

import numpy as np
import pandas as pd

_PROTOCOL = 4  # with 5, newer NumPy writes arrays that older NumPy cannot read


def packed(value: object) -> bytes:
    """For `pickle.loads`."""
    _Packer(file := io.BytesIO(), _PROTOCOL).dump(value)
    return file.getvalue()


class _Packer(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        """pandas pickles its insides, which differ between versions. So a table travels as plain arrays."""
        if isinstance(value, pd.DataFrame):
            index = value.index
            rows = range(index.start, index.stop, index.step) if isinstance(index, pd.RangeIndex) else index.to_numpy()
            return _frame, ({name: column.to_numpy() for name, column in value.items()}, rows)
        return NotImplemented


def _frame(columns: dict[str, np.ndarray], rows: range | np.ndarray) -> pd.DataFrame:
    """Text gets the type that this pandas gives to text."""
    return pd.DataFrame(columns, index=pd.Index(rows))
