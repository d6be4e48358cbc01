/* The figures that have axes: the sizes, the confidence and the spectrum. */
#include "cli/html/figures.h"

#include <math.h>
#include <sys/param.h>

/* A chart's size in SVG units, and the edges of its plot, which leave room for the axes' text. */
enum { CHART_WIDTH = 400, CHART_HEIGHT = 330, PLOT_LEFT = 56, PLOT_TOP = 12, PLOT_BOTTOM = 296 };

enum { SIZE_CLASSES = 32 }; /* one for each power of two that an int32_t can reach */

/* The y coordinate of a value, on an axis that runs from 0 to `top`. */
static double height_of(double value, double top)
{
    return PLOT_BOTTOM - (PLOT_BOTTOM - PLOT_TOP) * value / top;
}

/* The x coordinate of the middle of item `index`, of `count` items. */
static double place_of(double index, size_t count)
{
    return PLOT_LEFT + (CHART_WIDTH - PLOT_LEFT - 4) * (index + 0.5) / (double)count;
}

/* Draws the grid, and writes `name` under the x axis. Returns the value at the top of the y
 * axis. */
static double draw_axes(FILE *page, double largest, const char *name)
{
    /* Keeps the largest value clear of the plot's top edge. */
    static const double HEADROOM = 1.05;
    /* Grid lines are 1, 2 or 5 times a power of ten apart. Where the largest value spans more of
     * those powers than these counts, the next wider spacing keeps the lines few. */
    enum { MOST_UNIT_STEPS = 5, MOST_DOUBLE_STEPS = 12 };
    largest = largest > 0 ? largest : 1;
    const double top = HEADROOM * largest;
    double step = pow(10, floor(log10(largest / 2)));
    step *= largest / step > MOST_DOUBLE_STEPS ? 5 : largest / step > MOST_UNIT_STEPS ? 2 : 1;
    for (int tick = 0; step > 0 && tick * step <= top; tick++)
        fprintf(page,
                "<path class='grid' d='M%d %.1fH%d'/><text x='%d' y='%.1f' "
                "text-anchor='end'>%s</text>",
                PLOT_LEFT, height_of(tick * step, top), CHART_WIDTH, PLOT_LEFT - 5,
                height_of(tick * step, top) + 4, weight_of(tick * step).text);
    fprintf(page, "<text x='%d' y='%d' text-anchor='middle'>%s</text>",
            (CHART_WIDTH + PLOT_LEFT) / 2, CHART_HEIGHT - 3, name);
    return top;
}

static void put_tick(FILE *page, double index, size_t count, phrase value)
{
    fprintf(page, "<text x='%.1f' y='%d' text-anchor='middle'>%s</text>", place_of(index, count),
            PLOT_BOTTOM + 14, value.text);
}

/* Marks the items with their ids, or with numbers from `first` if `ids` is NULL. */
static void mark_items(FILE *page, size_t count, const ndfa_label_names *ids, int32_t first)
{
    /* More characters along the axis, with a space after each mark, would run into each other. */
    enum { MOST_CHARACTERS = 42 };
    const size_t most = MOST_CHARACTERS / (size_t)(MAX(axis_id_length(ids, (int32_t)count), 2) + 1);
    for (size_t i = 0; i < count; i += 1 + count / most)
        put_tick(page, (double)i, count, id_of(ids, (int32_t)i + first, ID_ON_AXIS));
}

