"""Measures what a user can ask of the search, beside the peers, and says which targets are met."""

import argparse
from importlib import import_module
from pathlib import Path

from harness.measure import WORK, say

PARTS = {
    "speed": "--method leiden, beside the build from before it took an objective",
    "objectives": "--objective cpm and --directed, beside igraph's Leiden",
    "direction": "what --directed finds in planted flows and in labelled networks",
    "confidence": "how well --confidence tells the misplaced nodes",
    "overlap": "--overlap on planted and real covers, beside two peers",
    "effort": "modularity against time for --effort, igraph's Leiden and VieClus",
    "updates": "--initial on graphs that change, beside igraph's warm start",
    "pins": "--fixed with a tenth of the labels, beside leidenalg and label propagation",
    "sizes": "--max-size, beside graspologic's hierarchical_leiden",
    "adapters": "the Python adapters, beside scanpy's leiden and NetworkX's louvain_communities",
}


def argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bench/control",
        description=__doc__,
        epilog="parts:\n" + "".join(f"  {name:12}{about}\n" for name, about in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--cases", nargs="+", metavar="CASE", help="as the tables name them (default: all)"
    )
    parser.add_argument(
        "--reuse",
        action="store_true",
        help="in updates, pins, sizes and adapters, take the peers' figures from an earlier run",
    )
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one run")
    parser.add_argument(
        "-o", dest="output", type=Path, default=WORK / "control", help="gets -PART.json and .md"
    )
    return parser


def main() -> None:
    parser = argument_parser()
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    parts = {name: import_module(f"harness.control.{name}") for name in options.parts}
    cases = {case for part in parts.values() for case in getattr(part, "CASES", [])}
    if not cases.issuperset(options.cases or []):
        parser.error(f"the cases of these parts are {' '.join(sorted(cases))}")
    WORK.mkdir(exist_ok=True)
    for name, part in parts.items():
        if options.cases and not set(options.cases).intersection(getattr(part, "CASES", [])):
            say(f"{name}: skipped, since it has none of these cases")
        else:
            part.run(options, Path(f"{options.output}-{name}"))


if __name__ == "__main__":
    main()
