#include "cli/html/page.h"

#include <string.h>

enum { WIDTH = 400, HEIGHT = 260, LEFT = 52, TOP = 12, BOTTOM = 228, SQUARE = 400, INSET = 12 };

#define POSITIVE_COLOUR "#0072b2"
#define NEGATIVE_COLOUR "#d55e00"

/* Okabe and Ito's colours, and two of Paul Tol's, which the colour-blind can tell apart. */
const char *colour_of(int32_t community)
{
    static const char *const colours[COLOURS] = {"#0072b2", "#e69f00", "#009e73",
                                                 "#cc79a7", "#56b4e9", "#d55e00",
                                                 "#332288", "#ddcc33", "#882255"};
    return community < 0 ? "#000000" : community < COLOURS ? colours[community] : "#b0b0b0";
}

void put_escaped(FILE *page, const char *text, size_t longest)
{
    size_t i = 0;
    for (; text[i] && (i < longest || (text[i] & 0xC0) == 0x80); i++)
        if (strchr("<>&\"'", text[i]))
            fprintf(page, "&#%d;", text[i]);
        else
            fputc((unsigned char)text[i] < ' ' && text[i] != '\n' ? '?' : text[i], page);
    fputs(text[i] ? "…" : "", page);
}

static void open_chart(FILE *page, int height, const char *description)
{
    fprintf(page, "<svg viewBox='0 0 %d %d' role='img' aria-label='%s'>", WIDTH, height,
            description);
}

static double height_of(double value, double top)
{
    return BOTTOM - (BOTTOM - TOP) * value / top;
}

static double place_of(double index, size_t count)
{
    return LEFT + (WIDTH - LEFT - 4) * (index + 0.5) / (double)count;
}

/* Draws the axes for `count` items numbered from `first`, and returns the value at the top. */
static double draw_axes(FILE *page, double largest, size_t count, int first, const char *name)
{
    largest = largest > 0 ? largest : 1;
    double step = pow(10, floor(log10(largest / 2)));
    step *= largest / step > 12 ? 5 : largest / step > 5 ? 2 : 1;
    for (int tick = 0; tick * step <= 1.05 * largest; tick++)
        fprintf(
            page,
            "<path class='grid' d='M%d %.1fH%d'/><text x='%d' y='%.1f' text-anchor='end'>%g</text>",
            LEFT, height_of(tick * step, 1.05 * largest), WIDTH, LEFT - 5,
            height_of(tick * step, 1.05 * largest) + 4, tick * step);
    for (size_t i = 0; i < count; i += 1 + count / 14)
        fprintf(page, "<text x='%.1f' y='%d' text-anchor='middle'>%zu</text>",
                place_of((double)i, count), BOTTOM + 14, i + (size_t)first);
    fprintf(page, "<text x='%d' y='%d' text-anchor='middle'>%s</text>", (WIDTH + LEFT) / 2,
            HEIGHT - 3, name);
    return 1.05 * largest;
}

void chart_spectrum(FILE *page, const json_t *report, const json_t *spectrum)
{
    const size_t known = json_array_size(spectrum);
    const size_t k = (size_t)json_integer_value(json_object_get(report, "k"));
    const size_t count = known + (known == k);
    open_chart(page, HEIGHT, "Eigenvalues by falling magnitude");
    const double top = draw_axes(page, fabs(item(spectrum, 0)), count, 1, "rank");
    const double after_k = place_of((double)k - 0.5, count);
    if (k <= known)
        fprintf(page,
                "<path class='mark' d='M%.1f %dV%d'/><text x='%.1f' y='%d' text-anchor='%s'>k = "
                "%zu</text>",
                after_k, TOP, BOTTOM, after_k + (2 * k > count ? -4 : 4), TOP + 8,
                2 * k > count ? "end" : "start", k);
    for (size_t i = 0; i < known; i++)
        fprintf(page, "<circle cx='%.1f' cy='%.1f' r='%d' fill='%s'><title>%.6g</title></circle>",
                place_of((double)i, count), height_of(fabs(item(spectrum, i)), top),
                count > 50 ? 2 : 4, item(spectrum, i) < 0 ? NEGATIVE_COLOUR : POSITIVE_COLOUR,
                item(spectrum, i));
    const double next =
        fabs(item(spectrum, k - 1)) * (1 - json_number_value(json_object_get(report, "eigengap")));
    if (known == k && next > 0)
        fprintf(page,
                "<circle cx='%.1f' cy='%.1f' r='3' fill='none' stroke='#666'><title>about "
                "%.2g</title></circle>",
                place_of((double)k, count), height_of(next, top), next);
    fputs("</svg>", page);
}