/* If the spectrum ends at value k, a ring marks the next value, as the eigengap estimates it. */
static void chart_spectrum(FILE *page, const json_t *report, const json_t *spectrum)
{
    /* More dots than this are drawn smaller, so that they overlap less. */
    enum { MOST_LARGE_DOTS = 50 };
    const size_t known = json_array_size(spectrum);
    const size_t k = (size_t)json_integer_value(json_object_get(report, "k"));
    const size_t count = known + (known == k);
    open_svg(page, CHART_WIDTH, CHART_HEIGHT, "The spectrum, by falling magnitude");
    const double top = draw_axes(page, fabs(item(spectrum, 0)), "rank");
    mark_items(page, count, NULL, 1);
    const double after_k = place_of((double)k - 0.5, count);
    if (k <= known)
        fprintf(page,
                "<path class='mark' d='M%.1f %dV%d'/><text x='%.1f' y='%d' text-anchor='%s'>k = "
                "%zu</text>",
                after_k, PLOT_TOP, PLOT_BOTTOM, after_k + (2 * k > count ? -4 : 4), PLOT_TOP + 8,
                2 * k > count ? "end" : "start", k);
    for (size_t i = 0; i < known; i++)
        fprintf(page, "<circle cx='%.1f' cy='%.1f' r='%d' fill='%s'><title>%.6g</title></circle>",
                place_of((double)i, count), height_of(fabs(item(spectrum, i)), top),
                count > MOST_LARGE_DOTS ? 2 : 4,
                item(spectrum, i) < 0 ? NEGATIVE_COLOUR : POSITIVE_COLOUR, item(spectrum, i));
    const double next =
        fabs(item(spectrum, k - 1)) * (1 - json_number_value(json_object_get(report, "eigengap")));
    if (known == k && next > 0)
        fprintf(page,
                "<circle cx='%.1f' cy='%.1f' r='3' fill='none' stroke='#666'><title>about "
                "%.2g</title></circle>",
                place_of((double)k, count), height_of(next, top), next);
    fputs("</svg>", page);
}

void put_spectrum(FILE *page, const page_contents *contents, const json_t *report)
{
    open_figure(page, "spectrum", "Spectrum");
    chart_spectrum(page, report, contents->spectrum);
    open_caption(page);
    fprintf(page, "%s a ring is an estimate. %s",
            has_singular_vectors(contents->found->embedding)
                ? "The singular values;"
                : "The eigenvalues’ magnitudes; orange values are negative, and",
            contents->found->engine == NDFA_ENGINE_SPECTRAL
                ? "A drop after k is a good sign."
                : "They may be of an aggregated graph, and did not decide k.");
    close_figure(page);
}

/* Starts a bar that is `share` of the plot's height. The caller writes its tooltip, and closes the
 * title and the path. */
static void open_bar(FILE *page, size_t index, size_t count, double share, const char *colour)
{
    /* Half a bar's width, as a share of its item's. The rest is the gap between bars. */
    static const double HALF_BAR = 0.4;
    const double half = HALF_BAR * (CHART_WIDTH - PLOT_LEFT) / (double)count;
    fprintf(page, "<path d='M%.1f %dV%.1fh%.1fV%dz' fill='%s'><title>",
            place_of((double)index, count) - half, PLOT_BOTTOM, height_of(share, 1), 2 * half,
            PLOT_BOTTOM, colour);
}

static void chart_each_size(FILE *page, const page_contents *contents)
{
    const ndfa_clustering *found = contents->found;
    const double top = draw_axes(page, MAX(found->sizes[0], 2), "community");
    mark_items(page, (size_t)found->k, contents->communities->ids, 0);
    for (int32_t community = 0; community < found->k; community++) {
        open_bar(page, (size_t)community, (size_t)found->k, found->sizes[community] / top,
                 community_colour(contents, community).text);
        if (contents->communities->ids)
            fprintf(page, "%s: ", id_of(contents->communities->ids, community, ID_IN_TOOLTIP).text);
        fprintf(page, "%s</title></path>", counted(found->sizes[community], "node").text);
    }
}

/* A histogram for many communities. Bar c counts the nodes in communities whose size is from 2^c to
 * 2^(c+1) - 1. */
