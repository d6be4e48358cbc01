/* Turns the cells of matrices into edges, above all where a file lists both triangles. */
#ifndef NDFA_IO_FORMATS_SQUARE_H
#define NDFA_IO_FORMATS_SQUARE_H

#include "io/formats/formats.h"

#include <math.h>

/* Whether the difference between a cell and its mirror image is small enough to be a rounding
 * error. A program that computes a correlation twice need not get the same digits. `largest` is the
 * greatest magnitude in the matrix, and sets a floor for cells near 0. */
static inline bool is_rounding(double difference, double cell, double largest)
{
    /* A relative tolerance, several times the precision of a float. A much larger one would average
     * away real asymmetry. */
    const double rounding = 1e-6;
    return !(fabs(difference) > rounding * (fabs(cell) + rounding * largest));
}

/* Whether a dense matrix of `size` by `size` is symmetric but for rounding. */
bool ndfa_is_symmetric(const double *cells, int64_t size);

/* Adds one cell to `part` as an edge, unless its value is no_edge(task). */
ndfa_status ndfa_add_cell(const read_task *task, int32_t row, int32_t column, double value,
                          graph_builder *part);

/* The value of a cell that means no edge, and so of an empty cell. It is 0, except among distances
 * and e-values, where 0 is the strongest edge and infinity is none. */
static inline double no_edge(const read_task *task)
{
    return reverses_order(task->transform) ? HUGE_VAL : 0;
}

/* Adds all the cells, with the nodes numbered from `first_id`. A matrix that is symmetric but for
 * rounding gives each edge once, except under --directed. */
ndfa_status ndfa_add_square(const read_task *task, const double *cells, int32_t size,
                            int32_t first_id, graph_builder *part);

/* triangles.c: if the rows of `part` add up to a matrix that is symmetric but for rounding, leaves
 * one row for each pair, with the mean of its two entries. */
ndfa_status ndfa_fold_triangles(const read_task *task, graph_builder *part);

/* triangles.c: calls ndfa_fold_triangles, and says so in a note, if the entries stand in mirrored
 * places but differ in value. Checking for that takes linear time and no memory. */
ndfa_status ndfa_average_mirrors(const read_task *task, const input *text, graph_builder *part);

#endif
