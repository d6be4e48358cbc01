#include "io/table/skipped.h"

#include "graph/names.h"
#include "io/table/header.h"

#include <stdio.h>

/* Whether the comment starts with a tag, and would be an edge without its mark. */
static bool could_be_edge(const input *text, const table_body *body, span comment, bool is_numbered)
{
    edge_row row;
    const span tagged = ndfa_trim(comment);
    if (!is_tag(tagged))
        return false;
    const span bare = {tagged.start + 1, tagged.length - 1};
    return ndfa_parse_row(text, body, bare, &row) == ROW_EDGE &&
           (!is_numbered || ndfa_is_integer(row.ids[1])) &&
           !ndfa_is_edge_header(cells_of(text, bare, body->layout.delimiter));
}

void ndfa_count_skipped(const input *text, const table_body *body, span line, row_kind kind,
                        bool is_numbered, skipped_rows *skipped)
{
    /* A repeat of a two-column header may be an edge, since a flow network can have nodes called
     * source and target. With a third heading, such as weight, it is surely a header. */
    if ((kind == ROW_HEADER && body->layout.cells > 2) ||
        (kind == ROW_EMPTY && !could_be_edge(text, body, line, is_numbered)))
        return;
    const int reason = kind == ROW_EMPTY    ? AS_COMMENT
                       : kind == ROW_HEADER ? AS_HEADER
                                            : WITHOUT_ENDS;
    if (skipped->counts[reason]++ == 0)
        skipped->firsts[reason] = line;
}

void ndfa_tally_skipped(const input *text, const skipped_rows *later, skipped_tally *skipped)
{
    for (int reason = 0; reason < SKIP_REASONS; reason++) {
        if (skipped->counts[reason] == 0 && later->counts[reason] > 0) {
            skipped->first_lines[reason] = ndfa_line_number(text, later->firsts[reason].start);
            snprintf(skipped->firsts[reason], sizeof skipped->firsts[reason], "%.*s",
                     SHOWN(ndfa_trim(later->firsts[reason])));
        }
        skipped->counts[reason] += later->counts[reason];
    }
}

void ndfa_explain_skipped(ndfa_context *context, const input *text, const skipped_tally *skipped)
{
    static const char *const explanations[] = {
        [AS_COMMENT] = "as comments; if they are edges, pass --comments=none",
        [AS_HEADER] = "as repeats of the header; if they are edges, quote their names differently",
        [WITHOUT_ENDS] = "for having neither a source nor a target",
    };
    for (int reason = 0; reason < SKIP_REASONS; reason++) {
        const int64_t count = skipped->counts[reason];
        if (count > 0)
            (reason == AS_COMMENT && !text->comment_marks ? ndfa_warn : ndfa_note)(
                context, CODE_PASSED_OVER,
                "%s{file}: passed over %" PRId64 " row%s, from line %" PRId64 "{line}: '%s', %s",
                text->name, count, plural(count), skipped->first_lines[reason],
                skipped->firsts[reason], explanations[reason]);
    }
}
