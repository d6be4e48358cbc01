"""Messages have codes and parts, and name Python's arguments and not the command's flags."""

import inspect
import pickle
import re
import subprocess
import warnings

import ndfa
import numpy as np
import pandas as pd
import pytest
from ndfa._messages import ARGUMENTS, CATEGORIES, muting
from support import NDFA, ROOT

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


def sources(pattern):
    return "".join(path.read_text() for path in sorted((ROOT / "src").glob(pattern)))


def test_every_flag_in_the_library_has_a_translation():
    flags = {flag for text in library_strings() for flag in FLAG.findall(text)} - {"--"}
    assert len(flags) > 40
    assert flags - set(ARGUMENTS) == COMMAND_ONLY


def test_the_codes_in_use_are_those_that_are_documented():
    table = re.findall(r'X\((\w+), "(\w+)"\)', sources("core/codes.h"))
    assert all(constant == name.upper() for constant, name in table)
    manual = (ROOT / "docs/c-api.md").read_text().partition("## Codes and parts")[2]
    documented = re.findall(r"^\| `(\w+)` \|", manual, re.MULTILINE)
    assert sorted(documented) == sorted(name for _, name in table)
    used = {name.lower() for name in re.findall(r"\bCODE_([A-Z_]+)", sources("**/*.[ch]"))}
    assert used | {ndfa.BadInputError.code, ndfa.NDFAWarning.code} == set(documented)
    muted = re.findall(r'muting\("([^"]*)"', sources("python/ndfa/*.py"))
    assert set(CATEGORIES).union(muted) <= set(documented)


def test_a_checkpoint_knows_every_warning_of_a_solve():
    warning = r'ndfa_warn\([^,]*,\s*(CODE_\w+),\s*"([^"]*)'
    known = re.findall(r'\{(CODE_\w+), "([^"]*)"\}', sources("cluster/spectral/checkpoint.c"))
    given = re.findall(warning, sources("spectral/*.c") + sources("cluster/spectral/choose_k.c"))
    given += re.findall(warning, sources("cluster/spectral/embed.c"))[:1]
    assert len(given) == len(known)
    for code, text in given:
        assert [other for other, opening in known if text.startswith(opening)] == [code]


def test_every_translation_names_a_real_argument():
    for name, function, *_ in ARGUMENTS.values():
        owners = (
            [getattr(ndfa, function)]
            if function
            else [ndfa.NDFA, ndfa.NDFA.fit, ndfa.generate, ndfa.spectrum]
        )
        assert any(name in inspect.signature(owner).parameters for owner in owners), name


def test_an_options_value_is_spelled_as_in_python():
    with pytest.raises(ValueError) as caught:
        ndfa.NDFA(2, method="dfa", resolution=2).fit(ROOT / "datasets/karate.tsv")
    expected = 'method="dfa" takes no resolution; give n_clusters, or use method="leiden"'
    assert (str(caught.value), caught.value.code) == (expected, "conflicting_options")


def test_the_callers_text_is_kept_though_it_looks_like_flags(tmp_path):
    path = tmp_path / "é -k 2 --seed x"
    path.write_text("a,b,1\nb,c,it' --header x\n")
    with pytest.raises(ndfa.BadInputError) as caught:
        ndfa.read_graph(path)
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error).startswith(f"{path}: line 2: the weight 'it' --header x' is not")
    assert error.code == "bad_number"
    assert error.parts[:3] == (("file", str(path)), ("line", 2), ("text", "it' --header x"))
    assert ("option", "as_graph(unweighted=True)") in error.parts


def test_warnings_get_their_class_and_are_muted_by_code(tmp_path):
    (tmp_path / "edges").write_text("a b 1\nb c 1\nc a 1\nd e 0\n")
    graph = ndfa.read_graph(tmp_path / "edges")
    assert [note.code for note in pickle.loads(pickle.dumps(graph.notes))] == ["zero_weights"]
    with muting("no_structure"), pytest.warns(ndfa.UnplacedWarning) as caught:
        ndfa.NDFA(1).fit(graph)
    assert (caught[0].message.code, caught[0].message.parts[0]) == ("unplaced", ("number", 2))
    with muting("unplaced"), muting("no_structure"), warnings.catch_warnings():
        warnings.simplefilter("error")
        ndfa.NDFA(1).fit(graph)


@pytest.mark.parametrize("columns", [2, 3, 4, 50])
def test_a_saved_array_of_points_gets_advice(tmp_path, columns):
    np.save(tmp_path / "points.npy", np.random.default_rng(0).normal(size=(700, columns)))
    run = subprocess.run(
        [NDFA, "info", tmp_path / "points.npy"], capture_output=True, text=True, check=False
    )
    assert "NDFA(n_neighbors=15)" in run.stderr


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
