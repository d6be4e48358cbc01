/* NumPy's and SciPy's files, made by hand. tests/python/test_arrays.py has the real ones. */
#include "support/support.h"

SUITE(arrays);

static const char *write_npy(const char *path, const char *dict, const void *cells, size_t bytes)
{
    char *file = zeros(10 + strlen(dict) + bytes, 1);
    char *end = mempcpy(mempcpy(file, "\x93NUMPY\x01\0\0\0", 10), dict, strlen(dict));
    file[8] = (char)strlen(dict);
    memcpy(end, cells, bytes);
    return write_bytes(path, file, (size_t)(end - file) + bytes);
}

static const char *dict_of(const char *type, const char *shape)
{
    return text("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", type, shape);
}

/* `numbers` is a list with blanks, and the type is "<f8" or "<i8". */
static const char *write_numbers(const char *path, const char *type, const char *shape,
                                 const char *numbers)
{
    union {
        double real;
        int64_t whole;
    } cells[64];
    size_t count = 0;
    for (char *end; *numbers; numbers = end, count++)
        if (type[1] == 'f')
            cells[count].real = strtod(numbers, &end);
        else
            cells[count].whole = strtoll(numbers, &end, 10);
    return write_npy(path, dict_of(type, shape ? shape : text("%zu,", count)), cells,
                     count * sizeof *cells);
}

/* `expected` is the graph, or "!" and a part of the error. */
static void check(const char *path, ndfa_read_options options, const char *expected)
{
    ndfa_graph *graph;
    options.size = sizeof options;
    const ndfa_status status = ndfa_graph_read(context, &path, 1, &options, &graph);
    const char *found =
        status == NDFA_OK ? describe(keep_graph(graph)) : ndfa_context_error(context);
    cr_expect(*expected == '!' ? status == NDFA_BAD_INPUT && strstr(found, expected + 1)
                               : strcmp(found, expected) == 0,
              "gave: %s\nnot: %s", found, expected);
}

Test(arrays, the_cells_or_the_format_decide_what_a_shape_means)
{
    const struct {
        const char *shape;
        const char *cells;
        const char *expected;
        ndfa_read_options options;
    } cases[] = {
        {"2, 4", "0 1 1 7 1 0 7 1", "0-1:1 1-7:1", {0}},
        {"3, 2", "0 1 1 2 2 7", "0-1:1 1-2:1 2-7:1", {0}},
        {"4, 2", "0 1 1 2 2 0 -5 9e9", "-5-9000000000:1 0-1:1 0-2:1 1-2:1", {0}},
        {"2, 3", "0 1 0.5 1 2 3", "0-1:0.5 1-2:3", {0}},
        {"2, 3", "0 1 2 1 2 3", "!--format transposed", {0}},
        {"2, 3", "0 1 2 1 2 3", "0-1:1 1-2:1 2-3:1", {.format = "transposed"}},
        {"2, 3", "0 1 2 1 2 3", "0-1:2 1-2:3", {.format = "edges"}},
        {"2, 3", "0 1 2 0 0 3", "L0-R1:1 L0-R2:2 L1-R2:3 R0", {.format = "matrix"}},
        {"2, 2", "0 5 5 0", "!--format matrix", {0}},
        {"2, 2", "0 0.5 0.5 0", "0-1:0.5", {0}},
        {"3, 3", "0 1 0 1 0 2 0 2 0", "0-1:1 1-2:2", {0}},
        {"3, 3", "0 1 2 1 2 3 2 3 4", "!--format edges", {0}},
        {"3, 3", "0 7999999.5 0 8000000.5 0 0 0 0 0", "0-1:8000000 2", {0}},
        {"3, 4", "0 1 2 3 1 2 3 4 0.5 1 1 1", "!--format transposed", {0}},
        {"4, 2", "0 1 1 0 1 1 1 0", "!--format matrix", {0}},
        {"4, 2", "0 1 1 2 2 3 3 4.5", "!--format matrix", {0}},
        {"4, 2", "0 1 1 2 2 3 3 4.5", "!row 3, counting from 0, has an id", {.format = "edges"}},
        {"5, 4", "0 1 1 9 1 2 1 9 2 3 1 9 3 4 1 9 4 5 1 9", "!--format edges", {0}},
        {"10, 3",
         "0 1 2 1 2 3 2 3 4 3 4 5 4 5 1 5 1 3 6 1 4 7 2 4 8 2 5 9 3 5",
         "!row numbers",
         {0}},
        {"1, 3", "0 1 nan", "!not a finite number", {0}},
        {"1, 3", "0 1 nan", "0-1:1", {.unweighted = true}},
        {"1, 2", "0 1e17", "!save the ids as integers", {0}},
        {"1, 2", "0 0", "L0-R0:1", {.bipartite = true}},
        {"2, 2", "0.5 0 0 2", "L0-R0:0.5 L1-R1:2", {.bipartite = true}},
        {"2, 2", "0 inf 0.5 0", "![0, 1] is inf", {0}},
        {"2,", "0 1", "!1 dimension", {0}},
        {"1, 1, 2", "0 1", "!3 dimensions", {0}},
        {"0, 2", "", "!no edges", {0}},
        {"1, 2", "0 1 2", "!8 bytes after", {0}},
        {"1000000, 1000000", "0 1", "!cut short", {0}},
        {"4294967296, 4294967296", "", "!cut short", {0}},
    };
    for (int i = 0; i < LENGTH(cases); i++)
        check(write_numbers("array", "<f8", cases[i].shape, cases[i].cells), cases[i].options,
              cases[i].expected);
}

