"""A C program written against a release still compiles, and once compiled still runs."""

import os

import pytest
from builds import HERE, TODAY, succeed
from declarations import read_declarations

# The library hands these out one at a time, so no caller has compiled in their size. A header
# cannot tell a pointer to one from a pointer to an array, so any struct that is not named may not
# grow, unless the caller allocates it and states its size.
HANDED_OUT_SINGLY = {
    "ndfa_clustering",
    "ndfa_eigenpairs",
    "ndfa_embedding",
    "ndfa_graph_summary",
    "ndfa_levels",
    "ndfa_k_evidence",
    "ndfa_model",
}


@pytest.fixture(scope="session")
def old(release, tmp_path_factory):
    return read_declarations(release, tmp_path_factory.mktemp("old"))


@pytest.fixture(scope="session")
def new(tmp_path_factory):
    return read_declarations(TODAY, tmp_path_factory.mktemp("new"))


def test_headers_remain(release):
    headers = [path.relative_to(release.source) for path in release.source.glob("include/**/*.h")]
    assert headers
    assert not [header for header in headers if not (TODAY.source / header).exists()]


@pytest.mark.parametrize("kind", ["symbols", "typedefs", "constants"])
def test_declarations_remain(old, new, kind):
    today = getattr(new, kind)
    faults = [
        f"{name} was {was}, and is {today.get(name, 'gone')}"
        for name, was in getattr(old, kind).items()
        if today.get(name) != was
    ]
    assert not faults, "\n".join(faults)


def is_embedded(name, declarations):
    types = {field.type for struct in declarations.structs.values() for field in struct.fields}
    return bool(types & {f"structure {name}", f"array structure {name}"})


def layout_faults(name, old, new):
    was, now = old.structs[name], new.structs.get(name)
    if now is None:
        yield "it is gone"
        return
    yield from (f"{field} has changed or gone" for field in was.fields if field not in now.fields)
    may_grow = (was.is_callers or name in HANDED_OUT_SINGLY) and not is_embedded(name, old)
    if now.size != was.size and not may_grow:
        yield f"its size is compiled into callers, and went from {was.size} to {now.size}"
    # An old caller's `size` covers its padding, which may hold anything.
    first_free = was.size if was.is_callers else was.fields[-1].offset + was.fields[-1].size
    known = {field.name for field in was.fields}
    for field in now.fields:
        if field.name not in known and field.offset < first_free:
            yield f"the new {field.name} starts at byte {field.offset}, before {first_free}"


def test_structs_grow_only_where_they_may(old, new):
    faults = [f"{name}: {fault}" for name in old.structs for fault in layout_faults(name, old, new)]
    assert not faults, "\n".join(faults)


def compile_caller(build, program):
    flags = ["-std=c11", "-D_GNU_SOURCE", "-Werror", f"-I{build.source}/include"]
    succeed("gcc", *flags, HERE / "caller.c", f"-L{build.library.parent}", "-lndfa", "-o", program)


def test_an_old_caller_compiles(tmp_path):
    compile_caller(TODAY, tmp_path / "caller")


@pytest.mark.parametrize("name", ["karate", "planted", "ring"])
def test_an_old_binary_runs_with_garbage_in_its_padding(release, old, graphs, name, tmp_path):
    compile_caller(release, tmp_path / "caller")
    padding = [f"{tag}:{at}" for tag, struct in old.structs.items() for at in struct.padding]

    def output(build, *spoiled):
        environment = os.environ | {"LD_LIBRARY_PATH": str(build.library.parent)}
        return succeed(tmp_path / "caller", graphs[name].path, *spoiled, env=environment).stdout

    spoiled = output(TODAY, *padding).splitlines()
    assert spoiled == output(TODAY).splitlines()
    fixed = [line for line in output(release, *padding).splitlines() if line.startswith("fixed")]
    assert fixed == [line for line in spoiled if line.startswith("fixed")]
