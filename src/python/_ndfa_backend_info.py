"""What NetworkX shows of the backend in ndfa._backend.

Every `import networkx` loads this, so it stands outside the package and imports nothing.
"""

_SEARCH = "Runs Leiden. Declines negative weights, and a resolution that is not above 0."
_LEVELS = f"{_SEARCH}\nThe levels are the result and finer partitions that nest within it."
_NOTES = {
    "leiden_communities": _SEARCH,
    "leiden_partitions": _LEVELS,
    "louvain_communities": _SEARCH,
    "louvain_partitions": _LEVELS,
    "modularity": "Declines negative weights, and a resolution that is not above 0.",
}


def describe() -> dict[str, object]:
    return {
        "backend_name": "ndfa",
        "project": "ndfa",
        "package": "ndfa",
        "short_summary": "Communities in large networks, in C on all cores.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }
