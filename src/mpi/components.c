/* Connected components across ranks, by passing on the least node number seen.
 *
 * Each round fetches the ghosts' labels and sweeps the rank's rows, forwards and backwards in turn.
 * It takes at most as many rounds as the graph's diameter, which is small in a network with
 * communities.
 */
#include "mpi/shard.h"

static bool sweep(const ndfa_graph *graph, int32_t *labels, bool backwards)
{
    const csr_matrix *matrix = &graph->matrix;
    bool changed = false;
    for (int32_t i = 0; i < matrix->nodes; i++) {
        const int32_t node = backwards ? matrix->nodes - 1 - i : i;
        int32_t least = labels[node];
        for (int64_t e = matrix->offsets[node]; labels[node] > 0 && e < matrix->offsets[node + 1];
             e++)
            least = MIN(least, labels[matrix->columns[e]]);
        const int32_t leader = least - graph->shard->first_node;
        least = leader >= 0 ? labels[leader] : least;
        changed |= least < labels[node];
        labels[node] = least;
    }
    return changed;
}

/* Links each component that has a node here to its first node, wherever that is, and leaves each
 * own node's place among those components in graph.component. */
static ndfa_status link_components(ndfa_context *context, rank_graph *part, const int32_t *labels)
{
    const int32_t own = part->graph.matrix.nodes;
    PetscInt count = own;
    for (int32_t node = 0; node < own; node++)
        part->first_members[node] = labels[node];
    PETSC(PetscSortRemoveDupsInt(&count, part->first_members));
    part->component_count = (int32_t)count;
    int64_t firsts = 0;
    for (int32_t node = 0; node < own; node++) {
        PetscInt place;
        PETSC(PetscFindInt(labels[node], count, part->first_members, &place));
        part->graph.component[node] = (int32_t)place;
        firsts += labels[node] == part->shard.first_node + node;
    }
    part->graph.summary.components = (int32_t)count_of_all(context, firsts);
    link_to_nodes(part, count, part->first_members, &part->components);
    return NDFA_OK;
}

ndfa_status sum_over_components(ndfa_context *context, const rank_graph *part, double *values)
{
    const int32_t own = part->graph.matrix.nodes;
    SCOPED double *here = NEW_ZEROED(context, part->component_count, double);
    SCOPED double *totals = NEW_ZEROED(context, own, double);
    if (!here || !totals)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < own; node++)
        here[part->graph.component[node]] += values[node];
    PETSC(PetscSFReduceBegin(part->components, MPI_DOUBLE, here, totals, MPI_SUM));
    PETSC(PetscSFReduceEnd(part->components, MPI_DOUBLE, here, totals, MPI_SUM));
    PETSC(PetscSFBcastBegin(part->components, MPI_DOUBLE, totals, here, MPI_REPLACE));
    PETSC(PetscSFBcastEnd(part->components, MPI_DOUBLE, totals, here, MPI_REPLACE));
    for (int32_t node = 0; node < own; node++)
        values[node] = here[part->graph.component[node]];
    return NDFA_OK;
}

ndfa_status find_components(ndfa_context *context, rank_graph *part)
{
    ndfa_graph *graph = &part->graph;
    const int32_t own = graph->matrix.nodes;
    SCOPED int32_t *labels = NEW(context, reach_of(graph), int32_t);
    SCOPED double *sizes = NEW(context, own, double);
    if (!graph->component) { /* the graph only ever shrinks */
        graph->component = NEW(context, own, int32_t);
        part->first_members = NEW(context, own, PetscInt);
        part->shard.component_sizes = part->component_sizes = NEW(context, own, int32_t);
    }
    if (!labels || !sizes || !graph->component || !part->first_members || !part->component_sizes)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < own; node++) {
        labels[node] = part->shard.first_node + node;
        sizes[node] = 1;
    }
    for (int round = 0, changed = true; changed; round++) {
        TRY(ndfa_progress(context, "finding the components", OPEN_ENDED));
        fetch_ghosts(graph, labels, sizeof *labels);
        changed = count_of_all(context, sweep(graph, labels, round % 2)) > 0;
    }
    TRY(link_components(context, part, labels));
    TRY(sum_over_components(context, part, sizes));
    for (int32_t node = 0; node < own; node++)
        part->component_sizes[node] = (int32_t)sizes[node];
    return NDFA_OK;
}

/* The first node of the component with the most nodes, or of the first of several such. */
static PetscInt find_largest(const ndfa_context *context, const rank_graph *part)
{
    const int32_t own = part->graph.matrix.nodes;
    double size = 0;
    for (int32_t node = 0; node < own; node++)
        size = MAX(size, part->component_sizes[node]);
    size = max_of_all(context, size);
    PetscInt first = MAX_NODES;
    for (int32_t node = 0; node < own; node++)
        first = part->component_sizes[node] == size
                    ? MIN(first, part->first_members[part->graph.component[node]])
                    : first;
    return (PetscInt)-max_of_all(context, -(double)first);
}

ndfa_status keep_largest_component(ndfa_context *context, rank_graph *part)
{
    ndfa_graph *graph = &part->graph;
    if (graph->summary.components == 1)
        return NDFA_OK;
    const int32_t own = graph->matrix.nodes;
    const PetscInt largest = find_largest(context, part);
    SCOPED int32_t *members = NEW(context, own, int32_t);
    SCOPED int32_t *position = NEW(context, reach_of(graph), int32_t);
    if (!members || !position)
        return NDFA_OUT_OF_MEMORY;
    int32_t count = 0;
    for (int32_t node = 0; node < own; node++)
        if (part->first_members[graph->component[node]] == largest)
            members[count++] = node;

    /* The ghosts learn their new numbers in the whole graph, and then all get local ones. */
    const int32_t first = (int32_t)count_before(context, count);
    memset(position, NO_NODE, (size_t)own * sizeof *position);
    for (int32_t i = 0; i < count; i++)
        position[members[i]] = first + i;
    fetch_ghosts(graph, position, sizeof *position);
    int32_t ghosts = 0;
    for (int32_t node = 0; node < reach_of(graph); node++)
        if (node < own) {
            position[node] -= first;
        } else if (position[node] != NO_NODE) {
            part->ghost_nodes[ghosts] = position[node];
            position[node] = count + ghosts++;
        }
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {.nodes = count};
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    TRY(ndfa_csr_select(context, &graph->matrix, members, position, &matrix));
    TRY(ndfa_names_select(context, &graph->names, members, count, &names));
    SWAP(graph->matrix, matrix);
    SWAP(graph->names, names);
    part->shard.ghosts = ghosts;
    return connect_shard(context, part);
}
