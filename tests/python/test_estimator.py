"""The estimator on points, its measures of a result, and what it does in a notebook."""

import csv
import gc
import html
import io
import json
import pickle
import re
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import ndfa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sklearn
from ndfa import _page, _points, _progress
from scipy import sparse
from sklearn.base import clone
from sklearn.datasets import load_digits, make_blobs, make_moons
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import check_estimator
from support import KARATE, NDFA

POINTS, BLOBS = make_blobs(300, n_features=10, centers=4, random_state=0)


def on_points(points, *arguments, **keywords):
    return ndfa.NDFA(*arguments, **{"n_neighbors": 15} | keywords).fit(points)


@pytest.mark.filterwarnings("ignore::ndfa.NDFAWarning")
@pytest.mark.parametrize(
    ("points", "truth", "least"),
    [
        (POINTS, BLOBS, 1),
        (*make_moons(3000, noise=0.05, random_state=0), 1),
        (*load_digits(return_X_y=True), 0.8),
    ],
)
def test_the_default_finds_groups_of_points(points, truth, least):
    assert adjusted_rand_score(truth, on_points(points).labels_) >= least


def test_the_neighbour_graph_follows_its_definition(monkeypatch):
    monkeypatch.setattr(_points, "_ROWS_AT_A_TIME", 64)
    distances = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
    lists = distances.argsort().argsort() <= 7
    np.fill_diagonal(lists, False)
    graph = _points.graph_of(POINTS, 7, None)
    assert np.array_equal(graph.to_scipy().toarray(), lists | lists.T)


def test_ties_fall_alike_on_any_number_of_threads():
    digits = load_digits().data  # whole numbers, so that many distances are equal
    one, three = (_points.graph_of(digits, 15, n_jobs).to_scipy() for n_jobs in (1, 3))
    assert (one != three).nnz == 0


def test_points_come_in_any_container():
    frame = pd.DataFrame(POINTS, index=[f"cell{row}" for row in range(300)])
    labels = on_points(POINTS).labels_
    for points in sparse.csr_array(POINTS), sparse.coo_matrix(POINTS), POINTS.tolist(), frame:
        model = on_points(points)
        assert np.array_equal(model.labels_, labels)
        assert model.n_features_in_ == 10
    assert model.nodes_ == list(frame.index)
    groups = ndfa.communities(frame, n_neighbors=15)
    assert groups == [set(frame.index[labels == label]) for label in range(4)]
    pinned = ndfa.NDFA(n_neighbors=15).fit(frame, fixed={"cell7": "mine"})
    assert np.array_equal(pinned.labels_ == "mine", labels == labels[7])
    assert on_points(frame.set_axis([0, 1] * 150)).nodes_ == range(300)


@pytest.mark.parametrize("container", [np.array, sparse.csr_array])
@pytest.mark.parametrize("keywords", [{}, {"resolution": 1}])
def test_copies_of_a_point_stay_together(container, keywords):
    rows = np.random.default_rng(0).permutation([*range(300), *[0] * 600, *[1] * 20, *[2] * 5])
    with pytest.warns(ndfa.NDFAWarning, match="622 rows have 15 or more exact copies"):
        labels = on_points(container(POINTS[rows]), **keywords).labels_
    assert len(set(zip(rows, labels, strict=True))) == 300


def test_points_in_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), ndfa.NDFA(n_neighbors=15))
    assert adjusted_rand_score(BLOBS, clone(pipeline).fit_predict(POINTS)) == 1
    assert not get_tags(pipeline[-1]).input_tags.pairwise
    assert get_tags(ndfa.NDFA()).input_tags.pairwise


