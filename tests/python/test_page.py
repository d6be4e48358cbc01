"""The HTML report: what Chromium makes of it, and its numbers against a count made here."""

import csv
import json
import math
import random
import re
import subprocess
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from html.parser import HTMLParser
from itertools import combinations

import pytest
from support import KARATE, NDFA, public_data

MAPPED = 64  # the most discs on a map


@dataclass
class Element:
    tag: str
    attributes: dict
    content: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(part if isinstance(part, str) else part.text for part in self.content)

    def descendants(self):
        for part in self.content:
            if isinstance(part, Element):
                yield part
                yield from part.descendants()

    def all(self, tag, kind=None):
        return [
            element
            for element in self.descendants()
            if element.tag == tag and kind in [None, *element.attributes.get("class", "").split()]
        ]


class Page(HTMLParser):
    """The document after Chromium has parsed it, so that every element is closed."""

    def __init__(self, path):
        super().__init__()
        self.root = Element("", {})
        self.open = [self.root]
        browser = [
            "chromium",
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            f"--user-data-dir={path.parent / 'profile'}",
            "--dump-dom",
            path.as_uri(),
        ]
        self.feed(subprocess.run(browser, capture_output=True, text=True, check=True).stdout)
        self.figures = {figure.attributes["id"]: figure for figure in self.root.all("figure")}
        terms = zip(self.root.all("dt"), self.root.all("dd"), strict=True)
        self.headline = {name.text: number(value.text) for name, value in terms}

    def handle_starttag(self, tag, attrs):
        self.open[-1].content.append(element := Element(tag, dict(attrs)))
        if tag != "meta":
            self.open.append(element)

    def handle_endtag(self, tag):
        self.open.pop()

    def handle_data(self, data):
        self.open[-1].content.append(data)

    def table(self):
        headings, *rows = self.figures["members"].all("tr")
        names = [heading.text.strip() for heading in headings.all("th")]
        return [dict(zip(names, row.all("td"), strict=True)) for row in rows]


def number(text):
    return float(text.strip().replace(",", "").replace("−", "-").rstrip("%"))


def percent(part, whole):
    return pytest.approx(100 * part / whole, abs=0.51)


def cluster(folder, *arguments):
    """Returns the labels file's columns, each from node to label, and the report."""
    outputs = ["-o", folder / "labels", "--report", folder / "report"]
    subprocess.run([NDFA, "cluster", "--quiet", *arguments, *outputs], check=True)
    rows = list(csv.reader((folder / "labels").read_text().splitlines(), "excel-tab"))
    columns = {name: {row[0]: row[i] for row in rows[1:]} for i, name in enumerate(rows[0])}
    del columns["node"]
    labels = {
        name: {node: (float if name == "confidence" else int)(cell) for node, cell in cells.items()}
        for name, cells in columns.items()
    }
    return labels, json.loads((folder / "report").read_text())


def write_page(folder, *arguments):
    path = folder / "page.html"
    labels, report = cluster(folder, *arguments, "--html", path)
    assert path.stat().st_size < 2_000_000
    assert not re.search(r"\b(nan|inf)\b", path.read_text().replace(str(folder), ""))
    return path, labels, report


def write_graph(folder, edges, name="graph.tsv"):
    (folder / name).write_text("".join(f"{a}\t{b}\t{w}\n" for (a, b), w in edges.items()))
    return folder / name


def planted(sizes, edges_a_node, negative_share=0.0, two_mode=False):
    """Blocks of these sizes, with a tenth of the edges between blocks."""
    chance = random.Random(1)
    blocks = [[f"n{block}.{i}" for i in range(size)] for block, size in enumerate(sizes)]
    edges = {}
    for block in blocks:
        for node in block[::2] if two_mode else block:
            for _ in range(edges_a_node):
                other = block if chance.random() < 0.9 else chance.choice(blocks)
                partner = chance.choice(other[1::2] if two_mode else other)
                is_negative = chance.random() < negative_share * (0.1 if other is block else 1)
                if partner != node and (partner, node) not in edges:
                    edges[node, partner] = chance.uniform(1, 3) * (-1 if is_negative else 1)
    return edges


