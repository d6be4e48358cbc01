/* Formats that are not read, but would pass for edge lists. */
#include "io/catalog.h"

/* What the text is if it would pass for an edge list and is none; or NULL. */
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
        return "JSON";
    if (begins_with(word, span_of("nodedef>")))
        return "GDF";
    if (begins_with(line, span_of("version https://git-lfs")))
        return "a Git LFS pointer";
    if (is_word(second, "->") || is_word(second, "--") || ends_with(name, ".sif"))
        return "a list with a relation between the nodes (try --format edges --columns 1,3)";
    if (*word.start == '(' && is_digit(word.start[1]) && span_holds(word, ',') &&
        !span_holds(line, '\t'))
        return "a list of tuples";
    return ends_with(name, ".lgl") || ends_with(name, ".adjlist") ? "an adjacency list" : NULL;
}

ndfa_status ndfa_refuse_lookalikes(ndfa_context *context, const input *text)
{
    const char *cursor = text->start;
    span line;
    const char *kind = ndfa_next_row(text, &cursor, &line) ? lookalike_of(text, line) : NULL;
    return kind ? FAIL_AT(context, text, line.start,
                          "this looks like %s, which is not read; see --format for what is", kind)
                : NDFA_OK;
}
