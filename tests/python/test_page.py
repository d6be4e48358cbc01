"""The HTML report, as headless Chromium sees it."""

import subprocess
from html.parser import HTMLParser

import pytest
from support import NDFA, public_data


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.links = [], [], []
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

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ["src", "href"]]

    def handle_data(self, data):
        self.texts.append(data)


def write_page(folder, *arguments):
    path = folder / "report.html"
    subprocess.run(
        [NDFA, "cluster", *arguments, "--html", path, "-o", folder / "labels"], check=True
    )
    assert path.stat().st_size < 2_000_000
    assert "nan" not in path.read_text()
    return path


def test_names_stay_text_and_nothing_is_fetched(tmp_path):
    names = ["<script>alert(1)</script>", "</title><img src=x>", "a&amp;'b"]
    graph = tmp_path / "<b>.tsv"
    graph.write_text("".join(f"{names[i]}\t{names[i - 1]}\t1\n" for i in range(3)) + "x\ty\t0\n")
    page = Page(write_page(tmp_path, graph, "-k", "1"))
    assert not {"script", "img", "b", "link"} & set(page.tags)
    assert not page.links
    assert set(names) <= set(page.texts)
    assert any("2 nodes are unplaced" in text for text in page.texts)


@pytest.mark.parametrize(
    ("network", "k", "drawn"),
    [
        ("paper/gahuku-gama.tsv", "3", True),
        ("paper/polblogs.tsv", "2", True),
        ("large/com-dblp.csv.gz", "16", False),
    ],
)
def test_every_part_is_there(tmp_path, network, k, drawn):
    page = Page(write_page(tmp_path, public_data(network), "-k", k))
    assert {"Embedding", "Block matrix", "Spectrum", "Sizes", f"k = {k}"} <= set(page.texts)
    assert ("Graph" in page.texts) == drawn
    assert page.tags.count("svg") == 4 + drawn
    assert page.tags.count("tr") == 1 + int(k)


def test_the_largest_page_is_still_small(tmp_path):
    model = ["--nodes", "1500", "-k", "60", "--edges", "29000"]
    rows = subprocess.run(
        [NDFA, "generate", *model], capture_output=True, text=True, check=True
    ).stdout
    graph = tmp_path / "graph.tsv"
    padded = ("\t".join("<" * 300 + name for name in row.split()) for row in rows.splitlines()[1:])
    graph.write_text("\n".join(padded))
    assert "Only the 50 largest" in write_page(tmp_path, graph, "-k", "60").read_text()
