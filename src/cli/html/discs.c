/* Places the discs of a map, so that those which share much weight lie near each other.
 *
 * Each disc keeps only its heaviest lines, since a line for every pair would hide them all. The
 * discs are placed to match their distances along those lines, by stress majorisation (Gansner,
 * Koren and North, "Graph drawing by stress majorization", 2004), and then pushed apart until none
 * overlap. The cost is cubic in the number of discs, which is capped, and owes nothing to the size
 * of the graph.
 */
#include "cli/html/discs.h"

#include <math.h>

enum {
    FULLY_JOINED = 7, /* up to this many discs, every pair that shares weight gets its line */
    STRESS_ROUNDS = 300,
    PARTING_ROUNDS = 400,
    MARGIN = 4,
    MOST_CLEARED_LINES = 8,
    LINE_ROOM = 6,
};

/* The share of the map that discs cover, which leaves room to see the lines. */
static const double COVERED = 0.28;
static const double HEAVY_LINE = 0.5; /* of the heaviest */
static const double SMALLEST_RADIUS = 1.5;
static const double LARGEST_RADIUS = MAP_WIDTH / 5.6;

typedef double distance_table[COUNTED_PARTS][COUNTED_PARTS];

static bool keeps_line(const census *counts, int sign, int32_t a, int32_t b)
{
    const double *weights = counts->parts[a].weight_to[sign];
    int heavier = 0;
    for (int32_t c = 0; c < counts->count; c++)
        heavier += c != a && (weights[c] > weights[b] || (weights[c] == weights[b] && c < b));
    return weights[b] > 0 && (heavier < LINES_A_DISC || counts->count <= FULLY_JOINED);
}

static void choose_lines(const census *counts, disc_plan *plan)
{
    for (int32_t a = 0; a < plan->count; a++)
        for (int32_t b = a + 1; b < plan->count; b++) {
            bool kept[SIGNS];
            for (int sign = 0; sign < SIGNS; sign++)
                kept[sign] = keeps_line(counts, sign, a, b) || keeps_line(counts, sign, b, a);
            for (int sign = 0; sign < SIGNS; sign++) {
                const double size = counts->parts[a].weight_to[sign][b];
                plan->heaviest = fmax(plan->heaviest, size);
                if (kept[sign])
                    plan->lines[plan->line_count++] =
                        (disc_line){a, b, sign == NEGATIVE_WEIGHT ? -size : size, kept[!sign]};
            }
        }
}

static void choose_radii(const census *counts, disc_plan *plan)
{
    double nodes = 0;
    for (int32_t a = 0; a < plan->count; a++)
        nodes += counts->parts[a].nodes;
    const double unit = fmin(sqrt(COVERED * MAP_WIDTH * MAP_HEIGHT / M_PI / nodes),
                             LARGEST_RADIUS / sqrt(counts->parts[0].nodes));
    for (int32_t a = 0; a < plan->count; a++)
        plan->radii[a] = fmax(unit * sqrt(counts->parts[a].nodes), SMALLEST_RADIUS);
}

/* The least distance between two centres. Large discs keep more room between them, for lines. */
static double clearance(const disc_plan *plan, int32_t a, int32_t b)
{
    return plan->radii[a] + plan->radii[b] + 3 + 0.65 * fmin(plan->radii[a], plan->radii[b]);
}

/* From 0 to 1: the weight from a to b, against the most that a sends to any other disc. */
static double attraction(const census *counts, int32_t a, int32_t b)
{
    const census_part *part = counts->parts + a;
    double most = 0;
    for (int32_t c = 0; c < counts->count; c++)
        most = fmax(most, c == a ? 0 : part->weight_to[POSITIVE_WEIGHT][c]);
    const double net = part->weight_to[POSITIVE_WEIGHT][b] - part->weight_to[NEGATIVE_WEIGHT][b];
    return fmin(fmax(net / most, 0), 1);
}

/* Shortest paths, by Floyd and Warshall. Discs with no path between them get a middling distance,
 * which keeps loose pieces around the rest. */
