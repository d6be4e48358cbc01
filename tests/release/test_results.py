"""What a script reads from a call, which is its report, its labels and its exit status."""

import json

import pytest
from builds import TODAY, run
from graphs import NAMES
from usage import methods

# What there is to say may change, so these lists may have become empty.
MESSAGES = {".notes[]", ".warnings[]"}

each_graph = pytest.mark.parametrize("name", NAMES)


def types_in(value, path=""):
    yield path, type(value).__name__
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from types_in(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from types_in(inner, f"{path}[]")


def shape(report):
    """The types at each path. The items of a list share one path."""
    found = {}
    for path, kind in types_in(json.loads(report)):
        found.setdefault(path, set()).add(kind)
    return found


def report_faults(old, new):
    today = shape(new)
    for path, was in shape(old).items():
        now = today.get(path, set())
        # 2 can stand for 2.0, but a script that counts with 2 fails on 2.0.
        allowed = was | ({"int"} if "float" in was else set())
        if was != {"NoneType"} and (now - allowed or not (now or path in MESSAGES)):
            yield f"{path} held {' or '.join(was)}, and holds {' or '.join(now) or 'nothing'}"


def cell_type(cell):
    for kind in (int, float):
        try:
            kind(cell)
            return kind.__name__
        except ValueError:
            pass
    return "text" if cell else "empty"


def columns(table, separator):
    rows = (line.split(separator) for line in table.splitlines())
    return {column[0]: column[1:] for column in zip(*rows, strict=True)}


def table_faults(old, new, separator="\t"):
    was, now = columns(old, separator), columns(new, separator)
    if list(now) != list(was):
        yield f"the columns were {list(was)}, and are {list(now)}"
        return
    if now["node"] != was["node"]:
        yield "the nodes or their order have changed"
    for heading in was:
        before, after = (set(map(cell_type, table[heading])) for table in (was, now))
        if heading not in {"node", "community"}:  # a real number may happen to be whole
            before, after = ({kind.replace("int", "float") for kind in k} for k in (before, after))
        if not before - {"empty"} <= after <= before:
            yield f"the column {heading} held {before}, and holds {after}"


def describe(words, faults):
    return [f"ndfa {' '.join(map(str, words))}: {fault}" for fault in faults]


@each_graph
@pytest.mark.parametrize("k", ["chosen", "given"])
@pytest.mark.parametrize("details", ["plain", "details"])
def test_cluster_keeps_its_keys_and_columns(release, graphs, name, k, details, tmp_path):
    graph, report, faults = graphs[name], tmp_path / "report.json", []

    def results(build, words):
        report.unlink(missing_ok=True)
        return build.ndfa(*words, "--report", report).stdout, report.read_text()

    for method in methods(release, "cluster"):
        words = ["cluster", graph.path, *method, *(["-k", graph.k] if k == "given" else [])]
        words += ["--details", "--truth", graph.truth] if details == "details" else []
        tables, reports = zip(results(release, words), results(TODAY, words), strict=True)
        faults += describe(words, [*table_faults(*tables), *report_faults(*reports)])
    assert not faults, "\n".join(faults)


@each_graph
def test_other_commands_keep_their_keys(release, graphs, name):
    graph, faults = graphs[name], []
    calls = [
        ["score", "--labels", graph.truth],
        ["score", "--labels", graph.truth, "--truth", graph.truth],
        ["info"],
        *(["info", "-k", graph.k, *method] for method in methods(release, "info")),
        *(["spectrum", *method] for method in methods(release, "spectrum")),
    ]
    for call in calls:
        words = [*call, graph.path, "--json"]
        reports = (build.ndfa(*words).stdout for build in (release, TODAY))
        faults += describe(words, report_faults(*reports))
    assert not faults, "\n".join(faults)


def test_labels_keep_their_columns_as_csv(release, graphs, tmp_path):
    def table(build):
        path = tmp_path / f"{build.name}.csv"
        build.ndfa("cluster", graphs["karate"].path, "--details", "-o", path)
        return path.read_text()

    assert not list(table_faults(table(release), table(TODAY), ","))


@pytest.mark.parametrize("name", ["karate", "planted"])
@pytest.mark.parametrize("method", ["ndfa", "dfa"])
def test_the_papers_methods_keep_their_labels(release, graphs, name, method):
    words = ["cluster", graphs[name].path, "-k", graphs[name].k, "--method", method]
    assert TODAY.ndfa(*words).stdout.splitlines() == release.ndfa(*words).stdout.splitlines()


@pytest.mark.parametrize(
    ("status", "call"),
    [
        (2, "no-such-command"),
        (2, "cluster"),
        (2, "cluster graph --no-such-option"),
        (2, "cluster graph --method no-such-method"),
        (2, "cluster graph -k 1000"),
        (2, "score graph"),
        (3, "cluster no-such-file"),
        (3, "cluster malformed"),
        (3, "cluster graph --checkpoint malformed"),
        (4, "cluster graph -k 20 --method ndfa --solver arpack --max-iterations 1"),
        (5, "cluster graph --max-memory 1K"),
        (5, "cluster graph -o no-such-folder/labels.tsv"),
    ],
)
def test_failures_keep_their_status(release, graphs, status, call, tmp_path):
    (tmp_path / "graph").symlink_to(graphs["planted"].path)
    (tmp_path / "malformed").write_text("1 2 1\n2 3 nan\n3 1 1\n")
    for build in (release, TODAY):
        done = run(build.command, *call.split(), cwd=tmp_path)
        assert done.returncode == status, f"{build.name}: {done.stderr}"
