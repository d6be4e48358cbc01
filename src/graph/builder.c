#include "graph/builder.h"

#include "core/budget.h"
#include "core/parallel.h"
#include "core/simd.h"

void ndfa_builder_release(graph_builder *builder)
{
    ndfa_free(builder->sources);
    ndfa_free(builder->targets);
    ndfa_free(builder->weights);
    ndfa_dictionary_release(&builder->known);
    *builder = (graph_builder){0};
}

void ndfa_foresee_graph(ndfa_context *context, double rows, double nodes, bool weighted)
{
    /* A little more than `auto` takes for a graph with many communities. */
    enum { ROW_BYTES = 24, WEIGHT_BYTES = 36, NODE_BYTES = 300 };
    /* A guess on the high side, where that asks for little more. Large graphs tend to be denser. */
    enum { ROWS_PER_NODE = 4, MOST_GUESSED = 1 << 19 };
    nodes = nodes > 0 ? nodes : MIN(rows / ROWS_PER_NODE, MOST_GUESSED);
    ndfa_foresee(context, rows * (ROW_BYTES + weighted * WEIGHT_BYTES) + nodes * NODE_BYTES);
}

ndfa_status ndfa_builder_expect(ndfa_context *context, graph_builder *builder, double rows,
                                bool weighted)
{
    /* Rows further down a file may be shorter. */
    static const double LEEWAY = 1.125;
    ndfa_foresee_graph(context, rows, 0, weighted);
    if (builder->sources)
        return NDFA_OK;
    builder->sources = NEW_LAZILY(context, LEEWAY * rows, int32_t);
    builder->targets = NEW_LAZILY(context, LEEWAY * rows, int32_t);
    builder->weights = weighted ? NEW_LAZILY(context, LEEWAY * rows, double) : NULL;
    return builder->sources && builder->targets && (builder->weights || !weighted)
               ? NDFA_OK
               : NDFA_OUT_OF_MEMORY;
}

ndfa_status ndfa_builder_reserve(ndfa_context *context, graph_builder *builder, int64_t rows,
                                 bool weighted)
{
    const int64_t used = builder->count;
    size_t target_capacity = builder->capacity;
    size_t weight_capacity = builder->capacity;
    TRY(RESERVE(context, builder->sources, builder->capacity, used, used + rows));
    TRY(RESERVE(context, builder->targets, target_capacity, used, used + rows));
    if (builder->weights)
        return RESERVE(context, builder->weights, weight_capacity, used, used + rows);
    if (!weighted)
        return NDFA_OK;
    builder->weights = NEW(context, builder->capacity, double);
    if (!builder->weights)
        return NDFA_OUT_OF_MEMORY;
    for (int64_t row = 0; row < used; row++)
        builder->weights[row] = 1;
    return NDFA_OK;
}

ndfa_status ndfa_builder_add(ndfa_context *context, graph_builder *builder, int32_t source,
                             int32_t target, const double *weight)
{
    if ((size_t)builder->count == builder->capacity || (weight && !builder->weights))
        TRY(ndfa_builder_reserve(context, builder, 1, weight != NULL));
    builder->sources[builder->count] = source;
    builder->targets[builder->count] = target;
    if (builder->weights)
        builder->weights[builder->count] = weight_at(weight, 0);
    builder->count++;
    return NDFA_OK;
}

ndfa_status ndfa_builder_absorb(ndfa_context *context, graph_builder *builder, graph_builder *part,
                                const name_list *names)
{
    SCOPED int32_t *ids = NEW(context, names->count, int32_t);
    if (!ids)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_builder_use_names(context, builder));
    TRY(ndfa_dictionary_add_list(context, &builder->known, names, ids));
    TRY(ndfa_builder_reserve(context, builder, part->count, part->weights != NULL));
    const int64_t first = builder->count;
