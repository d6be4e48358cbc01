/* Places in the plane for nodes. */
#ifndef NDFA_CLI_HTML_LAYOUT_H
#define NDFA_CLI_HTML_LAYOUT_H

#include <jansson.h>
#include <ndfa/ndfa.h>

#define GOLDEN_ANGLE 2.399963229728653

typedef struct {
    double x;
    double y;
} point;

/* Both return NULL when out of memory, and fit their points into the unit square. */
point *project_rows(const json_t *sample);
point *lay_out_graph(const ndfa_graph *graph, const ndfa_clustering *found);

#endif
