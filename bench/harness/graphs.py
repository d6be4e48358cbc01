"""The benchmarks' graphs, which are generated once or found through NDFA_DATA."""

import gzip
import lzma
import os
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.measure import ROOT, WORK, count_communities, ndfa, say, script


@dataclass
class Case:
    files: list[Path]
    k: int | None = None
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


def _generated(generator: str, *parameters: int) -> tuple[Path, Path]:
    graph, truth = _paths("-".join(map(str, [generator, *parameters])))
    if not truth.exists():
        say(f"writing {graph.name}")
        subprocess.run(list(map(str, script(generator, *parameters, graph, truth))), check=True)
    return graph, truth


def _written(name: str, generator: str, *arguments: object) -> Path:
    graph = _paths(name)[0]
    if not graph.exists():
        say(f"writing {graph.name}")
        partial = graph.with_suffix(".partial")
        subprocess.run(list(map(str, script(generator, *arguments, partial))), check=True)
        partial.rename(graph)
    return graph


def planted(nodes: int, edges: int, k: int) -> Case:
    graph, truth = _generated("planted", nodes, edges, k)
    return Case([graph], k, truth)


def lfr(nodes: int) -> Case:
    graph, truth = _generated("lfr", nodes)
    return Case([graph], count_communities(truth), truth)


def flow(nodes: int, degree: int, k: int, heavy_tailed: bool = False) -> Case:
    graph, truth = _generated("flows", nodes, degree, k, int(heavy_tailed))
    return Case([graph], k, truth)


def mesh(shape: str, rows: int, columns: int) -> Case:
    return Case([_written(f"{shape}-{rows}-{columns}", "meshes", shape, rows, columns)])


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


def skewed(rows: int, weighted: bool = False) -> Case:
    graph, truth = _paths(f"skewed-{rows}{'-weighted' * weighted}")
    if not truth.exists():
        say(f"writing {graph.name}")
        with graph.open("w") as edges:
            words = [ROOT / "build/bench/skewed", rows, truth, *["weighted"] * weighted]
            subprocess.run(list(map(str, words)), stdout=edges, check=True)
    return Case([graph], None, truth)


def compressed(case: Case) -> Case:
    graph = case.files[0].with_suffix(".tsv.zst")
    if not graph.exists():
        say(f"writing {graph.name}")
        subprocess.run(["zstd", "-q", str(case.files[0]), "-o", str(graph)], check=True)
    return Case([graph], case.k, case.truth)


def published(pattern: str, k: int, truth: str | None = None, **flags: bool) -> Case:
    files = sorted(public_data().glob(pattern))
    if not files:
        raise FileNotFoundError(f"NDFA_DATA does not hold {pattern}")
    return Case(files, k, public_data() / truth if truth else None, **flags)


def unpacked(name: str) -> Case:
    """A compressed graph of NDFA_DATA as plain text, so that no time goes to unpacking it."""
    graph = _paths(Path(name).name.split(".")[0])[0]
    if not graph.exists():
        say(f"writing {graph.name}")
        source, partial = public_data() / name, graph.with_suffix(".partial")
        reader = lzma.LZMAFile if source.suffix == ".xz" else gzip.GzipFile
        with reader(source) as packed, partial.open("wb") as text:
            shutil.copyfileobj(packed, text)
        partial.rename(graph)
    return Case([graph])


def coupling(citations: str) -> Case:
    source = (public_data() / citations).resolve(True)
    return Case([_written(f"{Path(citations).stem}-coupling", "coupling", source)])


def simplified(name: str, kind: str) -> Case:
    """A graph of NDFA_DATA as harness.simplify writes it."""
    source = (public_data() / name).resolve(True)
    return Case([_written(f"{Path(name).name.split('.')[0]}-{kind}", "simplify", source, kind)])


def as_read(case: Case) -> Path:
    """The edges as ndfa understands them: undirected, each pair once, and under a header."""
    edges = _paths(f"{case.files[0].stem}.as-read")[0]
    if not edges.exists():
        partial = edges.with_suffix(".partial")
        ndfa("convert", *case.arguments, "--to", "edges", "-o", partial)
        partial.rename(edges)
    return edges


PLANTED: dict[str, Callable[[], Case]] = {
    "planted-8": lambda: planted(1_000_000, 10_000_000, 8),
    "planted-32": lambda: planted(100_000, 2_000_000, 32),
    "graph-challenge": lambda: published(
        "graphchallenge/50000.part*", 44, "graphchallenge/50000.labels.tsv"
    ),
}
