/* A hash table with linear probing over a name list. It is at most half full, so a search takes
 * constant time on average.
 *
 * A table of millions of names is far larger than the cache, so a search costs one miss for the
 * slot and one for the name's text. Names are therefore taken in batches, and the slots and texts
 * of a whole batch are prefetched before any name is compared. The hash is XXH3.
 */
#include "graph/dictionary.h"

#include "core/memory.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    BATCH = 32,             /* names whose cache misses overlap */
    FIRST_SLOT_COUNT = 256, /* a power of two, with room for a batch in half of it */
};

struct dictionary_slot {
    uint32_t hash;
    int32_t number;      /* NO_NODE in an empty slot */
    uint64_t start : 40; /* of the name, in names.text */
    uint64_t length : 24;
};

void ndfa_dictionary_release(dictionary *known)
{
    ndfa_names_release(&known->names);
    ndfa_free(known->slots);
    *known = (dictionary){0};
}

static dictionary_slot *first_slot(const dictionary *known, uint32_t hash)
{
    return known->slots + (hash & (known->slot_count - 1));
}

static dictionary_slot *next_slot(const dictionary *known, const dictionary_slot *slot)
{
    return first_slot(known, (uint32_t)(slot - known->slots + 1));
}

/* The slot that holds the name, or the empty one where it belongs. */
static dictionary_slot *locate(const dictionary *known, span name, uint32_t hash)
{
    dictionary_slot *slot = first_slot(known, hash);
    while (slot->number != NO_NODE &&
           !(slot->hash == hash && slot->length == name.length &&
             memcmp(known->names.text + slot->start, name.start, name.length) == 0))
        slot = next_slot(known, slot);
    return slot;
}

static void hash_and_prefetch(const dictionary *known, const span *names, size_t count,
                              uint32_t hashes[BATCH])
{
    for (size_t i = 0; i < count; i++) {
        hashes[i] = (uint32_t)XXH3_64bits(names[i].start, names[i].length);
        __builtin_prefetch(first_slot(known, hashes[i]));
    }
    for (size_t i = 0; i < count; i++) {
        const dictionary_slot *slot = first_slot(known, hashes[i]);
        while (slot->number != NO_NODE && slot->hash != hashes[i])
            slot = next_slot(known, slot);
        __builtin_prefetch(known->names.text + slot->start);
    }
}

void ndfa_dictionary_find(const dictionary *known, const span *names, size_t count,
                          int32_t *numbers)
{
    if (known->names.count == 0) {
        for (size_t i = 0; i < count; i++)
            numbers[i] = NO_NODE;
        return;
    }
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t batch = MIN(BATCH, count - first);
        uint32_t hashes[BATCH];
        hash_and_prefetch(known, names + first, batch, hashes);
        for (size_t i = 0; i < batch; i++)
            numbers[first + i] = locate(known, names[first + i], hashes[i])->number;
    }
}

static ndfa_status double_table(ndfa_context *context, dictionary *known)
{
    const size_t old_count = known->slot_count;
    const size_t count = MAX(2 * old_count, FIRST_SLOT_COUNT);
    SCOPED dictionary_slot *other = NEW(context, count, dictionary_slot);
    if (!other)
        return NDFA_OUT_OF_MEMORY;
    for (size_t i = 0; i < count; i++)
        other[i] = (dictionary_slot){.number = NO_NODE};
    SWAP(known->slots, other);
    known->slot_count = count;
    for (size_t i = 0; i < old_count; i++) {
        if (other[i].number == NO_NODE)
            continue;
        dictionary_slot *slot = first_slot(known, other[i].hash);
        while (slot->number != NO_NODE)
            slot = next_slot(known, slot);
        *slot = other[i];
    }
    return NDFA_OK;
}

/* Makes sure that the batch fits even if every name in it is new. */
static ndfa_status make_room(ndfa_context *context, dictionary *known, const span *batch,
                             size_t count)
{
    name_list *names = &known->names;
    const size_t held = (size_t)names->count;
    const size_t used = held ? (size_t)names->starts[held] : 0;
    size_t needed = used;
    for (size_t i = 0; i < count; i++)
        needed += batch[i].length + 1;
    TRY(RESERVE(context, names->text, known->text_capacity, used, needed));
    TRY(RESERVE(context, names->starts, known->starts_capacity, held + 1, held + count + 1));
    names->starts[0] = 0;
    return 2 * (held + count) > known->slot_count ? double_table(context, known) : NDFA_OK;
}

static dictionary_slot append_name(name_list *names, span name, uint32_t hash)
{
    const int64_t start = names->starts[names->count];
    memcpy(names->text + start, name.start, name.length);
    names->text[(size_t)start + name.length] = '\0';
    names->starts[names->count + 1] = start + (int64_t)name.length + 1;
    return (dictionary_slot){hash, names->count++, (uint64_t)start & 0xFFFFFFFFFF,
                             name.length & 0xFFFFFF};
}

ndfa_status ndfa_dictionary_add(ndfa_context *context, dictionary *known, const span *names,
                                size_t count, int32_t *numbers)
{
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t batch = MIN(BATCH, count - first);
        TRY(make_room(context, known, names + first, batch));
        uint32_t hashes[BATCH];
        hash_and_prefetch(known, names + first, batch, hashes);
        for (size_t i = 0; i < batch; i++) {
            dictionary_slot *slot = locate(known, names[first + i], hashes[i]);
            if (slot->number == NO_NODE)
                *slot = append_name(&known->names, names[first + i], hashes[i]);
            numbers[first + i] = slot->number;
        }
        if (known->names.count > MAX_NODES)
            return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                        "there are more than %d nodes, which is the limit", MAX_NODES);
    }
    return NDFA_OK;
}

ndfa_status ndfa_dictionary_add_list(ndfa_context *context, dictionary *known,
                                     const name_list *names, int32_t *numbers)
{
    for (int32_t first = 0; first < names->count; first += BATCH) {
        const int32_t count = MIN(BATCH, names->count - first);
        span batch[BATCH];
        int32_t unwanted[BATCH];
        for (int32_t i = 0; i < count; i++)
            batch[i] = name_at(names, first + i);
        TRY(ndfa_dictionary_add(context, known, batch, (size_t)count,
                                numbers ? numbers + first : unwanted));
    }
    return NDFA_OK;
}
