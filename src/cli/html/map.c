/* The graph drawn part by part: a disc for each community or group, and lines for the weight
 * between them. The caption says how much of the graph is left out. */
#include "cli/html/discs.h"
#include "cli/html/figures.h"
#include "cli/html/lines.h"
#include "cli/html/tiles.h"

#include <math.h>

/* The least radii at which a disc has room for its number, for its size too, and for its weight
 * inside as well. */
enum { NUMBERED_RADIUS = 8, SIZED_RADIUS = 36, DESCRIBED_RADIUS = 52 };

typedef struct {
    FILE *page;
    const page_contents *contents;
    const census *counts;
    bool of_groups;
    disc_plan plan;
} map;

static const char *noun_of(const map *chart)
{
    return chart->of_groups ? "Group" : "Community";
}

/* A thick arc on the rim, from the top down the left, for the left side's share of the nodes. */
static void put_left_share(const map *chart, int32_t index, phrase colour)
{
    /* The arc is thin beside its disc, so that it reads as a rim. */
    static const double THICKEST_ARC = 9, RADIUS_PER_ARC = 4;
    const census_part *part = chart->counts->parts + index;
    const double width = fmin(THICKEST_ARC, chart->plan.radii[index] / RADIUS_PER_ARC);
    fprintf(chart->page,
            "<circle class='side' r='%.1f' stroke='%s' stroke-width='%.1f' pathLength='100' "
            "stroke-dasharray='%.1f 100'/>",
            chart->plan.radii[index] - width / 2, colour.text, width,
            100 * part->side_nodes[LEFT_SIDE] / part->nodes);
}

static void put_disc(const map *chart, int32_t index)
{
    FILE *page = chart->page;
    const census_part *part = chart->counts->parts + index;
    const phrase colour =
        chart->of_groups ? colour_of(index) : community_colour(chart->contents, index);
    fprintf(page, "<g transform='translate(%.1f %.1f)'><title>%s %s: %s",
            chart->plan.centres[index].x, chart->plan.centres[index].y, noun_of(chart),
            id_of(chart->counts->ids, index, ID_IN_TOOLTIP).text,
            counted(part->nodes, "node").text);
    if (chart->counts->two_mode)
        fprintf(page, " (%s left, %s right)", count_of(part->side_nodes[LEFT_SIDE]).text,
                count_of(part->side_nodes[RIGHT_SIDE]).text);
    if (part->weight[POSITIVE_WEIGHT] > 0 && !chart->counts->is_net)
        fprintf(
            page, "; %s of its %sweight is inside",
            percentage_of(part->weight_to[POSITIVE_WEIGHT][index], part->weight[POSITIVE_WEIGHT])
                .text,
            chart->counts->is_signed ? "positive " : "");
    const ndfa_confidence *confidence = chart->contents->found->confidence;
    if (confidence && !chart->of_groups)
        fprintf(page, "; stability %s", score_of(confidence->communities[index], 2).text);
    if (best_member(part)) {
        fputs("; best connected: ", page);
        put_escaped(page, best_member(part), LONGEST_LABEL);
    }
    fprintf(page,
            "</title><circle r='%.1f' fill='#fff'/><circle class='disc' r='%.1f' fill='%s' "
            "stroke='%s'/>",
            chart->plan.radii[index], chart->plan.radii[index], colour.text, colour.text);
    if (chart->of_groups)
        put_tiles(page, chart->contents, index, chart->plan.radii[index]);
    if (chart->counts->two_mode && part->nodes > 0)
        put_left_share(chart, index, colour);
    fputs("</g>\n", page);
}

/* A disc gets as many lines of text as fit: its number, its size, and its share of weight
 * inside. */
