/* The HTML report: static text and SVG, with no script and nothing to fetch. Every part has a cap,
 * so the page stays small for any graph. */
#ifndef NDFA_CLI_HTML_PAGE_H
#define NDFA_CLI_HTML_PAGE_H

#include "cli/job.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

enum {
    SHOWN_COMMUNITIES = 50,
    SHOWN_MEMBERS = 5,
    SHOWN_EIGENVALUES = 150,
    SHOWN_POINTS = 4000,
    DRAWN_NODES = 1500,
    DRAWN_EDGES = 30000,
    COLOURS = 9, /* communities after these are grey */
};

typedef struct {
    double x;
    double y;
} point;

/* What the page shows beyond the report. */
typedef struct {
    json_t *members;  /* [community, degree, name], the best of each process */
    json_t *rows;     /* [community, coordinates...], a sample of the embedding */
    json_t *spectrum; /* eigenvalues, which may go further than the report's; or NULL */
    point *scatter;   /* for each of `rows` */
    point *drawing;   /* for each node, or NULL if the graph is too large */
} portrait;

/* portrait.c */
ndfa_status take_portrait(job *work, portrait *view);
void release_portrait(portrait *view);

/* layout.c: both return NULL when out of memory, and fit their points into the unit square. */
point *project_rows(const json_t *rows);
point *lay_out_graph(const ndfa_graph *graph, const ndfa_clustering *found);

/* charts.c: each writes an <svg>. */
void chart_spectrum(FILE *page, const json_t *report, const json_t *spectrum);
void chart_sizes(FILE *page, const json_t *sizes);
void chart_blocks(FILE *page, const json_t *blocks);
void chart_scatter(FILE *page, const portrait *view);
void chart_graph(FILE *page, const ndfa_graph *graph, const int32_t *labels, const point *places);
const char *colour_of(int32_t community);

/* charts.c: writes at most `longest` bytes of the text, as text. */
void put_escaped(FILE *page, const char *text, size_t longest);

static inline double item(const json_t *list, size_t index)
{
    return json_number_value(json_array_get(list, index));
}

#endif
