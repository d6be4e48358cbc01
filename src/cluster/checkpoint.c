/* A solve saved in a file, which docs/formats.md specifies. Its key is a hash of the matrix and of
 * the options that bear on the eigenpairs. The seed is not among them, so that k-means can be run
 * again from other starts. In a team, each process has a file for its own rows. */
#include "cluster/stages.h"
#include "core/parallel.h"
#include "core/team.h"
#include "io/stream/input.h"
#include "io/stream/output.h"

#include <limits.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define CHECKPOINT_MAGIC "\x89NDFK\r\n\x1A"

enum { CHECKPOINT_VERSION = 1, USED_WEIGHTS = 1, REACHED_MAX_K = 2 };
enum { HEADER, VALUES, VECTORS, WARNINGS, PARTS };

/* Files name a solver by its place here, so a new one goes at the end. */
static const char *const SOLVERS[] = {"lapack", "arpack", "block", "slepc", "cholmod"};

typedef struct {
    char magic[8];
    uint32_t version;
    uint32_t flags;
    uint64_t key;
    int32_t nodes;
    int32_t vectors;
    int32_t k;
    int32_t outliers;
    uint32_t solver;
    uint32_t warning_bytes;
    int64_t products;
    double max_residual;
    double next_magnitude;
    double weakest_signal;
    double strongest_noise;
} checkpoint_header;

static ndfa_status make_key(const cluster_task *task, uint64_t *key)
{
    ndfa_context *context = task->context;
    const ndfa_cluster_options *options = &task->options;
    ndfa_eigen_options eigen;
    TRY(ndfa_import_eigen_options(context, options->eigen, &eigen));
    const csr_matrix *matrix = &task->graph->matrix;
    const size_t entries = (size_t)entry_count(matrix);
    const double settings[] = {options->k, options->k ? 0 : options->max_k,
                               task->recipe->make_matrix != NULL, eigen.solver, eigen.tolerance};
    *key = XXH3_64bits(settings, sizeof settings);
    *key = XXH3_64bits_withSeed(matrix->offsets,
                                ((size_t)matrix->nodes + 1) * sizeof *matrix->offsets, *key);
    *key = XXH3_64bits_withSeed(matrix->columns, entries * sizeof *matrix->columns, *key);
    if (matrix->weights)
        *key = XXH3_64bits_withSeed(matrix->weights, entries * sizeof *matrix->weights, *key);
    *key = (uint64_t)count_of_all(context, (int64_t)(*key >> 16));
    return NDFA_OK;
}

static void name_file(const ndfa_context *context, const char *given, char path[PATH_MAX])
{
    if (context->team)
        snprintf(path, PATH_MAX, "%s.%d-of-%d", given, context->team->rank + 1,
                 context->team->size);
    else
        snprintf(path, PATH_MAX, "%s", given);
}

static void size_parts(const checkpoint_header *header, size_t bytes[PARTS])
{
    bytes[HEADER] = sizeof *header;
    bytes[VALUES] = (size_t)header->vectors * sizeof(double);
    bytes[VECTORS] = (size_t)header->nodes * bytes[VALUES];
    bytes[WARNINGS] = header->warning_bytes;
}

ndfa_status ndfa_checkpoint_save(const cluster_task *task, const solution *solved,
                                 size_t first_warning)
{
    ndfa_context *context = task->context;
    const ndfa_eigenpairs *pairs = solved->pairs;
    const ndfa_k_evidence *evidence = &solved->evidence;
    checkpoint_header header = {
        CHECKPOINT_MAGIC,
        CHECKPOINT_VERSION,
        (evidence->used_weights ? USED_WEIGHTS : 0U) |
            (evidence->reached_max_k ? REACHED_MAX_K : 0U),
        0,
        pairs->nodes,
        pairs->k,
        solved->k,
        evidence->outliers,
        0,
        0,
        pairs->products,
        pairs->max_residual,
        pairs->next_magnitude,
        evidence->weakest_signal,
        evidence->strongest_noise,
    };
    TRY(make_key(task, &header.key));
    while (strcmp(SOLVERS[header.solver], pairs->solver) != 0)
        header.solver++;
    SCOPED_BY(release_buffer) buffer warnings = {0};
    for (const char *text; (text = ndfa_context_warning(context, first_warning)); first_warning++)
        TRY(append_bytes(context, &warnings, text, strlen(text) + 1));
    header.warning_bytes = (uint32_t)warnings.length;

    char path[PATH_MAX];
    size_t bytes[PARTS];
    const void *const parts[PARTS] = {&header, pairs->values, pairs->vectors, warnings.bytes};
    name_file(context, task->options.checkpoint, path);
    size_parts(&header, bytes);
    SCOPED_BY(release_output) ndfa_output *output = NULL;
    TRY(ndfa_output_open(context, path, &output));
    uint64_t checksum = 0;
    for (int part = 0; part < PARTS; part++) {
        checksum = XXH3_64bits_withSeed(parts[part], bytes[part], checksum);
        TRY(ndfa_output_write(context, output, parts[part], bytes[part]));
    }
    TRY(ndfa_output_write(context, output, &checksum, sizeof checksum));
    return ndfa_output_commit(context, output);
}

