/* Covers: finding, comparing, reading and writing them. */
#include "support/support.h"

SUITE(covers);

static void free_cover(void *cover)
{
    ndfa_cover_free(cover);
}

/* Node i is in community c if belongs[i * k + c]. */
static ndfa_cover cover_of(int32_t nodes, int32_t k, const bool *belongs)
{
    int64_t *offsets = zeros((size_t)nodes + 1, sizeof *offsets);
    int32_t *communities = zeros((size_t)nodes * (size_t)k, sizeof *communities);
    for (int32_t node = 0; node < nodes; node++) {
        offsets[node + 1] = offsets[node];
        for (int32_t c = 0; c < k; c++)
            if (belongs[node * k + c])
                communities[offsets[node + 1]++] = c;
    }
    return (ndfa_cover){nodes, k, offsets, communities, NULL};
}

static double f1_of(const ndfa_cover *found, const ndfa_cover *truth)
{
    double f1;
    OK(ndfa_compare_covers(context, found, truth, &f1));
    return f1;
}

static const ndfa_cover *overlap_of(const ndfa_graph *graph, const int32_t *labels)
{
    ndfa_cover *cover;
    OK(ndfa_overlap(context, graph, labels, &cover));
    return keep(cover, free_cover);
}

static int32_t overlapping(const ndfa_cover *cover)
{
    ndfa_cover_summary counts = {.size = sizeof counts};
    OK(ndfa_cover_summarize(context, cover, &counts));
    return counts.overlapping;
}

enum { NODES = 1200, GROUPS = 12 };

typedef struct {
    edge_set edges;
    ndfa_cover truth;
} planted;

/* Each node is in the group node % GROUPS, and a share of them are in `further` more. A pair that
 * has no group in common may get an edge of the weight `stray`. */
static planted plant(double share, int further, double within, double between, double stray)
{
    bool *belongs = zeros((size_t)NODES * GROUPS, sizeof *belongs);
    uint32_t *masks = zeros(NODES, sizeof *masks);
    for (int32_t node = 0; node < NODES; node++) {
        const int count = uniform() < share ? 1 + further : 1;
        masks[node] = 1U << node % GROUPS;
        while (__builtin_popcount(masks[node]) < count)
            masks[node] |= 1U << below(GROUPS);
        for (int c = 0; c < GROUPS; c++)
            belongs[node * GROUPS + c] = masks[node] >> c & 1;
    }
    edge_set edges = new_edges(NODES * NODES / 2);
    for (int32_t a = 0; a < NODES; a++)
        for (int32_t b = 0; b < a; b++)
            if (uniform() < (masks[a] & masks[b] ? within : between))
                add_edge(&edges, a, b, masks[a] & masks[b] ? 1 : stray);
    return (planted){edges, cover_of(NODES, GROUPS, belongs)};
}

static const ndfa_cover *recover(planted sample)
{
    return overlap_of(graph_of(NODES, sample.edges), cyclic_labels(NODES, GROUPS));
}

Test(covers, planted_overlaps_are_found)
{
    const struct {
        double share;
        int further;
        double between;
        double stray;
    } cases[] = {{0.03, 1, 0.004, 1},
                 {0.3, 1, 0.004, 1},
                 {0.6, 1, 0.004, 1},
                 {0.15, 2, 0.004, 1},
                 {0.3, 1, 0.1, -1}};
    seed_random(1);
    for (int i = 0; i < LENGTH(cases); i++) {
        const planted sample =
            plant(cases[i].share, cases[i].further, 0.2, cases[i].between, cases[i].stray);
        const ndfa_cover *found = recover(sample);
        cr_assert_gt(f1_of(found, &sample.truth), 0.985, "case %d", i);
        NEAR(overlapping(found), overlapping(&sample.truth), 0.06 * overlapping(&sample.truth));
    }
}

