/* The graph drawn part by part: a disc for each community or group, and lines for the weight
 * between them. The caption says how much of the graph is left out. */
#include "cli/html/discs.h"
#include "cli/html/figures.h"

#include <math.h>

enum { MOST_LABELLED_LINES = 10, NUMBERED_RADIUS = 8, DESCRIBED_RADIUS = 48 };

static const double WIDEST_LINE = 18;
static const double THINNEST_LINE = 0.5;
static const double SMALLEST_TILE = 6; /* in area; a smaller one would be all border */

typedef struct {
    FILE *page;
    const page_contents *contents;
    const census *counts;
    bool of_groups;
    disc_plan plan;
    int lines;
    double heaviest_line;
} map;

static const char *noun_of(const map *chart)
{
    return chart->of_groups ? "Group" : "Community";
}

static void survey_lines(map *chart)
{
    for (int sign = 0; sign < SIGNS; sign++)
        for (int32_t a = 0; a < chart->plan.count; a++)
            for (int32_t b = 0; b < a; b++)
                if (chart->plan.joined[sign][a][b]) {
                    chart->lines++;
                    chart->heaviest_line =
                        fmax(chart->heaviest_line, chart->counts->parts[a].weight_to[sign][b]);
                }
}

/* A pair with both signs gets two lines side by side. */
static void put_line(const map *chart, int sign, int32_t a, int32_t b, bool as_label)
{
    const disc_plan *plan = &chart->plan;
    const double magnitude = chart->counts->parts[a].weight_to[sign][b];
    const phrase weight = weight_of(sign == NEGATIVE_WEIGHT ? -magnitude : magnitude);
    const double widest = fmin(WIDEST_LINE, 70 / sqrt(chart->lines));
    const double width = fmax(widest * (magnitude / chart->heaviest_line), THINNEST_LINE);
    const point from = plan->centres[a];
    const double length = hypot(plan->centres[b].x - from.x, plan->centres[b].y - from.y);
    const point along = {(plan->centres[b].x - from.x) / length,
                         (plan->centres[b].y - from.y) / length};
    const double apart = chart->lines <= MOST_LABELLED_LINES ? 13 : width / 2 + 0.5;
    const double shift = !plan->joined[!sign][a][b] ? 0 : sign == NEGATIVE_WEIGHT ? apart : -apart;
    const point start = {from.x - shift * along.y, from.y + shift * along.x};
    /* Labels sit off the middle, where two lines often cross. */
    const double to_label = plan->radii[a] + (plan->count > 3 ? 0.38 : 0.5) *
                                                 (length - plan->radii[a] - plan->radii[b]);
    if (as_label)
        fprintf(chart->page, "<text x='%.0f' y='%.0f'>%s</text>", start.x + to_label * along.x,
                start.y + to_label * along.y + 4, weight.text);
    else
        fprintf(chart->page,
                "<path class='%s' d='M%.1f %.1fl%.1f %.1f' stroke-width='%.2f'><title>Between %d "
                "and %d: weight %s</title></path>",
                sign == NEGATIVE_WEIGHT ? "negative" : "positive", start.x, start.y,
                length * along.x, length * along.y, width, a, b, weight.text);
}

static void put_lines(const map *chart, bool as_labels)
{
    for (int sign = 0; sign < SIGNS; sign++)
        for (int32_t a = 0; a < chart->plan.count; a++)
            for (int32_t b = a + 1; b < chart->plan.count; b++)
                if (chart->plan.joined[sign][a][b])
                    put_line(chart, sign, a, b, as_labels);
}

/* The next community of a group after `community`, or k if there is none. */
static int32_t next_in_group(const page_contents *contents, int32_t group, int32_t community)
{
    do
        community++;
    while (community < contents->found->k && group_of(contents, community) != group);
    return community;
}

/* Cuts a group's disc into a tile for each community, of an area in proportion to its nodes. The
 * largest is the centre, and the others lie in rings about as thick as their tiles are long. */
static void put_tiles(const map *chart, int32_t group)
{
    const page_contents *contents = chart->contents;
    const int32_t k = contents->found->k;
    const int32_t *sizes = contents->found->sizes;
    const double radius = chart->plan.radii[group];
    const double unit = M_PI * radius * radius / chart->counts->parts[group].nodes;
    int32_t first = next_in_group(contents, group, -1);
    double inner = 0;
    fputs("<path class='tiles' d='", chart->page);
    while (first < k && unit * sizes[first] >= SMALLEST_TILE) {
        const double room = 2 * M_PI * inner * sqrt(unit * sizes[first]);
        double area = 0;
        int32_t end = first;
        for (; end < k && area <= room; end = next_in_group(contents, group, end))
            area += unit * sizes[end];
        const double outer = sqrt(inner * inner + area / M_PI);
        for (double angle = inner; first < end; first = next_in_group(contents, group, first)) {
            if (unit * sizes[first] < area && unit * sizes[first] >= SMALLEST_TILE / 2)
                fprintf(chart->page, "M%.1f %.1fL%.1f %.1f", inner * cos(angle), inner * sin(angle),
                        outer * cos(angle), outer * sin(angle));
            angle += 2 * M_PI * unit * sizes[first] / area;
        }
        if (end < k)
            fprintf(chart->page, "M%.1f 0a%.1f %.1f 0 1 0 0 .01", outer, outer, outer);
        inner = outer;
    }
    fputs("'/>", chart->page);
}