static void measure_distances(const census *counts, const disc_plan *plan, distance_table wanted)
{
    const int32_t count = plan->count;
    for (int32_t a = 0; a < count; a++)
        for (int32_t b = 0; b < count; b++)
            wanted[a][b] = HUGE_VAL;
    for (const disc_line *line = plan->lines; line < plan->lines + plan->line_count; line++) {
        const int32_t a = line->from;
        const int32_t b = line->to;
        if (line->weight > 0)
            wanted[a][b] = wanted[b][a] =
                clearance(plan, a, b) *
                (2 - (attraction(counts, a, b) + attraction(counts, b, a)) / 2);
    }
    for (int32_t via = 0; via < count; via++)
        for (int32_t a = 0; a < count; a++)
            for (int32_t b = 0; b < count; b++)
                wanted[a][b] = fmin(wanted[a][b], wanted[a][via] + wanted[via][b]);
    double longest = 0;
    for (int32_t a = 0; a < count; a++)
        for (int32_t b = 0; b < a; b++)
            longest = fmax(longest, isfinite(wanted[a][b]) ? wanted[a][b] : 0);
    for (int32_t a = 0; a < count; a++)
        for (int32_t b = 0; b < count; b++)
            if (!isfinite(wanted[a][b]))
                wanted[a][b] = clearance(plan, a, b) + fmax(0.4 * longest, MAP_WIDTH / 3.0);
}

/* Moves a disc to the mean of where each other disc would have it. */
static void relax(disc_plan *plan, const double *wanted, int32_t a, bool favours_near)
{
    point sum = {0, 0};
    double total = 0;
    for (int32_t b = 0; b < plan->count; b++) {
        if (b == a)
            continue;
        const point other = plan->centres[b];
        const point away = {plan->centres[a].x - other.x, plan->centres[a].y - other.y};
        const double stretch = wanted[b] / (sqrt(away.x * away.x + away.y * away.y) + 1e-9);
        const double say = favours_near ? 1 / (wanted[b] * wanted[b]) : 1;
        sum.x += say * (other.x + stretch * away.x);
        sum.y += say * (other.y + stretch * away.y);
        total += say;
    }
    if (total > 0)
        plan->centres[a] = (point){sum.x / total, sum.y / total};
}

/* Turns the layout so that its long axis lies across the page, with the largest disc to the left.
 */
static void turn_level(disc_plan *plan)
{
    point mean = {0, 0};
    for (const point *at = plan->centres; at < plan->centres + plan->count; at++)
        mean = (point){mean.x + at->x / plan->count, mean.y + at->y / plan->count};
    double skew = 0;
    double excess = 0;
    for (point *at = plan->centres; at < plan->centres + plan->count; at++) {
        *at = (point){at->x - mean.x, at->y - mean.y};
        skew += 2 * at->x * at->y;
        excess += at->x * at->x - at->y * at->y;
    }
    double angle = atan2(skew, excess) / 2;
    if (plan->centres[0].x * cos(angle) + plan->centres[0].y * sin(angle) > 0)
        angle += M_PI;
    for (point *at = plan->centres; at < plan->centres + plan->count; at++)
        *at = (point){at->x * cos(angle) + at->y * sin(angle),
                      at->y * cos(angle) - at->x * sin(angle)};
}

/* Spreads the centres over the map, stretching one axis by at most half more than the other. */
static void fill_map(disc_plan *plan)
{
    point low = {HUGE_VAL, HUGE_VAL};
    point high = {-HUGE_VAL, -HUGE_VAL};
    double radius = 0;
    for (int32_t a = 0; a < plan->count; a++) {
        low = (point){fmin(low.x, plan->centres[a].x), fmin(low.y, plan->centres[a].y)};
        high = (point){fmax(high.x, plan->centres[a].x), fmax(high.y, plan->centres[a].y)};
        radius += plan->radii[a] / plan->count;
    }
    const double across = (MAP_WIDTH - 2 * radius) / (high.x - low.x + 1e-9);
    const double down = (MAP_HEIGHT - 2 * radius) / (high.y - low.y + 1e-9);
    for (point *at = plan->centres; at < plan->centres + plan->count; at++)
        *at = (point){MAP_WIDTH / 2.0 + (at->x - (low.x + high.x) / 2) * fmin(across, 1.5 * down),
                      MAP_HEIGHT / 2.0 + (at->y - (low.y + high.y) / 2) * fmin(down, 1.5 * across)};
}

