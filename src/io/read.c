/* Reads a graph from one or more files, which are called its parts. */
#include "core/budget.h"
#include "graph/sides.h"
#include "io/catalog.h"
#include "io/lookalikes.h"
#include "io/spelling.h"
#include "io/table/comments.h"
#include "io/table/header.h"
#include "io/table/long_table.h"
#include "io/table/rectangle_shape.h"

/* The most files that are decompressed in parallel. All of them are held in memory together. */
enum { PARTS_AT_ONCE = 16 };

/* Until a file's rows have been counted, each is taken to be this long. */
enum { USUAL_ROW_BYTES = 10 };

/* Reads one decompressed file. `format` is NULL to detect it. For a NumPy file, a format such as
 * "matrix" names the layout of the array, so the file is still read as .npy or .npz. */
static ndfa_status read_part(read_task *task, const graph_format *format, input *file)
{
    if (!format ||
        (ndfa_is_array_layout(format->name) && (ndfa_sniff_npy(file) || ndfa_sniff_npz(file))))
        format = ndfa_detect_binary(file);
    if (!format || format->read != ndfa_read_binary)
        TRY(ndfa_input_count(task->context, file));
    if (!format || !(format->traits & IS_BINARY))
        TRY(ndfa_decode_text(task->context, task->options.encoding, file));
    if (!format)
        TRY(ndfa_detect_text(task->context, file, &format));
    if (format->read != ndfa_read_edge_list && task->options.columns)
        return FAIL(task->context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--columns is for edge lists, but %s{file} has the format %s", file->name,
                    format->name);
    const ndfa_status status = format->read(task, file);
    if (status == NDFA_BAD_INPUT && task->detects_format && format->read == ndfa_read_edge_list)
        ndfa_suggest_adjacency(task->context, file);
    return status;
}

/* Whether the first window shows an edge list whose rows can be read one by one. Whatever the
 * sniffers have to say is dropped, since they will say it again. */
static bool is_plain_edge_list(const read_task *task, const input *window)
{
    ndfa_context *context = task->context;
    const ndfa_read_options *options = &task->options;
    const size_t warnings = context->warnings.count;
    const size_t notes = context->notes.count;
    SCOPED_BY(ndfa_input_release) input text = *window;
    table sample;
    bool is_plain = false;
    const bool is_read =
        (!options->encoding || is_word(span_of(options->encoding), "UTF-8")) &&
        ndfa_decode_text(context, options->encoding, &text) == NDFA_OK && !text.memory &&
        ndfa_open_table(context, options, &text, ndfa_is_edge_header, &sample) == NDFA_OK &&
        ndfa_sniff_edge_list(context, options, &sample, &is_plain) == NDFA_OK;
    context->warnings.count = warnings;
    context->notes.count = notes;
    context->error = (ndfa_message){0};
    return is_read && is_plain && ndfa_shows_layout(&sample) &&
           !(options->bipartite && ndfa_sniff_rectangle(&sample, true));
}

/* A long edge list is read in windows, and anything else whole. */
static ndfa_status read_file(read_task *task, const graph_format *format, input *file)
{
    SCOPED_BY(ndfa_windows_release) text_windows windows = {.file = file};
    const double rows = (double)content_of(file).length / USUAL_ROW_BYTES;
    ndfa_foresee_graph(task->context, (double)task->builder.count + rows, 0, false);
    TRY(ndfa_first_window(task->context, &windows));
    if (windows.first.start && is_plain_edge_list(task, &windows.first)) {
        task->windows = &windows;
        const ndfa_status status = read_part(task, format, &windows.first);
        task->windows = NULL;
        return status;
    }
    ndfa_windows_release(&windows);
    TRY(ndfa_decompress(task->context, file));
    return read_part(task, format, file);
}

typedef struct {
    input files[PARTS_AT_ONCE];
} part_batch;

static void release_batch(part_batch *batch)
{
    for (int i = 0; i < PARTS_AT_ONCE; i++)
        ndfa_input_release(batch->files + i);
}

