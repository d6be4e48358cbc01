/* What each community holds, and what lies between communities. Both come from a pass over the
 * edges, community by community, and so take linear time. */
#include "core/parallel.h"
#include "graph/assemble.h"
#include "graph/builder.h"
#include "score/weights.h"

#include <float.h>
#include <math.h>
#include <ndfa/communities.h>

static const char STAGE[] = "describing communities";

static ndfa_status check_whole(ndfa_context *context, const ndfa_graph *graph, const char *flag)
{
    return graph->shard ? FAIL(context, NDFA_INVALID_ARGUMENT, CODE_UNAVAILABLE,
                               "ndfa-mpi does not take %s", flag)
                        : NDFA_OK;
}

/* A sum of weights of either sign. */
static void add_weight(volume *sum, double weight)
{
    sum->positive += MAX(weight, 0);
    sum->negative += MAX(-weight, 0);
}

/* What is within rounding error of 0 counts as 0, as it does when a file's rows are merged. */
static double net_of(volume sum)
{
    const double net = sum.positive - sum.negative;
    return fabs(net) < DBL_EPSILON * sum.positive + DBL_EPSILON * sum.negative ? 0 : net;
}

/* The table */

typedef struct {
    int32_t size;
    volume inside;
    volume outside;
    int32_t members[NDFA_MEMBERS_LISTED];
    double strengths[NDFA_MEMBERS_LISTED];
} community_sums;

/* In a tie the earlier node stays ahead. */
static void add_member(community_sums *sums, int32_t node, double strength)
{
    int place = MIN(sums->size, NDFA_MEMBERS_LISTED);
    sums->size++;
    for (; place > 0 && sums->strengths[place - 1] < strength; place--)
        if (place < NDFA_MEMBERS_LISTED) {
            sums->members[place] = sums->members[place - 1];
            sums->strengths[place] = sums->strengths[place - 1];
        }
    if (place < NDFA_MEMBERS_LISTED) {
        sums->members[place] = node;
        sums->strengths[place] = strength;
    }
}

static void add_node(const csr_matrix *matrix, const int32_t *labels, int32_t node,
                     community_sums *sums)
{
    double strength = 0;
    for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
        const int32_t other = matrix->columns[e];
        arc_pair arcs = arcs_at(matrix, node, e, matrix->outgoing != NULL);
        arcs.in = other == node ? 0 : arcs.in;
        strength += fabs(arcs.out) + fabs(arcs.in);
        if (labels[other] != labels[node]) {
            add_weight(&sums->outside, arcs.out);
            add_weight(&sums->outside, arcs.in);
        } else if (matrix->outgoing || other >= node) {
            add_weight(&sums->inside, arcs.out);
        }
    }
    add_member(sums, node, strength);
}

static double positive_volume(const community_sums *sums)
{
    return 2 * sums->inside.positive + sums->outside.positive;
}

/* `sums` has the k communities, and then the unplaced nodes. Subtracting one community's volume
 * from the total could lose a small rest to rounding, so the rest is added up instead. */
static void fill_conductance(const community_sums *sums, int32_t k, double *conductance)
{
    double later = positive_volume(sums + k);
    for (int32_t c = k - 1; c >= 0; c--) {
        conductance[c] = later;
        later += positive_volume(sums + c);
    }
    double earlier = 0;
    for (int32_t c = 0; c < k; c++) {
        const double least = fmin(positive_volume(sums + c), earlier + conductance[c]);
        conductance[c] = least > 0 ? fmin(sums[c].outside.positive / least, 1) : (double)NAN;
        earlier += positive_volume(sums + c);
    }
}

/* The arrays of ndfa_community_table, while they may still be written. */
typedef struct {
    ndfa_community_table view;
    int32_t *labels;
    int32_t *sizes;
    double *inside;
    double *outside;
    double *conductance;
    int32_t *members;
    double *stability;
    int32_t *levels;
    int32_t *parents;
} open_table;

void ndfa_community_table_free(ndfa_community_table *table)
{
    const open_table *held = (const open_table *)table;
    if (!held)
        return;
    const void *const arrays[] = {held->labels,    held->sizes,       held->inside,
                                  held->outside,   held->conductance, held->members,
                                  held->stability, held->levels,      held->parents};
    for (size_t i = 0; i < COUNT_OF(arrays); i++)
        ndfa_free(arrays[i]);
    ndfa_free(held);
}

static void release_table(open_table **table)
{
    ndfa_community_table_free((ndfa_community_table *)*table);
}

