/* The largest parts of a partition: their sizes, their best-connected members and the weight
 * between them. The parts are communities, or groups of communities. */
#ifndef NDFA_CLI_HTML_CENSUS_H
#define NDFA_CLI_HTML_CENSUS_H

#include "cli/run/run.h"

enum {
    COUNTED_PARTS = 64, /* more would crowd the map, whose layout takes cubic time */
    NAMED_MEMBERS = 5,  /* for each part and side: enough to recognise it, in one row of a table */
};
enum { LEFT_SIDE, RIGHT_SIDE, SIDES }; /* unless the graph is two-mode, all nodes are on the left */
enum { POSITIVE_WEIGHT, NEGATIVE_WEIGHT, SIGNS };

typedef struct {
    double strength;  /* the sum of the magnitudes of its weights */
    const char *name; /* NULL past the last member that has an edge */
} member;

typedef struct {
    double nodes;
    double side_nodes[SIDES];
    member best[SIDES][NAMED_MEMBERS + 1]; /* by falling strength; the last is working space */
    /* For each sign, the magnitude of the weight from this part to each part. An edge within the
     * part is counted from both its ends. */
    double weight_to[SIGNS][COUNTED_PARTS + 1];
    double weight[SIGNS]; /* to all parts */
    /* If the census is directed, the net weight of the arcs that lead from here to each part. In
     * `weight_to` an arc counts for both its ends, as an edge does. */
    double sent_to[COUNTED_PARTS + 1];
} census_part;

typedef struct {
    int32_t k;     /* the number of parts in the partition */
    int32_t count; /* how many of the largest parts are counted one by one */
    bool two_mode;
    bool is_signed;
    bool is_directed; /* `sent_to` is filled in */
    bool is_net;      /* positive and negative weights between two parts have cancelled */
    const ndfa_label_names *ids;          /* of the parts, or NULL if they go by their numbers */
    json_t *names;                        /* owns the members' names */
    census_part parts[COUNTED_PARTS + 1]; /* parts[count] is the rest, with unplaced nodes */
} census;

/* `labels` are numbered by falling size. Under ndfa-mpi, every rank must call this. */
ndfa_status take_census(command_run *run, const int32_t *labels, int32_t k,
                        const ndfa_label_names *ids, census **result);
void free_census(census *counts);

/* The node's strength: the sum of the magnitudes of its edges' weights, or of its arcs' either way.
 */
double node_weight(const ndfa_graph *graph, int32_t node);

/* An entry's weight in two parts: that of the arc from its row, and that of the opposite arc. An
 * undirected edge has only the first. */
typedef struct {
    double out;
    double in;
} arc_pair;

static inline arc_pair arcs_at(const double *weights, const double *outgoing, int64_t entry)
{
    return outgoing ? (arc_pair){outgoing[entry], weights[entry] - outgoing[entry]}
                    : (arc_pair){weights ? weights[entry] : 1, 0};
}

/* The part's member of greatest strength on either side, or NULL if none has an edge. */
const char *best_member(const census_part *part);

#endif
