/* Checkpoints: a solve saved in a file, which docs/binary-formats.md specifies. The file's key is a
 * hash of the matrix and of the options that bear on the eigenpairs. The seed is not among them, so
 * that k-means can be run again from other starts. In a team, each rank has a file for its own
 * rows. */
#include "cluster/spectral/stages.h"
#include "cluster/task/forecast.h"
#include "core/budget.h"
#include "core/team.h"
#include "core/totals.h"
#include "io/stream/input.h"
#include "io/stream/output.h"

#include <limits.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define CHECKPOINT_MAGIC "\x89NDFK\r\n\x1A"

enum { CHECKPOINT_VERSION = 1, USED_WEIGHTS = 1, REACHED_MAX_K = 2 };
enum { CUT_SHIFT = 8 }; /* see was_cut_short */
enum { HEADER, VALUES, VECTORS, WARNINGS, SECTIONS };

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
    /* The key is the sum of the ranks' hashes, each shortened so that the sum cannot overflow. */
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

static void size_sections(const checkpoint_header *header, size_t bytes[SECTIONS])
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
    size_t bytes[SECTIONS];
    const void *const sections[SECTIONS] = {&header, pairs->values, pairs->vectors, warnings.bytes};
    name_file(context, task->options.checkpoint, path);
    size_sections(&header, bytes);
    SCOPED_BY(release_output) ndfa_output *output = NULL;
    TRY(ndfa_output_open(context, path, &output));
    uint64_t checksum = 0;
    for (int section = 0; section < SECTIONS; section++) {
        checksum = XXH3_64bits_withSeed(sections[section], bytes[section], checksum);
        TRY(ndfa_output_write(context, output, sections[section], bytes[section]));
    }
    TRY(ndfa_output_write(context, output, &checksum, sizeof checksum));
    return ndfa_output_commit(context, output);
}

/* Whether the header is plausible and agrees with the file's size, so that it can be trusted to
 * locate the sections. */
static bool has_sound_shape(const input *file, const checkpoint_header *header)
{
    const size_t size = content_of(file).length;
    size_t bytes[SECTIONS];
    if (header->version != CHECKPOINT_VERSION || header->nodes < 0 || header->k < 1 ||
        header->vectors < header->k || header->solver >= COUNT_OF(SOLVERS) ||
        (double)header->nodes * header->vectors > (double)size)
        return false;
    size_sections(header, bytes);
    return size ==
           bytes[HEADER] + bytes[VALUES] + bytes[VECTORS] + bytes[WARNINGS] + sizeof(uint64_t);
}

/* Verifies the checksum. This reads all the vectors, so check the memory limit first. */
static bool is_intact(const input *file, const checkpoint_header *header)
{
    size_t bytes[SECTIONS];
    size_sections(header, bytes);
    uint64_t checksum = 0;
    const char *next = file->start;
    for (int section = 0; section < SECTIONS; next += bytes[section++])
        checksum = XXH3_64bits_withSeed(next, bytes[section], checksum);
    return memcmp(next, &checksum, sizeof checksum) == 0 &&
           (bytes[WARNINGS] == 0 || next[-1] == '\0');
}

/* Earlier releases ended the search for k where it met the memory limit. The first only marks the
 * search as stopped, and the second also has the k in the flags. */
static bool was_cut_short(const cluster_task *task, const checkpoint_header *header)
{
    return (header->flags & REACHED_MAX_K && header->k < task->options.max_k) ||
           header->flags >> CUT_SHIFT;
}

/* The file has only a warning's text, so the code is found from its opening words. These are all
 * the warnings that a solve can give. */
static void repeat_warning(ndfa_context *context, const char *text)
{
    static const struct {
        message_code code;
        const char *opening;
    } KNOWN[] = {
        {CODE_MAX_K_REACHED, "the search for k stopped"},
        {CODE_K_TOO_LARGE, "the matrix has rank"},
        {CODE_UNSTABLE, "eigenvalues "},
        {CODE_ARBITRARY_LABELS, "the eigenvectors' rows"},
        {CODE_MEMORY_LIMIT, "the memory limit rules out"},
    };
    ndfa_message warning = ndfa_recall_message(CODE_CHECKPOINT, text);
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++)
        if (strncmp(text, KNOWN[i].opening, strlen(KNOWN[i].opening)) == 0)
            warning.code = KNOWN[i].code;
    ndfa_keep_message(&context->warnings, &warning);
}

