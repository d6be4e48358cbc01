/* The block matrix: the mean weight of a pair of nodes, for each two communities or groups. */
#include "cli/html/figures.h"

#include <math.h>
#include <sys/param.h>

enum {
    SIDE = 400,  /* of the picture, in SVG units */
    GUTTER = 22, /* for ids of two characters, beside the rows and columns */
    CHARACTER_WIDTH = 7,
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
static void put_cells(FILE *page, const census *counts, int32_t rows, int gutter)
{
    /* On a darker cell, white text is easier to read than black. */
    static const double DARK_SHADE = 0.7;
    const double side = (double)(SIDE - gutter) / rows;
    const double darkest = darkest_weight(counts, rows);
    for (int32_t row = 0; row < rows; row++)
        for (int32_t column = 0; column < rows; column++) {
            const double value = mean_weight(counts, row, column);
            const double shade = value == 0 ? 0 : fmin(sqrt(fabs(value) / darkest), 1);
            const point corner = {gutter + column * side, gutter + row * side};
            if (value != 0)
                fprintf(page,
                        "<path d='M%.1f %.1fh%.1fv%.1fh-%.1fz' fill='%s' opacity='%.2f'><title>%s, "
                        "%s: %.3g</title></path>",
                        corner.x, corner.y, side, side, side,
                        value < 0 ? NEGATIVE_COLOUR : POSITIVE_COLOUR, shade,
                        id_of(counts->ids, row, ID_IN_TOOLTIP).text,
                        id_of(counts->ids, column, ID_IN_TOOLTIP).text, value);
            if (rows <= MOST_ROWS_WITH_VALUES)
                fprintf(page, "<text x='%.1f' y='%.1f' style='fill:%s'>%.2g</text>",
                        corner.x + side / 2, corner.y + side / 2 + 4,
                        shade > DARK_SHADE ? "#fff" : "#000", value);
        }
}

/* Ids that need a wider gutter are turned to stand over their columns. */
static void put_ids(FILE *page, const census *counts, int32_t rows, int gutter)
{
    const int across = gutter / 2 - 1;
    for (int32_t row = 0; row < rows; row += 1 + rows / MOST_NUMBERED_ROWS) {
        const double middle = gutter + (row + 0.5) * (SIDE - gutter) / rows;
        const phrase id = id_of(counts->ids, row, ID_ON_AXIS);
        if (gutter > GUTTER)
            fprintf(page, "<text transform='translate(%.1f %d) rotate(-90)'>", middle + 4, across);
        else
            fprintf(page, "<text x='%.1f' y='14'>", middle);
        fprintf(page, "%s</text><text x='%d' y='%.1f'>%s</text>", id.text, across, middle + 4,
                id.text);
    }
}

void put_block_matrix(FILE *page, const page_contents *contents)
{
    const census *counts = contents->groups ? contents->groups : contents->communities;
    const char *noun = contents->groups ? "groups" : "communities";
    const int32_t rows = MIN(counts->count, MOST_SHOWN_ROWS);
    const int gutter = GUTTER + CHARACTER_WIDTH * MAX(axis_id_length(counts->ids, rows) - 2, 0);
    open_figure(page, "matrix", "Block matrix");
    open_svg(page, SIDE, SIDE, "The mean weight between communities");
    fprintf(page, "<g text-anchor='middle'><path class='grid' fill='none' d='M%d %dH%dV%dH%dz'/>",
            gutter, gutter, SIDE, SIDE, gutter);
    put_ids(page, counts, rows, gutter);
    put_cells(page, counts, rows, gutter);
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
