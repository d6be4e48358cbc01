/* An edge list that was cut short is still a valid edge list. Only a count at its top can show the
 * loss. */
#include "io/table/promises.h"

#include "io/stream/decimal.h"

span ndfa_konect_kind(const input *text)
{
    const char *cursor = text->start;
    cell_reader words = cells_of(text, take_line(text, &cursor), BLANKS);
    const bool is_marked = is_word(take_cell(&words), "%");
    const span kind = take_cell(&words);
    return is_marked && (is_word(kind, "sym") || is_word(kind, "asym") || is_word(kind, "bip"))
               ? kind
               : (span){0};
}

/* Whether the line is KONECT's "% edges nodes nodes" and promises more than `edges`. Three numbers
 * could also be a date, so without KONECT's first line the two counts of nodes must be equal, and
 * differ from the count of edges. */
static bool breaks_konect_count(const input *text, cell_reader words, int64_t edges,
                                int64_t *promised)
{
    int64_t counts[3];
    bool is_count = is_word(take_cell(&words), "%");
    for (int i = 0; i < 3; i++)
        is_count = is_count && ndfa_parse_count(take_cell(&words), counts + i);
    if (!is_count || take_cell(&words).length > 0)
        return false;
    *promised = counts[0];
    return edges < counts[0] && (ndfa_konect_kind(text).length > 0 ||
                                 (counts[1] == counts[2] && counts[0] != counts[1]));
}

/* Whether the line is SNAP's "# Nodes: 7 Edges: 9" and promises more than `edges`. Exactly twice as
 * many is accepted, since each edge may have been counted in both directions. */
static bool breaks_snap_count(cell_reader words, int64_t edges, int64_t *promised)
{
    int64_t nodes;
    return is_word(take_cell(&words), "#") && is_word(take_cell(&words), "Nodes:") &&
           ndfa_parse_count(take_cell(&words), &nodes) && is_word(take_cell(&words), "Edges:") &&
           ndfa_parse_count(take_cell(&words), promised) && edges < *promised &&
           2 * edges != *promised;
}

ndfa_status ndfa_check_promised_edges(ndfa_context *context, const table *sample, int64_t edges)
{
    const input *text = sample->text;
    const char *cursor = text->start;
    while (!text->comment_marks && sample->count > 0 && cursor < sample->rows[0].line.start) {
        const span line = take_line(text, &cursor);
        const cell_reader words = cells_of(text, line, BLANKS);
        int64_t promised;
        if (breaks_konect_count(text, words, edges, &promised))
            return FAIL_AT(context, text, line.start, CODE_WRONG_COUNT,
                           "%" PRId64 " edges are promised, but the file has %" PRId64
                           ", so it was cut short; to read it regardless, pass --comments=%%",
                           promised, edges);
        if (breaks_snap_count(words, edges, &promised))
            ndfa_warn(context, CODE_WRONG_COUNT,
                      "%s{file}: line %" PRId64 "{line} counts %" PRId64
                      " edges, but the file has %" PRId64 "; it may have been cut short",
                      text->name, ndfa_line_number(text, line.start), promised, edges);
    }
    return NDFA_OK;
}
