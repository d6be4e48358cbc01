"""The examples of docs/python.md, which hold their own assertions."""

import re

import pytest
from support import ROOT

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)


def test_each_audience_has_an_example():
    for topic in ["pd.DataFrame", "nx.community", "kneighbors_graph"]:
        assert any(topic in example for example in EXAMPLES)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_the_examples_run(example, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert "assert " in example
    exec(example, {})
