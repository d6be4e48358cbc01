/* .ndfa files hold the graph's own arrays, so loading is a copy and a check. The checksums show
 * only that the bytes are the ones written, so the reader also checks that they make a graph. */
#include "io/formats/binary.h"

#include "core/totals.h"
#include "core/utf8.h"
#include "io/formats/formats.h"
#include "io/table/writer.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static binary_layout layout_of(const binary_header *header)
{
    binary_layout layout = {.start = {sizeof *header}};
    layout.bytes[OFFSETS] = layout.bytes[NAME_STARTS] = 8 * (header->nodes + 1);
    layout.bytes[COLUMNS] = 4 * header->entries;
    layout.bytes[WEIGHTS] = header->flags & HAS_WEIGHTS ? 8 * header->entries : 0;
    layout.bytes[NAME_TEXT] = header->name_bytes;
    for (int i = 0; i < SECTIONS; i++) {
        layout.start[i + 1] = layout.start[i] + 8 * divide_up(layout.bytes[i], 8);
        layout.first_chunk[i + 1] = layout.first_chunk[i] + divide_up(layout.bytes[i], CHUNK_BYTES);
    }
    return layout;
}

static uint64_t header_checksum(const binary_header *header)
{
    return XXH3_64bits(header, offsetof(binary_header, checksum));
}

static ndfa_status damaged(ndfa_context *context, const input *file, const char *cause)
{
    return FAIL(context, NDFA_BAD_INPUT, CODE_DAMAGED,
                "%s{file} is damaged: %s; convert the graph again", file->name, cause);
}

/* Compares the magic only up to its CRLF, so that a file whose line ends were converted still gets
 * the message of ndfa_binary_open. */
bool ndfa_sniff_binary(const input *file)
{
    return memcmp(file->start, BINARY_MAGIC, 5) == 0;
}

ndfa_status ndfa_binary_open(ndfa_context *context, const input *file, binary_header *header,
                             binary_layout *layout)
{
    const int64_t size = file->end - file->start;
    memcpy(header, file->start, sizeof *header); /* PADDING makes this safe in a shorter file */
    if (memcmp(header->magic, BINARY_MAGIC, sizeof header->magic) != 0)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is not a .ndfa file, or was copied as text", file->name);
    if (header->checksum != header_checksum(header))
        return damaged(context, file, "the header's checksum is wrong");
    if (header->version < SYMMETRIC_VERSION || header->version > DIRECTED_VERSION ||
        header->flags > HAS_WEIGHTS)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} has format version %u, which needs a newer ndfa", file->name,
                    header->version);
    if (header->nodes < 1 || header->nodes > MAX_NODES || header->entries < 0 ||
        header->entries > size || header->name_bytes < 0 || header->name_bytes > size ||
        header->zero_pairs < 0 || header->reserved != 0)
        return damaged(context, file, "it is cut short, or its header is wrong");
    *layout = layout_of(header);
    if (size != layout->start[SECTIONS] + 8 * layout->first_chunk[SECTIONS])
        return damaged(context, file, "it is cut short, or has bytes added");
    for (int i = 0; i < SECTIONS; i++)
        for (int64_t at = layout->start[i] + layout->bytes[i]; at < layout->start[i + 1]; at++)
            if (file->start[at] != 0)
                return damaged(context, file, "its padding is not zero");
    return NDFA_OK;
}