static void keep_on_map(disc_plan *plan, int32_t a)
{
    const double inset = plan->radii[a] + MARGIN;
    plan->centres[a] = (point){fmin(fmax(plan->centres[a].x, inset), MAP_WIDTH - inset),
                               fmin(fmax(plan->centres[a].y, inset), MAP_HEIGHT - inset)};
}

/* The smaller disc gives way more. A slight turn keeps discs from jamming in a row on an edge. */
static void push_apart(disc_plan *plan, int32_t a, int32_t b)
{
    point *first = plan->centres + a;
    point *second = plan->centres + b;
    const point away = {first->x - second->x, first->y - second->y};
    const double overlap = clearance(plan, a, b) - sqrt(away.x * away.x + away.y * away.y);
    if (overlap <= 0)
        return;
    const double angle = atan2(away.y, away.x) + 0.05;
    const double own = overlap * plan->radii[b] / (plan->radii[a] + plan->radii[b]);
    *first = (point){first->x + own * cos(angle), first->y + own * sin(angle)};
    *second =
        (point){second->x - (overlap - own) * cos(angle), second->y - (overlap - own) * sin(angle)};
}

/* A heavy line that ran under a disc would seem to end there, so the disc and the line part. */
static void clear_line(disc_plan *plan, const disc_line *line, int32_t disc)
{
    point *from = plan->centres + line->from;
    point *to = plan->centres + line->to;
    point *centre = plan->centres + disc;
    const double length = hypot(to->x - from->x, to->y - from->y) + 1e-9;
    const point along = {(to->x - from->x) / length, (to->y - from->y) / length};
    const double past = (centre->x - from->x) * along.x + (centre->y - from->y) * along.y;
    const double aside = (centre->y - from->y) * along.x - (centre->x - from->x) * along.y;
    const double overlap = plan->radii[disc] + LINE_ROOM - fabs(aside);
    if (disc == line->from || disc == line->to || past < 0 || past > length || overlap <= 0)
        return;
    const double step = copysign(overlap / 8, aside);
    *centre = (point){centre->x - 2 * step * along.y, centre->y + 2 * step * along.x};
    *from = (point){from->x + step * along.y, from->y - step * along.x};
    *to = (point){to->x + step * along.y, to->y - step * along.x};
}

static bool is_heavy(const disc_plan *plan, int32_t line)
{
    return fabs(plan->lines[line].weight) >= HEAVY_LINE * plan->heaviest;
}

/* Lines are cleared only in the first rounds, so that they never leave two discs overlapping, and
 * only if few are heavy, since making way for many would scramble the layout. */
static void make_room(disc_plan *plan)
{
    int heavy_lines = 0;
    for (int32_t i = 0; i < plan->line_count; i++)
        heavy_lines += is_heavy(plan, i);
    const int clearing_rounds = heavy_lines <= MOST_CLEARED_LINES ? PARTING_ROUNDS / 2 : 0;
    for (int round = 0; round < PARTING_ROUNDS; round++)
        for (int32_t a = 0; a < plan->count; a++) {
            for (int32_t i = 0; i < plan->line_count && round < clearing_rounds; i++)
                if (is_heavy(plan, i))
                    clear_line(plan, plan->lines + i, a);
            for (int32_t b = a + 1; b < plan->count; b++)
                push_apart(plan, a, b);
            keep_on_map(plan, a);
        }
}

void plan_discs(const census *counts, disc_plan *plan)
{
    distance_table wanted;
    *plan = (disc_plan){.count = counts->count};
    choose_lines(counts, plan);
    choose_radii(counts, plan);
    measure_distances(counts, plan, wanted);
    for (int32_t a = 0; a < plan->count; a++)
        plan->centres[a] =
            (point){sqrt(a) * cos(GOLDEN_ANGLE * a), sqrt(a) * sin(GOLDEN_ANGLE * a)};
    /* Far pairs have an equal say at first, which unfolds the layout before its detail is set. */
    for (int round = 0; round < STRESS_ROUNDS; round++)
        for (int32_t a = 0; a < plan->count; a++)
            relax(plan, wanted[a], a, round >= STRESS_ROUNDS / 2);
    turn_level(plan);
    fill_map(plan);
    make_room(plan);
}
