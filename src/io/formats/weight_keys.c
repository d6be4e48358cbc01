/* The ranking of the keys that may hold a weight, and the messages about keys that went unused. */
#include "io/formats/weight_keys.h"

#include "core/system.h"
#include "io/stream/decimal.h"
#include "io/table/headings.h"

int ndfa_weight_key_rank(const read_task *task, span key)
{
    if (task->options.weight_column)
        return is_word(key, task->options.weight_column);
    if (is_word(key, "source") || is_word(key, "target"))
        return 0; /* the most common keys, which are worth a short cut */
    if (reverses_order(task->transform) && ndfa_transform_for(key) == task->transform)
        return 4;
    return is_word(key, "weight") ? 3 : is_word(key, "value") ? 2 : ndfa_is_weight_heading(key);
}

void ndfa_notice_numbers(declared_graph *graph, span key)
{
    if (key.length >= HEADING_BYTES || is_word(key, graph->unused_key) || is_word(key, "source") ||
        is_word(key, "target") || is_word(key, "id") || is_word(key, "key") ||
        ndfa_weight_key_rank(graph->task, key) > 0)
        return;
    /* The first plausible key is kept, but one that names a distance or an e-value displaces a key
     * that does not. */
    const bool is_better = *graph->unused_key
                               ? reverses_order(ndfa_transform_for(key)) &&
                                     !reverses_order(ndfa_transform_for(span_of(graph->unused_key)))
                               : !ndfa_is_other_heading(key) && !is_word(key, "networkx_key");
    if (is_better)
        *(char *)put_bytes(graph->unused_key, key.start, key.length) = '\0';
}

ndfa_status ndfa_offer_weight(declared_graph *graph, span key, span value, span *weight)
{
    const span chosen = held_text(&graph->weight_key);
    if (graph->weight_rank > 0 && key.length == chosen.length && begins_with(key, chosen)) {
        *weight = value;
        return NDFA_OK;
    }
    const int rank = ndfa_weight_key_rank(graph->task, key);
    if (rank <= graph->weight_rank) {
        if (!graph->has_strengths && is_number(value))
            ndfa_notice_numbers(graph, key);
        return NDFA_OK;
    }
    ndfa_free(TAKE(graph->edges.weights));
    graph->weighted_edges = 0;
    graph->has_strengths = false;
    graph->weight_rank = rank;
    *weight = value;
    return hold_text(graph, &graph->weight_key, key);
}

static void mention_unused_key(const declared_graph *graph)
{
    const weight_transform needed = ndfa_transform_for(span_of(graph->unused_key));
    if (reverses_order(needed))
        ndfa_warn(graph->task->context, CODE_DOUBTFUL_WEIGHTS,
                  "%s{file}: the edges' attribute '%s' was not used, so every weight is 1; pass "
                  "--weight-transform=%s to use it, or else --unweighted",
                  graph->text->name, graph->unused_key,
                  needed == TRANSFORM_DISTANCE ? "distance" : "evalue");
    else
        ndfa_note(
            graph->task->context, CODE_WEIGHT_COLUMN,
            "%s{file}: the edges' attribute '%s' was not taken as the weight (see --weight-column)",
            graph->text->name, graph->unused_key);
}

ndfa_status ndfa_explain_weights(const declared_graph *graph)
{
    read_task *task = graph->task;
    const int64_t unweighted = graph->edges.count - graph->weighted_edges;
    if (task->options.unweighted)
        return NDFA_OK;
    if (graph->weighted_edges == 0 && task->options.weight_column)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_NO_SUCH_COLUMN,
                    "%s{file}: no edge has the attribute '%s'", graph->text->name,
                    task->options.weight_column);
    if (task->options.weight_column)
        ndfa_keep_heading(&task->headings, WEIGHT, span_of(task->options.weight_column));
    else if (!graph->has_strengths && graph->edges.count > 0 && *graph->unused_key)
        mention_unused_key(graph);
    if (graph->weighted_edges > 0 && unweighted > 0 && !graph->implies_weights)
        ndfa_warn(task->context, CODE_MISSING_WEIGHTS,
                  "%s{file}: %" PRId64 " of the %" PRId64 " edges have no weight, and got 1",
                  graph->text->name, unweighted, graph->edges.count);
    return NDFA_OK;
}