class Tally:
    """What the page should say of a partition, from the edge list."""

    def __init__(self, edges, labels):
        self.labels = labels
        self.sizes = Counter(labels.values())
        self.strength = Counter()
        self.between = Counter()
        self.held = Counter()
        for ends, weight in edges.items():
            for node, other in [ends, ends[::-1]]:
                self.strength[node] += abs(weight)
                self.held[labels[node], weight > 0] += abs(weight)
                self.between[labels[node], labels[other], weight > 0] += abs(weight)

    def inside(self, part, positive=True):
        return percent(self.between[part, part, positive], self.held[part, positive])

    def best(self, nodes, part):
        members = [node for node in nodes if self.labels[node] == part]
        return sorted(members, key=self.strength.get, reverse=True)[:5]


def check_discs(figure, tally):
    discs = [group for group in figure.all("g") if "transform" in group.attributes]
    assert len(discs) == min(len(tally.sizes), MAPPED)
    radii = [float(disc.all("circle", "disc")[0].attributes["r"]) for disc in discs]
    centres = [[*map(float, re.findall(r"[\d.]+", d.attributes["transform"]))] for d in discs]
    for part, disc in enumerate(discs):
        pattern = rf"\w+ {part}: (\S+) nodes.*; (\S+) of its .*inside; best connected: (.*)"
        size, inside, best = re.fullmatch(pattern, disc.all("title")[0].text).groups()
        assert (number(size), number(inside)) == (tally.sizes[part], tally.inside(part))
        assert best == tally.best(tally.labels, part)[0]
        expected = radii[0] * math.sqrt(tally.sizes[part] / tally.sizes[0])
        assert radii[part] == pytest.approx(expected, abs=0.11)
    for a, b in combinations(range(len(discs)), 2):
        assert math.dist(centres[a], centres[b]) > radii[a] + radii[b]


def check_lines(figure, tally):
    """Returns how many lines there are of each sign."""
    lines = {}
    for line in figure.all("path", "positive") + figure.all("path", "negative"):
        a, b, weight = re.fullmatch(r"Between (\d+) and (\d+): weight (\S+)", line.text).groups()
        pair = int(a), int(b), line.attributes["class"] == "positive"
        expected = tally.between[pair] * (1 if pair[2] else -1)
        assert number(weight) == pytest.approx(expected, rel=0.006)
        lines[pair] = float(line.attributes["stroke-width"])
    pairs = {pair: w for pair, w in tally.between.items() if pair[0] < pair[1] < MAPPED}
    for pair, width in lines.items():
        due = max(lines.values()) * pairs[pair] / max(pairs.values())
        assert width == pytest.approx(max(due, 0.6), abs=0.02)
    if len(lines) < len(pairs):
        share = re.search(r"are drawn: (\S+) of the weight", figure.text)[1]
        assert number(share) == percent(sum(pairs[pair] for pair in lines), sum(pairs.values()))
    return Counter(positive for _, _, positive in lines)


def names_in(cell):
    return [name.text for name in cell.all("code")]


def test_a_signed_graph_is_drawn_community_by_community(tmp_path):
    edges = planted([900, 500, 300], 8, negative_share=0.6)
    path, labels, _ = write_page(tmp_path, write_graph(tmp_path, edges), "-k", "3")
    page, tally = Page(path), Tally(edges, labels["community"])
    assert "graph" not in page.figures
    assert page.headline["Negative edges"] == sum(weight < 0 for weight in edges.values())
    check_discs(page.figures["communities"], tally)
    assert check_lines(page.figures["communities"], tally) == {True: 3, False: 3}
    assert "Left out" not in page.root.text
    assert len(page.table()) == 3
    for part, row in enumerate(page.table()):
        assert number(row["Nodes"].text) == tally.sizes[part]
        assert number(row["Positive weight inside"].text) == tally.inside(part)
        assert number(row["Negative weight inside"].text) == tally.inside(part, positive=False)
        assert names_in(row["Best-connected members"]) == tally.best(tally.labels, part)


