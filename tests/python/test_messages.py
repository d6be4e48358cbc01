"""Messages name Python's arguments, and not the command's flags."""

import inspect
import re

import ndfa
import pandas as pd
import pytest
from ndfa._messages import ARGUMENTS, translate
from support import ROOT

FRONT_ENDS = {"cli", "mpi", "python"}
# The package writes no files and sets no memory limit, so the messages of these never reach it.
COMMAND_ONLY = {"--checkpoint", "--labels", "--max-memory", "--to", "-o"}
FLAG = re.compile(r"(?<![\w%-])(?<!python )(?<!Rscript )(?:--[a-z][a-z-]*|-[a-z]\b)")
STRING = r'"(?:\\.|[^"\\])*"'
TOKEN = re.compile(rf"/\*.*?\*/|'(?:\\.|[^'\\])'|((?:{STRING}\s*)+)", re.DOTALL)


def library_strings():
    for path in sorted((ROOT / "src").glob("**/*.[ch]")):
        if path.relative_to(ROOT / "src").parts[0] not in FRONT_ENDS:
            for run in filter(None, TOKEN.findall(path.read_text())):
                yield "".join(piece[1:-1] for piece in re.findall(STRING, run))


def test_every_flag_in_the_library_has_a_translation():
    messages = [text for text in library_strings() if FLAG.search(text)]
    assert len(messages) > 50
    assert not [text for text in messages if set(FLAG.findall(translate(text))) - COMMAND_ONLY]


def test_every_translation_names_a_real_argument():
    for name, function, *_ in ARGUMENTS.values():
        owners = (
            [getattr(ndfa, function)]
            if function
            else [ndfa.NDFA, ndfa.NDFA.fit, ndfa.generate, ndfa.spectrum]
        )
        assert any(name in inspect.signature(owner).parameters for owner in owners), name


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (
            "try -k auto, -k 2 or a larger -k",
            'try n_clusters="auto", n_clusters=2 or a larger n_clusters',
        ),
        ("use --method leiden or --bipartite", 'use method="leiden" or bipartite=True'),
        ("(see --no-header)", "(see read_graph(header=False))"),
        ("see --format for what is", "see as_graph(format=...) for what is"),
        ("my -k.txt: in 'a -k b' a node's", "my -k.txt: in 'a -k b' a node's"),
    ],
)
def test_values_are_spelled_as_in_python_and_the_callers_text_is_kept(message, expected):
    assert translate(message) == expected


def test_errors_warnings_and_notes_are_all_translated(tmp_path):
    (tmp_path / "edges").write_text("a b 1\nb c heavy\n")
    with pytest.raises(ndfa.BadInputError, match=r"as_graph\(unweighted=True\)"):
        ndfa.read_graph(tmp_path / "edges")
    with pytest.raises(ValueError, match="^nodes must .* and k between"):
        ndfa.generate(5, 9)
    ratings = pd.DataFrame({"user": [1, 1, 2, 3], "item": [1, 2, 1, 2], "distance": [5, 3, 4, 1]})
    with pytest.warns(ndfa.NDFAWarning) as caught:
        graph = ndfa.as_graph(ratings)
    text = " ".join(str(warning.message) for warning in caught)
    assert "bipartite=True" in text
    assert 'weight_transform="distance"' in text
    assert {warning.filename for warning in caught} == {__file__}
    assert "as_graph(duplicates=...)" in " ".join(graph.notes)