/* Returns why the file cannot be used, or NULL. */
static const char *find_fault(const input *file, const checkpoint_header *header,
                              const ndfa_graph *graph, uint64_t key)
{
    const size_t size = content_of(file).length;
    size_t bytes[PARTS];
    if (header->version != CHECKPOINT_VERSION)
        return "damaged, or from a newer version";
    if (header->nodes < 0 || header->k < 1 || header->vectors < header->k ||
        header->solver >= COUNT_OF(SOLVERS) ||
        (double)header->nodes * header->vectors > (double)size)
        return "damaged";
    size_parts(header, bytes);
    uint64_t checksum = 0;
    const char *next = file->start;
    if (size != bytes[HEADER] + bytes[VALUES] + bytes[VECTORS] + bytes[WARNINGS] + sizeof checksum)
        return "damaged";
    for (int part = 0; part < PARTS; next += bytes[part++])
        checksum = XXH3_64bits_withSeed(next, bytes[part], checksum);
    if (memcmp(next, &checksum, sizeof checksum) != 0 || (bytes[WARNINGS] > 0 && next[-1] != '\0'))
        return "damaged";
    return header->key == key && header->nodes == graph->matrix.nodes
               ? NULL
               : "for another graph or other options";
}

static ndfa_status unpack(ndfa_context *context, const input *file, const checkpoint_header *header,
                          solution *solved)
{
    size_t bytes[PARTS];
    size_parts(header, bytes);
    SCOPED ndfa_eigenpairs *pairs = NEW(context, 1, ndfa_eigenpairs);
    SCOPED char *values = NEW(context, bytes[VALUES], char);
    SCOPED char *vectors = NEW(context, bytes[VECTORS], char);
    if (!pairs || !values || !vectors)
        return NDFA_OUT_OF_MEMORY;
    const char *next = file->start + bytes[HEADER];
    memcpy(values, next, bytes[VALUES]);
    memcpy(vectors, next + bytes[VALUES], bytes[VECTORS]);
    for (next += bytes[VALUES] + bytes[VECTORS]; next < file->end - sizeof(uint64_t);
         next += strlen(next) + 1)
        ndfa_warn(context, "%s", next);
    *pairs = (ndfa_eigenpairs){
        header->nodes,        header->vectors,  (double *)TAKE(values),  (double *)TAKE(vectors),
        header->max_residual, header->products, SOLVERS[header->solver], header->next_magnitude};
    *solved = (solution){header->k,
                         {header->outliers, header->weakest_signal, header->strongest_noise,
                          header->flags & USED_WEIGHTS, header->flags & REACHED_MAX_K},
                         TAKE(pairs)};
    return NDFA_OK;
}

/* Reads the file, if there is one, and says why it cannot be used, if it cannot. */
static ndfa_status open_checkpoint(const cluster_task *task, input *file, checkpoint_header *header,
                                   const char **fault)
{
    ndfa_context *context = task->context;
    char path[PATH_MAX];
    uint64_t key;
    REQUIRE(context, strcmp(task->options.checkpoint, "-") != 0);
    name_file(context, task->options.checkpoint, path);
    TRY(make_key(task, &key));
    const ndfa_status status =
        access(path, F_OK) == 0 ? ndfa_input_load(context, path, file) : NDFA_OK;
    if (status != NDFA_OK && status != NDFA_BAD_INPUT)
        return status;
    if (file->start)
        memcpy(header, file->start, MIN(sizeof *header, content_of(file).length));
    /* A mistyped name must not cost the user a file. */
    const bool foreign =
        status != NDFA_OK || (file->start && memcmp(file->start, CHECKPOINT_MAGIC,
                                                    MIN(5, content_of(file).length)) != 0);
    if (count_of_all(context, foreign) > 0)
        return FAIL(context, NDFA_BAD_INPUT,
                    "%s is not a checkpoint, and will not be overwritten; remove it, or name "
                    "another --checkpoint",
                    task->options.checkpoint);
    *fault = file->start ? find_fault(file, header, task->graph, key) : NULL;
    return NDFA_OK;
}

ndfa_status ndfa_checkpoint_fits(const cluster_task *task, bool *fits)
{
    SCOPED_BY(ndfa_input_release) input file = {0};
    const char *fault;
    TRY(open_checkpoint(task, &file, &(checkpoint_header){0}, &fault));
    *fits = file.start && !fault;
    return NDFA_OK;
}

ndfa_status ndfa_checkpoint_load(const cluster_task *task, solution *solved)
{
    ndfa_context *context = task->context;
    const ndfa_cluster_options *options = &task->options;
    SCOPED_BY(ndfa_input_release) input file = {0};
    checkpoint_header header = {0};
    const char *fault;
    char path[PATH_MAX];
    name_file(context, options->checkpoint, path);
    TRY(open_checkpoint(task, &file, &header, &fault));
    if (count_of_all(context, fault != NULL) > 0)
        ndfa_warn(context, "the checkpoint %s is %s, so it is solved and saved again",
                  options->checkpoint, fault ? fault : "damaged");
    if (count_of_all(context, fault || !file.start) > 0)
        return agree_on(context, ndfa_output_check(context, path));
    ndfa_note(context, "took the eigenpairs from the checkpoint %s", options->checkpoint);
    return unpack(context, &file, &header, solved);
}
