#include "cli/html/lines.h"

#include "cli/html/markup.h"

#include <math.h>

enum {
    MOST_LABELLED_LINES = 12, /* the labels of more lines would clutter the map */
    LABEL_ROOM = 30, /* a label that is this far from everything else needs no better place */
};

/* A line's width is in proportion to its weight. One that would be too thin to see fades instead,
 * down to an opacity of FAINTEST_LINE. */
static const double WIDEST_LINE = 18;
static const double THINNEST_LINE = 0.6;
static const double FAINTEST_LINE = 0.5;

/* Where and how a line is drawn. */
typedef struct {
    point start;
    point along; /* of length 1 */
    double length;
    double width;
    double opacity;
} course;

/* A pair that has weight of both signs gets two lines side by side. */
static course course_of(const disc_plan *plan, const disc_line *line)
{
    /* The widest line narrows as lines multiply, so that they do not cover the map. */
    static const double LINE_WIDTH_SCALE = 90;
    /* Two labelled lines of one pair each move up to this far aside, to make room for both
     * labels. */
    static const double LABELLED_SHIFT = 14;
    const point from = plan->centres[line->from];
    const point to = plan->centres[line->to];
    const double length = hypot(to.x - from.x, to.y - from.y);
    const point along = {(to.x - from.x) / length, (to.y - from.y) / length};
    const double widest = fmin(WIDEST_LINE, LINE_WIDTH_SCALE / sqrt(plan->line_count));
    const double due = widest * (fabs(line->weight) / plan->heaviest);
    const double width = fmax(due, THINNEST_LINE);
    const double room = fmin(plan->radii[line->from], plan->radii[line->to]) / 2;
    const double apart = fmax(
        width / 2 + 0.5, plan->line_count <= MOST_LABELLED_LINES ? fmin(LABELLED_SHIFT, room) : 0);
    const double shift = line->has_twin ? copysign(apart, line->weight) : 0;
    return (course){{from.x + shift * along.y, from.y - shift * along.x},
                    along,
                    length,
                    width,
                    fmax(due / width, FAINTEST_LINE)};
}

void put_lines(FILE *page, const census *counts, const disc_plan *plan)
{
    for (const disc_line *line = plan->lines; line < plan->lines + plan->line_count; line++) {
        const course path = course_of(plan, line);
        fprintf(page,
                "<path class='%s' d='M%.1f %.1fl%.1f %.1f' stroke-width='%.2f' "
                "opacity='%.1f'><title>Between %s "
                "and %s: %sweight %s</title></path>\n",
                line->weight < 0 ? "negative" : "positive", path.start.x, path.start.y,
                path.length * path.along.x, path.length * path.along.y, path.width, path.opacity,
                id_of(counts->ids, line->from, ID_IN_TOOLTIP).text,
                id_of(counts->ids, line->to, ID_IN_TOOLTIP).text, counts->is_net ? "net " : "",
                weight_of(line->weight).text);
    }
}

/* How far a label at `place` would be from every disc, every other pair's line and every label
 * before it. */
static double room_at(const disc_plan *plan, int32_t index, const point *labels, point place)
{
    const disc_line *own = plan->lines + index;
    double room = LABEL_ROOM;
    for (int32_t disc = 0; disc < plan->count; disc++)
        room = fmin(room, hypot(place.x - plan->centres[disc].x, place.y - plan->centres[disc].y) -
                              plan->radii[disc]);
    for (int32_t other = 0; other < index; other++)
        room = fmin(room, hypot((place.x - labels[other].x) / 2, place.y - labels[other].y));
    for (const disc_line *line = plan->lines; line < plan->lines + plan->line_count; line++) {
        const course path = course_of(plan, line);
        const point off = {place.x - path.start.x, place.y - path.start.y};
        const double past = off.x * path.along.x + off.y * path.along.y;
        if ((line->from != own->from || line->to != own->to) && past > 0 && past < path.length)
            room = fmin(room, fabs(off.x * path.along.y - off.y * path.along.x));
    }
    return room;
}

void label_lines(FILE *page, const disc_plan *plan)
{
    /* The places to try for a label, as shares of the line's visible length, with the best
     * first. */
    static const double SHARES[] = {0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8};
    point labels[MOST_LABELLED_LINES] = {0};
    for (int32_t i = 0; i < plan->line_count && plan->line_count <= MOST_LABELLED_LINES; i++) {
        const disc_line *line = plan->lines + i;
        const course path = course_of(plan, line);
        const double in_view = path.length - plan->radii[line->from] - plan->radii[line->to];
        double most_room = -HUGE_VAL;
        for (const double *share = SHARES; share < SHARES + COUNT_OF(SHARES); share++) {
            const double way = plan->radii[line->from] + *share * in_view;
            const point place = {path.start.x + way * path.along.x,
                                 path.start.y + way * path.along.y};
            const double room = room_at(plan, i, labels, place);
            if (room > most_room) {
                most_room = room;
                labels[i] = place;
            }
        }
        fprintf(page, "<text x='%.0f' y='%.0f'>%s</text>", labels[i].x, labels[i].y + 4,
                weight_of(line->weight).text);
    }
}

void explain_lines(FILE *page, const census *counts, const disc_plan *plan)
{
    double between = 0;
    double drawn = 0;
    int32_t pairs = 0;
    for (int sign = 0; sign < SIGNS; sign++)
        for (int32_t a = 0; a < plan->count; a++)
            for (int32_t b = 0; b < a; b++) {
                between += counts->parts[a].weight_to[sign][b];
                pairs += counts->parts[a].weight_to[sign][b] > 0;
            }
    for (int32_t i = 0; i < plan->line_count; i++)
        drawn += fabs(plan->lines[i].weight);
    if (plan->line_count == 0) {
        fputs(plan->count > 1 ? " No weight runs between these discs." : "", page);
        return;
    }
    fprintf(page, " A line’s width is the %sweight between two discs%s, up to %s%s.",
            counts->is_net ? "net " : "", counts->is_directed ? ", both ways together" : "",
            weight_of(plan->heaviest).text,
            counts->is_signed ? "; negative weight is dashed and orange" : "");
    if (plan->line_count < pairs)
        fprintf(page, " Each disc’s %d heaviest lines%s are drawn: %s of the weight between discs.",
                LINES_A_DISC, counts->is_signed ? " of each sign" : "",
                percentage_of(drawn, between).text);
}
