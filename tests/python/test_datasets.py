"""The manifest, and fetch.py against a local folder laid out as the publishers' archives are."""

import csv
import json
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile

import ndfa
from support import NDFA, ROOT, public_data


def make_mirror(mirror):
    mirror.mkdir()
    for name in ["karate", "dolphins", "polbooks", "polblogs", "netscience"]:
        with zipfile.ZipFile(mirror / f"{name}.zip", "w") as archive:
            archive.write(public_data(f"formats/{name}.gml"), f"{name}.gml")
    for name in ["cond-mat", "cond-mat-2003"]:
        shutil.copyfile(public_data(f"formats/{name}.zip"), mirror / f"{name}.zip")
    with tarfile.open(mirror / "download.tsv.ucidata-gama.tar.bz2", "w:bz2") as archive:
        archive.add(public_data("formats/out.ucidata-gama"), "ucidata-gama/out.ucidata-gama")


def labels_for(graph, path):
    labels = dict(
        line.split("\t") for line in path.with_suffix(".labels.tsv").read_text().splitlines()
    )
    return [labels[node] for node in graph.nodes]


def test_the_networks_come_out_as_the_paper_has_them_and_a_wrong_one_is_noticed(tmp_path):
    make_mirror(tmp_path / "mirror")
    command = [
        sys.executable,
        ROOT / "datasets/fetch.py",
        tmp_path,
        "--mirror",
        tmp_path / "mirror",
    ]
    subprocess.run(command, check=True)
    names = sorted(path.stem for path in tmp_path.glob("paper/*.tsv") if "labels" not in path.name)
    assert len(names) == 9
    for name in names:
        paths = [tmp_path / f"paper/{name}.tsv", public_data(f"paper/{name}.tsv")]
        ours, theirs = (
            ndfa.read_graph(path, largest_component=True, drop_loops=True) for path in paths
        )
        assert (ours.to_scipy() != theirs.to_scipy()).nnz == 0, name
        if name.startswith(("karate", "pol")):
            assert (
                ndfa.compare(labels_for(ours, paths[0]), labels_for(theirs, paths[1])).errors == 0
            )

    shutil.copyfile(tmp_path / "mirror/karate.zip", tmp_path / "mirror/dolphins.zip")
    refused = subprocess.run(command, capture_output=True, text=True)
    assert refused.returncode == 1
    assert "34 nodes and 78 edges, unlike the manifest" in refused.stderr


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


MANIFEST = rows_of(ROOT / "datasets/manifest.tsv")


def test_the_manifest_lists_the_labelled_networks():
    listed = [(row["file"], row["group"], row["k"]) for row in MANIFEST if row["group"] != "-"]
    known = [
        (f"{row['network']}.tsv", row["group"], row["K"])
        for row in rows_of(public_data("accuracy.tsv"))
    ]
    further = [
        (f"further/{row['network']}.tsv", "further", row["classes"])
        for row in rows_of(public_data("further/accuracy.tsv"))
    ]
    assert listed == known + further


def test_the_manifest_has_the_counts_of_the_networks_that_must_be_fetched_by_hand():
    quick = [row for row in MANIFEST if row["address"] == "-" and int(row["edges"]) < 500_000]
    assert len(quick) > 40
    for row in quick:
        command = [NDFA, "info", "--json", public_data(row["file"])]
        command += ["--columns", "1,2"] if "is a time" in row["note"] else []
        graph = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["graph"]
        assert [graph["nodes"], graph["edges"]] == [int(row["nodes"]), int(row["edges"])], row


def test_every_public_graph_that_a_benchmark_names_has_a_publisher():
    sources = "".join(path.read_text() for path in ROOT.glob("bench/harness/**/*.py"))
    named = set(re.findall(r'"(?:\w+/)?([\w-]+\.\w+\.[gx]z|cond-mat[\w.-]*tsv)"', sources))
    published = {row["file"].split("/")[-1] for row in MANIFEST if row["publisher"] != "-"}
    assert len(named) >= 9
    assert named <= published