@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_own_checks_on_points():
    results = check_estimator(ndfa.NDFA(n_neighbors=8), on_fail=None)
    assert not {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert sum(result["status"] == "passed" for result in results) > 35


@pytest.mark.parametrize(
    ("points", "keywords", "error", "words"),
    [
        (POINTS[:16], {}, ValueError, "n_neighbors=15 .*=16"),
        (POINTS, {"n_neighbors": 0}, ValueError, "n_neighbors must"),
        (POINTS, {"n_neighbors": 2.5}, ValueError, "n_neighbors must"),
        (POINTS, {"n_neighbors": True}, ValueError, "n_neighbors must"),
        (POINTS, {"bipartite": True}, ValueError, "bipartite does not apply to points"),
        (POINTS, {"directed": True}, ValueError, "directed does not apply to points"),
        (POINTS, {"weight_transform": "log"}, ValueError, "weight_transform does not apply"),
        (np.where(POINTS > 9, np.nan, POINTS), {}, ndfa.BadInputError, "NaN"),
        (pd.DataFrame(POINTS).assign(kind="a"), {}, ndfa.BadInputError, "column 'kind'"),
        (nx.karate_club_graph(), {}, TypeError, "n_neighbors"),
        (KARATE, {}, TypeError, "n_neighbors"),
    ],
)
def test_what_makes_no_sense_with_points_is_refused(points, keywords, error, words):
    with pytest.raises(error, match=words):
        on_points(points, **keywords)
    with pytest.raises(error, match=words):
        ndfa.communities(points, **{"n_neighbors": 15} | keywords)


def command(tmp_path, path, *options):
    """The rows of the labels file, the report and the page."""
    outputs = ["--details", "--report", tmp_path / "report", "--html", tmp_path / "page"]
    call = [NDFA, "cluster", path, *outputs, *options]
    labels = subprocess.run(call, capture_output=True, text=True, check=True).stdout
    rows = list(csv.DictReader(io.StringIO(labels), delimiter="\t"))
    return rows, json.loads((tmp_path / "report").read_text()), (tmp_path / "page").read_text()


def timeless(page):
    return re.sub(r"\ntime  .*", "", page.replace("levels=True", "--levels"))


@pytest.mark.parametrize(
    ("keywords", "options"),
    [
        ({}, ""),
        ({"n_clusters": 2, "method": "ndfa"}, "-k 2 --method ndfa"),
        ({"resolution": 2, "confidence": True}, "--resolution 2 --confidence"),
        ({"objective": "cpm", "resolution": 0.2}, "--objective cpm --resolution 0.2"),
        ({"directed": True, "random_state": 3}, "--directed --seed 3"),
    ],
)
@pytest.mark.filterwarnings("ignore::ndfa.NDFAWarning")
def test_the_measures_and_the_page_are_the_commands(tmp_path, keywords, options):
    rows, report, page = command(tmp_path, KARATE, "--levels", *options.split())
    model = pickle.loads(pickle.dumps(ndfa.NDFA(levels=True, **keywords).fit(KARATE)))
    assert model.margins_ == pytest.approx([float(row["margin"]) for row in rows], abs=1e-4)
    expected = [report["scores"]["modularity"], report["resolution"], report["stability"]]
    found = [model.modularity_, model.resolution_, model.stability_]
    assert found == pytest.approx(np.array(expected, float), nan_ok=True)
    model.save_html(tmp_path / "saved.html", KARATE)
    assert timeless((tmp_path / "saved.html").read_text()) == timeless(page)


def test_the_page_has_the_runs_warnings():
    noise = nx.gnm_random_graph(300, 3000, seed=0)
    with pytest.warns(ndfa.NDFAWarning) as caught:
        model = ndfa.NDFA().fit(noise)
    assert model.to_html(noise).count("<p class='warning'>") == len(caught)


def test_an_updates_page_has_its_ids_and_changes(tmp_path):
    earlier = tmp_path / "earlier.tsv"
    earlier.write_text("".join(f"{n}\t{'west' if n < 17 else 'east'}\n" for n in range(34)))
    *_, page = command(tmp_path, KARATE, "--levels", "--initial", earlier)
    model = ndfa.NDFA(levels=True).fit(KARATE, initial=earlier)
    assert "west" in page
    assert timeless(model.to_html(KARATE)) == timeless(page)


def test_modularity_and_margins_follow_their_definitions():
    novel = nx.les_miserables_graph()
    model = ndfa.NDFA(resolution=2).fit(novel)
    groups = ndfa.communities(novel, resolution=2)
    assert model.modularity_ == pytest.approx(nx.community.modularity(novel, groups))
    assert model.resolution_ == 2
    members = np.eye(model.n_clusters_)[model.labels_]
    links = nx.to_numpy_array(novel) @ members
    lead = (links * members).sum(axis=1) - (links * (1 - members)).max(axis=1)
    assert model.margins_ == pytest.approx(lead.clip(0) / links.sum(axis=1))


def test_the_page_names_the_callers_nodes_and_escapes_them():
    frame = pd.DataFrame(POINTS, index=[f"<cell {row}>" for row in range(300)])
    page = on_points(frame).to_html(frame)
    assert "<cell " in html.unescape(page)
    assert "<cell" not in page


def test_outside_a_notebook_the_page_needs_the_same_graph():
    club = nx.karate_club_graph()
    with pytest.raises(NotFittedError):
        ndfa.NDFA().to_html(club)
    model = ndfa.NDFA().fit(club)
    with pytest.raises(ValueError, match="pass the X"):
        model.to_html()
    club[0][1]["weight"] += 1
    for other in club, nx.path_graph(34), nx.path_graph(3):
        with pytest.raises(ValueError, match="not the graph"):
            model.to_html(other)


class Notebook:
    """Stands in for IPython. `frames` has all that was shown, in the `outputs` that were opened."""

    def __init__(self):
        self.frames, self.outputs, self.interrupts_at = [], 0, None
        self.shell = SimpleNamespace(kernel=object())

    def get_ipython(self):
        return self.shell

    def display(self, bundle, *, raw, display_id):
        self.outputs += 1
        self.update(bundle, raw=raw)
        return self if display_id else None

    def update(self, bundle, *, raw):
        assert raw
        self.frames.append(bundle["text/html"])
        if len(self.frames) == self.interrupts_at:
            raise KeyboardInterrupt


@pytest.fixture
def notebook(monkeypatch):
    stand_in = Notebook()
    for name in "IPython", "IPython.display":
        monkeypatch.setitem(sys.modules, name, stand_in)
    return stand_in


def test_a_notebook_shows_a_fitted_models_page_in_a_frame(notebook):
    model = ndfa.NDFA().fit(nx.karate_club_graph())
    for twin in pickle.loads(pickle.dumps(model)), model:
        shown = twin._repr_mimebundle_(include=None, exclude=None)
        assert shown == {"text/plain": "NDFA()", "text/html": twin._repr_html_()}
        frame = re.fullmatch(
            r'<iframe sandbox=""[^<>]* srcdoc="([^"<]*)"></iframe>', shown["text/html"]
        )
        assert html.unescape(frame[1]) == model.to_html()
    assert "<dt>Nodes<dd>34<" in model.to_html()
    assert "<dt>Nodes<dd>77<" in model.fit(nx.les_miserables_graph()).to_html()
    for unfitted in clone(model)._repr_mimebundle_()["text/html"], clone(model)._repr_html_():
        assert "sk-estimator" in unfitted
    with sklearn.config_context(display="text"):
        assert model._repr_mimebundle_() == {"text/plain": "NDFA()"}
        assert not hasattr(model, "_repr_html_")


@pytest.mark.parametrize("place", ["notebook", "terminal", "thread"])
def test_a_model_lets_a_large_graph_go(notebook, monkeypatch, place):
    monkeypatch.setattr(_page, "_SMALL_GRAPH", 50)
    graph = ndfa.read_graph(KARATE)
    held = weakref.ref(graph)
    if place == "terminal":
        del notebook.shell.kernel
    if place == "thread":
        with ThreadPoolExecutor(1) as pool:
            model = pool.submit(ndfa.NDFA().fit, graph).result()
    else:
        model = ndfa.NDFA().fit(graph)
    del graph
    gc.collect()
    assert held() is None
    assert ("<iframe" in model._repr_html_()) == (place == "notebook")


@pytest.fixture
def clock(monkeypatch):
    """It gains a quarter of a second at each look."""
    times = iter(np.arange(0, 10**4, 0.25))
    monkeypatch.setattr(_progress, "monotonic", lambda: next(times))


def test_a_long_run_shows_a_bar_which_an_interrupt_ends_and_wipes(notebook, clock):
    """The solve would never end by itself."""
    path = sparse.diags([1.0, 1.0], [-1, 1], shape=(10**5, 10**5))
    notebook.interrupts_at = 3
    with pytest.raises(KeyboardInterrupt):
        ndfa.NDFA(2, method="ndfa", solver="arpack", tol=1e-14, max_iter=10**9).fit(path)
    assert re.match(r"<progress.*</progress> ndfa: 1 s: \w", notebook.frames[0])
    assert (notebook.outputs, notebook.frames[3:]) == (1, [""])


@pytest.mark.parametrize("progress", [None, True, False])
@pytest.mark.parametrize("has_kernel", [True, False])
def test_where_progress_goes(notebook, clock, monkeypatch, capsys, has_kernel, progress):
    monkeypatch.setattr(_points, "_ROWS_AT_A_TIME", 30)
    if not has_kernel:
        notebook.shell = None
    on_points(POINTS, progress=progress)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert ("finding neighbours, 40%" in printed.err) == (progress is True and not has_kernel)
    assert bool(notebook.frames) == (has_kernel and progress is not False)


def test_a_quick_run_shows_nothing(notebook, monkeypatch):
    monkeypatch.setattr(_progress, "monotonic", lambda: 0)
    on_points(POINTS, progress=True)
    assert notebook.frames == []
