#include "support/support.h"

SUITE(scores);

static ndfa_scores score(const ndfa_graph *graph, const int32_t *labels)
{
    ndfa_scores scores = {.size = sizeof scores};
    OK(ndfa_score(context, graph, labels, &scores));
    return scores;
}

static ndfa_scores score_all_pairs(const double *a, int n, const int32_t *labels)
{
    double *plus = zeros(n, sizeof *plus);
    double *minus = zeros(n, sizeof *minus);
    double totals[2] = {0};
    for (int cell = 0; cell < n * n; cell++) {
        (a[cell] > 0 ? plus : minus)[cell / n] += fabs(a[cell]);
        totals[a[cell] < 0] += fabs(a[cell]);
    }
    ndfa_scores scores = {0};
    for (int cell = 0; cell < n * n; cell++) {
        const int i = cell / n;
        const int j = cell % n;
        if (i != j && (labels[i] != labels[j] || labels[i] < 0))
            continue;
        const double gain = totals[0] ? fmax(a[cell], 0) - plus[i] * plus[j] / totals[0] : 0;
        const double loss = totals[1] ? fmax(-a[cell], 0) - minus[i] * minus[j] / totals[1] : 0;
        scores.general_modularity += i < j ? gain - fabs(loss) : 0;
        scores.modularity += (gain - loss) / (totals[0] + totals[1]);
        scores.embeddedness += totals[1] ? NAN : a[cell] / plus[i] / n;
    }
    return scores;
}

Test(scores, match_their_all_pairs_definitions)
{
    for (int trial = 0; trial < 60; trial++) {
        const int n = 8 + below(60);
        const ndfa_graph *graph = graph_of(n, random_edges(n, 0.3, 0.5 * (trial % 3)));
        int32_t *labels = zeros(n, sizeof *labels);
        for (int i = 0; i < n; i++)
            labels[i] = below(1 + trial % 5) - trial % 2;
        const ndfa_scores found = score(graph, labels);
        const ndfa_scores expected = score_all_pairs(dense_of(graph), n, labels);
        NEAR(found.general_modularity, expected.general_modularity, 1e-10);
        double *doubled = dense_of(graph);
        for (int i = 0; i < n; i++)
            doubled[i * n + i] *= 2;
        NEAR(found.modularity, score_all_pairs(doubled, n, labels).modularity, 1e-12);
        cr_assert_eq(!isnan(found.embeddedness), !isnan(expected.embeddedness));
        if (!isnan(expected.embeddedness))
            NEAR(found.embeddedness, expected.embeddedness, 1e-12);
    }
}

/* NetworkX and igraph give 0.3950. The paper's Q counts a loop once in a degree. */
Test(scores, modularity_counts_a_loop_twice_and_q_once)
{
    edge_set edges = new_edges(10);
    add_clique(&edges, 0, 3);
    add_clique(&edges, 3, 3);
    add_edge(&edges, 2, 3, 1);
    for (int i = 0; i < 3; i++)
        add_edge(&edges, (int32_t[]){0, 1, 5}[i], (int32_t[]){0, 1, 5}[i], 1);
    const ndfa_scores found = score(graph_of(6, edges), block_labels(6, 3));
    NEAR(found.modularity, 0.3950, 1e-12);
    NEAR(found.general_modularity, 6 - (27 + 21) / 17.0, 1e-12);
}

enum { MOST = 5 };

typedef struct {
    int counts[MOST][MOST];
    int rows[MOST];
    int columns[MOST];
} overlap;

static overlap overlap_of(int n, const int32_t *labels, const int32_t *truth)
{
    overlap table = {0};
    for (int i = 0; i < n; i++) {
        table.counts[truth[i]][labels[i]]++;
        table.rows[truth[i]]++;
        table.columns[labels[i]]++;
    }
    return table;
}

/* Steps to the next arrangement in lexical order, or returns false after the last. */
static bool next_permutation(int32_t *items, int count)
{
    int pivot = count - 2;
    while (pivot >= 0 && items[pivot] >= items[pivot + 1])
        pivot--;
    for (int low = pivot + 1, high = count - 1; low < high; low++, high--) {
        const int32_t item = items[low];
        items[low] = items[high];
        items[high] = item;
    }
    for (int i = pivot + 1; pivot >= 0; i++)
        if (items[i] > items[pivot]) {
            const int32_t item = items[i];
            items[i] = items[pivot];
            items[pivot] = item;
            return true;
        }
    return false;
}

