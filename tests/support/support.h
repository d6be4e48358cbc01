/* What the suites share. Each test runs in a process and a folder of its own, and whatever it gets
 * from here is released when it ends. */
#ifndef NDFA_TESTS_SUPPORT_H
#define NDFA_TESTS_SUPPORT_H

#include <criterion/criterion.h>
#include <jansson.h>
#include <math.h>
#include <ndfa/ndfa.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define SUITE(name) TestSuite(name, .init = begin_test, .fini = end_test, .timeout = 300)

#define OK(call) cr_assert_eq((call), NDFA_OK, "%s", ndfa_context_error(context))
#define NEAR(value, expected, tolerance) near(value, expected, tolerance, #value, __LINE__)
#define CONTAINS(text, part) contains(text, part, __LINE__)
#define FAILS(call, status, part)                                        \
    do {                                                                 \
        cr_assert_eq((call), status, "%s", ndfa_context_error(context)); \
        CONTAINS(ndfa_context_error(context), part);                     \
    } while (0)

#define KARATE NDFA_SOURCE "/datasets/karate.tsv"
#define KARATE_LABELS NDFA_SOURCE "/datasets/karate.labels.tsv"

extern ndfa_context *context;

/* fixture.c */
void begin_test(void);
void end_test(void);
void *keep(void *pointer, void (*release)(void *));
void *zeros(size_t count, size_t size);
__attribute__((format(printf, 1, 2))) char *text(const char *format, ...);
void near(double value, double expected, double tolerance, const char *what, int line);
void contains(const char *whole, const char *part, int line);
const char *messages(void); /* all notes and warnings */
const char *write_bytes(const char *path, const void *bytes, size_t count);
const char *write_file(const char *path, const char *content);
char *read_file(const char *path, size_t *length); /* NULL if there is none */
const char *public_data(const char *name);         /* skips the test without NDFA_DATA */

/* graphs.c */
typedef struct {
    int32_t count;
    int32_t *sources;
    int32_t *targets;
    double *weights;
} edge_set;

void seed_random(uint64_t seed);
double uniform(void);
double gaussian(void);
int32_t below(int32_t limit);
edge_set new_edges(int32_t capacity);
void add_edge(edge_set *edges, int32_t source, int32_t target, double weight);
void add_clique(edge_set *edges, int32_t first, int32_t size);
edge_set random_edges(int32_t nodes, double density, double negative_share);
edge_set planted_edges(int32_t nodes, int32_t k, int32_t count, double mixing); /* node % k */
const ndfa_model *model_of(ndfa_model_options options);
ndfa_graph *sample_of(const ndfa_model *model);
ndfa_graph *keep_graph(ndfa_graph *graph);
ndfa_graph *graph_of(int32_t nodes, edge_set edges);
ndfa_graph *directed_graph_of(int32_t nodes, edge_set arcs);
ndfa_graph *load(const char *path, const ndfa_read_options *options);
double *dense_of(const ndfa_graph *graph);
double *dense_arcs_of(const ndfa_graph *graph); /* from row to column */
void sort_by_magnitude(double *values, int32_t count);
double *dense_spectrum(const ndfa_graph *graph); /* by LAPACK; by falling magnitude */
const char *describe(const ndfa_graph *graph);   /* "a-b:2 b-c:1 lonely", or with arcs "b>a:2" */
void assert_same_graph(const ndfa_graph *a, const ndfa_graph *b); /* with nodes in any order */
const ndfa_eigenpairs *solve(const ndfa_graph *graph, int32_t k, ndfa_solver solver);
const ndfa_clustering *cluster_with(const ndfa_graph *graph, ndfa_cluster_options options);
const ndfa_clustering *cluster(const ndfa_graph *graph, int32_t k, ndfa_method method);
ndfa_agreement compare(int32_t nodes, const int32_t *labels, const int32_t *truth);
int32_t *cyclic_labels(int32_t nodes, int32_t k);

/* pairs.c */
extern const ndfa_solver SOLVERS[4];
/* The length of Au - λu. */
double residual_of(const ndfa_graph *graph, const ndfa_eigenpairs *pairs, int32_t column);
/* How far a vector is from having unit length, and from being orthogonal to the earlier ones. */
double orthonormality_error(const ndfa_eigenpairs *pairs, int32_t column);

/* shapes.c: in add_blocks, node % k is the block, and a negative chance gives negative edges. */
void add_blocks(edge_set *edges, int32_t nodes, int32_t k, double within, double between);
void add_grid(edge_set *edges, int32_t first, int32_t side);
void add_random(edge_set *edges, int32_t first, int32_t nodes, int32_t count);
void add_pairs(edge_set *edges, int32_t first, int32_t pairs); /* that are apart from each other */
/* The R-MAT graph of Chakrabarti, Zhan and Faloutsos (2004) on 2^bits nodes: hubs, and no groups.
 */
edge_set rmat_edges(int bits, int32_t count);
edge_set ring_of_cliques(int32_t cliques, int32_t size);
edge_set chain_edges(int32_t nodes, bool closed); /* a path, or a cycle */
edge_set tree_edges(int32_t nodes, int32_t children);
int32_t *block_labels(int32_t nodes, int32_t size);                      /* node / size */
int32_t connected_parts(const ndfa_graph *graph, const int32_t *labels); /* of all communities */
double modularity_of(const ndfa_graph *graph, const int32_t *labels);

/* shell.c */
typedef struct {
    int status;
    const char *out;
    const char *err;
} outcome;

/* Runs a shell command, in which `ndfa` is the program under test. */
__attribute__((format(printf, 1, 2))) outcome shell(const char *format, ...);
const char *files_here(void);        /* a line each */
const char *succeed(outcome result); /* gives its standard output */
void assert_refused(outcome result, int status, const char *part);
const json_t *parse_json(const char *content);
const json_t *at(const json_t *root, const char *path); /* such as "graph.nodes" or "sizes.0" */
double number_at(const json_t *root, const char *path);

/* binary.c: writes a .ndfa file with right checksums around just these entries, which come row by
 * row. Each node is named by one of the letters. */
const char *write_binary(const char *path, const char *letters, edge_set entries);

/* tables.c: runs the paper's real-data rows for one network, or for all, and returns how many. */
int check_paper_rows(const char *program, const char *network, const char *more);

#endif
