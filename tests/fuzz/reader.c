/* A libFuzzer target for the reader of FORMAT. Any bytes must give a refusal, or a sound graph that
 * survives being written and read again. The input's length picks the options. */
#include "graph/arcs.h"
#include "io/formats/binary.h"
#include "rezip.h"

#include <ndfa/ndfa.h>
#include <sys/mman.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#ifndef FORMAT
#define FORMAT "auto"
#endif

static ndfa_context *context;
static int descriptor;
static char path[32];

static void require(bool condition)
{
    if (!condition) {
        fprintf(stderr, "last error: %s\n", ndfa_context_error(context));
        abort();
    }
}

static void fill_file(const void *bytes, size_t count)
{
    require(ftruncate(descriptor, 0) == 0 && pwrite(descriptor, bytes, count, 0) == (ssize_t)count);
}

static ndfa_status read_file(const ndfa_read_options *options, ndfa_graph **graph)
{
    const ndfa_status status = ndfa_graph_read(context, &(const char *){path}, 1, options, graph);
    require(status == NDFA_OK || status == NDFA_BAD_INPUT || status == NDFA_INVALID_ARGUMENT);
    return status;
}

/* Mutations would never get past the checksums, so those are made right. */
static void seal(char *bytes, size_t count)
{
    const input file = {.start = bytes, .end = bytes + count};
    const size_t covered = offsetof(binary_header, checksum);
    uint64_t checksum = XXH3_64bits(bytes, covered);
    memcpy(bytes + covered, &checksum, sizeof checksum);
    binary_header header;
    binary_layout layout;
    if (ndfa_binary_open(context, &file, &header, &layout) != NDFA_OK)
        return;
    for (int i = 0; i < SECTIONS; i++) {
        checksum = XXH3_64bits(bytes + layout.start[i], (size_t)layout.bytes[i]);
        if (layout.bytes[i] > 0)
            memcpy(bytes + layout.start[SECTIONS] + 8 * layout.first_chunk[i], &checksum,
                   sizeof checksum);
    }
}

static void check_round_trip(const ndfa_graph *graph, const char *format)
{
    ndfa_output *output;
    fill_file("", 0);
    require(ndfa_output_open(context, path, &output) == NDFA_OK);
    require(ndfa_graph_write(context, output, format, graph, NULL) == NDFA_OK);
    require(ndfa_output_commit(context, output) == NDFA_OK);
    ndfa_output_free(output);
    const ndfa_read_options options = {sizeof options, .directed = graph->summary.directed};
    SCOPED_BY(release_graph) ndfa_graph *copy = NULL;
    require(read_file(&options, &copy) == NDFA_OK);
    require(copy->summary.nodes == graph->summary.nodes &&
            copy->summary.edges == graph->summary.edges &&
            copy->summary.arcs == graph->summary.arcs);
}

/* Each weight must be the sum of two arcs that are not both 0, and the pattern symmetric. */
static void check_arcs(const csr_matrix *matrix)
{
    csr_matrix pattern = *matrix;
    pattern.weights = NULL;
    require(ndfa_csr_is_valid(context, &pattern));
    SCOPED double *incoming = NEW(context, entry_count(matrix), double);
    require(ndfa_incoming_weights(context, matrix, incoming) == NDFA_OK);
    for (int32_t row = 0; row < matrix->nodes; row++)
        for (int64_t e = matrix->offsets[row]; e < matrix->offsets[row + 1]; e++) {
            const double back = matrix->columns[e] == row ? 0 : incoming[e];
            require(matrix->weights[e] == matrix->outgoing[e] + back);
            require(matrix->outgoing[e] != 0 || back != 0);
        }
}

