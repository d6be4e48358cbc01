"""Writes a graph of Lancichinetti, Fortunato and Radicchi with NetworKit, of ten edges a node.

Degrees and communities' sizes keep their ranges at any size, so only their numbers grow.

    python -m harness.lfr NODES GRAPH TRUTH
"""

import sys
from pathlib import Path

import networkit

MIXING = 0.3


def main(nodes: int, graph: str, truth: str) -> None:
    # On several threads, the seed would not fix the graph.
    networkit.setNumberOfThreads(1)
    networkit.setSeed(1, False)
    generator = networkit.generators.LFRGenerator(nodes)
    generator.generatePowerlawDegreeSequence(20, 200, -2)
    generator.generatePowerlawCommunitySizeSequence(50, 1000, -1)
    generator.setMu(MIXING)
    generator.run()
    networkit.graphio.EdgeListWriter("\t", 0).write(generator.getGraph(), graph)
    labels = generator.getPartition().getVector()
    Path(truth).write_text("".join(f"{node}\t{label}\n" for node, label in enumerate(labels)))


if __name__ == "__main__":
    main(int(sys.argv[1]), *sys.argv[2:])