Test(arrays, types_and_headers)
{
    const char *const cases[][3] = {
        {dict_of("|S4", "1, 2"),
         "Zo\xC3\xAB"
         "a\0\0\0",
         "Zoë-a:1"},
        {dict_of("|S4", "1, 2"),
         "Zo\xEB\0"
         "a\0\0\0",
         "!UTF-8"},
        {dict_of(">U1", "1, 2"), "\0\0\0\xEB\0\0\0a", "a-ë:1"},
        {dict_of("<U1", "1, 2"), "\0\0\0\0a\0\0\0", "!empty"},
        {dict_of("|O", "1, 2"), "\x80\x04.\0\0\0\0\0", "!pickled"},
        {dict_of("<c8", "1, 1"), "\0\0\0\0\0\0\0\0", "!array.real"},
        {"{\"shape\":(1L,2L),'fortran_order':True,'descr':'>i4'}", "\0\0\0\1\0\0\1\0", "1-256:1"},
        {"{'descr': [('a', '<i8')], 'shape': (1,)}", "\0\0\0\0\0\0\0\0", "!records"},
        {"{'descr': '<i4', 'shape': (1, 2)}", "\0\0\0\0\0\0\0\0", "!header is damaged"},
    };
    for (int i = 0; i < LENGTH(cases); i++)
        check(write_npy("array", cases[i][0], cases[i][1], 8), (ndfa_read_options){0}, cases[i][2]);
}

/* The first indices are the offsets, or the rows of COO. */
static const char *write_sparse(const char *const parts[5])
{
    const bool is_coo = strcmp(parts[0], "coo") == 0;
    write_npy("format.npy", dict_of("|S3", ""), parts[0], 3);
    write_numbers("shape.npy", "<i8", NULL, parts[1]);
    write_numbers(is_coo ? "row.npy" : "indptr.npy", "<i8", NULL, parts[2]);
    write_numbers(is_coo ? "col.npy" : "indices.npy", "<i8", NULL, parts[3]);
    write_numbers("data.npy", "<f8", NULL, parts[4]);
    succeed(shell("rm -f matrix.npz; zip -qm matrix.npz *.npy"));
    return "matrix.npz";
}

