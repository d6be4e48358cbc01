#include "support/support.h"

SUITE(sampler);

static const double POSITIVE[] = {0.9, 0.2, 0.4, 0.2, 0.7, 0.1, 0.4, 0.1, 0.8};
static const double MIXED[] = {-0.9, -0.4, 0.5, -0.4, 0.9, 0.2, 0.5, 0.2, 0.8};

static double mean_of(const ndfa_model *model, int i, int j)
{
    return model->thetas[i] * model->thetas[j] *
           model->blocks[model->labels[i] * model->k + model->labels[j]];
}

static double variance_of(const ndfa_model_options *options, double mean)
{
    const double variances[] = {
        [NDFA_BERNOULLI] = mean * (1 - mean),
        [NDFA_BINOMIAL] = mean * (1 - mean / fmax(options->trials, 1)),
        [NDFA_POISSON] = mean,
        [NDFA_NORMAL] = options->variance,
        [NDFA_LOGISTIC] = pow(M_PI * options->scale, 2) / 3,
        [NDFA_LAPLACE] = 2 * pow(options->scale, 2),
        [NDFA_SIGNED] = 1 - mean * mean,
        [NDFA_EXPONENTIAL] = mean * mean,
        [NDFA_GAMMA] = mean * mean / fmax(options->shape, 1e-9),
        [NDFA_UNIFORM] = mean * mean / 3,
    };
    return variances[options->distribution];
}

/* Terms that should average zero, and the sum of their squares as a yardstick. */
typedef struct {
    double sum;
    double squares;
} evidence;

static void weigh(evidence *all, double term)
{
    all->sum += term;
    all->squares += term * term;
}

static void check_moments(ndfa_model_options options)
{
    const int n = options.nodes = 450;
    options.k = 3;
    options.theta = NDFA_THETA_UNIFORM;
    const ndfa_model *model = model_of(options);
    const double *a = dense_of(sample_of(model));
    evidence means[9] = {0};
    evidence variances[9] = {0};
    for (int i = 0; i < n; i++) {
        NEAR(a[i * n + i], 0, 0);
        for (int j = 0; j < i; j++) {
            const double mean = mean_of(model, i, j);
            const int block = model->labels[i] * 3 + model->labels[j];
            weigh(means + block, a[i * n + j] - mean);
            weigh(variances + block, pow(a[i * n + j] - mean, 2) - variance_of(&options, mean));
        }
    }
    const char *what = text("distribution %d", options.distribution);
    for (int block = 0; block < 9; block++) {
        near(means[block].sum, 0, 4.5 * sqrt(means[block].squares), what, __LINE__);
        near(variances[block].sum, 0, 4.5 * sqrt(variances[block].squares), what, __LINE__);
    }
}

Test(sampler, block_means_and_variances_match_the_model)
{
    const ndfa_model_options models[] = {
        {.distribution = NDFA_BERNOULLI, .blocks = POSITIVE},
        {.distribution = NDFA_BINOMIAL, .blocks = POSITIVE, .trials = 5, .rho = 2},
        {.distribution = NDFA_BINOMIAL, .blocks = POSITIVE, .trials = 400, .rho = 20},
        {.distribution = NDFA_POISSON, .blocks = POSITIVE},
        {.distribution = NDFA_POISSON, .blocks = POSITIVE, .rho = 50},
        {.distribution = NDFA_NORMAL, .blocks = MIXED, .variance = 4, .rho = 3},
        {.distribution = NDFA_LOGISTIC, .blocks = MIXED, .scale = 0.3},
        {.distribution = NDFA_LAPLACE, .blocks = MIXED, .scale = 0.3},
        {.distribution = NDFA_SIGNED, .blocks = MIXED},
        {.distribution = NDFA_EXPONENTIAL, .blocks = POSITIVE},
        {.distribution = NDFA_GAMMA, .blocks = POSITIVE, .shape = 0.5},
        {.distribution = NDFA_GAMMA, .blocks = POSITIVE, .shape = 7},
        {.distribution = NDFA_UNIFORM, .blocks = MIXED},
    };
    for (int i = 0; i < LENGTH(models); i++)
        check_moments(models[i]);
}

/* Each pair's count of edges over many seeds is compared with a coin tossed for that pair alone. */
Test(sampler, the_sparse_sampler_agrees_with_tossing_pair_by_pair)
{
    enum { N = 48, SEEDS = 1500 };
    ndfa_model_options options = {.nodes = N,
                                  .k = 3,
                                  .blocks = POSITIVE,
                                  .theta = NDFA_THETA_POWER_LAW,
                                  .rho = 0.4,
                                  .loops = true};
    const ndfa_model *model = model_of(options);
    options = (ndfa_model_options){.nodes = N,
                                   .k = 3,
                                   .blocks = POSITIVE,
                                   .thetas = model->thetas,
                                   .labels = model->labels,
                                   .loops = true};
    double(*counts)[2] = zeros(N * N, sizeof *counts);
    for (int seed = 0; seed < SEEDS; seed++) {
        ndfa_context_set_seed(context, seed);
        const double *a = dense_of(sample_of(model_of(options)));
        for (int cell = 0; cell < N * N; cell++) {
            counts[cell][0] += a[cell];
            counts[cell][1] += uniform() < mean_of(model, cell / N, cell % N);
        }
    }
    double chi_square = 0;
    double pairs = 0;
    for (int cell = 0; cell < N * N; cell++) {
        const double chance = mean_of(model, cell / N, cell % N);
        if (chance >= 1)
            NEAR(counts[cell][0], SEEDS, 0);
        if (cell / N < cell % N || chance >= 1)
            continue;
        chi_square +=
            pow(counts[cell][0] - counts[cell][1], 2) / (2 * SEEDS * chance * (1 - chance));
        pairs++;
    }
    NEAR(chi_square, pairs, 4 * sqrt(2 * pairs));
}