Test(covers, groups_that_are_apart_stay_apart_at_any_density)
{
    const double chances[][2] = {{0.04, 0.001}, {0.1, 0.004}, {0.15, 0.015}, {0.8, 0.3}};
    seed_random(2);
    for (int i = 0; i < LENGTH(chances); i++) {
        const planted sample = plant(0, 0, chances[i][0], chances[i][1], 1);
        cr_assert_lt(overlapping(recover(sample)), NODES / 100, "case %d", i);
        for (int32_t e = 0; e < sample.edges.count; e++)
            sample.edges.weights[e] = exp(gaussian());
        cr_assert_lt(overlapping(recover(sample)), NODES / 100, "weighted case %d", i);
    }
}

Test(covers, two_groups_that_are_closer_than_the_rest_do_not_overlap)
{
    seed_random(3);
    planted sample = plant(0, 0, 0.3, 0.002, 1);
    for (int32_t a = 0; a < NODES; a += GROUPS)
        for (int32_t b = 1; b < NODES; b += GROUPS)
            if (uniform() < 0.1)
                add_edge(&sample.edges, a, b, 1);
    cr_assert_lt(overlapping(recover(sample)), 5);
}

Test(covers, neither_the_unit_of_the_weights_nor_the_threads_matter)
{
    seed_random(4);
    const planted sample = plant(0.4, 1, 0.5, 0.04, 1);
    cr_assert_gt(sample.edges.count, 1 << 16, "enough for several threads");
    for (int32_t e = 0; e < sample.edges.count; e++)
        sample.edges.weights[e] = 0.1 + uniform();
    ndfa_context_set_threads(context, 1);
    const ndfa_cover *first = recover(sample);
    const double factors[] = {1, 1e-20, 3e45};
    ndfa_context_set_threads(context, 3);
    for (int i = 0; i < LENGTH(factors); i++) {
        for (int32_t e = 0; e < sample.edges.count; e++)
            sample.edges.weights[e] *= factors[i];
        const ndfa_cover *again = recover(sample);
        cr_assert_arr_eq(again->offsets, first->offsets, (NODES + 1) * sizeof(int64_t));
        for (int64_t m = 0; m < first->offsets[NODES]; m++) {
            cr_assert_eq(again->communities[m], first->communities[m]);
            NEAR(again->shares[m], first->shares[m], i == 0 ? 0 : 1e-12);
        }
    }
}

Test(covers, shares_follow_the_weight_and_enmity_rules_a_community_out)
{
    /* Beside two cliques, node 60 knows 18 of the first and 12 of the second. So does node 61, but
     * it has more against the second. Node 62 is alone, and a loop changes nothing. */
    edge_set edges = new_edges(1000);
    add_clique(&edges, 0, 30);
    add_clique(&edges, 30, 30);
    for (int32_t known = 12; known < 42; known++) {
        add_edge(&edges, 60, known, 1);
        add_edge(&edges, 61, known, 1);
    }
    add_edge(&edges, 61, 59, -13);
    add_edge(&edges, 60, 60, 100);
    int32_t *labels = block_labels(63, 30);
    labels[60] = labels[61] = 0;
    labels[62] = -1;
    const ndfa_cover *cover = overlap_of(graph_of(63, edges), labels);
    cr_assert(cover->offsets[60] == 60 && cover->offsets[61] == 62 && cover->offsets[63] == 63);
    cr_assert(cover->communities[60] == 0 && cover->communities[61] == 1);
    NEAR(cover->shares[60], 0.6, 1e-15);
    NEAR(cover->shares[61], 0.4, 1e-15);
    NEAR(cover->shares[62], 1, 0);
}

