"""Where the tests find their data."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXAMPLES = ROOT / "vaplan" / "examples"
SYNTHETIC_FRAME = EXAMPLES / "tanzania_synthetic_frame.csv"


def outside(name):
    """A reference file that may not be distributed with the project."""
    folder = os.environ.get("VAPLAN_OUTSIDE_DATA")
    if not folder:
        pytest.skip("set VAPLAN_OUTSIDE_DATA to the folder of outside reference data")
    return Path(folder) / name


def reference(name):
    path = outside(f"demography/{name}")
    return json.loads(path.read_text()) if path.suffix == ".json" else pd.read_csv(path)


def eligible_wards():
    frame = pd.read_csv(SYNTHETIC_FRAME)
    frame = frame[frame.population / frame.area_km2 >= 15].reset_index(drop=True)
    return frame.assign(
        deaths=frame.population * frame.cdr / 1000, stratum=frame.region + " / " + frame.residence
    )
