/* Two-mode graphs: communities that hold both sides, and no eigenvector spent on a mirror image. */
#include "support/support.h"

SUITE(two_mode);

typedef struct {
    int32_t users; /* both are multiples of k, so that node % k is the group */
    int32_t items;
    int32_t k;
    int32_t ratings; /* by each user */
    double loyalty;  /* the share of them that keep to the user's group for certain */
} market;

static const ndfa_graph *graph_of_market(market shop, bool declared, double negative_share)
{
    edge_set edges = new_edges(shop.users * shop.ratings);
    for (int32_t e = 0; e < shop.users * shop.ratings; e++) {
        const int32_t user = e / shop.ratings;
        const int32_t group = uniform() < shop.loyalty ? user % shop.k : below(shop.k);
        const int32_t item = below(shop.items / shop.k) * shop.k + group;
        add_edge(&edges, user, (declared ? 0 : shop.users) + item,
                 uniform() < negative_share ? -1 : 1);
    }
    const ndfa_edge_table table = {
        sizeof table,
        declared ? shop.users : shop.users + shop.items,
        declared ? shop.items : 0,
        edges.count,
        edges.sources,
        edges.targets,
        edges.weights,
        .duplicates = NDFA_DUPLICATES_MAX,
    };
    ndfa_graph *graph;
    OK(ndfa_graph_from_table(context, &table, &graph));
    return keep_graph(graph);
}

static void assert_groups(const ndfa_clustering *found, int32_t k)
{
    cr_assert_eq(found->k, k, "%d for %d, among %d nodes", found->k, k, found->nodes);
    cr_assert_leq(compare(found->nodes, found->labels, cyclic_labels(found->nodes, k)).error_rate,
                  0.03, "k = %d, among %d nodes", k, found->nodes);
}

Test(two_mode, each_community_has_its_users_and_its_items)
{
    const market shops[] = {{3000, 900, 3, 8, 0.85},
                            {60, 30, 2, 10, 0.85},
                            {400, 6000, 4, 120, 0.85},
                            {9000, 120, 12, 10, 0.75}};
    for (int i = 0; i < 2 * LENGTH(shops); i++) {
        const market shop = shops[i / 2];
        const ndfa_graph *graph = graph_of_market(shop, i % 2, 0);
        for (int32_t k = 0; k <= shop.k; k += shop.k) {
            assert_groups(cluster(graph, k, NDFA_METHOD_AUTO), shop.k);
            assert_groups(cluster(graph, k, NDFA_METHOD_REGULARIZED), shop.k);
        }
    }
}

Test(two_mode, the_papers_method_changes_only_when_told)
{
    const market shop = {600, 300, 3, 12, 0.85};
    assert_groups(cluster(graph_of_market(shop, true, 0), 3, NDFA_METHOD_NDFA), 3);
    cr_assert_null(ndfa_context_warning(context, 0), "%s", messages());
    const ndfa_clustering *found = cluster(graph_of_market(shop, false, 0), 3, NDFA_METHOD_NDFA);
    cr_assert_lt(found->embedding->eigenpairs->values[1], 0);
    CONTAINS(messages(), "pass --bipartite");
}

Test(two_mode, without_groups_there_is_one_community_or_else_the_sides)
{
    const market shop = {900, 300, 1, 12, 0};
    const ndfa_graph *graph = graph_of_market(shop, false, 0);
    cr_assert_eq(cluster(graph, 0, NDFA_METHOD_AUTO)->k, 1);
    const int32_t *labels = cluster(graph, 2, NDFA_METHOD_AUTO)->labels;
    cr_assert_eq(compare(1200, labels, block_labels(1200, 900)).errors, 0);
    CONTAINS(messages(), "the graph's two sides");
    labels = cluster(graph_of_market(shop, true, 0), 2, NDFA_METHOD_AUTO)->labels;
    NEAR(compare(1200, labels, block_labels(1200, 900)).ari, 0, 0.05);
}

Test(two_mode, hubs_with_their_own_leaves_are_no_plateau)
{
    const ndfa_graph *graph = load(public_data("more/two-mode/senate-bills.tsv"), NULL);
    for (uint64_t seed = 0; seed < 4; seed++) {
        ndfa_context_set_seed(context, seed);
        cr_assert_gt(modularity_of(graph, cluster(graph, 0, NDFA_METHOD_AUTO)->labels), 0.35);
    }
}

static const ndfa_eigenpairs *pairs_of(const ndfa_graph *graph, int32_t k, ndfa_solver solver)
{
    const ndfa_eigen_options eigen = {sizeof eigen, .solver = solver};
    return cluster_with(graph,
                        (ndfa_cluster_options){.k = k, .method = NDFA_METHOD_NDFA, .eigen = &eigen})
        ->embedding->eigenpairs;
}