def check_levels(figure, levels):
    """Each box has its part's size, and lies under the box of the part that holds it."""
    rows = [row for row in figure.all("div", "level") if row.all("div", "cells")]
    assert len(rows) == len(levels)
    above, parents = {None: (0, 100)}, defaultdict(lambda: None)
    for depth, (row, labels) in enumerate(zip(rows, levels, strict=True)):
        sizes = Counter(labels.values())
        holder = {labels[node]: parents[node] for node in labels}
        assert number(row.all("b")[0].text.split()[0]) == len(sizes)
        if enlarged := re.search(rf"Level {depth}’s \w+ (\d+), enlarged", figure.text):
            above = {int(enlarged[1]): (0, 100)}
        boxes = {}
        for box in row.all("p"):
            part, size = map(
                number, re.match(r"\w+ (\d+): (\S+)", box.attributes["title"]).groups()
            )
            left, width = map(float, re.findall(r"([\d.]+)%", box.attributes["style"]))
            start, room = above[holder[part]]
            siblings = sum(sizes[other] for other in sizes if holder[other] == holder[part])
            assert size == sizes[part]
            assert width == pytest.approx(room * size / siblings, abs=0.02)
            assert start - 0.02 < left < start + room - width + 0.03
            boxes[part] = left, width
        assert boxes
        spans = sorted(boxes.values())
        assert all(
            a + width < b + 0.02 for (a, width), (b, _) in zip(spans, spans[1:], strict=False)
        )
        above, parents = boxes, labels


def test_many_communities_are_grouped_and_what_is_left_out_is_counted(tmp_path):
    edges = planted([12 + block % 20 for block in range(400)], 6)
    graph = write_graph(tmp_path, edges)
    path, labels, _ = write_page(tmp_path, graph, "--resolution", "20", "--levels")
    page, tally = Page(path), Tally(edges, labels["community"])
    groups = labels["level" + re.search(r"Level (\d) joins", page.figures["groups"].text)[1]]
    for name, counts in [("communities", tally), ("groups", Tally(edges, groups))]:
        check_discs(page.figures[name], counts)
        assert check_lines(page.figures[name], counts)[True] > 0
    rest = [node for node, part in tally.labels.items() if part >= MAPPED]
    pattern = r"Left out: (\S+) nodes \((\S+)\) in (\S+) smaller communities, with (\S+) of"
    assert [*map(number, re.search(pattern, page.figures["communities"].text).groups())] == [
        len(rest),
        percent(len(rest), len(tally.labels)),
        len(tally.sizes) - MAPPED,
        percent(sum(tally.strength[node] for node in rest), tally.strength.total()),
    ]
    for row in page.table():
        assert number(row["Group"].text) == groups[names_in(row["Best-connected members"])[0]]
    bars = re.findall(r"Sizes (\d+) to (\d+): (\S+) node", page.figures["sizes"].text)
    assert sum(number(nodes) for _, _, nodes in bars) == len(tally.labels)
    for least, most, nodes in bars:
        assert number(nodes) == sum(s for s in tally.sizes.values() if int(least) <= s <= int(most))
    assert "enlarged" in page.figures["levels"].text
    check_levels(page.figures["levels"], [labels[name] for name in labels if name != "community"])


def test_a_two_mode_graph_shows_both_sides(tmp_path):
    edges = planted([1000, 700], 12, two_mode=True)
    path, labels, report = write_page(tmp_path, write_graph(tmp_path, edges), "-k", "2")
    page, tally = Page(path), Tally(edges, labels["community"])
    sides = {"Left": {left for left, _ in edges}, "Right": {right for _, right in edges}}
    barber = report["scores"]["barber_modularity"]
    assert page.headline["Barber’s modularity"] == pytest.approx(barber, abs=0.0005)
    check_discs(page.figures["communities"], tally)
    counts = {side: Counter(tally.labels[node] for node in sides[side]) for side in sides}
    for side, nodes in sides.items():
        assert page.headline[f"{side} side"] == len(nodes)
        for part, row in enumerate(page.table()):
            assert number(row[side].text) == counts[side][part]
            assert names_in(row[f"Best connected, {side.lower()}"]) == tally.best(nodes, part)
    charted = [float(title.text) for title in page.figures["spectrum"].all("title")[:2]]
    assert charted == pytest.approx(report["eigenvalues"][:2], rel=1e-5)
    cells = [title.text for title in page.figures["matrix"].all("title")]
    assert len(cells) == 4
    for a, b, mean in (map(number, re.split("[,:]", cell)) for cell in cells):
        pairs = counts["Left"][a] * counts["Right"][b] + counts["Left"][b] * counts["Right"][a]
        assert mean == pytest.approx(tally.between[a, b, True] / pairs, rel=0.006)


