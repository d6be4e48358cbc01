#include "support/support.h"

SUITE(kmeans);

static int32_t *kmeans(const double *rows, int32_t count, int32_t width, int32_t k)
{
    int32_t *labels = zeros(count, sizeof *labels);
    OK(ndfa_kmeans(context, rows, count, width, k, NULL, labels));
    return labels;
}

static double square(double value)
{
    return value * value;
}

static double *blobs(int32_t count, int32_t width, int32_t k, double spread)
{
    double *centres = zeros((size_t)k * width, sizeof *centres);
    double *rows = zeros((size_t)count * width, sizeof *rows);
    for (int i = 0; i < k * width; i++)
        centres[i] = uniform();
    for (int i = 0; i < count * width; i++)
        rows[i] = centres[i % (k * width)] + spread * (uniform() + uniform() - 1);
    return rows;
}

Test(kmeans, every_row_is_nearest_to_its_own_mean)
{
    for (int trial = 0; trial < 12; trial++) {
        const int32_t count = trial < 10 ? 50 + below(3000) : 50000;
        const int32_t width = 4 + below(30);
        const int32_t k = 1 + below(20);
        const double *rows = blobs(count, width, k, 0.4);
        const int32_t *labels = kmeans(rows, count, width, k);
        double *sums = zeros((size_t)k * width, sizeof *sums);
        int *sizes = zeros(k, sizeof *sizes);
        for (int i = 0; i < count * width; i++) {
            sums[labels[i / width] * width + i % width] += rows[i];
            sizes[labels[i / width]] += i % width == 0;
        }
        for (int c = 0; c < k; c++)
            cr_assert(sizes[c] > 0 && sizes[c] >= sizes[c + 1]);
        for (int i = 0; i < count; i++) {
            double distances[20] = {0};
            for (int c = 0; c < k; c++)
                for (int axis = 0; axis < width; axis++)
                    distances[c] +=
                        square(rows[i * width + axis] - sums[c * width + axis] / sizes[c]);
            for (int c = 0; c < k; c++)
                NEAR(fmin(distances[c] - distances[labels[i]], 0), 0, 1e-5);
        }
    }
}

Test(kmeans, finds_separated_blobs_alike_on_any_number_of_threads)
{
    const int32_t count = 60000;
    const double *rows = blobs(count, 16, 24, 0.1);
    const int32_t *labels = kmeans(rows, count, 16, 24);
    cr_assert_eq(compare(count, labels, cyclic_labels(count, 24)).errors, 0);
    for (int threads = 1; threads <= 3; threads += 2) {
        ndfa_context_set_threads(context, threads);
        cr_assert_arr_eq(kmeans(rows, count, 16, 24), labels, count * sizeof *labels);
    }
}

Test(kmeans, a_few_far_rows_among_many_are_a_cluster)
{
    const int32_t count = 200000;
    double *rows = blobs(count, 2, 1, 1e-3);
    rows[14] = rows[200] = rows[3000] = 10;
    const int32_t *labels = kmeans(rows, count, 2, 2);
    for (int32_t i = 0; i < count; i++)
        NEAR(labels[i], i == 7 || i == 100 || i == 1500, 0);
}

Test(kmeans, no_cluster_is_empty_when_rows_coincide)
{
    const int32_t *labels = kmeans(zeros(10, sizeof(double)), 5, 2, 5);
    cr_assert_eq(compare(5, labels, cyclic_labels(5, 5)).errors, 0);
    CONTAINS(messages(), "distinct");
}

Test(kmeans, rows_that_are_not_finite_are_refused)
{
    int32_t labels[2];
    FAILS(ndfa_kmeans(context, (double[]){1, NAN}, 2, 1, 1, NULL, labels), NDFA_BAD_INPUT,
          "finite");
}

Test(kmeans, normalising_survives_tiny_huge_and_zero_rows)
{
    double rows[] = {3e-300, -4e-300, 0, 0, 3e300, 4e300};
    const double expected[] = {0.6, -0.8, 0, 0, 0.6, 0.8};
    OK(ndfa_normalize_rows(context, rows, 3, 2, rows));
    for (int i = 0; i < LENGTH(rows); i++)
        NEAR(rows[i], expected[i], 1e-15);
}
