#include "io/table/doubts.h"

#include "io/table/headings.h"
#include "io/table/misfits.h"

void ndfa_keep_heading(column_headings *headings, int role, span heading)
{
    const size_t length = heading.length < HEADING_BYTES ? heading.length : 0;
    if (length > 0)
        memcpy(headings->of[role], heading.start, length);
    headings->of[role][length] = '\0';
}

ndfa_status ndfa_doubt_one_mode(ndfa_context *context, const column_headings *headings,
                                const edge_rows *rows)
{
    enum { IN_BOTH = 1 << SOURCE | 1 << TARGET };
    if (!ndfa_are_two_kinds(span_of(headings->of[SOURCE]), span_of(headings->of[TARGET])))
        return NDFA_OK;
    SCOPED uint8_t *roles = NEW_ZEROED(context, rows->nodes, uint8_t);
    if (!roles)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < rows->count; row++)
        if (rows->targets[row] != NO_NODE) {
            roles[rows->sources[row]] |= 1 << SOURCE;
            roles[rows->targets[row]] |= 1 << TARGET;
        }
    int32_t shared = 0;
    for (int32_t node = 0; node < rows->nodes; node++)
        shared += roles[node] == IN_BOTH;
    if (shared > 0)
        ndfa_warn(context, CODE_TWO_MODE,
                  "the columns '%s' and '%s' share %d id%s, each taken as one node; if they hold "
                  "two kinds of node, pass --bipartite",
                  headings->of[SOURCE], headings->of[TARGET], shared, plural(shared));
    return NDFA_OK;
}

void ndfa_doubt_strengths(ndfa_context *context, const column_headings *headings,
                          const ndfa_graph *graph)
{
    const weight_transform needed = ndfa_transform_for(span_of(headings->of[WEIGHT]));
    if (reverses_order(needed))
        ndfa_warn(context, CODE_DOUBTFUL_WEIGHTS,
                  "'%s' was taken as a strength, so that more is closer; pass "
                  "--weight-transform=%s if less is, or else --weight-transform=none",
                  headings->of[WEIGHT], needed == TRANSFORM_DISTANCE ? "distance" : "evalue");
    else
        ndfa_warn_of_misfit_weights(context, graph);
}

void ndfa_warn_of_points(ndfa_context *context, const char *file)
{
    ndfa_warn(
        context, CODE_POINTS,
        "%s{file} looks like points, with a row for each, and not like a graph; to cluster them by "
        "their nearest neighbours, use Python: ndfa.NDFA(n_neighbors=15).fit_predict(points)",
        file);
}