static ndfa_status allocate_rows(ndfa_context *context, int64_t rows, open_table *table)
{
    table->labels = NEW(context, rows, int32_t);
    table->sizes = NEW(context, rows, int32_t);
    table->inside = NEW(context, rows, double);
    table->outside = NEW(context, rows, double);
    table->conductance = NEW(context, rows, double);
    table->members = NEW(context, rows * NDFA_MEMBERS_LISTED, int32_t);
    table->stability = NEW(context, rows, double);
    table->levels = NEW(context, rows, int32_t);
    table->parents = NEW(context, rows, int32_t);
    return table->labels && table->sizes && table->inside && table->outside && table->conductance &&
                   table->members && table->stability && table->levels && table->parents
               ? NDFA_OK
               : NDFA_OUT_OF_MEMORY;
}

/* Appends a row for each community of one level. */
static ndfa_status add_level(ndfa_context *context, const ndfa_graph *graph,
                             const ndfa_table_options *options, int32_t level, open_table *table)
{
    enum { NODES_PER_REPORT = 1 << 16 };
    const int32_t nodes = graph->matrix.nodes;
    const int32_t *labels = options->levels + (int64_t)level * nodes;
    SCOPED_BY(release_partition) partition ranks = {0};
    TRY(open_partition(context, graph, labels, &ranks));
    TRY(ndfa_number_by_size(context, nodes, ranks.labels, &ranks.k, NULL));
    SCOPED community_sums *sums = NEW_ZEROED(context, ranks.k + 1, community_sums);
    if (!sums)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++) {
        if (node % NODES_PER_REPORT == 0)
            TRY(ndfa_progress(context, STAGE,
                              (level + (double)node / nodes) / options->level_count));
        add_node(&graph->matrix, labels, node,
                 sums + (labels[node] < 0 ? ranks.k : ranks.labels[node]));
    }
    fill_conductance(sums, ranks.k, table->conductance + table->view.rows);
    const double *stability = level == options->own_level ? options->stability : NULL;
    for (const community_sums *own = sums; own < sums + ranks.k; own++) {
        const int64_t row = table->view.rows++;
        const int32_t node = own->members[0];
        table->labels[row] = labels[node];
        table->sizes[row] = own->size;
        table->inside[row] = net_of(own->inside);
        table->outside[row] = net_of(own->outside);
        for (int i = 0; i < NDFA_MEMBERS_LISTED; i++)
            table->members[row * NDFA_MEMBERS_LISTED + i] = i < own->size ? own->members[i] : -1;
        table->stability[row] = stability ? stability[labels[node]] : (double)NAN;
        table->levels[row] = level;
        table->parents[row] = level > 0 ? (labels - nodes)[node] : -1;
    }
    return NDFA_OK;
}

ndfa_status ndfa_tabulate(ndfa_context *context, const ndfa_graph *graph, const int32_t *labels,
                          const ndfa_table_options *given, ndfa_community_table **table)
{
    REQUIRE(context, graph && labels && table);
    TRY(check_whole(context, graph, "--table"));
    const int64_t nodes = graph->matrix.nodes;
    ndfa_table_options options;
    TRY(ndfa_import_struct(context, given, &options, sizeof options));
    const bool has_levels = options.levels != NULL;
    if (!has_levels)
        options = (ndfa_table_options){sizeof options, options.stability, labels, .level_count = 1};
    REQUIRE(context, options.own_level >= 0 && options.own_level < options.level_count);
    REQUIRE(context, !memcmp(labels, options.levels + options.own_level * nodes,
                             (size_t)nodes * sizeof *labels));
    int64_t most_rows = 0;
    for (int32_t level = 0, k; level < options.level_count; level++) {
        TRY(ndfa_count_labels(context, options.levels + level * nodes, (int32_t)nodes, &k));
        most_rows += k;
    }
    SCOPED_BY(release_table) open_table *made = NEW_ZEROED(context, 1, open_table);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    TRY(allocate_rows(context, most_rows, made));
    for (int32_t level = 0; level < options.level_count; level++)
        TRY(add_level(context, graph, &options, level, made));
    made->view = (ndfa_community_table){
        made->view.rows,
        made->labels,
        made->sizes,
        made->inside,
        made->outside,
        made->conductance,
        made->members,
        .stability = options.stability ? made->stability : NULL,
        .levels = has_levels ? made->levels : NULL,
        .parents = has_levels ? made->parents : NULL,
    };
    *table = &TAKE(made)->view;
    return NDFA_OK;
}

/* The graph between communities */

typedef struct {
    partition parts; /* with the labels in use numbered from 0, in their order */
    int32_t *labels; /* the label that each of those numbers stands for */
    int32_t *firsts; /* each community's first node */
    int32_t *nexts;  /* each node's successor in its community, or NO_NODE */
    volume *links;   /* the weight from the community at hand to each other; 0 in between */
    int32_t *linked; /* the communities that have such weight */
} contraction;

