/* The data that the page shows beyond the report. */
#ifndef NDFA_CLI_HTML_CONTENTS_H
#define NDFA_CLI_HTML_CONTENTS_H

#include "cli/html/census.h"
#include "cli/html/layout.h"
#include "cli/html/markup.h"

/* These caps keep the page under 2 MB, and its figures legible. A graph with more than DRAWN_NODES
 * or DRAWN_EDGES gets a map of its communities instead of a drawing, whose time is quadratic in the
 * nodes. */
enum {
    SHOWN_EIGENVALUES = 150,
    SHOWN_POINTS = 4000,
    DRAWN_NODES = 1500,
    DRAWN_EDGES = 30000,
};

/* A label with at least this confidence is firm, and one with under half is doubtful. */
static const double FIRM = 0.9;
static const double DOUBTFUL = 0.5;

/* A part of one of the nested partitions. */
typedef struct {
    int32_t nodes;
    int32_t start; /* its first place, in an order of the nodes that keeps each part together */
    int32_t hub;   /* its best-connected member */
} level_part;

typedef struct {
    const ndfa_graph *graph;
    const ndfa_clustering *found;
    census *communities;

    level_part *levels[NDFA_MAX_LEVELS]; /* for each level, its parts */
    ndfa_label_names *const *level_ids;  /* for each level, as in a census */
    int32_t community_level;             /* the level that is the clustering itself */
    /* If the largest communities hold little of the graph, a coarser level stands for all of it. */
    census *groups; /* or NULL */
    int32_t group_level;

    point *drawing;   /* each node's position, or NULL if the graph is too large */
    json_t *spectrum; /* eigenvalues, which may go further than the report's; or NULL */
    json_t *rows;     /* [community, coordinates...], a sample of the embedding */
    point *scatter;   /* each row's position, or NULL if there is no spectrum */
} page_contents;

/* Under ndfa-mpi, every rank must call this. The contents are to be released even if it fails. */
ndfa_status collect_contents(command_run *run, page_contents *contents);
void release_contents(page_contents *contents);

/* A node's part at a level, or -1 if it is unplaced. */
int32_t part_at(const page_contents *contents, int32_t level, int32_t node);

/* The group that holds a community. There must be groups. */
int32_t group_of(const page_contents *contents, int32_t community);

/* Whether the embedding is of a directed graph's left and right singular vectors. */
static inline bool has_singular_vectors(const ndfa_embedding *embedding)
{
    return embedding->width > embedding->eigenpairs->k;
}

/* A community has its group's colour if there are groups, and else its own. */
phrase community_colour(const page_contents *contents, int32_t community);

#endif