/* Copies a range of one array's bytes, and verifies every chunk that the range overlaps. */
static ndfa_status copy_checked(ndfa_context *context, const input *file,
                                const binary_layout *layout, section which, range bytes, void *copy)
{
    const char *data = file->start + layout->start[which];
    const char *checksums = file->start + layout->start[SECTIONS] + 8 * layout->first_chunk[which];
    const int64_t end_chunk = divide_up(bytes.end, CHUNK_BYTES);
    bool intact = true;
    TRY(ndfa_progress(context, "reading", (double)which / SECTIONS));
#pragma omp parallel for reduction(& : intact) num_threads(threads_for(context, bytes.end - bytes.begin))
    for (int64_t chunk = bytes.begin / CHUNK_BYTES; chunk < end_chunk; chunk++) {
        const range whole = {chunk * CHUNK_BYTES,
                             MIN((chunk + 1) * CHUNK_BYTES, layout->bytes[which])};
        const range wanted = {MAX(whole.begin, bytes.begin), MIN(whole.end, bytes.end)};
        memcpy((char *)copy + (wanted.begin - bytes.begin), data + wanted.begin,
               (size_t)(wanted.end - wanted.begin));
        const uint64_t checksum =
            XXH3_64bits(data + whole.begin, (size_t)(whole.end - whole.begin));
        intact &= memcmp(&checksum, checksums + 8 * chunk, sizeof checksum) == 0;
        ndfa_input_forget(file, span_between(data + whole.begin, data + whole.end));
    }
    return intact ? NDFA_OK : damaged(context, file, "a checksum is wrong");
}

/* Loads the offsets of some rows, checks that they rise to at most `total`, and shifts them to
 * start at 0. *covered is the range that they spanned before the shift. */
static ndfa_status load_offsets(ndfa_context *context, const input *file,
                                const binary_layout *layout, section which, range rows,
                                int64_t total, int64_t **loaded, range *covered)
{
    const int64_t count = rows.end - rows.begin;
    int64_t *offsets = *loaded = NEW(context, count + 1, int64_t);
    if (!offsets)
        return NDFA_OUT_OF_MEMORY;
    TRY(copy_checked(context, file, layout, which, (range){8 * rows.begin, 8 * (rows.end + 1)},
                     offsets));
    *covered = (range){offsets[0], offsets[count]};
    bool sound = covered->begin >= 0 && covered->end <= total &&
                 (rows.begin > 0 || covered->begin == 0) &&
                 (8 * (rows.end + 1) < layout->bytes[which] || covered->end == total);
    for (int64_t i = 0; i < count; i++)
        sound &= offsets[i] < offsets[i + 1] || (which == OFFSETS && offsets[i] == offsets[i + 1]);
    for (int64_t i = 0; sound && covered->begin > 0 && i <= count; i++)
        offsets[i] -= covered->begin;
    return sound ? NDFA_OK : damaged(context, file, "its offsets do not rise");
}

static bool are_valid_names(const ndfa_context *context, const name_list *names)
{
    bool valid = true;
#pragma omp parallel for reduction(& : valid) num_threads(threads_for(context, names->count))
    for (int32_t node = 0; node < names->count; node++) {
        const span name = name_at(names, node);
        const char *byte = name.start;
        valid &= name.length > 0 && name.length <= MAX_NAME_BYTES && *span_end(name) == '\0';
        for (size_t length = 1; valid && *byte && length > 0; byte += length)
            length = *byte & 0x80 ? ndfa_utf8_length(byte) : 1;
        valid &= byte == span_end(name);
    }
    return valid;
}

/* Enters a name in an open-addressed hash table, and returns whether it is new. A slot has the
 * upper half of the name's hash in its high 32 bits, so that few names are ever compared, and the
 * node's number plus 1 in its low 32 bits. */