static void put_disc_label(const map *chart, int32_t index)
{
    /* The number's font grows with the radius, so that it fits a small disc. */
    static const double FONT_BASE = 6, RADIUS_PER_FONT = 2.6;
    /* The font's caps, for a number alone and for one that heads other lines of text. */
    enum { LARGEST_FONT = 16, LARGEST_HEADING_FONT = 20 };
    const census_part *part = chart->counts->parts + index;
    const point centre = chart->plan.centres[index];
    const double radius = chart->plan.radii[index];
    if (radius < NUMBERED_RADIUS)
        return;
    const bool has_size = radius >= SIZED_RADIUS && !chart->of_groups;
    const bool has_share = has_size && radius >= DESCRIBED_RADIUS && !chart->counts->is_signed &&
                           part->weight[POSITIVE_WEIGHT] > 0;
    const double size =
        fmin(has_size ? LARGEST_HEADING_FONT : LARGEST_FONT, FONT_BASE + radius / RADIUS_PER_FONT);
    /* The first baseline, which centres the lines of text on the disc. */
    const double top = centre.y + 0.35 * size - 9 * (has_size + has_share);
    /* A character is about 0.6 of its font's size wide, and a disc always has room for three. */
    const int fitting = (int)fmax(3, 2 * radius / (0.6 * size));
    fprintf(chart->page, "<text class='number' x='%.1f' y='%.1f' font-size='%.0f'>%s</text>",
            centre.x, top, size, id_of(chart->counts->ids, index, fitting).text);
    if (has_size)
        fprintf(chart->page, "<text x='%.1f' y='%.1f'>%s</text>", centre.x, top + 18,
                (radius >= DESCRIBED_RADIUS ? counted(part->nodes, "node") : count_of(part->nodes))
                    .text);
    if (has_share)
        fprintf(
            chart->page, "<text x='%.1f' y='%.1f'>%s inside</text>", centre.x, top + 35,
            percentage_of(part->weight_to[POSITIVE_WEIGHT][index], part->weight[POSITIVE_WEIGHT])
                .text);
}

static void put_picture(map *chart)
{
    plan_discs(chart->counts, &chart->plan);
    open_svg(chart->page, MAP_WIDTH, MAP_HEIGHT, "Discs joined by the weight between them");
    put_lines(chart->page, chart->counts, &chart->plan);
    for (int32_t index = 0; index < chart->plan.count; index++)
        put_disc(chart, index);
    fprintf(chart->page, "<g class='labels%s'>", chart->of_groups ? " haloed" : "");
    for (int32_t index = 0; index < chart->plan.count; index++)
        put_disc_label(chart, index);
    fputs("</g><g class='labels haloed weights'>", chart->page);
    label_lines(chart->page, &chart->plan);
    fputs("</g></svg>", chart->page);
}

static void explain_omissions(const map *chart)
{
    const census *counts = chart->counts;
    const census_part *rest = counts->parts + counts->count;
    if (rest->nodes == 0)
        return;
    double nodes = 0;
    double weight = 0;
    for (const census_part *part = counts->parts; part <= rest; part++) {
        nodes += part->nodes;
        weight += part->weight[POSITIVE_WEIGHT] + part->weight[NEGATIVE_WEIGHT];
    }
    const int32_t smaller = counts->k - counts->count;
    fprintf(chart->page, " <b>Left out: %s (%s)", counted(rest->nodes, "node").text,
            percentage_of(rest->nodes, nodes).text);
    if (smaller > 0)
        fprintf(chart->page, " in %s",
                counted(smaller, chart->of_groups ? "smaller group" : "smaller community").text);
    if (chart->contents->found->unplaced > 0)
        fputs(smaller > 0 ? " or in none" : " in no community", chart->page);
    if (!counts->is_net && weight > 0)
        fprintf(chart->page, ", with %s of the weight",
                percentage_of(rest->weight[POSITIVE_WEIGHT] + rest->weight[NEGATIVE_WEIGHT], weight)
                    .text);
    fputs(".</b>", chart->page);
}

static void finish_caption(const map *chart)
{
    if (chart->counts->two_mode)
        fputs(" The thick part of its rim is the left side’s share of them.", chart->page);
    explain_lines(chart->page, chart->counts, &chart->plan);
    explain_omissions(chart);
    close_figure(chart->page);
}

void put_community_map(FILE *page, const page_contents *contents)
{
    map chart = {page, contents, contents->communities, .of_groups = false};
    open_figure(page, "communities",
                chart.counts->count < chart.counts->k ? "The largest communities" : "Communities");
    put_picture(&chart);
    open_caption(page);
    fprintf(page, "Each disc is a community%s, and its area is its number of nodes.",
            contents->groups ? " in its group’s colour" : "");
    finish_caption(&chart);
}

void put_group_map(FILE *page, const page_contents *contents)
{
    map chart = {page, contents, contents->groups, .of_groups = true};
    open_figure(page, "groups", "Groups of communities");
    put_picture(&chart);
    open_caption(page);
    fprintf(page,
            "Level %d joins the %s communities into %s. Each disc is a group, with a tile for each "
            "community that is large enough to see; areas are numbers of nodes.",
            contents->group_level + 1, count_of(contents->found->k).text,
            counted(chart.counts->k, "group").text);
    finish_caption(&chart);
}
