/* The levels as an icicle plot: each level is a row, in which every part lies under the part that
 * holds it and is as wide as it has nodes. The finest levels of a large graph have parts far
 * thinner than a pixel. Where a row would show little, it and the rows below enlarge one part of
 * the row above. */
#include "cli/html/figures.h"

#include <math.h>

/* A part is drawn if it has 1/MOST_CELLS of its row, since a thinner one would not be seen. It gets
 * its size and best member if it has 1/MOST_NAMED_CELLS, which bounds the names on the page. */
enum { MOST_CELLS = 400, MOST_NAMED_CELLS = 25 };

/* A row is enlarged if its drawn parts hold less than this share of its nodes, since much of it
 * would be hatching. */
static const double LEAST_VISIBLE_SHARE = 0.6;

/* `span` is the range of nodes that a row covers: all of them, or those of an enlarged part. */
static bool is_within(const level_part *part, level_part span)
{
    return part->start >= span.start && part->start < span.start + span.nodes;
}

static bool is_visible(const level_part *part, level_part span)
{
    return is_within(part, span) && (int64_t)part->nodes * MOST_CELLS >= span.nodes;
}

static double visible_share(const page_contents *contents, int32_t level, level_part span)
{
    const level_part *parts = contents->levels[level];
    double nodes = 0;
    for (int32_t index = 0; index < contents->found->levels->ks[level]; index++)
        nodes += is_visible(parts + index, span) ? parts[index].nodes : 0;
    return nodes / span.nodes;
}

static double percent_along(int32_t place, level_part span)
{
    return 100.0 * (place - span.start) / span.nodes;
}

static const char *noun_at(const page_contents *contents, int32_t level)
{
    return level < contents->community_level    ? "group"
           : level == contents->community_level ? "community"
                                                : "part";
}

/* A part has the colour that the maps give its nodes, unless it spans several such colours. */
static phrase cell_colour(const page_contents *contents, const level_part *part)
{
    const int32_t coloured = contents->groups ? contents->group_level : contents->community_level;
    const bool is_mixed =
        contents->levels[coloured][part_at(contents, coloured, part->hub)].nodes < part->nodes;
    return community_colour(contents, is_mixed ? -1 : contents->found->labels[part->hub]);
}

static void put_cell(FILE *page, const page_contents *contents, int32_t level, int32_t index,
                     level_part span)
{
    const level_part *part = contents->levels[level] + index;
    const char *name = ndfa_graph_node_name(contents->graph, part->hub);
    fprintf(page, "<p style='left:%.2f%%;width:%.2f%%;--c:%s' title='%s %s: %s",
            percent_along(part->start, span), 100.0 * part->nodes / span.nodes,
            cell_colour(contents, part).text, noun_at(contents, level),
            id_of(contents->level_ids[level], index, ID_IN_TOOLTIP).text,
            counted(part->nodes, "node").text);
    if ((int64_t)part->nodes * MOST_NAMED_CELLS >= span.nodes) {
        fputs("; best connected: ", page);
        put_escaped(page, name, LONGEST_LABEL);
        fprintf(page, "'><span>%s</span></p>", count_of(part->nodes).text);
    } else {
        fputs("'></p>", page);
    }
}

static void put_row(FILE *page, const page_contents *contents, int32_t level, level_part span)
{
    const ndfa_levels *levels = contents->found->levels;
    const bool is_answer = level == contents->community_level;
    fprintf(page, "<div class='level%s'><div><b>%s</b><small>level %d", is_answer ? " answer" : "",
            counted(levels->ks[level], noun_at(contents, level)).text, level + 1);
    if (isfinite(levels->modularities[level]))
        fprintf(page, "<span>, modularity %s</span>",
                score_of(levels->modularities[level], 2).text);
    fputs("</small></div><div class='cells'>", page);
    for (int32_t index = 0; index < levels->ks[level]; index++)
        if (is_visible(contents->levels[level] + index, span))
            put_cell(page, contents, level, index, span);
    fputs("</div></div>\n", page);
}

/* Narrows the span to its largest part at `level`, and draws the funnel that enlarges it. */
static level_part enlarge(FILE *page, const page_contents *contents, int32_t level, level_part span)
{
    const level_part *parts = contents->levels[level];
    int32_t index = 0;
    while (!is_within(parts + index, span))
        index++;
    const level_part largest = parts[index];
    if (largest.nodes < span.nodes)
        fprintf(page,
                "<div class='level zoom'><div></div><div><svg viewBox='0 0 100 10' "
                "preserveAspectRatio='none' aria-hidden='true'><path "
                "d='M%.2f 0H%.2fL100 10H0z'/></svg><span>Level %d’s %s %s, enlarged: %s, %s of the "
                "graph</span></div></div>\n",
                percent_along(largest.start, span),
                percent_along(largest.start + largest.nodes, span), level + 1,
                noun_at(contents, level),
                id_of(contents->level_ids[level], index, ID_IN_TOOLTIP).text,
                counted(largest.nodes, "node").text,
                percentage_of(largest.nodes, contents->found->nodes).text);
    return largest;
}

void put_levels(FILE *page, const page_contents *contents)
{
    const ndfa_levels *levels = contents->found->levels;
    level_part span = {0};
    for (int32_t index = 0; index < levels->ks[0]; index++)
        span.nodes += contents->levels[0][index].nodes;
    open_figure(page, "levels", "Levels");
    for (int32_t level = 0; level < levels->count && span.nodes > 0; level++) {
        if (level > 0 && visible_share(contents, level, span) < LEAST_VISIBLE_SHARE)
            span = enlarge(page, contents, level - 1, span);
        put_row(page, contents, level, span);
    }
    open_caption(page);
    fprintf(page,
            "Each row splits the one above it. A box’s width, and the figure in it, is its number "
            "of nodes. Grey boxes join several colours, and hatching stands for boxes under %g%% "
            "of their row. The counts at the left are of the whole graph. <code>--levels</code> "
            "writes every level beside the labels.",
            100.0 / MOST_CELLS);
    close_figure(page);
}
