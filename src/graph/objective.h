/* The objectives that the multilevel engine maximises and that the scores report, in one form.
 *
 * Each is the sum over the communities of the weight inside, less the weight that is expected
 * there, as a share of all the absolute weight. Every edge is seen from both its ends, and so a
 * loop counts twice. The expected weight has one or a few terms, each a rate times the square of a
 * mass. A mass is a tally: a number that each node has, and that adds up over a community.
 *
 * Let V be the sum of a community's degrees, S that of all degrees, and γ the resolution.
 * - Modularity (Newman and Girvan 2004) expects γ V² / S.
 * - With directions (Leicht and Newman 2008), it expects 4 γ V_out V_in / S. That is
 *   γ (V² - Δ²) / S, where the surplus Δ is V_out - V_in.
 * - With signs (Gómez, Jensen and Arenas 2009), the same for the negative weights is taken off. The
 *   resolution does not scale that part, so raising it always favours smaller communities.
 * - The constant Potts model (Traag, Van Dooren and Nesterov 2011) expects γ n² of n nodes, in each
 *   direction that the graph has.
 *
 * Only the masses need signs and directions kept apart, so an edge can hold one net weight. */
#ifndef NDFA_GRAPH_OBJECTIVE_H
#define NDFA_GRAPH_OBJECTIVE_H

#include "core/memory.h"
#include "core/simd.h"
#include "graph/graph.h"

#include <ndfa/score.h>

typedef enum {
    POSITIVE_DEGREE,
    NEGATIVE_DEGREE,
    POSITIVE_SURPLUS,
    NEGATIVE_SURPLUS,
    HEAD_COUNT,
    MASS_KINDS,
    /* The engine's constraints go by these two, and by HEAD_COUNT. */
    ANCHORS = MASS_KINDS, /* the nodes that had a label before */
    PINS,
    TALLY_KINDS,
} tally;

/* A sum of degrees, by sign. */
typedef struct {
    double positive;
    double negative;
} volume;

/* The weights of a pair's two arcs, as one of its nodes sees them. An undirected edge has only the
 * first, and a loop has both. */
typedef struct {
    double out;
    double in;
} arc_pair;

KERNEL arc_pair arcs_at(const csr_matrix *matrix, int32_t row, int64_t entry, bool is_directed)
{
    const double weight = weight_at(matrix->weights, entry);
    const double out = is_directed ? matrix->outgoing[entry] : weight;
    return (arc_pair){out, matrix->columns[entry] == row ? out : is_directed ? weight - out : 0};
}

KERNEL void tally_arcs(arc_pair arcs, double tallies[MASS_KINDS])
{
    const arc_pair positive = {MAX(arcs.out, 0), MAX(arcs.in, 0)};
    const arc_pair negative = {positive.out - arcs.out, positive.in - arcs.in};
    tallies[POSITIVE_DEGREE] += positive.out + positive.in;
    tallies[NEGATIVE_DEGREE] += negative.out + negative.in;
    tallies[POSITIVE_SURPLUS] += positive.out - positive.in;
    tallies[NEGATIVE_SURPLUS] += negative.out - negative.in;
}

enum { MOST_TERMS = 4 };

/* A number for each of an objective's terms: masses, or rates. */
typedef struct {
    double of[MOST_TERMS];
} per_term;

typedef struct {
    int terms; /* 1, 2 or MOST_TERMS */
    tally masses[MOST_TERMS];
    bool keeps[TALLY_KINDS]; /* the tallies that a network has: the masses, and the degrees */
    volume total;            /* of all nodes; the caller fills it in */
    double pair_weight;      /* what CPM expects of a pair at the resolution 1 */
    double neutral; /* the resolution that expects about as much weight as there is; likewise */
} objective;

/* `unit` is the weight of the graph that the caller counts as 1. */
static inline objective objective_of(ndfa_objective kind, bool is_signed, bool is_directed,
                                     double unit)
{
    objective goal = {.pair_weight = (is_directed ? 2 : 1) / unit};
    const bool is_modularity = kind == NDFA_OBJECTIVE_MODULARITY;
    const bool uses[MASS_KINDS] = {
        [POSITIVE_DEGREE] = is_modularity,
        [NEGATIVE_DEGREE] = is_modularity && is_signed,
        [POSITIVE_SURPLUS] = is_modularity && is_directed,
        [NEGATIVE_SURPLUS] = is_modularity && is_directed && is_signed,
        [HEAD_COUNT] = !is_modularity,
    };
    for (tally mass = 0; mass < MASS_KINDS; mass++)
        if ((goal.keeps[mass] = uses[mass]))
            goal.masses[goal.terms++] = mass;
    goal.keeps[POSITIVE_DEGREE] = true;
    goal.keeps[NEGATIVE_DEGREE] = is_signed;
    return goal;
}

static inline per_term rates_at(const objective *goal, double resolution)
{
    const double positive = goal->total.positive > 0 ? resolution / goal->total.positive : 0;
    const double negative = goal->total.negative > 0 ? 1 / goal->total.negative : 0;
    const double by_mass[MASS_KINDS] = {
        [POSITIVE_DEGREE] = positive,
        [NEGATIVE_DEGREE] = -negative,
        [POSITIVE_SURPLUS] = -positive,
        [NEGATIVE_SURPLUS] = negative,
        [HEAD_COUNT] = resolution * goal->pair_weight,
    };
    per_term rates = {0};
    for (int term = 0; term < goal->terms; term++)
        rates.of[term] = by_mass[goal->masses[term]];
    return rates;
}

/* The weight that is expected between two groups with these masses. It is not negative unless the
 * graph is signed. */
KERNEL double expected_weight(const per_term *rates, const double *a, const double *b, int terms)
{
    double sum = rates->of[0] * a[0] * b[0];
    for (int term = 1; term < terms; term++)
        sum += rates->of[term] * a[term] * b[term];
    return sum;
}

/* Calls a KERNEL with the number of terms as a constant last argument, so that each number gets
 * code of its own, and plain modularity pays nothing for the others. */
#define WITH_TERMS(terms, kernel, ...)       \
    ((terms) == 1   ? kernel(__VA_ARGS__, 1) \
     : (terms) == 2 ? kernel(__VA_ARGS__, 2) \
                    : kernel(__VA_ARGS__, MOST_TERMS))

#endif