/* A compressed stream keeps only one thread busy, so several are decoded together. */
static ndfa_status read_batch(read_task *task, const graph_format *format, const char *const *paths,
                              int count)
{
    SCOPED_BY(release_batch) part_batch batch = {0};
    for (int i = 0; i < count; i++) {
        REQUIRE(task->context, paths[i]);
        TRY(ndfa_input_open(task->context, paths[i], batch.files + i));
    }
    if (count > 1)
        TRY(ndfa_decompress_each(task->context, batch.files, count));
    for (int i = 0; i < count; i++) {
        const int64_t first_row = task->builder.count;
        TRY(read_file(task, format, batch.files + i));
        TRY(ndfa_settle_directions(task, batch.files[i].name, first_row));
        ndfa_input_release(batch.files + i);
    }
    return NDFA_OK;
}

static bool has_nodes(const graph_builder *builder)
{
    for (int64_t row = 0; row < builder->count; row++)
        if (builder->sources[row] != NO_NODE)
            return true;
    return builder->known.names.count > 0;
}

static void release_reading(read_task *task)
{
    ndfa_builder_release(&task->builder);
    ndfa_dictionary_release(&task->left_names);
    release_buffer(&task->directions);
    ndfa_graph_free(task->whole);
}

/* Orders the nodes, and merges the rows into task->whole. */
static ndfa_status assemble_parts(read_task *task, const char *first_path)
{
    ndfa_context *context = task->context;
    graph_builder *builder = &task->builder;
    if (!has_nodes(builder))
        return FAIL(context, NDFA_BAD_INPUT, CODE_EMPTY, "%s{file} has no edges and no nodes",
                    strcmp(first_path, "-") == 0 ? "standard input" : first_path);
    ndfa_warn_of_spellings(context, &builder->known);
    SCOPED_BY(ndfa_names_release) name_list names = {0};
    SCOPED_BY(ndfa_csr_release) csr_matrix matrix = {0};
    TRY(ndfa_builder_order_nodes(context, builder, &names));
    ndfa_dictionary_release(&builder->known);
    const edge_rows rows = {names.count,
                            builder->count,
                            builder->sources,
                            builder->targets,
                            .weights = builder->weights,
                            .may_be_spent = true,
                            .directed = task->options.directed};
    int64_t zero_pairs;
    ndfa_foresee_graph(context, (double)rows.count, rows.nodes, rows.weights || rows.directed);
    TRY(ndfa_doubt_one_mode(context, &task->headings, &rows));
    TRY(ndfa_assemble_transformed(context, &rows, &names, task->options.duplicates, task->transform,
                                  &matrix, &zero_pairs));
    ndfa_builder_release(builder);
    return ndfa_graph_adopt(context, &matrix, &names, zero_pairs, &task->whole);
}

ndfa_status ndfa_graph_read(ndfa_context *context, const char *const *paths, size_t count,
                            const ndfa_read_options *options, ndfa_graph **graph)
{
    REQUIRE(context, paths && count > 0 && graph);
    SCOPED_BY(release_reading) read_task task = {context, .is_only_part = count == 1};
    TRY(ndfa_import_struct(context, options, &task.options, sizeof task.options));
    TRY(ndfa_transform_named(context, task.options.weight_transform, &task.transform));
    if (task.options.unweighted && reverses_order(task.transform))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "--unweighted leaves nothing for --weight-transform to work on");
    TRY(ndfa_check_one_mode(context, task.options.directed, task.options.bipartite));
    task.detects_format = !task.options.format || strcmp(task.options.format, "auto") == 0;
    const graph_format *format =
        task.detects_format ? NULL : ndfa_format_named(task.options.format);
    if (!task.detects_format && !(format && format->read))
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE, "--format takes %s, not '%s'",
                    ndfa_list_formats(false, (char[FORMAT_LIST_BYTES]){0}), task.options.format);
    const size_t step = (size_t)MIN(ndfa_context_threads(context), PARTS_AT_ONCE);
    for (size_t first = 0; first < count; first += step)
        TRY(read_batch(&task, format, paths + first, (int)MIN(step, count - first)));
    if (!task.whole)
        TRY(assemble_parts(&task, paths[0]));
    TRY(ndfa_settle_sides(&task, task.whole));
    if (task.transform == TRANSFORM_UNSTATED)
        ndfa_doubt_strengths(context, &task.headings, task.whole);
    TRY(ndfa_expect_memory(context, 0));
    *graph = TAKE(task.whole);
    return NDFA_OK;
}
