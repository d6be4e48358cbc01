#include "io/catalog.h"

#include "core/system.h"
#include "io/lookalikes.h"
#include "io/table/rectangle_shape.h"

/* The columns are name, endings, sniff, read, write and traits. catalog.h explains them, and why
 * the order of the rows matters. Pajek does not claim ".net", because edge lists have that ending
 * too. */
static const graph_format formats[] = {
    {"ndfa", ".ndfa ", ndfa_sniff_binary, ndfa_read_binary, ndfa_write_binary, IS_BINARY},
    {"npy", ".npy ", ndfa_sniff_npy, ndfa_read_npy, NULL, IS_BINARY},
    {"npz", ".npz ", ndfa_sniff_npz, ndfa_read_npz, ndfa_write_npz, IS_BINARY},
    {"mtx", ".mtx ", ndfa_sniff_matrix_market, ndfa_read_matrix_market, ndfa_write_matrix_market,
     0},
    {"gexf", ".gexf ", ndfa_sniff_gexf, ndfa_read_gexf, ndfa_write_gexf, HOLDS_LABELS},
    {"graphml", ".graphml ", ndfa_sniff_graphml, ndfa_read_graphml, ndfa_write_graphml,
     HOLDS_LABELS},
    {"gml", ".gml ", ndfa_sniff_gml, ndfa_read_gml, NULL, 0},
    {"pajek", ".paj ", ndfa_sniff_pajek, ndfa_read_pajek, NULL, 0},
    {"json", "", ndfa_sniff_node_link, ndfa_read_node_link, NULL, 0},
    {"dimacs", "", ndfa_sniff_dimacs, ndfa_read_dimacs, NULL, 0},
    {"multiline", "", ndfa_sniff_multiline, ndfa_read_multiline, NULL, 0},
    {"adjlist", ".adjlist ", ndfa_sniff_adjacency, ndfa_read_adjacency, NULL, 0},
    {"lgl", ".lgl ", ndfa_sniff_lgl, ndfa_read_lgl, NULL, 0},
    {"metis", ".graph .mgraph .metis ", ndfa_sniff_metis, ndfa_read_metis, NULL, 0},
    {"dot", ".dot .gv ", NULL, NULL, ndfa_write_dot, HOLDS_LABELS},
    {"transposed", "", NULL, ndfa_read_transposed, NULL, 0},
    {"matrix", "", NULL, ndfa_read_dense, NULL, 0},
    {"csv", ".csv ", NULL, ndfa_read_edge_list, ndfa_write_csv, 0},
    {"edges", "", NULL, ndfa_read_edge_list, ndfa_write_tsv, 0},
};

/* The last row, which is the default format. */
static const graph_format *const EDGES = formats + COUNT_OF(formats) - 1;

const graph_format *ndfa_format_named(const char *name)
{
    for (const graph_format *format = formats; format <= EDGES; format++)
        if (is_word(span_of(name), format->name))
            return format;
    return NULL;
}

const graph_format *ndfa_format_of_path(const char *path)
{
    static const char *const compressed[] = {".gz", ".zst", ".xz", ".bz2"};
    span name = span_of(path);
    for (size_t i = 0; i < COUNT_OF(compressed); i++)
        name.length -= ends_with(name, compressed[i]) ? strlen(compressed[i]) : 0;
    const char *dot = ndfa_find_last(name.start, '.', name.length);
    const span ending = dot ? span_between(dot, span_end(name)) : (span){0};
    for (const graph_format *format = formats; dot && format < EDGES; format++)
        for (const char *next = format->endings; *next; next = strchr(next, ' ') + 1)
            if (strcspn(next, " ") == ending.length && begins_with(span_of(next), ending))
                return format;
    return EDGES;
}

const char *ndfa_list_formats(bool for_writing, char list[FORMAT_LIST_BYTES])
{
    char *end = list;
    for (const graph_format *format = formats; format < EDGES; format++)
        if (for_writing ? format->write != NULL : format->read != NULL)
            end = stpcpy(stpcpy(end, end > list ? ", " : ""), format->name);
    stpcpy(stpcpy(end, " or "), EDGES->name);
    return list;
}

const graph_format *ndfa_detect_binary(const input *file)
{
    for (const graph_format *format = formats; format < EDGES; format++)
        if ((format->traits & IS_BINARY) && format->sniff(file))
            return format;
    const graph_format *named = ndfa_format_of_path(file->name);
    return named->read == ndfa_read_binary ? named : NULL;
}

ndfa_status ndfa_detect_text(ndfa_context *context, const input *text, const graph_format **found)
{
    for (*found = formats; *found < EDGES; ++*found)
        if (!((*found)->traits & IS_BINARY) && (*found)->sniff && (*found)->sniff(text))
            return NDFA_OK;
    *found = ndfa_format_of_path(text->name);
    TRY(ndfa_refuse_lookalikes(context, text, (*found)->read == ndfa_read_lgl));
    /* NumPy's sniffers have rejected this file, so it is text despite its ending. */
    if ((*found)->read == ndfa_read_npy || (*found)->read == ndfa_read_npz)
        *found = EDGES;
    if (!(*found)->read)
        return FAIL(context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file}: the format %s is only written; see --format", text->name,
                    (*found)->name);
    return NDFA_OK;
}

ndfa_status ndfa_sniff_edge_list(ndfa_context *context, const ndfa_read_options *options,
                                 const table *sample, bool *is_plain)
{
    const bool detects = !options->format || strcmp(options->format, "auto") == 0;
    const graph_format *format = detects ? NULL : ndfa_format_named(options->format);
    bool is_dense = false;
    if (detects)
        TRY(ndfa_detect_text(context, sample->text, &format));
    *is_plain = format && format->read == ndfa_read_edge_list && !ndfa_is_bipartite(sample->text);
    int32_t types;
    if (*is_plain && options->directed)
        *is_plain = ndfa_table_direction(sample, &types) != UNDIRECTED && types == NO_COLUMN;
    if (*is_plain && detects && !options->columns) {
        bool is_transposed;
        TRY(ndfa_sniff_transposed(context, sample, &is_transposed));
        TRY(ndfa_sniff_dense(context, sample, options->directed, &is_dense));
        *is_plain = !is_transposed && !is_dense && !ndfa_sniff_rectangle(sample, false);
    }
    return NDFA_OK;
}
