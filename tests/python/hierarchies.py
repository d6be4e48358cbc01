"""What holds of the rows of hierarchical_leiden, whether graspologic's or ours."""

from collections import defaultdict

import networkx as nx


def nested_groups():
    """Groups of three sizes within each other, with weights and strings for nodes."""
    graph = nx.relaxed_caveman_graph(120, 6, 0.2, seed=1)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    nx.add_path(graph, range(0, 720, 3))
    graph.update(nx.complete_graph(range(1000, 1015)))  # too large, but it will not come apart
    nx.set_edge_attributes(graph, {(u, v): 1.0 + (u + v) % 3 / 4 for u, v in graph.edges}, "weight")
    return nx.relabel_nodes(graph, "n{}".format)


def check_rows(rows, graph, limit):
    """Returns the modularity of level 0, and the number of final clusters."""
    members, about, children = defaultdict(set), {}, defaultdict(set)
    for row in rows:
        assert type(row.cluster) is type(row.level) is int and type(row.is_final_cluster) is bool
        facts = (row.level, row.parent_cluster, row.is_final_cluster)
        assert about.setdefault(row.cluster, facts) == facts
        members[row.cluster].add(row.node)
        children[row.parent_cluster].add(row.cluster)
    assert len(rows) == sum(map(len, members.values()))
    assert sorted(members) == list(range(len(members)))
    assert [row.level for row in rows] == sorted(row.level for row in rows)
    for cluster, (level, parent, is_final) in about.items():
        assert level == (0 if parent is None else about[parent][0] + 1)
        assert is_final == (cluster not in children)
        if not is_final:
            parts = [members[child] for child in children[cluster]]
            assert len(members[cluster]) >= limit and len(parts) > 1
            assert sorted(node for part in parts for node in part) == sorted(members[cluster])
    final = [members[cluster] for cluster in members if cluster not in children]
    assert nx.community.is_partition(graph, final)
    assert all(nx.is_connected(graph.subgraph(part)) for part in final)
    for part in final:
        if len(part) >= limit:
            whole = graph.subgraph(part)
            split = nx.community.louvain_communities(whole, seed=0)
            assert nx.community.modularity(whole, split) < 0.05
    return nx.community.modularity(graph, [members[top] for top in children[None]]), len(final)


def check_alike(ours, theirs, graph, limit):
    (our_value, our_count), (value, count) = (check_rows(r, graph, limit) for r in (ours, theirs))
    assert max(row.level for row in ours) > 0
    assert our_value > value - 0.01
    assert 0.8 < our_count / count < 1.25