Test(scores, matchings_are_the_best_of_all_permutations)
{
    for (int trial = 0; trial < 200; trial++) {
        const int k = 2 + trial % 4;
        const int n = 2 * k + below(30);
        int32_t *truth = cyclic_labels(n, k);
        int32_t *labels = cyclic_labels(n, k);
        for (int i = k; i < n; i++) {
            truth[i] = below(k);
            labels[i] = uniform() < 0.4 ? (truth[i] + 1) % k : below(k);
        }
        const overlap table = overlap_of(n, labels, truth);
        int most_right = 0;
        double least_worst = INFINITY;
        int32_t *match = cyclic_labels(k, k);
        do {
            int right = 0;
            double worst = 0;
            for (int c = 0; c < k; c++) {
                const int both = table.counts[c][match[c]];
                right += both;
                worst = fmax(worst, (table.rows[c] + table.columns[match[c]] - 2.0 * both) /
                                        table.rows[c]);
            }
            most_right = right > most_right ? right : most_right;
            least_worst = fmin(least_worst, worst);
        } while (next_permutation(match, k));
        const ndfa_agreement found = compare(n, labels, truth);
        cr_assert_eq(found.errors, n - most_right);
        NEAR(found.worst_community_error, least_worst, 1e-12);
    }
}

static double information(int n, const int32_t *labels, const int32_t *truth)
{
    const overlap table = overlap_of(n, labels, truth);
    double sum = 0;
    for (int row = 0; row < MOST; row++)
        for (int column = 0; column < MOST; column++) {
            const double both = table.counts[row][column];
            if (both > 0)
                sum += both / n * log(both * n / table.rows[row] / table.columns[column]);
        }
    return sum;
}

static double agreeing_pairs(int n, const int32_t *labels, const int32_t *truth)
{
    double count = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            count += (labels[i] == labels[j]) == (truth[i] == truth[j]);
    return count;
}

/* Chance is the mean over every arrangement of the labels. */
Test(scores, adjusted_indices_match_enumeration)
{
    enum { N = 10 };
    const int32_t truth[N] = {0, 0, 0, 0, 1, 1, 1, 2, 2, 3};
    const int32_t labels[N] = {0, 0, 0, 1, 1, 1, 2, 2, 0, 0};
    int32_t shuffled[N] = {0, 0, 0, 0, 0, 1, 1, 1, 2, 2};
    double arrangements = 0;
    double chance[2] = {0};
    do {
        arrangements++;
        chance[0] += agreeing_pairs(N, shuffled, truth);
        chance[1] += information(N, shuffled, truth);
    } while (next_permutation(shuffled, N));
    chance[0] /= arrangements;
    chance[1] /= arrangements;
    const double entropy = (information(N, truth, truth) + information(N, labels, labels)) / 2;
    const ndfa_agreement found = compare(N, labels, truth);
    NEAR(found.ari, (agreeing_pairs(N, labels, truth) - chance[0]) / (45 - chance[0]), 1e-12);
    NEAR(found.nmi, information(N, labels, truth) / entropy, 1e-12);
    NEAR(found.ami, (information(N, labels, truth) - chance[1]) / (entropy - chance[1]), 1e-12);
}

Test(scores, unknown_truth_is_left_out_and_unplaced_nodes_are_wrong)
{
    const ndfa_agreement found =
        compare(6, (int32_t[]){1, 1, 0, 0, -1, 0}, (int32_t[]){0, 0, 1, 1, 2, -1});
    cr_assert_eq(found.compared, 5);
    cr_assert_eq(found.errors, 1);
}

Test(scores, thousands_of_communities)
{
    const int32_t n = 60000;
    int32_t *labels = cyclic_labels(n, 20000);
    labels[0] = 1;
    cr_assert_eq(compare(n, labels, cyclic_labels(n, 20000)).errors, 1);
}

Test(scores, link_margins_follow_their_definition)
{
    enum { NODES = 30, K = 4 };
    const int32_t *labels = cyclic_labels(NODES, K);
    for (int trial = 0; trial < 10; trial++) {
        const ndfa_graph *graph = graph_of(NODES, random_edges(NODES, 0.5, 0.1 * trial));
        const double *a = dense_of(graph);
        double margins[NODES];
        OK(ndfa_link_margins(context, graph, labels, margins));
        for (int i = 0; i < NODES; i++) {
            double links[K] = {0};
            double total = 0;
            for (int j = 0; j < NODES; j++) {
                links[labels[j]] += a[i * NODES + j];
                total += fabs(a[i * NODES + j]);
            }
            double rival = 0; /* what a node has with no community at all */
            for (int c = 0; c < K; c++)
                rival = c == labels[i] ? rival : fmax(rival, links[c]);
            NEAR(margins[i], fmax(links[labels[i]] - rival, 0) / total, 1e-12);
        }
    }
}
