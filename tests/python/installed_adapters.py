"""Run by tools/check-install and tools/check-adapters: an installed package has the adapters."""

import anndata
import ndfa
import networkx as nx

ring = nx.ring_of_cliques(6, 8)
cliques = [set(range(first, first + 8)) for first in range(0, 48, 8)]

assert "ndfa" in nx.community.leiden_communities.backends
assert nx.community.leiden_communities(ring, backend="ndfa") == cliques

cells = anndata.AnnData(shape=(48, 1), obsp={"connectivities": nx.to_scipy_sparse_array(ring)})
ndfa.tl.leiden(cells)
assert ndfa.compare(cells.obs["leiden"].tolist(), [node // 8 for node in ring]).ari == 1

rows = ndfa.hierarchical_leiden(ring, max_cluster_size=10)
assert ndfa.compare(rows.final_level_hierarchical_clustering(), cliques).ari == 1
print("the three adapters run from", ndfa.__path__[0])