#pragma omp parallel for num_threads(threads_for(context, part->count))
    for (int64_t row = 0; row < part->count; row++) {
        const bool is_edge = part->targets[row] != NO_NODE;
        builder->sources[first + row] = is_edge ? ids[part->sources[row]] : NO_NODE;
        builder->targets[first + row] = is_edge ? ids[part->targets[row]] : NO_NODE;
        if (builder->weights)
            builder->weights[first + row] = weight_at(part->weights, row);
    }
    builder->count += part->count;
    ndfa_builder_release(part);
    return NDFA_OK;
}

/* Rows are named in batches that fit on the stack, so that the dictionary's cache misses
 * overlap. */
enum { ROWS_AT_ONCE = 64 };

/* Enters the ids of some rows in the dictionary as decimal text, and replaces each id by the number
 * that the dictionary gives it. */
static ndfa_status name_numbers(ndfa_context *context, graph_builder *builder, range rows)
{
    char digits[2 * ROWS_AT_ONCE][MAX_DIGITS];
    span names[2 * ROWS_AT_ONCE];
    int32_t *places[2 * ROWS_AT_ONCE];
    int32_t numbers[2 * ROWS_AT_ONCE];
    size_t count = 0;
    for (int64_t end = 2 * rows.begin; end < 2 * rows.end; end++) {
        int32_t *id = (end % 2 ? builder->targets : builder->sources) + end / 2;
        if (*id == NO_NODE)
            continue;
        names[count] =
            span_between(digits[count], ndfa_write_decimal(digits[count], (uint32_t)*id));
        places[count++] = id;
    }
    if (count > 0)
        TRY(ndfa_dictionary_add(context, &builder->known, names, count, numbers));
    for (size_t i = 0; i < count; i++)
        *places[i] = numbers[i];
    return NDFA_OK;
}

ndfa_status ndfa_builder_use_names(ndfa_context *context, graph_builder *builder)
{
    for (int64_t row = 0; !builder->named && row < builder->count; row += ROWS_AT_ONCE)
        TRY(name_numbers(context, builder, (range){row, MIN(row + ROWS_AT_ONCE, builder->count)}));
    builder->named = true;
    return NDFA_OK;
}

/* One word of a bitmap of ids: which of 64 consecutive numbers occur as ids, and how many distinct
 * ids are smaller than all 64. */
typedef struct {
    uint64_t present;
    int32_t before;
} id_word;

static void mark_ids(id_word *words, const int32_t *ids, range part)
{
    enum { IDS_AHEAD = 32 }; /* far enough for a prefetched word to arrive before it is needed */
    for (int64_t i = part.begin; i < part.end; i++) {
        if (i + IDS_AHEAD < part.end)
            __builtin_prefetch(words + (uint32_t)MAX(ids[i + IDS_AHEAD], 0) / 64);
        if (ids[i] == NO_NODE)
            continue;
        uint64_t *present = &words[(uint32_t)ids[i] / 64].present;
        const uint64_t bit = (uint64_t)1 << (ids[i] & 63);
        /* Nearly every id has been seen before, and testing first avoids a write that would take
         * the cache line away from the other threads. */
        if (!(__atomic_load_n(present, __ATOMIC_RELAXED) & bit))
            __atomic_fetch_or(present, bit, __ATOMIC_RELAXED);
    }
}

KERNEL void rank_ids_kernel(const id_word *words, int32_t *ids, range part)
{
    for (int64_t i = part.begin; i < part.end; i++)
        if (ids[i] != NO_NODE) {
            const id_word word = words[ids[i] / 64];
            const uint64_t smaller = word.present & (((uint64_t)1 << (ids[i] & 63)) - 1);
            ids[i] = word.before + __builtin_popcountll(smaller);
        }
}
DISPATCH(rank_ids, (const id_word *words, int32_t *ids, range part), (words, ids, part))

