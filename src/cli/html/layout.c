/* Places in the plane: for the embedding, its two principal components, by power iteration; for a
 * small graph, the springs of Fruchterman and Reingold (1991), at O(n²) a round. */
#include "cli/html/layout.h"

#include "cli/html/markup.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

enum { POWER_STEPS = 40, SPRING_ROUNDS = 120 };

static void fit_square(point *places, size_t count)
{
    point low = {HUGE_VAL, HUGE_VAL};
    point high = {-HUGE_VAL, -HUGE_VAL};
    for (size_t i = 0; i < count; i++) {
        low = (point){fmin(low.x, places[i].x), fmin(low.y, places[i].y)};
        high = (point){fmax(high.x, places[i].x), fmax(high.y, places[i].y)};
    }
    const double side = fmax(fmax(high.x - low.x, high.y - low.y), 1e-12);
    for (size_t i = 0; i < count; i++)
        places[i] = (point){0.5 + (places[i].x - (low.x + high.x) / 2) / side,
                            0.5 + (places[i].y - (low.y + high.y) / 2) / side};
}

/* Finds the centred rows' coordinates along their main axis, and takes that axis out of them. */
static void peel_axis(double *rows, size_t count, size_t width, double *axis, double *coordinates)
{
    for (size_t i = 0; i < count; i++)
        coordinates[i] = sin(GOLDEN_ANGLE * (double)(i * i + 1));
    for (int step = 0; step < POWER_STEPS; step++) {
        double length = 1e-300;
        for (size_t c = 0; c < width; c++) {
            axis[c] = 0;
            for (size_t i = 0; i < count; i++)
                axis[c] += coordinates[i] * rows[i * width + c];
            length = hypot(length, axis[c]);
        }
        for (size_t c = 0; c < width; c++)
            axis[c] /= length;
        for (size_t i = 0; i < count; i++) {
            coordinates[i] = 0;
            for (size_t c = 0; c < width; c++)
                coordinates[i] += rows[i * width + c] * axis[c];
        }
    }
    for (size_t cell = 0; cell < count * width; cell++)
        rows[cell] -= coordinates[cell / width] * axis[cell % width];
}

point *project_rows(const json_t *sample)
{
    const size_t count = json_array_size(sample);
    const size_t width = MAX(json_array_size(json_array_get(sample, 0)), 2) - 1;
    point *places = calloc(count + 1, sizeof *places);
    double *rows = calloc((count + 1) * (width + 1), sizeof *rows);
    if (!places || !rows) {
        free(places);
        free(rows);
        return NULL;
    }
    double *axis = rows + count * width;
    double *coordinates = axis + width;
    for (size_t cell = 0; cell < count * width; cell++) {
        rows[cell] = item(json_array_get(sample, cell / width), 1 + cell % width);
        axis[cell % width] += rows[cell] / (double)count;
    }
    for (size_t cell = 0; cell < count * width; cell++)
        rows[cell] -= axis[cell % width];
    for (int side = 0; side < 2; side++) {
        peel_axis(rows, count, width, axis, coordinates);
        for (size_t i = 0; i < count; i++)
            *(side ? &places[i].y : &places[i].x) = coordinates[i];
    }
    free(rows);
    fit_square(places, count);
    return places;
}

/* All nodes repel, positive edges pull, and gravity keeps loose parts near. The rest length is 1.
 */
static point force_on(const ndfa_graph *graph, const point *places, int32_t node)
{
    const int32_t nodes = ndfa_graph_summarize(graph)->nodes;
    const point here = places[node];
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    const double gravity = 0.5;
    point force = {-gravity * here.x, -gravity * here.y};
    for (int32_t other = 0; other < nodes; other++) {
        const point away = {here.x - places[other].x, here.y - places[other].y};
        const double push = 1 / (away.x * away.x + away.y * away.y + 1e-3);
        force = (point){force.x + push * away.x, force.y + push * away.y};
    }
    /* Sharing a node's pull among its edges keeps a dense core from collapsing. */
    const double stiffness = 3 / sqrt((double)(offsets[node + 1] - offsets[node]) + 1);
    for (int64_t e = offsets[node]; e < offsets[node + 1]; e++) {
        const point toward = {places[columns[e]].x - here.x, places[columns[e]].y - here.y};
        const double pull =
            weights && weights[e] < 0 ? 0 : stiffness * sqrt(hypot(toward.x, toward.y));
        force = (point){force.x + pull * toward.x, force.y + pull * toward.y};
    }
    return force;
}

point *lay_out_graph(const ndfa_graph *graph, const ndfa_clustering *found)
{
    const double radius = sqrt(found->nodes);
    point *places = calloc((size_t)found->nodes, sizeof *places);
    if (!places)
        return NULL;
    for (int32_t node = 0; node < found->nodes; node++) {
        const double angle = 2 * M_PI * found->labels[node] / found->k;
        const double spread = sqrt(node + 0.5) / 2;
        places[node] = (point){radius * cos(angle) + spread * cos(GOLDEN_ANGLE * node),
                               radius * sin(angle) + spread * sin(GOLDEN_ANGLE * node)};
    }
    for (int round = 0; round < SPRING_ROUNDS; round++) {
        const double longest_step = 0.2 * radius * pow(1 - (double)round / SPRING_ROUNDS, 3);
        for (int32_t node = 0; node < found->nodes; node++) {
            const point force = force_on(graph, places, node);
            const double step = fmin(1, longest_step / (hypot(force.x, force.y) + 1e-12));
            places[node] =
                (point){places[node].x + step * force.x, places[node].y + step * force.y};
        }
    }
    fit_square(places, (size_t)found->nodes);
    return places;
}
