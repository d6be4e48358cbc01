/* Mutations would never get past a zip's checksums, sizes and offsets, so all those are made anew.
 * A member runs from its name, which ends in .npy, to the next of zip's signatures. */
#include "rezip.h"

#include <zlib.h>

enum { NAME_AT = 30, LONGEST_NAME = 20 };

typedef struct __attribute__((packed)) {
    uint16_t version, flags, method, time, date;
    uint32_t checksum, packed_size, size;
    uint16_t name_length, extra_length;
} member_facts;

typedef struct __attribute__((packed)) {
    char signature[4];
    uint16_t made_by;
    member_facts facts;
    uint16_t comment_length, disk, inner_attributes;
    uint32_t outer_attributes, offset;
} directory_entry;

typedef struct __attribute__((packed)) {
    char signature[4];
    uint16_t disk, first_disk, members_here, members;
    uint32_t size, offset;
    uint16_t comment_length;
} directory_end;

static const char *find(const char *start, const char *end, const char *word)
{
    const char *found =
        start < end ? memmem(start, (size_t)(end - start), word, strlen(word)) : NULL;
    return found ? found : end;
}

static ndfa_status add_member(ndfa_context *context, span name, span content, buffer *archive,
                              buffer *directory)
{
    const uint32_t size = (uint32_t)content.length;
    const member_facts facts = {
        .checksum = (uint32_t)crc32(0, (const Bytef *)content.start, size),
        .packed_size = size,
        .size = size,
        .name_length = (uint16_t)name.length,
    };
    const directory_entry entry = {"PK\1\2", .facts = facts, .offset = (uint32_t)archive->length};
    TRY(append_bytes(context, directory, &entry, sizeof entry));
    TRY(append_bytes(context, directory, name.start, name.length));
    TRY(append_bytes(context, archive, "PK\3\4", 4));
    TRY(append_bytes(context, archive, &facts, sizeof facts));
    TRY(append_bytes(context, archive, name.start, name.length));
    return append_bytes(context, archive, content.start, content.length);
}

ndfa_status rezip(ndfa_context *context, span mutated, buffer *archive)
{
    SCOPED_BY(release_buffer) buffer directory = {0};
    const char *end = find(mutated.start, span_end(mutated), "PK\1\2");
    uint16_t members = 0;
    for (const char *start = mutated.start, *next; start < end; start = next) {
        next = find(start + 1, end, "PK\3\4");
        const char *ending = find(start + NAME_AT, next, ".npy");
        if (ending == next || ending - start > NAME_AT + LONGEST_NAME)
            continue;
        TRY(add_member(context, span_between(start + NAME_AT, ending + strlen(".npy")),
                       span_between(find(ending, next, "\x93"), next), archive, &directory));
        members++;
    }
    const directory_end last = {"PK\5\6", .members_here = members, .members = members,
                                .size = (uint32_t)directory.length,
                                .offset = (uint32_t)archive->length};
    TRY(append_bytes(context, archive, directory.bytes, directory.length));
    return append_bytes(context, archive, &last, sizeof last);
}