static bool enter_name(const name_list *names, int32_t node, uint64_t hash, uint64_t *slots,
                       uint64_t mask)
{
    const uint64_t entry = hash >> 32 << 32 | (uint32_t)(node + 1);
    for (uint64_t place = hash;; place++) {
        uint64_t held = 0;
        if (__atomic_compare_exchange_n(slots + (place & mask), &held, entry, false,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
            return true;
        if (held >> 32 == hash >> 32 && strcmp(name_at(names, (int32_t)(uint32_t)held - 1).start,
                                               name_at(names, node).start) == 0)
            return false;
    }
}

/* Fails if two nodes have the same name. Names that are in rising order, as numeric ones are, must
 * all differ; any others go through a hash table. */
static ndfa_status check_distinct(ndfa_context *context, const input *file, const name_list *names)
{
    /* The slots of this many names are prefetched together, so that their cache misses overlap. */
    enum { NAMES_PER_BATCH = 32 };
    if (ndfa_names_rise(context, names))
        return NDFA_OK;
    /* A table that is at most two thirds full keeps the probes short. */
    const uint64_t fewest_slots = 3 * (uint64_t)names->count / 2;
    const uint64_t mask = UINT64_MAX >> __builtin_clzll(fewest_slots);
    SCOPED uint64_t *slots = NEW_ZEROED(context, mask + 1, uint64_t);
    if (!slots)
        return NDFA_OUT_OF_MEMORY;
    bool distinct = true;
#pragma omp parallel for reduction(& : distinct) num_threads(threads_for(context, names->count))
    for (int32_t first = 0; first < names->count; first += NAMES_PER_BATCH) {
        const int32_t count = MIN(NAMES_PER_BATCH, names->count - first);
        uint64_t hashes[NAMES_PER_BATCH];
        for (int32_t i = 0; i < count; i++) {
            const span name = name_at(names, first + i);
            hashes[i] = XXH3_64bits(name.start, name.length);
            __builtin_prefetch(slots + (hashes[i] & mask), 1);
        }
        for (int32_t i = 0; i < count; i++)
            distinct &= enter_name(names, first + i, hashes[i], slots, mask);
    }
    return distinct ? NDFA_OK : damaged(context, file, "two nodes have the same name");
}

ndfa_status ndfa_binary_load_rows(ndfa_context *context, const input *file,
                                  const binary_header *header, const binary_layout *layout,
                                  range rows, csr_matrix *matrix, name_list *names)
{
    range entries;
    range text;
    matrix->nodes = names->count = (int32_t)(rows.end - rows.begin);
    TRY(load_offsets(context, file, layout, OFFSETS, rows, header->entries, &matrix->offsets,
                     &entries));
    TRY(load_offsets(context, file, layout, NAME_STARTS, rows, header->name_bytes, &names->starts,
                     &text));
    TRY(ndfa_csr_allocate_entries(context, matrix, entries.end - entries.begin,
                                  header->flags & HAS_WEIGHTS));
    names->text = NEW(context, text.end - text.begin, char);
    if (!names->text)
        return NDFA_OUT_OF_MEMORY;
    TRY(copy_checked(context, file, layout, COLUMNS, (range){4 * entries.begin, 4 * entries.end},
                     matrix->columns));
    if (matrix->weights)
        TRY(copy_checked(context, file, layout, WEIGHTS,
                         (range){8 * entries.begin, 8 * entries.end}, matrix->weights));
    TRY(copy_checked(context, file, layout, NAME_TEXT, text, names->text));
    if (!are_valid_names(context, names))
        return damaged(context, file, "a name is not text");
    return check_distinct(context, file, names);
}

ndfa_status ndfa_binary_check_rows(ndfa_context *context, const input *file,
                                   const binary_header *header, range rows,
                                   const csr_matrix *matrix)
{
    uint64_t imbalance;
    const bool valid = ndfa_csr_rows_are_valid(context, matrix, (int32_t)rows.begin,
                                               (int32_t)header->nodes, &imbalance);
    /* The matrix is symmetric if the ranks' imbalances add up to 0 modulo 2⁶⁴. count_across adds
     * signed integers, which must not overflow, so the two 32-bit halves are summed separately. */
    enum { INVALID, LOWER, UPPER, SUMS };
    int64_t sums[SUMS] = {!valid, (uint32_t)imbalance, (uint32_t)(imbalance >> 32)};
    count_across(context, sums, SUMS);
    if (sums[INVALID] > 0)
        return damaged(context, file, "its matrix is not that of a graph");
    return header->version == DIRECTED_VERSION ||
                   (uint64_t)sums[LOWER] + ((uint64_t)sums[UPPER] << 32) == 0
               ? NDFA_OK
               : damaged(context, file, "its matrix is not symmetric");
}

/* Adds the arcs, or the upper triangle, to the task's builder, for a matrix that cannot become the
 * graph as it is. */
static ndfa_status add_as_part(read_task *task, const csr_matrix *matrix, bool has_arcs,
                               const name_list *names)
{
    TRY(ndfa_state_direction(task, 0, has_arcs ? DIRECTED : UNDIRECTED));
    SCOPED_BY(ndfa_builder_release) graph_builder part = {0};
    for (int32_t node = 0; node < matrix->nodes; node++)
        for (int64_t e = matrix->offsets[node]; e < matrix->offsets[node + 1]; e++)
            if (has_arcs || matrix->columns[e] >= node)
                TRY(ndfa_builder_add(task->context, &part, node, matrix->columns[e],
                                     matrix->weights ? matrix->weights + e : NULL));
    return ndfa_builder_absorb(task->context, &task->builder, &part, names);
}

ndfa_status ndfa_read_binary(read_task *task, input *file)
{
    binary_header header;
    binary_layout layout;
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    TRY(ndfa_binary_open(task->context, file, &header, &layout));
    ndfa_foresee_graph(task->context, (double)header.entries / 2, (double)header.nodes,
                       header.flags & HAS_WEIGHTS);
    const range all = {0, header.nodes};
    TRY(ndfa_binary_load_rows(task->context, file, &header, &layout, all, &matrix, &names));
    TRY(ndfa_binary_check_rows(task->context, file, &header, all, &matrix));
    ndfa_input_release(file);
    if (task->options.unweighted)
        ndfa_free(TAKE(matrix.weights));
    const bool has_arcs = header.version == DIRECTED_VERSION;
    if (has_arcs || task->options.directed || !task->is_only_part ||
        task->transform > TRANSFORM_NONE)
        return add_as_part(task, &matrix, has_arcs, &names);
    return ndfa_graph_adopt(task->context, &matrix, &names, header.zero_pairs, &task->whole);
}

ndfa_status ndfa_write_binary(const write_task *task)
{
    const csr_matrix *matrix = &task->graph->matrix;
    const name_list *names = &task->graph->names;
    const bool directed = task->graph->summary.directed;
    binary_header header = {
        .version = directed ? DIRECTED_VERSION : SYMMETRIC_VERSION,
        .flags = matrix->weights ? HAS_WEIGHTS : 0,
        .nodes = matrix->nodes,
        .entries = entry_count(matrix),
        .name_bytes = names->starts[names->count],
        .zero_pairs = directed ? 0 : task->graph->summary.zero_pairs,
    };
    memcpy(header.magic, BINARY_MAGIC, sizeof header.magic);
    header.checksum = header_checksum(&header);
    const binary_layout layout = layout_of(&header);
    SCOPED uint64_t *checksums = NEW(task->context, layout.first_chunk[SECTIONS], uint64_t);
    if (!checksums)
        return NDFA_OUT_OF_MEMORY;
    const void *const arrays[] = {matrix->offsets, matrix->columns, matrix->weights, names->starts,
                                  names->text};
    const uint64_t zeros = 0;
    uint64_t *next = checksums;
    TRY(ndfa_output_write(task->context, task->output, &header, sizeof header));
    for (int i = 0; i < SECTIONS; i++) {
        for (int64_t at = 0; at < layout.bytes[i]; at += CHUNK_BYTES) {
            const size_t count = (size_t)MIN(CHUNK_BYTES, layout.bytes[i] - at);
            *next++ = XXH3_64bits((const char *)arrays[i] + at, count);
            TRY(ndfa_progress(task->context, "writing",
                              (double)(layout.start[i] + at) / (double)layout.start[SECTIONS]));
            TRY(ndfa_output_write(task->context, task->output, (const char *)arrays[i] + at,
                                  count));
        }
        TRY(ndfa_output_write(task->context, task->output, &zeros, (size_t)(-layout.bytes[i] & 7)));
    }
    return ndfa_output_write(task->context, task->output, checksums,
                             (size_t)(next - checksums) * sizeof *next);
}
