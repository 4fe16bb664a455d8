"""CSV files of numbers."""

import csv
import math
from pathlib import Path

from .errors import BadInput


def read_columns(path: Path, *names: str) -> list[list[float]]:
    try:
        lines = path.read_text(errors="replace").splitlines()
        rows = [[float(row[name]) for name in names]
                for row in csv.DictReader(lines, skipinitialspace=True)]
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except (KeyError, TypeError, ValueError, csv.Error):
        rows = []
    if not rows or not all(math.isfinite(value) for row in rows for value in row):
        raise BadInput(f"{path}: it needs the columns {','.join(names)}, with rows of numbers")
    return rows