static void try_labels(void)
{
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    int32_t labels[4];
    require(ndfa_graph_from_edges(context, 4, 0, NULL, NULL, NULL, 0, &graph) == NDFA_OK);
    const ndfa_status status = ndfa_labels_read(context, path, graph, NULL, labels);
    for (int node = 0; node < 4; node++)
        require(status == NDFA_BAD_INPUT ||
                (status == NDFA_OK && labels[node] >= -1 && labels[node] < 4));
    SCOPED ndfa_cover *cover = NULL;
    ndfa_cover_summary counts = {.size = sizeof counts};
    const ndfa_status as_cover = ndfa_cover_read(context, path, graph, NULL, &cover);
    require(as_cover == NDFA_OK ? ndfa_cover_summarize(context, cover, &counts) == NDFA_OK
                                : as_cover == NDFA_BAD_INPUT && status == NDFA_BAD_INPUT);
    const ndfa_steering_files files = {sizeof files, path, path, path, .levels = true};
    ndfa_steering_input *steering = NULL;
    const ndfa_status as_steering = ndfa_steering_read(context, &files, graph, NULL, &steering);
    require(as_steering == NDFA_OK ? status == NDFA_OK : as_steering == NDFA_BAD_INPUT);
    for (int node = 0; steering && node < 4; node++)
        require((labels[node] >= 0) ==
                (ndfa_label_name(steering->names, steering->steering.initial[node]) != NULL));
    ndfa_steering_input_free(steering);
}

static bool reads_arrays(void)
{
    return strcmp(FORMAT, "npy") == 0 || strcmp(FORMAT, "npz") == 0;
}

static void try_graph(size_t choice)
{
    static const char *const layouts[9] = {"matrix", "edges", "transposed"};
    static const char *const transforms[13] = {"log", "abs", "distance", "evalue"};
    const ndfa_read_options options = {
        .size = sizeof options,
        .format = reads_arrays() && layouts[choice % 9] ? layouts[choice % 9] : FORMAT,
        .columns = choice % 23 == 0 ? "2,1" : NULL,
        .weight_column = choice % 19 == 0 ? "w" : NULL,
        .decimal = choice % 17 == 0 ? "comma" : NULL,
        .header = choice % 7 < 3 ? (ndfa_header)(choice % 7) : NDFA_HEADER_AUTO,
        .duplicates = (ndfa_duplicates)(choice % 4),
        .unweighted = choice % 11 == 0,
        .comments = choice % 29 == 0   ? "none"
                    : choice % 31 == 0 ? ";"
                                       : NULL,
        .names = choice % 3 == 0,
        .weight_transform = transforms[choice % 13],
        .bipartite = choice % 5 == 0,
        .directed = choice / 4 % 3 == 1,
    };
    SCOPED_BY(release_graph) ndfa_graph *graph = NULL;
    if (read_file(&options, &graph) != NDFA_OK)
        return;
    require(graph->summary.directed == options.directed);
    if (options.directed)
        check_arcs(&graph->matrix);
    else
        require(ndfa_csr_is_valid(context, &graph->matrix));
    if (graph->summary.nodes < 1000)
        check_round_trip(graph, strcmp(FORMAT, "ndfa") == 0 ? "ndfa"
                                : reads_arrays()            ? "npz"
                                : choice % 2                ? "csv"
                                                            : "edges");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t count)
{
    if (!context) {
        context = ndfa_context_new();
        ndfa_context_set_threads(context, 1);
        descriptor = memfd_create("input", 0);
        snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    }
    SCOPED char *bytes = NEW_ZEROED(context, count + PADDING, char);
    memcpy(bytes, data, count);
    if (strcmp(FORMAT, "ndfa") == 0 && count <= CHUNK_BYTES)
        seal(bytes, count);
    SCOPED_BY(release_buffer) buffer archive = {0};
    if (strcmp(FORMAT, "npz") == 0)
        require(rezip(context, (span){bytes, count}, &archive) == NDFA_OK);
    fill_file(archive.bytes ? archive.bytes : bytes, archive.bytes ? archive.length : count);
    ndfa_context_clear_messages(context);
    if (strcmp(FORMAT, "labels") == 0)
        try_labels();
    else /* An array's header fixes its length, so its minor version, which is ignored, helps. */
        try_graph(count + (reads_arrays() ? (unsigned char)bytes[7] : 0));
    return 0;
}