Test(covers, any_labels_give_a_sound_cover)
{
    seed_random(5);
    for (int trial = 0; trial < 200; trial++) {
        const int32_t nodes = 8 + below(40);
        const ndfa_graph *graph = graph_of(nodes, random_edges(nodes, 0.3 + uniform() / 2, 0.2));
        const int32_t k = below(nodes);
        int32_t *labels = zeros((size_t)nodes, sizeof *labels);
        for (int32_t node = 0; node < nodes; node++)
            labels[node] = below(k + 1) - 1;
        const ndfa_cover *cover = overlap_of(graph, labels);
        cr_assert_leq(overlapping(cover), nodes / 2);
        for (int32_t node = 0; node < nodes; node++) {
            double total = 0;
            for (int64_t m = cover->offsets[node]; m < cover->offsets[node + 1]; m++)
                total += cover->shares[m];
            NEAR(total, labels[node] >= 0, 1e-12);
            cr_assert(labels[node] < 0 || cover->communities[cover->offsets[node]] == labels[node]);
        }
    }
}

static bool cancel(void *user, const char *stage, double fraction)
{
    (void)user, (void)stage, (void)fraction;
    return false;
}

Test(covers, the_search_can_be_cancelled_and_keeps_to_the_memory_limit)
{
    const ndfa_graph *graph = graph_of(100000, chain_edges(100000, true));
    const int32_t *labels = block_labels(100000, 2);
    ndfa_cover *cover = NULL;
    ndfa_context_set_threads(context, 1);
    ndfa_context_set_progress(context, cancel, NULL);
    cr_assert_eq(ndfa_overlap(context, graph, labels, &cover), NDFA_CANCELLED);
    ndfa_context_set_progress(context, NULL, NULL);
    ndfa_context_set_memory_limit(context, 1 << 20);
    cr_assert_eq(ndfa_overlap(context, graph, labels, &cover), NDFA_OUT_OF_MEMORY);
    cr_assert_null(cover);
}

enum { FEW_NODES = 30, FEW_GROUPS = 6 };

/* The mean best F1 of the first cover's communities, over the nodes that count. */
static double mean_best_f1(const bool *first, const bool *second, const bool *counts)
{
    double sum = 0;
    int groups = 0;
    for (int a = 0; a < FEW_GROUPS; a++) {
        double best = 0;
        double size = 0;
        for (int b = 0; b < FEW_GROUPS; b++) {
            double common = 0;
            double other = size = 0;
            for (int node = 0; node < FEW_NODES; node++) {
                size += counts[node] && first[node * FEW_GROUPS + a];
                other += counts[node] && second[node * FEW_GROUPS + b];
                common +=
                    counts[node] && first[node * FEW_GROUPS + a] && second[node * FEW_GROUPS + b];
            }
            best = common > 0 ? fmax(best, 2 / (size / common + other / common)) : best;
        }
        sum += best;
        groups += size > 0;
    }
    return groups ? sum / groups : 0;
}

Test(covers, f1_follows_its_definition)
{
    seed_random(6);
    for (int trial = 0; trial < 100; trial++) {
        bool found[FEW_NODES * FEW_GROUPS];
        bool truth[FEW_NODES * FEW_GROUPS];
        bool known[FEW_NODES] = {false};
        const double density = uniform() / 2;
        for (int i = 0; i < LENGTH(found); i++) {
            found[i] = uniform() < density;
            truth[i] = i == 0 || uniform() < 0.1;
            known[i / FEW_GROUPS] |= truth[i];
        }
        const ndfa_cover both[] = {cover_of(FEW_NODES, FEW_GROUPS, found),
                                   cover_of(FEW_NODES, FEW_GROUPS, truth)};
        NEAR(f1_of(both, both + 1),
             (mean_best_f1(found, truth, known) + mean_best_f1(truth, found, known)) / 2, 1e-14);
    }
}

