/* Numbers the nodes without any rank seeing all their names.
 *
 * Each name goes to the rank that its hash picks, which merges its copies and keeps its earliest
 * place in the input. The distinct names are then sorted across the ranks: by value if all are
 * integers, and else by that place. This is a sample sort, with splitters from a regular sample
 * (Shi and Schaeffer 1992), though here of unsorted names. A name's position in the sorted order is
 * its node's number, which is sent back along the route that the name took. The cost is four
 * all-to-all exchanges, and a sort of each rank's share. */
#include "mpi/reading.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    SAMPLES_PER_RANK = 128, /* more give a more even split, but every rank sorts them all */
    PLACE_BITS = 34,        /* a key's low bits, which number the ends of a rank's rows */
};

typedef struct {
    int64_t key;
    const char *name;
    int32_t index;
} keyed_name;

/* Names, each with its sort key and the rank that it is sent to. */
typedef struct {
    name_list names;
    int64_t *keys;
    int32_t *destinations;
} name_set;

static void release_set(name_set *set)
{
    ndfa_names_release(&set->names);
    ndfa_free(set->keys);
    ndfa_free(set->destinations);
}

/* Orders names by key. Only integers beyond 64 bits, and spellings such as 007 and 7, share a
 * key. */
static int by_key(const void *left, const void *right)
{
    const keyed_name *a = left;
    const keyed_name *b = right;
    return a->key != b->key ? (a->key < b->key ? -1 : 1) : ndfa_compare_integers(a->name, b->name);
}

static ndfa_status pack(ndfa_context *context, buffer *out, int64_t key, span name)
{
    TRY(append_bytes(context, out, &key, sizeof key));
    return append_bytes(context, out, name.start, name.length + 1);
}

static const char *unpack(const char *bytes, keyed_name *record)
{
    memcpy(&record->key, bytes, sizeof record->key);
    record->name = bytes + sizeof record->key;
    return record->name + strlen(record->name) + 1;
}

static ndfa_status unpack_all(ndfa_context *context, const buffer *packed, keyed_name **records,
                              int32_t *count)
{
    keyed_name record;
    *count = 0;
    for (const char *next = packed->bytes; next < packed->bytes + packed->length; ++*count)
        next = unpack(next, &record);
    *records = NEW(context, *count, keyed_name);
    const char *next = packed->bytes;
    for (int32_t i = 0; *records && i < *count; i++) {
        next = unpack(next, *records + i);
        (*records)[i].index = i;
    }
    return *records ? NDFA_OK : NDFA_OUT_OF_MEMORY;
}

static ndfa_status send_names(ndfa_context *context, const name_set *set, post *mail)
{
    TRY(open_post(context, mail));
    for (int32_t i = 0; i < set->names.count; i++)
        TRY(pack(context, mail->outgoing + set->destinations[i], set->keys[i],
                 name_at(&set->names, i)));
    return deliver(context, mail);
}

/* Sends back one of `answers` for each name that this rank received, in order. The answers to the
 * names that it sent then replace their entries in `set->destinations`. */
static ndfa_status answer(ndfa_context *context, post *mail, const int32_t *answers, name_set *set)
{
    keyed_name record;
    for (int rank = 0; rank < mail->ranks; rank++)
        for (const char *next = mail->incoming.bytes + mail->starts[rank];
             next < mail->incoming.bytes + mail->starts[rank + 1];) {
            next = unpack(next, &record);
            TRY(append_bytes(context, mail->outgoing + rank, answers++, sizeof *answers));
        }
    TRY(deliver(context, mail));
    for (int32_t i = 0; i < set->names.count; i++) {
        int *cursor = mail->starts + set->destinations[i];
        memcpy(set->destinations + i, mail->incoming.bytes + *cursor, sizeof(int32_t));
        *cursor += (int)sizeof(int32_t);
    }
    return NDFA_OK;
}

/* Sets each name's key to the place where this rank first read it. Places are ordered by file, then
 * by rank, then by row, which is the order of the input. */
static void key_by_place(const ndfa_context *context, const rank_rows *rows, int64_t *keys)
{
    const int64_t *ends = (const int64_t *)rows->file_ends.bytes;
    const graph_builder *builder = &rows->builder;
    int64_t file = (int64_t)(rows->file_ends.length / sizeof *ends) - 1;
    for (int64_t row = builder->count - 1; row >= 0; row--) {
        while (file > 0 && row < ends[file - 1])
            file--;
        const int64_t place =
            (file * context->team->size + context->team->rank) << PLACE_BITS | 2 * row;
        if (builder->targets[row] != NO_NODE) {
            keys[builder->targets[row]] = place + 1;
            keys[builder->sources[row]] = place;
        }
    }
}

/* Lists the names that this rank read, with their keys and the ranks that their hashes pick. */
static ndfa_status list_seen(ndfa_context *context, rank_rows *rows, name_set *seen)
{
    TRY(ndfa_builder_order_nodes(context, &rows->builder, &seen->names));
    ndfa_dictionary_release(&rows->builder.known);
    const int32_t count = seen->names.count;
    seen->keys = NEW(context, count, int64_t);
    seen->destinations = NEW(context, count, int32_t);
    if (!seen->keys || !seen->destinations)
        return NDFA_OUT_OF_MEMORY;
    int64_t words = 0;
    for (int32_t i = 0; i < count; i++) {
        const span name = name_at(&seen->names, i);
        words += !ndfa_is_integer(name);
        seen->keys[i] = strtoll(name.start, NULL, 10);
        seen->destinations[i] =
            (int32_t)((XXH3_64bits(name.start, name.length) >> 32) % (uint64_t)context->team->size);
    }
    if (count_of_all(context, words) > 0)
        key_by_place(context, rows, seen->keys);
    return NDFA_OK;
}

