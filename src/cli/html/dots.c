/* The figures that have a dot for each node: a small graph, and the embedding. */
#include "cli/html/figures.h"

#include <math.h>

/* The picture's side in SVG units, and the border that keeps whole dots inside it. */
enum { SIDE = 400, INSET = 12 };

static point on_square(point unit)
{
    return (point){INSET + unit.x * (SIDE - 2 * INSET), INSET + unit.y * (SIDE - 2 * INSET)};
}

static double dot_radius(size_t dots)
{
    /* Dots shrink as they multiply, so that together they cover about the same area, but each stays
     * visible and within the INSET. */
    static const double DOT_SCALE = 50, SMALLEST_DOT = 1.6, LARGEST_DOT = 6;
    return fmax(SMALLEST_DOT, fmin(LARGEST_DOT, DOT_SCALE / sqrt((double)dots)));
}

void put_embedding(FILE *page, const page_contents *contents)
{
    const size_t count = json_array_size(contents->rows);
    open_figure(page, "embedding", "Embedding");
    open_svg(page, SIDE, SIDE, "The embedding");
    fputs("<g fill-opacity='.7'>", page);
    for (size_t i = 0; i < count; i++) {
        const point at = on_square(contents->scatter[i]);
        const int32_t community = (int32_t)item(json_array_get(contents->rows, i), 0);
        fprintf(page, "<circle cx='%.1f' cy='%.1f' r='%.1f' fill='%s'/>", at.x, at.y,
                dot_radius(count), community_colour(contents, community).text);
    }
    fputs("</g></svg>", page);
    open_caption(page);
    fprintf(page, "The %snodes’ rows of the %s, along their two main axes.",
            count < (size_t)ndfa_graph_summarize(contents->graph)->nodes ? "sampled " : "",
            has_singular_vectors(contents->found->embedding) ? "left and right singular vectors"
                                                             : "eigenvectors");
    close_figure(page);
}

static void put_edges(FILE *page, const page_contents *contents, bool negative)
{
    /* Edges get fainter and thinner as they multiply, so that they do not hide the nodes. */
    static const double OPACITY_SCALE = 30, WIDTH_SCALE = 12, MOST_OPACITY = 0.5;
    const ndfa_graph_summary *graph = ndfa_graph_summarize(contents->graph);
    const int64_t *offsets;
    const int32_t *columns;
    const double *weights;
    ndfa_graph_csr(contents->graph, &offsets, &columns, &weights);
    const double *outgoing = ndfa_graph_outgoing(contents->graph);
    fprintf(page, "<path fill='none' stroke-opacity='%.2f' stroke-width='%.2f' %s d='",
            fmin(MOST_OPACITY, OPACITY_SCALE / sqrt((double)graph->edges + 1)),
            fmin(1, WIDTH_SCALE / sqrt((double)graph->edges + 1)),
            negative ? "stroke='" NEGATIVE_COLOUR "' stroke-dasharray='3'" : "stroke='#777'");
    for (int32_t node = 0; node < graph->nodes; node++)
        for (int64_t e = offsets[node]; e < offsets[node + 1] && columns[e] < node; e++) {
            const point from = on_square(contents->drawing[node]);
            const point to = on_square(contents->drawing[columns[e]]);
            const arc_pair arcs = arcs_at(weights, outgoing, e);
            if (negative ? fmin(arcs.out, arcs.in) < 0 : fmax(arcs.out, arcs.in) > 0)
                fprintf(page, "M%.0f %.0fL%.0f %.0f", from.x, from.y, to.x, to.y);
        }
    fputs("'/>", page);
}

static void put_node(FILE *page, const page_contents *contents, int32_t node, bool is_square)
{
    const point at = on_square(contents->drawing[node]);
    const double radius = dot_radius((size_t)contents->found->nodes);
    const ndfa_confidence *confidence = contents->found->confidence;
    const bool is_judged = confidence && !isnan(confidence->nodes[node]);
    const phrase colour = community_colour(contents, contents->found->labels[node]);
    if (is_square)
        fprintf(page, "<path d='M%.1f %.1fh%.1fv%.1fh-%.1fz'", at.x - radius, at.y - radius,
                2 * radius, 2 * radius, 2 * radius);
    else
        fprintf(page, "<circle cx='%.1f' cy='%.1f' r='%.1f'", at.x, at.y, radius);
    if (is_judged && confidence->nodes[node] < FIRM)
        fprintf(page, " stroke='%s' fill-opacity='%.2f'", colour.text,
                fdim(confidence->nodes[node], DOUBTFUL));
    fprintf(page, " fill='%s'><title>", colour.text);
    put_escaped(page, ndfa_graph_node_name(contents->graph, node), LONGEST_LABEL);
    if (is_judged)
        fprintf(page, ": confidence %s", score_of(confidence->nodes[node], 2).text);
    fprintf(page, "</title></%s>", is_square ? "path" : "circle");
}

void put_drawing(FILE *page, const page_contents *contents)
{
    const uint8_t *sides = ndfa_graph_sides(contents->graph);
    open_figure(page, "graph", "Graph");
    open_svg(page, SIDE, SIDE, "The graph");
    put_edges(page, contents, true);
    put_edges(page, contents, false);
    for (int32_t node = 0; node < contents->found->nodes; node++)
        put_node(page, contents, node, sides && sides[node] == RIGHT_SIDE);
    fputs("</svg>", page);
    open_caption(page);
    fputs("Nodes are coloured by community; point at one for its name.", page);
    if (contents->found->confidence)
        fputs(" A node is pale if its label is not firm, and hollow if it is a toss-up or worse.",
              page);
    if (contents->communities->is_directed)
        fputs(" Arcs are drawn without their directions.", page);
    if (sides)
        fputs(" The left side’s nodes are round, and the right side’s square.", page);
    if (contents->communities->is_signed)
        fputs(" Negative edges are dashed and orange.", page);
    close_figure(page);
}
