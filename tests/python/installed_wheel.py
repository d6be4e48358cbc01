"""Run by tools/check-install in a fresh environment: the wheel works, on its own libraries."""

import ctypes
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import ndfa
import numpy as np
from sklearn.cluster import KMeans

C_RUNTIME = re.compile(r"lib(c|m|dl|rt|pthread|gcc_s)\.so")
OPENBLAS_ON_OPENMP = 2


def run_the_main_job(sample):
    assert ndfa.NDFA().fit(sample).n_clusters_ == 2
    graph, truth, *_ = ndfa.generate(3000, 3, edges=60_000)
    for solver in ["arpack", "block"]:
        model = ndfa.NDFA(3, method="ndfa", solver=solver, n_jobs=2).fit(graph)
        assert ndfa.compare(model.labels_, truth).ari > 0.99
        # NumPy and scikit-learn bring an OpenBLAS and a libgomp of their own to the same process.
        rows = np.linalg.qr(model.embedding_).Q
        assert ndfa.compare(KMeans(3, n_init=3, random_state=0).fit_predict(rows), truth).ari > 0.99


def solve_without_a_factor():
    path = np.eye(1000, k=1) + np.eye(1000, k=-1)
    first = ndfa.spectrum(path, 1, method="ndfa")[0]
    assert abs(abs(first) - 2 * np.cos(np.pi / 1001)) < 1e-4  # both ends tie
    try:
        ndfa.spectrum(path, 1, solver="cholmod")
    except ValueError as error:
        assert "no CHOLMOD" in str(error)
    else:
        raise AssertionError("the wheel has a solver that needs CHOLMOD")


def check_libraries():
    shipped = {file.locate().resolve() for file in metadata.files("ndfa")}
    lines = Path("/proc/self/maps").read_text().splitlines()
    mapped = {Path(line[line.index("/") :]) for line in lines if "/" in line}
    listing = subprocess.check_output(["ldd", ndfa._native.__file__], text=True)
    needed = {
        name: Path(path).resolve()
        for name, path in re.findall(r"(\S+) => (\S+)", listing)
        if not C_RUNTIME.match(name)
    }
    assert not [name for name, path in needed.items() if path not in shipped & mapped], listing
    by_stem = {name.split("-")[0]: path for name, path in needed.items()}
    assert {"libarpack", "libgomp", "libexpat", "libz"} <= by_stem.keys(), listing
    assert "libcholmod" not in by_stem, "Debian's CHOLMOD holds modules under the GPL"
    (openblas,) = (path for stem, path in by_stem.items() if stem.startswith("libopenblas"))
    assert ctypes.CDLL(openblas).openblas_get_parallel() == OPENBLAS_ON_OPENMP
    return len(needed)


def check_licences():
    names = {file.name for file in metadata.files("ndfa") if "licenses" in file.parts}
    assert {"libarpack2.copyright", "libgomp1.copyright", "Apache-2.0", "SOURCES"} <= names


run_the_main_job(sys.argv[1])
solve_without_a_factor()
check_licences()
print(check_libraries(), "libraries are loaded from inside the wheel")