def test_confidence_is_shown_for_nodes_and_communities(tmp_path):
    edges = planted([30] * 8, 2)
    path, labels, report = write_page(tmp_path, write_graph(tmp_path, edges), "--confidence")
    page, confidence = Page(path), labels["confidence"]
    assert page.headline["Mean confidence"] == pytest.approx(report["confidence"]["mean"], abs=6e-4)
    stabilities = [number(row["Stability"].text) for row in page.table()]
    assert stabilities == pytest.approx(report["confidence"]["stability"], abs=0.0051)
    bars = [number(title.text.split()[2]) for title in page.figures["confidence"].all("title")]
    tenths = Counter(min(int(10 * share), 9) for share in confidence.values())
    assert bars == [tenths[tenth] for tenth in range(10)]
    dots = page.figures["graph"].all("circle")
    pale = {dot.text.split(":")[0] for dot in dots if "fill-opacity" in dot.attributes}
    assert pale == {node for node, share in confidence.items() if share < 0.9}
    doubtful = [node for node, share in confidence.items() if share < 0.5]
    doubtful.sort(key=Tally(edges, labels["community"]).strength.get, reverse=True)
    assert [name.text for name in page.figures["doubtful"].all("code")] == doubtful[:24]


def test_a_directed_graph_is_counted_by_its_arcs(tmp_path):
    chance = random.Random(1)
    arcs = {
        (f"n{a}", f"n{b}"): 1.0
        for a in range(90)
        for b in range(90)
        if b % 3 == (a + 1) % 3 and chance.random() < 0.5
    }
    arcs["n0", "n3"], arcs["n3", "n0"] = 0.25, -0.25
    options = ["--directed", "--method", "regularized", "-k", "3"]
    path, labels, _ = write_page(tmp_path, write_graph(tmp_path, arcs), *options)
    page, tally = Page(path), Tally(arcs, labels["community"])
    assert (page.headline["Arcs"], page.headline["Negative arcs"]) == (len(arcs), 1)
    assert "Directed modularity" in page.headline
    means = Counter()
    for (source, target), weight in arcs.items():
        row, column = tally.labels[source], tally.labels[target]
        means[f"{row}, {column}"] += weight / tally.sizes[row] / tally.sizes[column]
    cells = dict(title.text.split(": ") for title in page.figures["matrix"].all("title"))
    assert {pair: float(mean) for pair, mean in cells.items()} == pytest.approx(+means, rel=0.01)
    assert number(page.table()[tally.labels["n0"]]["Negative weight inside"].text) == 100
    assert "singular values" in page.figures["spectrum"].text
    assert "singular vectors" in page.figures["embedding"].text


def test_the_potts_score_heads_its_page(tmp_path):
    path, _, report = write_page(tmp_path, KARATE, "--objective", "cpm", "--resolution", "0.1")
    score = Page(path).headline["Constant Potts score"]
    assert score == pytest.approx(report["scores"]["objective"], abs=6e-4)


def test_levels_for_the_page_change_neither_labels_nor_report(tmp_path):
    plain_labels, plain = cluster(tmp_path, KARATE)
    path, labels, report = write_page(tmp_path, KARATE)
    assert labels == plain_labels
    assert list(labels) == ["community"]
    changed = {key for key in plain | report if plain[key] != report[key]}
    assert changed <= {"arguments", "seconds", "peak_memory_bytes"}
    levels, _ = cluster(tmp_path, KARATE, "--levels")
    del levels["community"]
    check_levels(Page(path).figures["levels"], list(levels.values()))


