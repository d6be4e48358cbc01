"""Running whole processes in turn, and writing down what they took."""

import json
import os
import platform
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[2]
NDFA = ROOT / "build/ndfa"
WORK = ROOT / "build-bench"
Command = Sequence[object]
Rows = Iterator[tuple[str, str]]
LONGEST = 3600


@dataclass
class Measurement:
    seconds: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    failure: str | None = None
    status: int = 0
    outputs: list[str] = field(default_factory=list)

    @property
    def output(self) -> str:
        return self.outputs[-1] if self.outputs else ""

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def mebibytes(self) -> str:
        return f"{self.peak_bytes / 2**20:.0f}"


def run_once(command: Command, timeout: float, result: Measurement) -> None:
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        child = subprocess.Popen(
            list(map(str, command)), stdout=out, stderr=errors, process_group=0
        )
        alarm = threading.Timer(timeout, os.killpg, [child.pid, signal.SIGKILL])
        alarm.start()
        try:
            _, child.returncode, usage = os.wait4(child.pid, 0)
        except KeyboardInterrupt:
            os.killpg(child.pid, signal.SIGKILL)
            raise
        finally:
            alarm.cancel()
        seconds = time.perf_counter() - began
        result.status = os.waitstatus_to_exitcode(child.returncode)
        out.seek(0)
        errors.seek(0)
        if seconds >= timeout:
            result.failure = f"timed out at {timeout:g} s"
        elif child.returncode != 0:
            result.failure = "failed: " + (errors.read().strip().splitlines() or ["killed"])[-1]
        else:
            result.seconds.append(seconds)
            result.peak_bytes = max(result.peak_bytes, usage.ru_maxrss * 1024)
            result.outputs.append(out.read())


def run_in_turn(
    commands: dict[str, Command], repeats: int, timeout: float, once: Collection[str] = ()
) -> dict[str, Measurement]:
    """Taking turns lets a slow spell of the machine fall on every side alike."""
    results = {name: Measurement() for name in commands}
    for _ in range(repeats):
        for name, result in results.items():
            if not result.failure and not (name in once and result.seconds):
                run_once(commands[name], timeout, result)
                say(f"  {name}: {result.failure or f'{result.seconds[-1]:.2f} s'}")
    return results


def race(repeats: int, **commands: Command) -> list[Measurement]:
    results = run_in_turn(commands, repeats, LONGEST)
    for name, result in results.items():
        if result.failure:
            raise SystemExit(f"{name} {result.failure}")
    return list(results.values())


def ratio(slower: float, faster: float) -> str:
    return f"{slower / faster:.2f} ({slower:.2f} s against {faster:.2f} s)"


def ndfa(*arguments: object) -> str:
    command = list(map(str, [NDFA, *arguments]))
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    return done.stdout


def count_communities(labels: Path) -> int:
    with labels.open() as rows:
        return len({row.split("\t")[1].strip() for row in rows} - {"community", "-1"})


def score(labels: Path, truth: Path | None, *graph: object) -> dict[str, Any]:
    """Every side's labels go through `ndfa score`, so that all are held to one definition."""
    known = ["--truth", truth] if truth else []
    report = json.loads(ndfa("score", *graph, "--labels", labels, *known, "--json"))
    agreement = {key: (report["truth"] or {}).get(key) for key in ["ari", "ami", "errors"]}
    return {
        "edges": report["graph"]["edges"],
        "k": count_communities(labels),
        "modularity": report["scores"]["modularity"],
        **agreement,
    }


def on_two_cores(*command: object) -> Command:
    cores = sorted(os.sched_getaffinity(0))[:2]
    return ["taskset", "-c", ",".join(map(str, cores)), *command]


def script(name: str, *arguments: object, python: str = sys.executable) -> list[object]:
    return [python, "-m", f"harness.{name}", *arguments]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def environment() -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.split(":")[1].strip() for line in cpuinfo if line.startswith("model name")]
    wanted = {
        "numpy",
        "scipy",
        "pandas",
        "pyarrow",
        "scikit-learn",
        "scikit-network",
        "networkit",
        "igraph",
        "leidenalg",
        "graspologic-native",
        "networkx",
        "vieclus",
        "primme",
    }
    return {
        "ndfa": ndfa("--version").strip(),
        "processor": models[0] if models else platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "memory_bytes": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
        "python": platform.python_version(),
        "packages": {d.name: d.version for d in metadata.distributions() if d.name in wanted},
    }


def save(stem: Path, results: object, text: str) -> None:
    facts = environment()
    stem.parent.mkdir(parents=True, exist_ok=True)
    stem.with_suffix(".json").write_text(json.dumps({**facts, "results": results}, indent=1))
    versions = ", ".join(f"{name} {version}" for name, version in sorted(facts["packages"].items()))
    text += f"\n{facts['ndfa']} on {facts['cores']} cores of {facts['processor']}; {versions}.\n"
    stem.with_suffix(".md").write_text(text)
    print(text)