static void release_contraction(contraction *work)
{
    release_partition(&work->parts);
    ndfa_free(work->labels);
    ndfa_free(work->firsts);
    ndfa_free(work->nexts);
    ndfa_free(work->links);
    ndfa_free(work->linked);
}

static ndfa_status open_contraction(ndfa_context *context, const ndfa_graph *graph,
                                    const int32_t *labels, contraction *work)
{
    TRY(open_partition(context, graph, labels, &work->parts));
    const int32_t limit = work->parts.k;
    work->labels = NEW(context, limit, int32_t);
    work->firsts = NEW(context, limit, int32_t);
    work->nexts = NEW(context, graph->matrix.nodes, int32_t);
    work->links = NEW_ZEROED(context, limit, volume);
    work->linked = NEW(context, limit, int32_t);
    if (!work->labels || !work->firsts || !work->nexts || !work->links || !work->linked)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t label = 0; label < limit; label++)
        work->firsts[label] = NO_NODE;
    for (int32_t node = graph->matrix.nodes - 1; node >= 0; node--)
        if (labels[node] >= 0) {
            work->nexts[node] = work->firsts[labels[node]];
            work->firsts[labels[node]] = node;
        }
    int32_t k = 0;
    for (int32_t label = 0; label < limit; label++) {
        if (work->firsts[label] == NO_NODE)
            continue;
        for (int32_t node = work->firsts[label]; node != NO_NODE; node = work->nexts[node])
            work->parts.labels[node] = k;
        work->firsts[k] = work->firsts[label];
        work->labels[k++] = label;
    }
    work->parts.k = k;
    return NDFA_OK;
}

/* Adds a row for each community that `source` has an arc to. An undirected edge is taken from its
 * earlier community, and within one from its earlier node. */
static ndfa_status add_links(ndfa_context *context, contraction *work, int32_t source,
                             graph_builder *rows)
{
    const csr_matrix *matrix = &work->parts.graph->matrix;
    const bool is_directed = matrix->outgoing != NULL;
    int32_t count = 0;
    for (int32_t node = work->firsts[source]; node != NO_NODE; node = work->nexts[node])
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++) {
            const int32_t target = work->parts.labels[matrix->columns[e]];
            const double weight = arcs_at(matrix, node, e, is_directed).out;
            const bool is_earlier = target == source ? node <= matrix->columns[e] : source < target;
            if (target < 0 || weight == 0 || !(is_directed || is_earlier))
                continue;
            if (work->links[target].positive == 0 && work->links[target].negative == 0)
                work->linked[count++] = target;
            add_weight(work->links + target, weight);
        }
    for (const int32_t *target = work->linked; target < work->linked + count; target++) {
        const double weight = net_of(work->links[*target]);
        work->links[*target] = (volume){0};
        TRY(ndfa_builder_add(context, rows, source, *target, &weight));
    }
    return NDFA_OK;
}

static void note_unplaced(ndfa_context *context, const csr_matrix *matrix, const int32_t *labels)
{
    int32_t count = 0;
    for (int32_t node = 0; node < matrix->nodes; node++)
        count += labels[node] < 0 && has_edges(matrix, node);
    if (count > 0)
        ndfa_note(
            context, CODE_MISSING_LABELS,
            "the graph between communities leaves out the edges of %d node%s without a community",
            count, plural(count));
}

ndfa_status ndfa_graph_between(ndfa_context *context, const ndfa_graph *graph,
                               const int32_t *labels, ndfa_graph **between)
{
    REQUIRE(context, graph && labels && between);
    TRY(check_whole(context, graph, "--between"));
    SCOPED_BY(release_contraction) contraction work = {0};
    TRY(open_contraction(context, graph, labels, &work));
    const int32_t k = work.parts.k;
    if (k == 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_NO_LABELS,
                    "no node has a community, so there is no graph between communities");
    SCOPED_BY(ndfa_builder_release) graph_builder built = {0};
    for (int32_t source = 0; source < k; source++) {
        /* The first communities are usually the largest, so they report most often. */
        if ((source & (source - 1)) == 0)
            TRY(ndfa_progress(context, STAGE, OPEN_ENDED));
        TRY(add_links(context, &work, source, &built));
    }
    const edge_rows rows = {k,
                            built.count,
                            built.sources,
                            built.targets,
                            built.weights,
                            .directed = graph->summary.directed};
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    int64_t zero_pairs;
    /* The notes on merging would seem to be about the caller's input. */
    const size_t notes = context->notes.count;
    TRY(ndfa_assemble(context, &rows, NDFA_DUPLICATES_SUM, &matrix, &zero_pairs));
    context->notes.count = notes;
    note_unplaced(context, &graph->matrix, labels);
    TRY(ndfa_names_from_numbers(context, work.labels, k, &names));
    return ndfa_graph_adopt(context, &matrix, &names, zero_pairs, between);
}
