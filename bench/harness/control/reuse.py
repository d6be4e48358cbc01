"""Keeping the figures that ndfa is compared with, so that it can be rerun alone."""

import json
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from harness.measure import WORK


def reused(options: Namespace, name: str, measure: Callable[[], Any]) -> Any:
    path = WORK / f"reused/{name}.json"
    if not (options.reuse and path.exists()):
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps(measure()))
    return json.loads(path.read_text())