Test(covers, a_callers_cover_is_checked)
{
    const int64_t offsets[] = {0, 2, 3};
    const ndfa_cover good = {2, 2, offsets, (int32_t[]){0, 1, 1}, NULL};
    const ndfa_cover twice = {2, 2, offsets, (int32_t[]){1, 1, 1}, NULL};
    const ndfa_cover beyond = {2, 2, offsets, (int32_t[]){0, 1, 2}, NULL};
    const ndfa_cover empty = {2, 0, (int64_t[]){0, 0, 0}, NULL, NULL};
    double f1;
    int32_t labels[2];
    FAILS(ndfa_compare_covers(context, &good, &twice, &f1), NDFA_INVALID_ARGUMENT, "node 0");
    FAILS(ndfa_compare_covers(context, &beyond, &good, &f1), NDFA_INVALID_ARGUMENT, "node 1");
    FAILS(ndfa_cover_to_labels(context, &good, labels), NDFA_INVALID_ARGUMENT, "no shares");
    cr_assert(isnan(f1_of(&good, &empty)) && f1_of(&empty, &good) == 0);
}

static ndfa_status read_cover(const char *content, const ndfa_graph **graph, ndfa_cover **cover)
{
    *graph = load(write_file("graph", "a b\nb c\nc d\n"), NULL);
    ndfa_context_clear_messages(context);
    return ndfa_cover_read(context, write_file("cover", content), *graph, NULL, cover);
}

static const char *rewritten(const char *content)
{
    const ndfa_graph *graph;
    ndfa_cover *cover;
    ndfa_output *output;
    OK(read_cover(content, &graph, &cover));
    OK(ndfa_output_open(context, "out.csv", &output));
    OK(ndfa_cover_write(context, output, graph, keep(cover, free_cover)));
    OK(ndfa_output_commit(context, output));
    ndfa_output_free(output);
    return read_file("out.csv", NULL);
}

Test(covers, rows_may_come_in_any_order_and_be_repeated)
{
    cr_assert_str_eq(rewritten("z w\nb x\na y\nb y\nd -1\nb x\nc x\nb v\n"),
                     "node,community\na,1\nb,0\nb,1\nb,2\nc,0\nd,-1\n");
    CONTAINS(messages(), "more than one label to 1 of the 4 nodes, such as 'b'");
}

Test(covers, a_misspelt_row_of_a_node_that_has_others_brings_a_warning)
{
    rewritten("a x\nb x\nb y\nc x\nC y\nd y\n");
    CONTAINS(ndfa_context_warning(context, 0), "the row of 'C' is left out");
}

Test(covers, shares_are_scaled_and_still_add_up_when_rounded)
{
    cr_assert_str_eq(
        rewritten("Share;Node;Community\n2;a;x\n2;a;y\n2;a;z\n0;b;x\n0,5;b;y\n1;c;z\n0;d;z\n"),
        "node,community,share\na,0,0.3333\na,1,0.3334\na,2,0.3333\nb,1,1\nc,2,1\nd,-1,1\n");
    cr_assert_str_eq(messages(), "");
    cr_assert_str_eq(rewritten("node community share\na x 3%\nb x 0\nc y -\nd y 1\n"),
                     "node,community\na,0\nb,0\nc,1\nd,1\n", "a partition has no use for shares");
}

Test(covers, rows_that_contradict_each_other_are_refused)
{
    const char *const bad[] = {"a x 1\na y half\n", "a x 1\na y -1\n", "a x 1\na y 2\na y 3\n"};
    const ndfa_graph *graph;
    ndfa_cover *cover;
    for (int i = 0; i < LENGTH(bad); i++)
        FAILS(read_cover(text("node community share\n%s", bad[i]), &graph, &cover), NDFA_BAD_INPUT,
              "the node 'a' needs one share");
    FAILS(read_cover("a x\na -1\n", &graph, &cover), NDFA_BAD_INPUT, "another label");
    FAILS(read_cover("a -1\na x\n", &graph, &cover), NDFA_BAD_INPUT, "another label");
}

Test(covers, more_communities_than_nodes_still_give_labels)
{
    const ndfa_cover cover = {2, 5, (int64_t[]){0, 3, 5}, (int32_t[]){0, 4, 2, 4, 3},
                              (double[]){0.2, 0.5, 0.3, 0.5, 0.5}};
    int32_t labels[2];
    OK(ndfa_cover_to_labels(context, &cover, labels));
    cr_assert(labels[0] == 0 && labels[1] == 0);
}