void chart_sizes(FILE *page, const json_t *sizes)
{
    const size_t count = MIN(json_array_size(sizes), SHOWN_COMMUNITIES);
    open_chart(page, HEIGHT, "Nodes in each community");
    const double top = draw_axes(page, fmax(item(sizes, 0), 2), count, 0, "community");
    const double half = 0.4 * (WIDTH - LEFT) / (double)count;
    for (size_t i = 0; i < count; i++)
        fprintf(page, "<path d='M%.1f %dV%.1fh%.1fV%dz' fill='%s'><title>%.0f nodes</title></path>",
                place_of((double)i, count) - half, BOTTOM, height_of(item(sizes, i), top), 2 * half,
                BOTTOM, colour_of((int32_t)i), item(sizes, i));
    fputs("</svg>", page);
}

/* Shade goes as the square root, so that the weak blocks between communities can be seen. */
void chart_blocks(FILE *page, const json_t *blocks)
{
    enum { MARGIN = 22, NUMBERED = 6 };
    const size_t count = MIN(json_array_size(blocks), SHOWN_COMMUNITIES);
    const double side = (double)(SQUARE - MARGIN) / (double)count;
    double largest = 1e-300;
    for (size_t cell = 0; cell < count * count; cell++)
        largest = fmax(largest, fabs(item(json_array_get(blocks, cell / count), cell % count)));
    open_chart(page, SQUARE, "Mean weight between communities");
    for (size_t i = 0; i < count; i += 1 + count / 20) {
        const double middle = MARGIN + ((double)i + 0.5) * side;
        fprintf(page,
                "<g text-anchor='middle'><text x='%.1f' y='14'>%zu</text><text x='10' "
                "y='%.1f'>%zu</text></g>",
                middle, i, middle + 4, i);
    }
    for (size_t row = 0; row < count; row++)
        for (size_t column = 0; column < count; column++) {
            const double value = item(json_array_get(blocks, row), column);
            const double shade = sqrt(fabs(value) / largest);
            const point corner = {MARGIN + (double)column * side, MARGIN + (double)row * side};
            fprintf(page,
                    "<path d='M%.1f %.1fh%.1fv%.1fh-%.1fz' fill='%s' opacity='%.2f'><title>%zu, "
                    "%zu: %.3g</title></path>",
                    corner.x, corner.y, side, side, side,
                    value < 0 ? NEGATIVE_COLOUR : POSITIVE_COLOUR, shade, row, column, value);
            if (count <= NUMBERED)
                fprintf(page,
                        "<text x='%.1f' y='%.1f' text-anchor='middle' "
                        "style='fill:%s;font-size:13px'>%.2g</text>",
                        corner.x + side / 2, corner.y + side / 2 + 4, shade > 0.7 ? "#fff" : "#000",
                        value);
        }
    fputs("</svg>", page);
}

static point on_square(point unit)
{
    return (point){INSET + unit.x * (SQUARE - 2 * INSET), INSET + unit.y * (SQUARE - 2 * INSET)};
}

static void open_dot(FILE *page, point unit, size_t among, int32_t community)
{
    fprintf(page, "<circle cx='%.1f' cy='%.1f' r='%.1f' fill='%s'>", on_square(unit).x,
            on_square(unit).y, fmax(1.6, fmin(6, 50 / sqrt((double)among))), colour_of(community));
}

void chart_scatter(FILE *page, const portrait *view)
{
    const size_t count = json_array_size(view->rows);
    open_chart(page, SQUARE, "The embedding");
    fputs("<g fill-opacity='.7'>", page);
    for (size_t i = 0; i < count; i++) {
        open_dot(page, view->scatter[i], count, (int32_t)item(json_array_get(view->rows, i), 0));
        fputs("</circle>", page);
    }
    fputs("</g></svg>", page);
}

void chart_graph(FILE *page, const ndfa_graph *graph, const int32_t *labels, const point *places)
{
    const ndfa_graph_summary *counts = ndfa_graph_summarize(graph);
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(graph, &offsets, &columns, &weights);
    open_chart(page, SQUARE, "The graph");
    for (int negative = 1; negative >= 0; negative--) {
        fprintf(page, "<path fill='none' stroke-opacity='.5' stroke-width='%.2f' %s d='",
                fmin(1, 12 / sqrt((double)counts->edges + 1)),
                negative ? "stroke='" NEGATIVE_COLOUR "' stroke-dasharray='3'" : "stroke='#777'");
        for (int32_t node = 0; node < counts->nodes; node++)
            for (int64_t e = offsets[node]; e < offsets[node + 1] && columns[e] < node; e++)
                if ((weights && weights[e] < 0) == negative)
                    fprintf(page, "M%.0f %.0fL%.0f %.0f", on_square(places[node]).x,
                            on_square(places[node]).y, on_square(places[columns[e]]).x,
                            on_square(places[columns[e]]).y);
        fputs("'/>", page);
    }
    for (int32_t node = 0; node < counts->nodes; node++) {
        open_dot(page, places[node], (size_t)counts->nodes, labels[node]);
        fputs("<title>", page);
        put_escaped(page, ndfa_graph_node_name(graph, node), 40);
        fputs("</title></circle>", page);
    }
    fputs("</svg>", page);
}
