/* .ndfa files whose checksums are right, and whose content may not be. */
#include "support/support.h"

SUITE(binary);

typedef struct {
    int32_t row;
    int32_t column;
    double weight;
} entry;

static ndfa_status read_entries(const char *letters, const entry *entries, int count)
{
    edge_set set = {0, (int32_t[16]){0}, (int32_t[16]){0}, (double[16]){0}};
    for (; set.count < count; set.count++) {
        set.sources[set.count] = entries[set.count].row;
        set.targets[set.count] = entries[set.count].column;
        set.weights[set.count] = entries[set.count].weight;
    }
    const char *path = write_binary("graph.ndfa", letters, set);
    ndfa_graph *graph = NULL;
    const ndfa_status status = ndfa_graph_read(context, &path, 1, NULL, &graph);
    ndfa_graph_free(graph);
    return status;
}

Test(binary, a_matrix_that_is_no_graph_is_refused)
{
    const entry sound[] = {{0, 1, 2}, {0, 2, 3}, {1, 0, 2}, {2, 0, 3}};
    const entry unsound[][LENGTH(sound)] = {
        {{0, 2, 3}, {0, 1, 2}, {1, 0, 2}, {2, 0, 3}},
        {{0, 1, 2}, {0, 1, 2}, {1, 0, 2}, {1, 0, 2}},
        {{0, 1, 2}, {0, 3, 3}, {1, 0, 2}, {2, 0, 3}},
        {{0, -1, 2}, {0, 2, 3}, {1, 0, 2}, {2, 0, 3}},
        {{0, 1, 0}, {0, 2, 3}, {1, 0, 0}, {2, 0, 3}},
        {{0, 1, (double)NAN}, {0, 2, 3}, {1, 0, (double)NAN}, {2, 0, 3}},
        {{0, 1, HUGE_VAL}, {0, 2, 3}, {1, 0, HUGE_VAL}, {2, 0, 3}},
    };
    OK(read_entries("abc", sound, LENGTH(sound)));
    for (int i = 0; i < LENGTH(unsound); i++)
        FAILS(read_entries("abc", unsound[i], LENGTH(sound)), NDFA_BAD_INPUT,
              "not that of a graph");
}

Test(binary, an_asymmetric_matrix_is_refused)
{
    const entry uneven[] = {{0, 1, 2}, {1, 0, -2}};
    const entry swapped[] = {{0, 1, 2}, {0, 2, 3}, {1, 0, 3}, {2, 0, 2}};
    /* On one antidiagonal, these lie as far above the diagonal in all as below it. */
    const entry balanced[] = {{0, 6, 1}, {4, 2, 1}, {5, 1, 1}};
    FAILS(read_entries("abc", uneven, LENGTH(uneven)), NDFA_BAD_INPUT, "not symmetric");
    FAILS(read_entries("abc", swapped, LENGTH(swapped)), NDFA_BAD_INPUT, "not symmetric");
    FAILS(read_entries("abcdefg", balanced, LENGTH(balanced)), NDFA_BAD_INPUT, "not symmetric");
}

/* Each pair on an antidiagonal is absent, above the diagonal or below it. */
Test(binary, no_set_of_one_way_entries_passes_for_symmetric)
{
    enum { PAIRS = 6, CHOICES = 3 * 3 * 3 * 3 * 3 * 3, LAST = 2 * PAIRS };
    for (int choice = 1; choice < CHOICES; choice++) {
        bool is_present[LAST + 1] = {false};
        for (int pair = 0, rest = choice; pair < PAIRS; pair++, rest /= 3) {
            is_present[pair] = rest % 3 == 1;
            is_present[LAST - pair] = rest % 3 == 2;
        }
        entry entries[PAIRS];
        int count = 0;
        for (int32_t row = 0; row <= LAST; row++)
            if (is_present[row])
                entries[count++] = (entry){row, LAST - row, 1};
        FAILS(read_entries("abcdefghijklm", entries, count), NDFA_BAD_INPUT, "not symmetric");
    }
}

Test(binary, names_may_come_in_any_order_but_only_once)
{
    const entry edge[] = {{0, 1, 1}, {1, 0, 1}};
    const char *letters = "zyxwvutsrqponmlkjihgfedcbaABCDEFGHIJKLMNOPQRSTUVWXYZ";
    OK(read_entries(letters, edge, LENGTH(edge)));
    FAILS(read_entries("abbc", edge, LENGTH(edge)), NDFA_BAD_INPUT, "the same name");
    FAILS(read_entries(text("%sy", letters), edge, LENGTH(edge)), NDFA_BAD_INPUT, "the same name");
}
