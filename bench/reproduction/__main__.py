"""Runs the paper's whole evaluation. The real networks are found through NDFA_DATA."""

import argparse
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import ndfa
from harness.graphs import public_data
from harness.measure import WORK, say

from reproduction import networks, pictures, simulations


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/paper", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one trial a setting, not 100 or 50")
    parser.add_argument("-o", dest="folder", type=Path, default=WORK / "paper")
    options = parser.parse_args()
    try:
        public_data()
    except FileNotFoundError as missing:
        parser.error(str(missing))
    options.folder.mkdir(parents=True, exist_ok=True)
    # The hardest settings are meant to have clipped probabilities, isolated nodes and no structure.
    warnings.simplefilter("ignore", ndfa.NDFAWarning)

    began = time.perf_counter()
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        sections = {
            "Simulations": simulations.run(pool, 1 if options.quick else 100, options.folder),
            "Noise": networks.noise_study(pool, 1 if options.quick else 50, options.folder),
            "Real networks (ours / printed)": networks.tables(),
        }
    pictures.draw_spectra(options.folder)
    pictures.draw_matrices(options.folder)
    pictures.draw_networks(options.folder, options.quick)
    text = "\n".join(f"## {title}\n\n{body}" for title, body in sections.items())
    (options.folder / "tables.md").write_text(text)
    print(text)
    say(f"Tables and figures are in {options.folder}, after {time.perf_counter() - began:.0f} s.")


if __name__ == "__main__":
    main()
