"""The labelled networks, each prepared once as every side will see it."""

import csv
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from harness.graphs import public_data
from harness.measure import WORK, ndfa

# A group's networks go to these in turn. Rules are chosen on one, and checked on the other.
HALVES = ["tuning", "held-out"]


@dataclass
class Network:
    path: str
    group: str
    half: str
    k: int

    @property
    def name(self) -> str:
        return Path(self.path).name

    @property
    def graph(self) -> Path:
        return WORK / f"accuracy/{self.path}.tsv"

    @property
    def truth(self) -> Path:
        return self.graph.with_suffix(".labels.tsv")

    @property
    def signed(self) -> bool:
        return b"\t-" in self.graph.read_bytes()


def listed_networks() -> list[Network]:
    networks = []
    seen: Counter[str] = Counter()
    lines = (public_data() / "accuracy.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        half = HALVES[seen[row["group"]] % 2]
        networks.append(Network(row["network"], row["group"], half, int(row["K"])))
        seen[row["group"]] += 1
    return networks


def prepare(network: Network) -> None:
    """Writes the largest component without loops, numbered from 0 as the peers need it."""
    source = public_data() / f"{network.path}.tsv"
    labels = source.with_suffix(".labels.tsv")
    changed = max(source.stat().st_mtime, labels.stat().st_mtime)
    if network.truth.exists() and network.truth.stat().st_mtime >= changed:
        return
    lines = ndfa("convert", source, "--largest-component", "--drop-loops").splitlines()[1:]
    rows = [line.split("\t") for line in lines]
    names = sorted({name for row in rows for name in row[:2]}, key=lambda name: (len(name), name))
    ids = {name: str(number) for number, name in enumerate(names)}
    network.graph.parent.mkdir(parents=True, exist_ok=True)
    network.graph.write_text(
        "".join("\t".join([ids[row[0]], ids[row[1]], *row[2:]]) + "\n" for row in rows)
    )
    labelled = (line.split("\t") for line in labels.read_text().splitlines())
    network.truth.write_text(
        "".join(f"{ids[node]}\t{label}\n" for node, label in labelled if node in ids)
    )
