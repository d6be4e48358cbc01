"""The benchmarks' graphs, which are generated once or found through NDFA_DATA."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness.measure import WORK, ndfa, say, script


@dataclass
class Case:
    files: list[Path]
    k: int
    truth: Path | None = None
    largest_component: bool = False
    # Where rows are tiny, a peer needs full precision to get them right.
    tiny_rows: bool = False

    @property
    def arguments(self) -> list[object]:
        return [*self.files, *["--largest-component"] * self.largest_component]


def public_data() -> Path:
    if "NDFA_DATA" not in os.environ:
        raise FileNotFoundError("NDFA_DATA is not set; see datasets/README.md")
    return Path(os.environ["NDFA_DATA"]).resolve(strict=True)


def _paths(name: str) -> tuple[Path, Path]:
    (WORK / "graphs").mkdir(parents=True, exist_ok=True)
    return WORK / f"graphs/{name}.tsv", WORK / f"graphs/{name}.labels.tsv"


def planted(nodes: int, edges: int, k: int) -> Case:
    graph, truth = _paths(f"planted-{nodes}-{edges}-{k}")
    if not truth.exists():
        say(f"writing {graph.name}")
        subprocess.run(list(map(str, script("planted", nodes, edges, k, graph, truth))), check=True)
    return Case([graph], k, truth)


def sampled(nodes: int, edges: int, k: int, theta: str = "constant") -> Case:
    """By ndfa's own generator, with a fifth of the edges between communities."""
    graph, truth = _paths(f"{theta}-{nodes}-{edges}-{k}")
    if not truth.exists():
        say(f"writing {graph.name}")
        law = "poisson" if theta == "constant" else "bernoulli"
        model = [
            "--nodes",
            nodes,
            "-k",
            k,
            "--edges",
            edges,
            "--theta",
            theta,
            "--distribution",
            law,
        ]
        ndfa("generate", *model, "-o", graph, "--truth", truth)
    return Case([graph], k, truth)


def published(pattern: str, k: int, truth: str | None = None, **flags: bool) -> Case:
    files = sorted(public_data().glob(pattern))
    if not files:
        raise FileNotFoundError(f"NDFA_DATA does not hold {pattern}")
    return Case(files, k, public_data() / truth if truth else None, **flags)