/* Fills in each word's `before`, and allocates a list of the marked ids in rising order. */
static ndfa_status list_marked_ids(ndfa_context *context, id_word *words, int32_t word_count,
                                   int32_t **ids, int32_t *count)
{
    *count = 0;
    for (int32_t w = 0; w < word_count; w++) {
        words[w].before = *count;
        *count += __builtin_popcountll(words[w].present);
    }
    if (*count > MAX_NODES)
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "there are %d nodes, and the limit is %d", *count, MAX_NODES);
    int32_t *next = *ids = NEW(context, *count, int32_t);
    for (int32_t w = 0; next && w < word_count; w++)
        for (uint64_t bits = words[w].present; bits; bits &= bits - 1)
            *next++ = 64 * w + __builtin_ctzll(bits);
    return next ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

ndfa_status ndfa_builder_rank_ids(ndfa_context *context, graph_builder *builder, int32_t largest,
                                  int32_t **ids, int32_t *count)
{
    const int32_t word_count = largest / 64 + 1;
    const int parts = threads_for(context, builder->count);
    SCOPED id_word *words = NEW_ZEROED(context, word_count, id_word);
    if (!words)
        return NDFA_OUT_OF_MEMORY;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        mark_ids(words, builder->sources, part_of(builder->count, part, parts));
        mark_ids(words, builder->targets, part_of(builder->count, part, parts));
    }
    TRY(list_marked_ids(context, words, word_count, ids, count));
    if (*count == largest + 1)
        return NDFA_OK;
#pragma omp parallel for num_threads(parts)
    for (int part = 0; part < parts; part++) {
        rank_ids(words, builder->sources, part_of(builder->count, part, parts));
        rank_ids(words, builder->targets, part_of(builder->count, part, parts));
    }
    return NDFA_OK;
}

static ndfa_status order_numbers(ndfa_context *context, graph_builder *builder, int32_t largest,
                                 name_list *names)
{
    SCOPED int32_t *ids = NULL;
    int32_t count;
    TRY(ndfa_builder_rank_ids(context, builder, largest, &ids, &count));
    return ndfa_names_from_numbers(context, ids, count, names);
}

/* Puts the nodes in numeric order if every name is an integer, and otherwise keeps their order of
 * first appearance. */
static ndfa_status order_names(ndfa_context *context, graph_builder *builder, name_list *names)
{
    name_list *found = &builder->known.names;
    for (int32_t node = 0; node < found->count; node++)
        if (!ndfa_is_integer(name_at(found, node))) {
            SWAP(*names, *found);
            return NDFA_OK;
        }
    SCOPED int32_t *order = NEW(context, found->count, int32_t);
    SCOPED int32_t *rank = NEW(context, found->count, int32_t);
    if (!order || !rank)
        return NDFA_OUT_OF_MEMORY;
    TRY(ndfa_names_numeric_order(context, found, order));
    for (int32_t i = 0; i < found->count; i++)
        rank[order[i]] = i;
#pragma omp parallel for num_threads(threads_for(context, builder->count))
    for (int64_t row = 0; row < builder->count; row++)
        if (builder->targets[row] != NO_NODE) {
            builder->sources[row] = rank[builder->sources[row]];
            builder->targets[row] = rank[builder->targets[row]];
        }
    return ndfa_names_select(context, found, order, found->count, names);
}

ndfa_status ndfa_builder_order_nodes(ndfa_context *context, graph_builder *builder,
                                     name_list *names)
{
    /* A bitmap of this many words is too small to matter, however few the rows are. */
    enum { FREE_WORDS = 1024 };
    int32_t largest = NO_NODE;
#pragma omp parallel for reduction(max : largest) num_threads(threads_for(context, builder->count))
    for (int64_t row = 0; row < builder->count; row++)
        largest = MAX(largest, MAX(builder->sources[row], builder->targets[row]));
    /* The bitmap may have one word for each row. Sparser ids go through the dictionary instead. */
    if (!builder->named && largest / 64 <= builder->count + FREE_WORDS)
        return order_numbers(context, builder, largest, names);
    TRY(ndfa_builder_use_names(context, builder));
    return order_names(context, builder, names);
}