def test_levels_that_do_not_fit_the_memory_limit_are_left_out(tmp_path):
    graph = write_graph(tmp_path, planted([1000, 1000], 20))
    method = [graph, "-k", "2", "--method", "ndfa"]
    plain = subprocess.run(
        [NDFA, "cluster", *method, "-o", "/dev/null", "--report", "-"], capture_output=True
    )
    limited = [*method, "--max-memory", str(json.loads(plain.stdout)["peak_memory_bytes"] * 3 // 2)]
    assert "id='levels'" in write_page(tmp_path, *method)[0].read_text()
    text = write_page(tmp_path, *limited)[0].read_text()
    assert "id='levels'" not in text
    assert "With <code>--levels</code>" in text


@pytest.mark.parametrize("padding", [0, 1600], ids=["drawn", "mapped"])
def test_names_stay_text_and_nothing_is_fetched(tmp_path, padding):
    names = ["<script>alert(1)</script>", "</title><img src=x>", "a&amp;'b", "x'onclick='y\"é"]
    edges = {(names[i], names[i - 1]): 9 + i for i in range(4)} | {("x", "y"): 0}
    edges |= {(f"p{i}", names[i % 4]): 1 for i in range(padding)}
    path, _, _ = write_page(tmp_path, write_graph(tmp_path, edges, "<u>.tsv"), "-k", "1")
    page = Page(path)
    assert ("graph" in page.figures) == (padding == 0)
    for element in page.root.descendants():
        assert element.tag not in {"script", "img", "u", "link"}
        assert not {"src", "href", "onclick"} & set(element.attributes)
    assert not re.search(r"url\(|@import", path.read_text())
    assert set(names) <= set(names_in(page.figures["members"]))
    assert "<u>.tsv" in page.root.all("h1")[0].text
    assert "2 nodes are unplaced" in page.root.text


@pytest.mark.parametrize(
    ("network", "options", "figures"),
    [
        ("paper/gahuku-gama.tsv", ["-k", "3"], {"graph", "embedding", "spectrum"}),
        ("paper/polblogs.tsv", ["--method", "leiden"], {"graph"}),
        ("more/two-mode/classic3.tsv", [], {"communities", "embedding", "spectrum"}),
        ("large/com-dblp.csv.gz", [], {"groups", "communities"}),
    ],
)
def test_every_part_is_there(tmp_path, network, options, figures):
    path, _, report = write_page(tmp_path, public_data(network), *options)
    page = Page(path)
    assert set(page.figures) == figures | {"matrix", "levels", "members", "sizes"}
    assert page.headline["Communities"] == report["k"]
    assert [number(row["Nodes"].text) for row in page.table()] == report["sizes"][:MAPPED]


@pytest.mark.parametrize(
    ("sizes", "edges_a_node", "options", "figures"),
    [
        (
            [20] * 75,
            200,
            ["-k", "75", "--method", "regularized", "--confidence"],
            ["graph", "embedding"],
        ),
        ([10] * 5000, 12, ["--resolution", "300"], ["groups", "communities"]),
    ],
    ids=["drawn", "mapped"],
)
def test_the_largest_pages_are_still_small(tmp_path, sizes, edges_a_node, options, figures):
    """Each ampersand takes five bytes, and a two-mode graph lists twice the members."""
    edges = planted(sizes, edges_a_node, negative_share=0.5, two_mode=True)
    if "graph" in figures:
        chance, nodes = random.Random(2), sorted({node for pair in edges for node in pair})
        left, right = ([n for n in nodes if int(n.split(".")[1]) % 2 == side] for side in [0, 1])
        while len(edges) < 30_000:
            edges.setdefault((chance.choice(left), chance.choice(right)), 0.1)
    long_names = {("&" * 70 + a, "&" * 70 + b): weight for (a, b), weight in edges.items()}
    text = write_page(tmp_path, write_graph(tmp_path, long_names), *options)[0].read_text()
    assert all(f"id='{name}'" in text for name in [*figures, "levels"])
    assert text.count("<code>" + "&#38;" * 60 + "…</code>") >= 9 * MAPPED


def test_an_update_shows_the_communities_under_their_ids(tmp_path):
    edges = planted([900, 600, 300], 5)
    ids = {"n0": "<north> & 'south'", "n1": "日本語の長い名前" * 9, "n2": "41"}
    nodes = sorted({node for ends in edges for node in ends})
    (old := tmp_path / "old.tsv").write_text("".join(f"{n}\t{ids[n[:2]]}\n" for n in nodes))
    path = tmp_path / "page.html"
    graph = write_graph(tmp_path, edges)
    call = [NDFA, "cluster", graph, "--initial", old, "--html", path]
    subprocess.run(call, check=True, capture_output=True)
    page = Page(path)
    rows = page.figures["members"].all("tr")[1:]
    assert [row.all("td")[0].text for row in rows] == [ids["n0"], ids["n1"][:20] + "…", "41"]
    titles = [title.text for title in page.figures["communities"].all("title")]
    assert any(title.startswith("Community 41: ") for title in titles)
    assert "41" in [label.text for label in page.figures["matrix"].all("text")]
    assert "41" in [label.text for label in page.figures["sizes"].all("text")]
    assert "Nodes moved" in page.headline
