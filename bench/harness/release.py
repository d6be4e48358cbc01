"""An earlier command, built once from the repository's history."""

import subprocess
from pathlib import Path

from harness.measure import ROOT, WORK, say

COMMIT = "37f52de"


def released_command(commit: str = COMMIT) -> Path:
    folder = WORK / f"release-{commit}"
    program, archive = folder / "build/ndfa", folder / "source.tar"
    if program.exists():
        return program
    say(f"building {commit}")
    folder.mkdir(parents=True, exist_ok=True)
    steps = [
        ["git", "-C", str(ROOT), "archive", "-o", str(archive), commit],
        ["tar", "-xf", str(archive)],
        ["meson", "setup", "build", "-Dtests=disabled"],
        ["ninja", "-C", "build", "ndfa"],
    ]
    for step in steps:
        done = subprocess.run(step, cwd=folder, capture_output=True, text=True)
        if done.returncode != 0:
            raise FileNotFoundError(f"{commit} could not be built: {done.stdout}{done.stderr}")
    return program