static ndfa_status unpack(const cluster_task *task, const input *file,
                          const checkpoint_header *header, solution *solved)
{
    ndfa_context *context = task->context;
    size_t bytes[SECTIONS];
    size_sections(header, bytes);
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
        repeat_warning(context, next);
    *pairs = (ndfa_eigenpairs){
        header->nodes,        header->vectors,  (double *)TAKE(values),  (double *)TAKE(vectors),
        header->max_residual, header->products, SOLVERS[header->solver], header->next_magnitude};
    *solved = (solution){header->k,
                         {header->outliers, header->weakest_signal, header->strongest_noise,
                          header->flags & USED_WEIGHTS, header->flags & REACHED_MAX_K},
                         TAKE(pairs)};
    return NDFA_OK;
}

/* Maps the file, if there is one. */
static ndfa_status open_checkpoint(const cluster_task *task, const char *path, input *file,
                                   checkpoint_header *header)
{
    /* The magic up to its line ending. A file that starts with this is ours, even if damaged. */
    enum { SIGNATURE_BYTES = 5 };
    ndfa_context *context = task->context;
    const ndfa_status status =
        access(path, F_OK) == 0 ? ndfa_input_load(context, path, file) : NDFA_OK;
    if (status != NDFA_OK && status != NDFA_BAD_INPUT)
        return status;
    if (file->start)
        memcpy(header, file->start, MIN(sizeof *header, content_of(file).length));
    /* A file of another kind is refused, so that a mistyped name cannot overwrite it. */
    const bool foreign =
        status != NDFA_OK ||
        (file->start &&
         memcmp(file->start, CHECKPOINT_MAGIC, MIN(SIGNATURE_BYTES, content_of(file).length)) != 0);
    if (foreign)
        return FAIL(context, NDFA_BAD_INPUT, CODE_WOULD_OVERWRITE,
                    "%s{file} is not a checkpoint, and will not be overwritten; remove it, or name "
                    "another --checkpoint",
                    task->options.checkpoint);
    return NDFA_OK;
}

/* The state of a file, from best to worst. A team acts on the worst among its ranks' files. */
typedef enum { USABLE, ABSENT, CUT_SHORT, STALE, DAMAGED, UNKNOWN_VERSION } condition;

static const char *const FAULTS[] = {
    [CUT_SHORT] = "from a search for k that had less memory",
    [STALE] = "for another graph or other options",
    [DAMAGED] = "damaged",
    [UNKNOWN_VERSION] = "damaged, or from a newer version",
};

static condition worst_of_all(const ndfa_context *context, condition own)
{
    return (condition)max_of_all(context, own);
}

static ndfa_status judge_header(const cluster_task *task, const input *file,
                                const checkpoint_header *header, condition *state)
{
    uint64_t key;
    TRY(make_key(task, &key));
    if (!file->start)
        *state = ABSENT;
    else if (!has_sound_shape(file, header))
        *state = header->version == CHECKPOINT_VERSION ? DAMAGED : UNKNOWN_VERSION;
    else
        *state = header->key == key && header->nodes == task->graph->matrix.nodes ? USABLE : STALE;
    /* Such a file still serves if the limit would not let the search be repeated. */
    if (*state == USABLE && was_cut_short(task, header) &&
        ndfa_has_room(task->context, ndfa_forecast_peak(task) - ndfa_graph_bytes(task->graph)))
        *state = CUT_SHORT;
    *state = worst_of_all(task->context, *state);
    return NDFA_OK;
}

ndfa_status ndfa_checkpoint_load(const cluster_task *task, bool will_save, solution *solved)
{
    ndfa_context *context = task->context;
    const char *name = task->options.checkpoint;
    SCOPED_BY(ndfa_input_release) input file = {0};
    checkpoint_header header = {0};
    condition state;
    char path[PATH_MAX];
    REQUIRE(context, strcmp(name, "-") != 0);
    name_file(context, name, path);
    TRY(open_checkpoint(task, path, &file, &header));
    TRY(judge_header(task, &file, &header, &state));
    if (state != USABLE && !will_save)
        return NDFA_OK;
    const bool is_damaged = has_sound_shape(&file, &header) && !is_intact(&file, &header);
    state = worst_of_all(context, is_damaged ? DAMAGED : state);
    if (state == USABLE) {
        ndfa_note(context, CODE_CHECKPOINT, "took the eigenpairs from the checkpoint %s{file}",
                  name);
        return unpack(task, &file, &header, solved);
    }
    if (will_save && FAULTS[state])
        ndfa_warn(context, CODE_CHECKPOINT,
                  "the checkpoint %s{file} is %s, so it is solved and saved again", name,
                  FAULTS[state]);
    return will_save ? ndfa_output_check(context, path) : NDFA_OK;
}
