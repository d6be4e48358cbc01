/* Recognises texts that could be parsed as edge lists, but would then give the wrong graph. */
#include "io/lookalikes.h"

#include "io/formats/words.h"

/* Whether a JSON object, or a list of objects, starts at `position`. */
static bool begins_object(const input *text, const char *position)
{
    return ndfa_sniff_node_link(
        &(input){.start = text->start + (position - text->start), .end = text->end});
}

/* Judges by the first row and the file's name whether the text is something other than an edge
 * list. Returns a description for the error message, or NULL. */
static const char *lookalike_of(const input *text, span line)
{
    cell_reader words = cells_of(text, line, BLANKS);
    const span word = take_cell(&words);
    const span second = take_cell(&words);
    const span name = span_of(text->name);
    if ((is_word(word, "graph") || is_word(word, "digraph") || is_word(word, "strict")) &&
        span_holds(line, '{'))
        return "DOT";
    if (is_one_of(*word.start, "{[") && (word.length == 1 || is_one_of(word.start[1], "\"{[")))
        return "JSON without nodes and links";
    if (is_one_of(*word.start, "/`") && begins_object(text, span_end(line) + 1))
        return "JSON under a comment or a Markdown fence";
    if (begins_with(word, span_of("nodedef>")))
        return "GDF";
    if (begins_with(line, span_of("version https://git-lfs")))
        return "a Git LFS pointer";
    if (is_word(second, "->") || is_word(second, "--") || ends_with(name, ".sif"))
        return "a list with a relation between the nodes (try --format=edges --columns=1,3)";
    if (*word.start == '(' && is_digit(word.start[1]) && span_holds(word, ',') &&
        !span_holds(line, '\t'))
        return "a list of tuples";
    return NULL;
}

/* Fails if the text fits LGL and an edge list equally, and warns if LGL is unlikely but
 * possible. */
static ndfa_status doubt_lgl(ndfa_context *context, const input *text)
{
    const lgl_likeness likeness = ndfa_likeness_to_lgl(text);
    if (likeness == LGL_OR_EDGES)
        return FAIL_AT(context, text, text->start, CODE_AMBIGUOUS_FORMAT,
                       "the lines that start with # may be comments in a list of edges, or the "
                       "nodes of LGL; pass --format=edges or --format=lgl");
    if (likeness == HARDLY_LGL)
        ndfa_warn(context, CODE_AMBIGUOUS_FORMAT,
                  "%s{file}: a line of # and one word was taken as a comment; if it names the node "
                  "that the rows below are joined to, pass --format=lgl",
                  text->name);
    return NDFA_OK;
}

ndfa_status ndfa_refuse_lookalikes(ndfa_context *context, const input *text, bool is_named_lgl)
{
    const char *cursor = text->start;
    span line;
    const char *kind = ndfa_next_row(text, &cursor, &line) ? lookalike_of(text, line) : NULL;
    if (kind)
        return FAIL_AT(context, text, line.start, CODE_UNSUPPORTED_FORMAT,
                       "this looks like %s, which is not read; see --format for what is", kind);
    return is_named_lgl ? NDFA_OK : doubt_lgl(context, text);
}

/* Whether the rows differ in width, and each of the first rows starts with a different node. Sets
 * *starts_with_count if the text opens as a multi-line adjacency list does, with a node and its
 * number of neighbours; nodes may then repeat. */
static bool is_like_adjacency(const input *text, char delimiter, bool *starts_with_count)
{
    span nodes[SAMPLE_ROWS];
    int count = 0;
    int32_t first_width = 0;
    bool is_ragged = false;
    bool has_repeat = false;
    const char *cursor = text->start;
    for (span row; (count < SAMPLE_ROWS || !is_ragged) && ndfa_next_row(text, &cursor, &row);) {
        const int32_t width = ndfa_measure_row(text, row, delimiter).width;
        const span node = take_word(&row, delimiter);
        if (count == 0) {
            first_width = width;
            *starts_with_count = width == 2 && ndfa_is_integer(ndfa_trim(row));
        }
        is_ragged |= width != first_width;
        *starts_with_count &= width <= 2 && (count != 1 || width == 1);
        if (count == SAMPLE_ROWS)
            continue;
        for (int earlier = 0; earlier < count; earlier++)
            has_repeat |= same_text(nodes[earlier], node);
        nodes[count++] = node;
    }
    return is_ragged && (!has_repeat || *starts_with_count);
}

void ndfa_suggest_adjacency(ndfa_context *context, const input *text)
{
    bool has_counts = false;
    if (!is_like_adjacency(text, BLANKS, &has_counts) && !is_like_adjacency(text, ',', &has_counts))
        return;
    ndfa_extend_message(&context->error,
                        "; if this lists each node with its neighbours, pass --format=adjlist%s",
                        has_counts ? " or --format=multiline" : "");
}