/* A dark arc on the rim, clockwise from the top, for the left side's share of the nodes. */
static void put_left_share(const map *chart, int32_t index)
{
    const census_part *part = chart->counts->parts + index;
    fprintf(chart->page,
            "<circle class='side' r='%.1f' stroke-width='%.1f' pathLength='100' "
            "stroke-dasharray='%.1f 100'/>",
            chart->plan.radii[index], fmin(5, chart->plan.radii[index] / 5),
            100 * part->side_nodes[LEFT_SIDE] / part->nodes);
}

static void put_disc(const map *chart, int32_t index)
{
    FILE *page = chart->page;
    const census_part *part = chart->counts->parts + index;
    const phrase colour =
        chart->of_groups ? colour_of(index) : community_colour(chart->contents, index);
    fprintf(page, "<g transform='translate(%.1f %.1f)'><title>%s %d: %s",
            chart->plan.centres[index].x, chart->plan.centres[index].y, noun_of(chart), index,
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
    if (best_member(part)) {
        fputs("; best connected: ", page);
        put_escaped(page, best_member(part), LONGEST_LABEL);
    }
    fprintf(page,
            "</title><circle r='%.1f' fill='#fff'/><circle class='disc' r='%.1f' fill='%s' "
            "stroke='%s'/>",
            chart->plan.radii[index], chart->plan.radii[index], colour.text, colour.text);
    if (chart->of_groups)
        put_tiles(chart, index);
    if (chart->counts->two_mode && part->nodes > 0)
        put_left_share(chart, index);
    fputs("</g>\n", page);
}

static void put_disc_label(const map *chart, int32_t index)
{
    const census_part *part = chart->counts->parts + index;
    const point centre = chart->plan.centres[index];
    const double radius = chart->plan.radii[index];
    if (radius < NUMBERED_RADIUS)
        return;
    const bool described = radius >= DESCRIBED_RADIUS && !chart->of_groups;
    const double size = fmin(described ? 22 : 16, 6 + radius / 2.6);
    fprintf(chart->page, "<text class='number' x='%.1f' y='%.1f' font-size='%.0f'>%d</text>",
            centre.x, centre.y + (described ? -10 : 0.35 * size), size, index);
    if (!described)
        return;
    fprintf(chart->page, "<text x='%.1f' y='%.1f'>%s</text>", centre.x, centre.y + 9,
            counted(part->nodes, "node").text);
    if (!chart->counts->is_signed && part->weight[POSITIVE_WEIGHT] > 0)
        fprintf(
            chart->page, "<text x='%.1f' y='%.1f'>%s inside</text>", centre.x, centre.y + 26,
            percentage_of(part->weight_to[POSITIVE_WEIGHT][index], part->weight[POSITIVE_WEIGHT])
                .text);
}

static void put_picture(map *chart)
{
    plan_discs(chart->counts, &chart->plan);
    survey_lines(chart);
    open_svg(chart->page, MAP_WIDTH, MAP_HEIGHT, "Discs joined by the weight between them");
    put_lines(chart, false);
    for (int32_t index = 0; index < chart->plan.count; index++)
        put_disc(chart, index);
    fprintf(chart->page, "<g class='labels%s'>", chart->of_groups ? " haloed" : "");
    for (int32_t index = 0; index < chart->plan.count; index++)
        put_disc_label(chart, index);
    fputs("</g><g class='labels haloed'>", chart->page);
    if (chart->lines <= MOST_LABELLED_LINES)
        put_lines(chart, true);
    fputs("</g></svg>", chart->page);
}

static void explain_lines(const map *chart)
{
    double between = 0;
    double drawn = 0;
    for (int sign = 0; sign < SIGNS; sign++)
        for (int32_t a = 0; a < chart->plan.count; a++)
            for (int32_t b = 0; b < a; b++) {
                const double weight = chart->counts->parts[a].weight_to[sign][b];
                between += weight;
                drawn += chart->plan.joined[sign][a][b] ? weight : 0;
            }
    if (chart->lines == 0) {
        fputs(chart->plan.count > 1 ? " No weight runs between these discs." : "", chart->page);
        return;
    }
    fprintf(chart->page, " A line’s width is the %sweight between two discs, at most %s%s.",
            chart->counts->is_net ? "net " : "", weight_of(chart->heaviest_line).text,
            chart->counts->is_signed ? "; negative weight is dashed and orange" : "");
    if (drawn < between)
        fprintf(chart->page,
                " Each disc’s %d heaviest lines%s are drawn: %s of the weight between discs.",
                LINES_A_DISC, chart->counts->is_signed ? " of each sign" : "",
                percentage_of(drawn, between).text);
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
    fputs(" <b>Left out: ", chart->page);
    if (smaller > 0)
        fprintf(chart->page, "%s smaller %s%s", count_of(smaller).text,
                chart->of_groups ? "group" : "communit",
                chart->of_groups ? (smaller > 1 ? "s" : "") : (smaller > 1 ? "ies" : "y"));
    if (chart->contents->found->unplaced > 0)
        fprintf(chart->page, "%sunplaced nodes", smaller > 0 ? " and " : "");
    fprintf(chart->page, ", with %s (%s)", counted(rest->nodes, "node").text,
            percentage_of(rest->nodes, nodes).text);
    if (!counts->is_net && weight > 0)
        fprintf(chart->page, " and %s of the weight",
                percentage_of(rest->weight[POSITIVE_WEIGHT] + rest->weight[NEGATIVE_WEIGHT], weight)
                    .text);
    fputs(".</b>", chart->page);
}

static void finish_caption(const map *chart)
{
    if (chart->counts->two_mode)
        fputs(" The dark arc is the share of its nodes that are of the left side.", chart->page);
    explain_lines(chart);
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
