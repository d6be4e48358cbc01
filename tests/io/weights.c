/* Weights that are not strengths: the warnings, and the transforms. */
#include "io/cases.h"

#include <stdio.h>

SUITE(weights);

#define HITS "a b 1e-80\nb c 0.01\nc d 0.0\n"
#define ROADS "source,target,distance\na,b,0.1\nb,c,9\n"
#define FOUR_TOWNS ",a,b,c,d\na,0,1,8,9\nb,1,0,7,8\nc,8,7,0,1\nd,9,8,1,0\n"

static const ndfa_graph *read_as(const char *path, const char *transform)
{
    ndfa_context_clear_messages(context);
    return load(path,
                &(ndfa_read_options){sizeof(ndfa_read_options), .weight_transform = transform});
}

static const double *cells_as(const char *content, const char *transform)
{
    return dense_of(read_as(write_file("graph", content), transform));
}

Test(weights, headings_and_values_get_a_warning_that_names_the_transform)
{
    const reading_case cases[] = {
        GIVES("qseqid sseqid evalue\n" HITS, "a-b:9.9999999999999996e-81 b-c:0.01 d",
              "--weight-transform evalue", ),
        GIVES(HITS, "a-b:9.9999999999999996e-81 b-c:0.01 d", "--weight-transform evalue", ),
        GIVES("gene1,gene2,P.Value\na,b,0.2\n", "a-b:0.20000000000000001",
              "--weight-transform evalue", ),
        GIVES(ROADS, "a-b:0.10000000000000001 b-c:9", "--weight-transform distance", ),
        GIVES("from,to,km,road\na,b,2,x\n", "a-b:1", "--weight-transform distance", ),
        GIVES("from,to,cosine_distance\na,b,2\n", "a-b:2", "--weight-transform distance", ),
        GIVES(FOUR_TOWNS, "a-b:1 a-c:8 a-d:9 b-c:7 b-d:8 c-d:1", "--weight-transform distance", ),
    };
    check_cases(cases, LENGTH(cases));
    const char *const stated[] = {HITS, ROADS, FOUR_TOWNS};
    for (int i = 0; i < LENGTH(stated); i++) {
        read_as(write_file("graph", stated[i]), "none");
        cr_assert_null(ndfa_context_warning(context, 0));
    }
}

Test(weights, the_least_evalue_is_the_strongest_edge)
{
    const reading_case cases[] = {
        GIVES("qseqid sseqid evalue\n" HITS, "a-b:80 b-c:2 c-d:81", "-log10",
              .weight_transform = "evalue"),
        GIVES("a a 0\na b 1e-9\nb a 1e-5\nb c 3\n", "a-b:9 c", "weight 0",
              .weight_transform = "evalue"),
        GIVES("a b 1e-9\nb a 1e-5\n", "a-b:7", NULL, .weight_transform = "evalue",
              .duplicates = NDFA_DUPLICATES_MEAN),
        GIVES("from,to,score,pval\na,b,7,0.001\n", "a-b:3", "'pval'", .weight_transform = "evalue"),
        GIVES("a b 0.1\nb c -1\n", NULL, "from 'b' to 'c'", .weight_transform = "evalue"),
        GIVES("a b 98.5 100 1 0 1 100 1 100 1e-50 200\n", "a-b:50", "BLAST",
              .weight_transform = "evalue"),
        GIVES("a b 98.5\n", NULL, "no weight is below 1", .weight_transform = "evalue"),
        GIVES("a b\nb c\n", NULL, "no weights", .weight_transform = "evalue"),
    };
    check_cases(cases, LENGTH(cases));
}

Test(weights, the_least_distance_is_the_strongest_edge)
{
    const double *cells = cells_as(ROADS "c,d,0\nd,e,1e9\n", "distance");
    cr_assert_eq(cells[2 * 5 + 3], 1);
    cr_assert(1 > cells[1] && cells[1] > cells[5 + 2] && cells[3 * 5 + 4] > 0);
    cr_assert_null(ndfa_context_warning(context, 0));
    /* Each node has 1 as its least distance of two, which makes that the scale. */
    cells = cells_as("a b 1\nb c 2\nc d 1\nd a 2\nb a 1.5\n", "distance");
    NEAR(cells[1], exp(-1), 1e-7);
    NEAR(cells[3], exp(-4), 1e-7);
    cr_assert_eq(cells_as("a b 0\nb c -1e-17\nc a 1\n", "distance")[3 + 2], 1);
}