Test(arrays, sparse_matrices)
{
    const struct {
        const char *parts[5];
        const char *expected;
        ndfa_read_options options;
    } cases[] = {
        {{"csr", "3 3", "0 1 3 3", "1 0 1", "2 2 5"}, "0-1:2 1-1:5 2", {0}},
        {{"csr", "2 2", "0 1 2", "1 0", "2 2"}, "0-1:1", {.unweighted = true}},
        {{"csr", "2 2", "0 1 2", "1 0", "2 2"}, "0-1:4", {.duplicates = NDFA_DUPLICATES_SUM}},
        {{"csr", "2 2", "0 1 2", "1 0", "-2 -2"}, "0-1:2", {.weight_transform = "abs"}},
        {{"csr", "2 2", "0 1 2", "1 0", "2 2"}, "L0-R1:2 L1-R0:2", {.bipartite = true}},
        {{"csr", "2 2", "0 1 2", "1 0", "7999999 8000001"}, "0-1:8000000", {0}},
        {{"csr", "2 2", "0 1 2", "1 0", "1 3"}, "0-1:4", {0}},
        {{"csc", "1 2", "0 0 1", "0", "3"}, "L0-R1:3 R0", {0}},
        {{"coo", "2 2", "0 1 0", "1 0 1", "1 3 2"}, "0-1:3", {0}},
        {{"coo", "3 3", "0 1", "1 2", "0 0.01"}, "0 1-2:1", {.unweighted = true}},
        {{"coo", "3 3", "0 1", "1 2", "0 0.01"}, "0-1:3 1-2:2", {.weight_transform = "evalue"}},
        {{"coo", "2 2", "0", "1", "nan"}, "![0, 1] is nan", {0}},
        {{"coo", "2 2", "0", "4294967297", "1"}, "!outside the shape", {0}},
        {{"coo", "2 2", "0", "1 0", "1"}, "!col.npy has the wrong", {0}},
        {{"coo", "500000000 500000000", "0", "1", "1"}, "!promises", {0}},
        {{"csr", "2 2", "0 3 2", "1 0", "1 1"}, "!does not rise", {0}},
        {{"bsr", "2 2", "0 1 2", "1 0", "1 1"}, "!.tocsr()", {0}},
    };
    for (int i = 0; i < LENGTH(cases); i++)
        check(write_sparse(cases[i].parts), cases[i].options, cases[i].expected);
}

Test(arrays, a_member_names_the_nodes)
{
    const char *const cases[][3] = {
        {"names.npy", "30 20 10", "20\t30\t2\n"},
        {"names.npy", "7 8 7", "both named '7'"},
        {"names.npy", "7 8", "a name for each row"},
        {"ids.npy", "7 8 9", "passed over ids.npy"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        write_sparse((const char *[]){"csr", "3 3", "0 1 2 2", "1 0", "2 2"});
        write_numbers(cases[i][0], "<i8", NULL, cases[i][1]);
        const outcome result = shell("zip -qm matrix.npz *.npy; ndfa convert matrix.npz");
        CONTAINS(i == 0 ? result.out : result.err, cases[i][2]);
    }
}

Test(arrays, a_member_may_not_claim_more_than_the_file_holds)
{
    enum { SIZE_IN_DIRECTORY = 24 };
    size_t length;
    write_numbers("a.npy", "<f8", "5000, 5000", "0");
    succeed(shell("zip -q a.npz a.npy"));
    char *bytes = read_file("a.npz", &length);
    char *entry = memmem(bytes, length, "PK\x01\x02", 4);
    memcpy(entry + SIZE_IN_DIRECTORY, &(uint32_t){200000080}, 4);
    check(write_bytes("a.npz", bytes, length), (ndfa_read_options){0}, "!size that it claims");
}

Test(arrays, found_by_content_in_pipes_and_among_parts)
{
    write_sparse((const char *[]){"csr", "2 2", "0 1 2", "1 0", "2 2"});
    write_numbers("edges.npy", "<i8", "1, 3", "1 5 3");
    succeed(shell("zip -q one.npz edges.npy; echo 5 x 4 > text"));
    const char *const calls[] = {"gzip < matrix.npz | ndfa convert - edges.npy text",
                                 "zstd < edges.npy | ndfa convert matrix.npz - text",
                                 "cat one.npz | ndfa convert text - matrix.npz"};
    for (int i = 0; i < LENGTH(calls); i++) {
        succeed(shell("%s -o all.tsv", calls[i]));
        cr_assert_str_eq(describe(load("all.tsv", NULL)), "0-1:2 1-5:3 5-x:4");
    }
    assert_refused(shell("ndfa score text --labels edges.npy"), 3, "numpy.savetxt");
}

Test(arrays, our_own_npz_keeps_names_weights_and_sides)
{
    const char *const graphs[] = {"Zoë 李伟 0.1\n李伟 😀 -2\nalone alone 0\n", "0 1\n1 2\n",
                                  "% bip\n1 1\n1 2\n", "a a 0\n"};
    for (int i = 0; i < LENGTH(graphs); i++) {
        succeed(shell("ndfa convert %s -o graph.npz", write_file("graph", graphs[i])));
        const ndfa_graph *original = load("graph", NULL);
        const ndfa_graph *copy = load("graph.npz", NULL);
        assert_same_graph(copy, original);
        cr_assert_eq(ndfa_graph_summarize(copy)->right_nodes,
                     ndfa_graph_summarize(original)->right_nodes);
    }
}