static void chart_size_classes(FILE *page, const ndfa_clustering *found)
{
    /* Sizes are long numbers, so few fit along the axis. */
    enum { MOST_SIZE_TICKS = 7 };
    double nodes[SIZE_CLASSES] = {0};
    double communities[SIZE_CLASSES] = {0};
    double most = 2;
    for (int32_t community = 0; community < found->k; community++) {
        const int octave = ilogb(MAX(found->sizes[community], 1));
        communities[octave]++;
        nodes[octave] += found->sizes[community];
        most = fmax(most, nodes[octave]);
    }
    const size_t count = (size_t)ilogb(MAX(found->sizes[0], 1)) + 1;
    const double top = draw_axes(page, most, "size of community");
    for (size_t octave = 0; octave < count; octave++) {
        const double least = ldexp(1, (int)octave);
        if (octave % (1 + count / MOST_SIZE_TICKS) == 0)
            put_tick(page, (double)octave - 0.5, count, count_of(least));
        open_bar(page, octave, count, nodes[octave] / top, "#6b7785");
        fprintf(page, "Sizes %s to %s: %s in %s</title></path>", count_of(least).text,
                count_of(2 * least - 1).text, counted(nodes[octave], "node").text,
                counted(communities[octave], "community").text);
    }
}

void put_sizes(FILE *page, const page_contents *contents)
{
    const ndfa_clustering *found = contents->found;
    const int32_t median = found->sizes[found->k / 2];
    open_figure(page, "sizes", "Sizes");
    open_svg(page, CHART_WIDTH, CHART_HEIGHT, "The sizes of the communities");
    if (found->k <= COUNTED_PARTS)
        chart_each_size(page, contents);
    else
        chart_size_classes(page, found);
    fputs("</svg>", page);
    open_caption(page);
    if (found->k <= COUNTED_PARTS)
        fputs("The nodes in each community.", page);
    else
        fprintf(page,
                "The nodes that are in communities of each size, over all %s communities. The "
                "largest has %s, and the middle one %s.",
                count_of(found->k).text, counted(found->sizes[0], "node").text,
                count_of(median).text);
    close_figure(page);
}

/* A bar for each tenth of the range. The last, of the firm labels, includes 1. */
void put_confidence(FILE *page, const page_contents *contents)
{
    enum { TENTHS = 10 };
    const ndfa_confidence *confidence = contents->found->confidence;
    double nodes[TENTHS] = {0};
    double placed = 0;
    double most = 2;
    for (int32_t node = 0; node < contents->found->nodes; node++) {
        if (isnan(confidence->nodes[node]))
            continue;
        const int tenth = MIN((int)(TENTHS * confidence->nodes[node]), TENTHS - 1);
        nodes[tenth]++;
        placed++;
        most = fmax(most, nodes[tenth]);
    }
    open_figure(page, "confidence", "Confidence");
    open_svg(page, CHART_WIDTH, CHART_HEIGHT, "The nodes by their confidence");
    const double top = draw_axes(page, most, "confidence");
    for (size_t tenth = 0; tenth < TENTHS; tenth++) {
        const double least = (double)tenth / TENTHS;
        fprintf(page, "<text x='%.1f' y='%d' text-anchor='middle'>%.1f</text>",
                place_of((double)tenth - 0.5, TENTHS), PLOT_BOTTOM + 14, least);
        open_bar(page, tenth, TENTHS, nodes[tenth] / top,
                 least >= FIRM      ? POSITIVE_COLOUR
                 : least < DOUBTFUL ? NEGATIVE_COLOUR
                                    : "#6b7785");
        fprintf(page, "From %.1f: %s</title></path>", least, counted(nodes[tenth], "node").text);
    }
    fputs("</svg>", page);
    open_caption(page);
    fprintf(page,
            "The nodes, by the share of %d perturbed runs in which they stay with their community. "
            "<b>%s of the labels are firm</b>, at 0.9 or more.",
            confidence->runs, percentage_of(nodes[TENTHS - 1], placed).text);
    close_figure(page);
}