Test(two_mode, every_solver_finds_the_positive_end_of_a_dense_solve)
{
    const market shops[] = {{60, 30, 3, 6, 0.5}, {300, 150, 3, 6, 0.5}, {360, 6, 3, 3, 0.5}};
    const char *const solvers[] = {NULL, "arpack", "block"};
    for (int i = 0; i < 2 * LENGTH(shops); i++) {
        const ndfa_graph *graph = graph_of_market(shops[i / 2], true, 0.3 * (i % 2));
        const double *expected = dense_spectrum(graph);
        const double *cells = dense_of(graph);
        for (int solver = 0; solver < LENGTH(solvers); solver++) {
            const ndfa_eigenpairs *pairs = pairs_of(graph, 5, (ndfa_solver)solver);
            const int64_t nodes = pairs->nodes;
            if (solver > 0)
                cr_assert_str_eq(pairs->solver, solvers[solver]);
            for (int64_t cell = 0; cell < 5 * nodes; cell++) {
                const int64_t c = cell % 5;
                double image = 0;
                for (int64_t other = 0; other < nodes; other++)
                    image += cells[cell / 5 * nodes + other] * pairs->vectors[other * 5 + c];
                NEAR(pairs->values[c], fabs(expected[2 * c]), 1e-5 * fabs(expected[0]));
                NEAR(image, pairs->values[c] * pairs->vectors[cell], 1e-4 * fabs(expected[0]));
            }
        }
    }
}

Test(two_mode, skipping_mirror_images_saves_products)
{
    const ndfa_graph *graph = graph_of_market((market){4800, 1600, 16, 12, 0.7}, true, 0);
    cr_assert_lt(pairs_of(graph, 16, NDFA_SOLVER_BLOCK)->products,
                 solve(graph, 32, NDFA_SOLVER_BLOCK)->products);
}

/* The sum over all pairs of a user and an item in one community, for one sign. */
static double barber_sum(const double *cells, market shop, const int32_t *labels, double sign,
                         double *total)
{
    const int32_t nodes = shop.users + shop.items;
    double *degrees = zeros((size_t)nodes, sizeof *degrees);
    double weight = 0;
    for (int32_t cell = 0; cell < nodes * nodes; cell++) {
        degrees[cell / nodes] += fmax(sign * cells[cell], 0);
        weight += fmax(sign * cells[cell], 0) / 2;
    }
    double sum = 0;
    for (int32_t user = 0; weight > 0 && user < shop.users; user++)
        for (int32_t item = shop.users; item < nodes; item++)
            if (labels[user] == labels[item] && labels[user] >= 0)
                sum += fmax(sign * cells[user * nodes + item], 0) -
                       degrees[user] * degrees[item] / weight;
    *total += weight;
    return sum;
}

Test(two_mode, barbers_modularity_follows_its_definition)
{
    const market shop = {30, 12, 3, 4, 0.5};
    ndfa_scores scores = {.size = sizeof scores};
    for (int trial = 0; trial < 10; trial++) {
        const ndfa_graph *graph = graph_of_market(shop, true, 0.3 * (trial % 2));
        int32_t labels[42];
        for (int32_t node = 0; node < LENGTH(labels); node++)
            labels[node] = trial < 2 ? node % 3 : below(4) - 1;
        double total = 0;
        const double gain = barber_sum(dense_of(graph), shop, labels, 1, &total);
        const double loss = barber_sum(dense_of(graph), shop, labels, -1, &total);
        OK(ndfa_score(context, graph, labels, &scores));
        NEAR(scores.barber_modularity, (gain - loss) / total, 1e-12);
    }
    OK(ndfa_score(context, load(KARATE, NULL), cyclic_labels(34, 2), &scores));
    cr_assert(isnan(scores.barber_modularity));
}

Test(two_mode, the_command_reports_both_sides_and_barbers_modularity)
{
    write_file("edges.csv", "user,item\n1,1\n1,2\n2,1\n2,2\n3,3\n3,4\n4,3\n4,4\n");
    const outcome run = shell("ndfa cluster edges.csv --bipartite --report run.json");
    cr_assert_str_eq(succeed(run),
                     "node\tcommunity\nL1\t0\nR1\t0\nR2\t0\nL2\t0\nL3\t1\nR3\t1\nR4\t1\nL4\t1\n");
    CONTAINS(run.err, "4 nodes on the left and 4 on the right");
    NEAR(number_at(parse_json(read_file("run.json", NULL)), "scores.barber_modularity"), 0.5,
         1e-12);
}
