"""Adjusted mutual information on the labelled networks: largest component, loops dropped."""

import argparse
from pathlib import Path

from harness.accuracy.networks import HALVES, Network, listed_networks, prepare
from harness.accuracy.sides import ON_REQUEST, OURS, PEERS, Score, score_side
from harness.accuracy.tables import cell, tabulate
from harness.measure import WORK, save, say


def parse_arguments() -> tuple[argparse.Namespace, list[Network]]:
    parser = argparse.ArgumentParser(prog="bench/accuracy", description=__doc__)
    parser.add_argument("--groups", nargs="+", help="of NDFA_DATA/accuracy.tsv (default: all)")
    parser.add_argument("--half", choices=HALVES, help="of each group (default: both)")
    parser.add_argument(
        "--sides",
        nargs="+",
        choices=OURS | PEERS,
        default=[side for side in OURS | PEERS if side not in ON_REQUEST],
        help=f"-k means given the true K (default: all but {', '.join(ON_REQUEST)})",
    )
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--timeout", type=float, default=300, help="seconds that a side's seeds share on a network"
    )
    parser.add_argument(
        "-o", dest="output", type=Path, default=WORK / "accuracy", help="gets .json and .md"
    )
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    try:
        networks = listed_networks()
    except FileNotFoundError as missing:
        parser.error(str(missing))
    groups = {network.group for network in networks}
    wanted = set(options.groups or groups)
    if not wanted <= groups:
        parser.error(f"the groups are {', '.join(sorted(groups))}")
    return options, [n for n in networks if n.group in wanted and options.half in [None, n.half]]


def score_network(network: Network, options: argparse.Namespace) -> dict[str, Score]:
    say(network.name)
    prepare(network)
    scores = {}
    for side in options.sides:
        scores[side] = score_side(side, network, options.seeds, options.timeout)
        say(f"  {side}: {scores[side].get('failure') or cell(side, scores[side])}")
    return scores


def main() -> None:
    options, networks = parse_arguments()
    scored = [(network, score_network(network, options)) for network in networks]
    results = {network.name: vars(network) | {"sides": scores} for network, scores in scored}
    save(options.output, results, tabulate(scored, options.sides))


if __name__ == "__main__":
    main()