/* Makes a list of the records' distinct names, in order of first appearance. `numbers` gets each
 * record's place in that list. */
static ndfa_status add_names(ndfa_context *context, const keyed_name *records, int32_t count,
                             name_list *names, int32_t *numbers)
{
    enum { NAMES_PER_LOOKUP = 64 }; /* so that the dictionary can prefetch for several names */
    SCOPED_BY(ndfa_dictionary_release) dictionary known = {0};
    for (int32_t first = 0; first < count; first += NAMES_PER_LOOKUP) {
        span batch[NAMES_PER_LOOKUP];
        const int32_t size = MIN(NAMES_PER_LOOKUP, count - first);
        for (int32_t i = 0; i < size; i++)
            batch[i] = span_of(records[first + i].name);
        TRY(ndfa_dictionary_add(context, &known, batch, (size_t)size, numbers + first));
    }
    if (count == 0)
        return ndfa_names_from_numbers(context, NULL, 0, names);
    SWAP(*names, known.names);
    return NDFA_OK;
}

/* Merges equal names among the *count that this rank received, and keeps the least key of each.
 * `*copy_of` gets each received name's place in `distinct`. */
static ndfa_status merge_copies(ndfa_context *context, const post *mail, name_set *distinct,
                                int32_t **copy_of, int32_t *count)
{
    SCOPED keyed_name *records = NULL;
    TRY(unpack_all(context, &mail->incoming, &records, count));
    *copy_of = NEW(context, *count, int32_t);
    if (!*copy_of)
        return NDFA_OUT_OF_MEMORY;
    TRY(add_names(context, records, *count, &distinct->names, *copy_of));
    distinct->keys = NEW(context, distinct->names.count, int64_t);
    distinct->destinations = NEW(context, distinct->names.count, int32_t);
    if (!distinct->keys || !distinct->destinations)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t i = 0, fresh = 0; i < *count; i++) {
        int64_t *key = distinct->keys + (*copy_of)[i];
        const bool is_first = (*copy_of)[i] == fresh;
        *key = is_first ? records[i].key : MIN(*key, records[i].key);
        fresh += is_first;
    }
    return NDFA_OK;
}

/* Sets each name's destination to the rank whose range of keys, between two splitters, holds it. */
static ndfa_status choose_owners(ndfa_context *context, name_set *set)
{
    const int ranks = context->team->size;
    const int32_t count = set->names.count;
    SCOPED_BY(release_buffer) buffer packed = {0};
    SCOPED keyed_name *samples = NULL;
    int32_t sampled;
    for (int32_t i = 0; i < count; i += 1 + count / SAMPLES_PER_RANK)
        TRY(pack(context, &packed, set->keys[i], name_at(&set->names, i)));
    TRY(ndfa_join_records(context, &packed));
    TRY(unpack_all(context, &packed, &samples, &sampled));
    qsort(samples, (size_t)sampled, sizeof *samples, by_key);
    for (int32_t i = 0; i < count; i++) {
        const keyed_name name = {set->keys[i], name_at(&set->names, i).start, i};
        int low = 0;
        for (int high = ranks - 1; low < high;) {
            const int middle = (low + high + 1) / 2;
            if (by_key(samples + (int64_t)sampled * middle / ranks, &name) <= 0)
                low = middle;
            else
                high = middle - 1;
        }
        set->destinations[i] = low;
    }
    return NDFA_OK;
}

/* Sorts the distinct names across the ranks. `own_names` gets this rank's range of them, and each
 * name's node number replaces its entry in `distinct->destinations`. */
static ndfa_status sort_across(ndfa_context *context, name_set *distinct, name_list *own_names)
{
    SCOPED_BY(release_post) post mail = {0};
    SCOPED keyed_name *records = NULL;
    int32_t count;
    TRY(choose_owners(context, distinct));
    TRY(send_names(context, distinct, &mail));
    TRY(unpack_all(context, &mail.incoming, &records, &count));
    qsort(records, (size_t)count, sizeof *records, by_key);
    SCOPED int32_t *numbers = NEW(context, count, int32_t);
    if (!numbers)
        return NDFA_OUT_OF_MEMORY;
    TRY(add_names(context, records, count, own_names, numbers));
    const int64_t first = ndfa_count_before(context, count);
    if (count_of_all(context, count) > MAX_NODES)
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "there are more than %d nodes, which is the limit", MAX_NODES);
    for (int32_t i = 0; i < count; i++)
        numbers[records[i].index] = (int32_t)first + i;
    return answer(context, &mail, numbers, distinct);
}

ndfa_status number_nodes(ndfa_context *context, rank_rows *rows, name_list *own_names)
{
    SCOPED_BY(release_set) name_set seen = {0};
    SCOPED_BY(release_set) name_set distinct = {0};
    SCOPED_BY(release_post) post mail = {0};
    SCOPED int32_t *answers = NULL;
    int32_t count;
    TRY(list_seen(context, rows, &seen));
    TRY(send_names(context, &seen, &mail));
    TRY(merge_copies(context, &mail, &distinct, &answers, &count));
    TRY(sort_across(context, &distinct, own_names));
    for (int32_t i = 0; i < count; i++)
        answers[i] = distinct.destinations[answers[i]];
    TRY(answer(context, &mail, answers, &seen));
    graph_builder *builder = &rows->builder;
    for (int64_t row = 0; row < builder->count; row++)
        if (builder->targets[row] != NO_NODE) {
            builder->sources[row] = seen.destinations[builder->sources[row]];
            builder->targets[row] = seen.destinations[builder->targets[row]];
        }
    return NDFA_OK;
}