Test(weights, every_format_keeps_a_distance_of_zero)
{
    const char *const files[] = {
        "1 2 0\n1 3 2\n2 3 2\n",
        "1 2 {'distance': 0}\n1 3 {'distance': 2}\n2 3 {'distance': 2}\n",
        ",1,2,3\n1,0,0,2\n2,0,0,2\n3,2,2,0\n",
        ",1,2,3\n1,0,0,2\n2,0,0,2\n3,0,0,0\n",
        ",1,2,3\n1,,,\n2,0,,\n3,2,2,\n",
        "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0\n2\n0\n2\n0\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 0\n1 3 2\n2 3 2\n",
        "*Vertices 3\n*Matrix\n0 0 2\n0 0 2\n2 2 0\n",
        ("graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 length 0 ]\n"
         "edge [ source 1 target 3 length 2 ] edge [ source 2 target 3 length 2 ] ]\n"),
    };
    const double far = (double)(float)exp(-1);
    const double expected[] = {0, 1, far, 1, 0, far, far, far, 0};
    for (int i = 0; i < LENGTH(files); i++)
        cr_expect_arr_eq(cells_as(files[i], "distance"), expected, sizeof expected, "%s", files[i]);
}

Test(weights, logarithms_and_magnitudes)
{
    const double *cells = cells_as("a b 3\nb a 6\nb c -99\n", "log");
    NEAR(cells[1], log(10), 1e-15);
    NEAR(cells[3 + 2], -log(100), 1e-15);
    cr_assert_str_eq(describe(read_as(write_file("graph", "a b 1\nb a -3\nb c -2\n"), "abs")),
                     "a-b:4 b-c:2");
    succeed(shell("ndfa convert graph -o graph.ndfa"));
    cr_assert_str_eq(describe(read_as("graph.ndfa", "abs")), "a-b:2 b-c:2");
    assert_refused(shell("ndfa info graph --weight-transform sqrt"), 2, "distance or evalue");
    assert_refused(shell("ndfa info graph --weight-transform distance --unweighted"), 2, "nothing");
}

enum { POINTS = 120, CLOUDS = 3, DIMENSIONS = 6 };

/* Distances between points in clouds, of which node % CLOUDS is the one; those beyond `reach` are
 * left out. A unit of 0 gives similarities instead. */
static const char *write_clouds(double unit, double reach)
{
    double points[POINTS][DIMENSIONS];
    seed_random(5);
    for (int i = 0; i < POINTS * DIMENSIONS; i++)
        points[i / DIMENSIONS][i % DIMENSIONS] =
            uniform() + uniform() + 2 * (i % DIMENSIONS == i / DIMENSIONS % CLOUDS);
    FILE *file = fopen("clouds", "w");
    for (int a = 0; a < POINTS; a++)
        for (int b = 0; b < a; b++) {
            double distance = 0;
            for (int axis = 0; axis < DIMENSIONS; axis++)
                distance = hypot(distance, points[a][axis] - points[b][axis]);
            if (distance < reach)
                fprintf(file, "%d %d %.9g\n", a, b, unit > 0 ? unit * distance : 1 / distance);
        }
    fclose(file);
    return "clouds";
}

Test(weights, the_unit_of_distance_changes_no_label)
{
    const double reaches[] = {HUGE_VAL, 2.2};
    const double units[] = {1, 1e-6, 1e6};
    for (int i = 0; i < LENGTH(reaches); i++)
        for (int32_t k = 0; k <= 7; k += 7) {
            const int32_t *first = NULL;
            for (int u = 0; u < LENGTH(units); u++) {
                const ndfa_graph *graph = read_as(write_clouds(units[u], reaches[i]), "distance");
                const int32_t *labels = cluster(graph, k, NDFA_METHOD_AUTO)->labels;
                first = first ? first : labels;
                cr_assert_arr_eq(labels, first, POINTS * sizeof *labels);
            }
            if (k == 0)
                cr_assert_eq(compare(POINTS, first, cyclic_labels(POINTS, CLOUDS)).errors, 0);
        }
}

Test(weights, distances_are_told_from_similarities_by_their_triangles)
{
    const double reaches[] = {HUGE_VAL, 2.2};
    for (int i = 0; i < LENGTH(reaches); i++) {
        read_as(write_clouds(1e3, reaches[i]), NULL);
        CONTAINS(messages(), "--weight-transform distance");
        read_as(write_clouds(0, reaches[i]), NULL);
        cr_assert_null(ndfa_context_warning(context, 0), "%s", messages());
    }
}
