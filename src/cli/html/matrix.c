/* The block matrix: the mean weight of a pair of nodes, for each two communities or groups. */
#include "cli/html/figures.h"

#include <math.h>
#include <sys/param.h>

enum {
    SIDE = 400,                /* of the picture, in SVG units */
    GUTTER = 22,               /* for the numbers of the rows and columns */
    MOST_SHOWN_ROWS = 40,      /* the cells, and so their bytes, grow as its square */
    MOST_NUMBERED_ROWS = 20,   /* more numbers along an edge would run into each other */
    MOST_ROWS_WITH_VALUES = 6, /* with more, a cell is too small for its value */
};

/* In a two-mode graph, only a pair with a node of each side can have an edge. */
static double mean_weight(const census *counts, int32_t row, int32_t column)
{
    const census_part *a = counts->parts + row;
    const census_part *b = counts->parts + column;
    const double pairs = counts->two_mode ? a->side_nodes[LEFT_SIDE] * b->side_nodes[RIGHT_SIDE] +
                                                a->side_nodes[RIGHT_SIDE] * b->side_nodes[LEFT_SIDE]
                                          : a->nodes * b->nodes;
    const double net = counts->is_directed ? a->sent_to[column]
                                           : a->weight_to[POSITIVE_WEIGHT][column] -
                                                 a->weight_to[NEGATIVE_WEIGHT][column];
    return pairs > 0 ? net / pairs : 0;
}

/* The mean weight that gets the darkest shade. */
static double darkest_weight(const census *counts, int32_t rows)
{
    /* Parts this many times smaller than the largest do not set the scale. They are so dense that
     * they would leave the rest white. */
    enum { TINY_RATIO = 10 };
    double darkest = 0;
    for (int32_t row = 0; row < rows; row++) {
        if (darkest > 0 && TINY_RATIO * counts->parts[row].nodes < counts->parts[0].nodes)
            break;
        for (int32_t column = 0; column <= row; column++)
            darkest = fmax(darkest, fmax(fabs(mean_weight(counts, row, column)),
                                         fabs(mean_weight(counts, column, row))));
    }
    return darkest;
}

/* Shade goes as the square root, so that the weak blocks between communities can be seen. */
static void put_cells(FILE *page, const census *counts, int32_t rows)
{
    /* On a darker cell, white text is easier to read than black. */
    static const double DARK_SHADE = 0.7;
    const double side = (double)(SIDE - GUTTER) / rows;
    const double darkest = darkest_weight(counts, rows);
    for (int32_t row = 0; row < rows; row++)
        for (int32_t column = 0; column < rows; column++) {
            const double value = mean_weight(counts, row, column);
            const double shade = value == 0 ? 0 : fmin(sqrt(fabs(value) / darkest), 1);
            const point corner = {GUTTER + column * side, GUTTER + row * side};
            if (value != 0)
                fprintf(page,
                        "<path d='M%.1f %.1fh%.1fv%.1fh-%.1fz' fill='%s' opacity='%.2f'><title>%d, "
                        "%d: %.3g</title></path>",
                        corner.x, corner.y, side, side, side,
                        value < 0 ? NEGATIVE_COLOUR : POSITIVE_COLOUR, shade, row, column, value);
            if (rows <= MOST_ROWS_WITH_VALUES)
                fprintf(page, "<text x='%.1f' y='%.1f' style='fill:%s'>%.2g</text>",
                        corner.x + side / 2, corner.y + side / 2 + 4,
                        shade > DARK_SHADE ? "#fff" : "#000", value);
        }
}

void put_block_matrix(FILE *page, const page_contents *contents)
{
    const census *counts = contents->groups ? contents->groups : contents->communities;
    const char *noun = contents->groups ? "groups" : "communities";
    const int32_t rows = MIN(counts->count, MOST_SHOWN_ROWS);
    open_figure(page, "matrix", "Block matrix");
    open_svg(page, SIDE, SIDE, "The mean weight between communities");
    fprintf(page, "<g text-anchor='middle'><path class='grid' fill='none' d='M%d %dH%dV%dH%dz'/>",
            GUTTER, GUTTER, SIDE, SIDE, GUTTER);
    for (int32_t row = 0; row < rows; row += 1 + rows / MOST_NUMBERED_ROWS) {
        const double middle = GUTTER + (row + 0.5) * (SIDE - GUTTER) / rows;
        fprintf(page, "<text x='%.1f' y='14'>%d</text><text x='10' y='%.1f'>%d</text>", middle, row,
                middle + 4, row);
    }
    put_cells(page, counts, rows);
    fputs("</g></svg>", page);
    open_caption(page);
    fprintf(page, "The mean weight of %s, within and between ",
            counts->is_directed ? "the arc from a row’s node to a column’s"
            : counts->two_mode  ? "a left node to a right node"
                                : "a pair of nodes");
    if (rows < counts->k)
        fprintf(page, "the %d largest ", rows);
    fprintf(page, "%s. %s", noun,
            counts->is_signed ? "Blue is positive, and orange negative." : "Darker is heavier.");
    close_figure(page);
}
