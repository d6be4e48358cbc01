import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
NDFA = ROOT / "build/ndfa"
KARATE = ROOT / "datasets/karate.tsv"


def public_data(name):
    path = Path(os.environ.get("NDFA_DATA", "unset")) / name
    if not path.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"NDFA_DATA does not hold {name}")
    return path