Test(sampler, ndfa_makes_no_error_on_the_noiseless_matrix)
{
    for (int seed = 0; seed < 10; seed++) {
        ndfa_context_set_seed(context, seed);
        const ndfa_model *model =
            model_of((ndfa_model_options){.nodes = 60 + 30 * seed,
                                          .k = 3,
                                          .distribution = NDFA_EXACT,
                                          .blocks = seed % 2 ? MIXED : POSITIVE,
                                          .theta = NDFA_THETA_UNIFORM,
                                          .sizes = (double[]){1, 2, 5},
                                          .loops = true});
        const ndfa_clustering *found = cluster(sample_of(model), 3, NDFA_METHOD_NDFA);
        cr_assert_eq(compare(model->nodes, found->labels, model->labels).errors, 0);
        NEAR(found->sizes[0], model->nodes * 5 / 8.0, 1);
    }
}

Test(sampler, edges_and_mixing_come_out_as_asked)
{
    for (ndfa_distribution law = NDFA_BERNOULLI; law <= NDFA_EXACT; law++)
        for (int32_t nodes = 400; nodes <= 40000; nodes *= 100) {
            const ndfa_model *model = model_of((ndfa_model_options){.nodes = nodes,
                                                                    .k = 4,
                                                                    .distribution = law,
                                                                    .theta = NDFA_THETA_POWER_LAW,
                                                                    .edges = 40000});
            NEAR(ndfa_graph_summarize(sample_of(model))->edges, 40000, 900);
        }
    const ndfa_model *model = model_of((ndfa_model_options){
        .nodes = 9000, .k = 3, .mixing = 0.3, .sizes = (double[]){1, 2, 6}, .edges = 90000});
    ndfa_scores scores = {.size = sizeof scores};
    OK(ndfa_score(context, sample_of(model), model->labels, &scores));
    const double p = model->blocks[1] / model->blocks[0];
    NEAR(p * (81 - 41) / (p * (81 - 41) + 41), 0.3, 1e-9);
    NEAR(scores.embeddedness, (1 / (1 + 8 * p) + 4 / (2 + 7 * p) + 36 / (6 + 3 * p)) / 9, 0.01);
}

Test(sampler, clipped_probabilities_are_counted)
{
    for (int loops = 0; loops < 2; loops++) {
        const ndfa_model *model =
            model_of((ndfa_model_options){.nodes = 300,
                                          .k = 3,
                                          .distribution = loops ? NDFA_SIGNED : NDFA_BERNOULLI,
                                          .blocks = loops ? MIXED : POSITIVE,
                                          .theta = NDFA_THETA_UNIFORM,
                                          .rho = 2,
                                          .loops = loops});
        int64_t clipped = 0;
        for (int i = 0; i < 300; i++)
            for (int j = 0; j < i + loops; j++)
                clipped += fabs(mean_of(model, i, j)) > 1;
        cr_assert(clipped > 0 && model->clipped == clipped);
        CONTAINS(messages(), text("%d pairs", (int)clipped));
    }
}

Test(sampler, the_command_writes_the_same_bytes_on_any_number_of_threads)
{
    const char *call =
        "ndfa generate --nodes 2e4 -k 5 --edges 2e5 --distribution normal --theta power-law";
    const char *one = succeed(shell("%s --threads 1", call));
    cr_assert(strcmp(succeed(shell("%s --threads 3", call)), one) == 0);
    cr_assert(strcmp(succeed(shell("%s --seed 1", call)), one) != 0);
    succeed(shell("%s -o g.ndfa --truth truth.tsv", call));
    assert_same_graph(load("g.ndfa", NULL), load(write_file("g.tsv", one), NULL));
    cr_assert_str_eq(succeed(shell("cut -f2 truth.tsv | sort | uniq -c | awk '{print $1}' | uniq")),
                     "4000\n1\n");
}

Test(sampler, p_and_theta_come_from_files)
{
    write_file("p.csv", "2,-1\n-1,3\n");
    write_file("theta", "1\n2\n");
    cr_assert_str_eq(
        succeed(shell(
            "ndfa generate --nodes 2 -k 2 --distribution exact --blocks p.csv --theta theta")),
        "source\ttarget\tweight\n0\t1\t-2\n");
    assert_refused(shell("ndfa generate --nodes 3 -k 2 --theta theta"), 3, "3 rows");
}

Test(sampler, unfit_models_are_refused_with_the_reason)
{
    const char *const calls[][2] = {
        {"--blocks lopsided", "P(1,2) is 0.1 and P(2,1) is 0.2"},
        {"--within 0.5 --between -0.1 --distribution poisson", "cannot be negative"},
        {"--within 2 --between 0", "at most 1"},
        {"--within 0.5 --between -2 --distribution signed", "at most 1"},
        {"--within 0.5", "goes with"},
        {"--variance 2", "has no --variance"},
        {"--distribution laplace --scale 1e308", "1e50"},
        {"--sizes 1,2,3", "2 numbers"},
        {"--edges 46", "only 45 pairs"},
        {"--nodes 1e6 --distribution normal", "--edges"},
    };
    write_file("lopsided", "1 0.1\n0.2 1\n");
    for (int i = 0; i < LENGTH(calls); i++)
        assert_refused(shell("ndfa generate --nodes 10 -k 2 %s", calls[i][0]), 2, calls[i][1]);
    assert_refused(shell("ndfa generate --nodes 10 -k 2 --within 0.5 --between 0.5"), 0, "rank 1");
}
