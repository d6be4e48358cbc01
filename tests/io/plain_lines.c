#include "io/table/plain_lines.h"
#include "core/simd.h"
#include "support/support.h"

#include <regex.h>
#include <stdio.h>

SUITE(plain_lines);

static char *put_digits(char *end, int count)
{
    for (int i = 0; i < count; i++)
        *end++ = (char)('0' + below(10));
    return end;
}

/* A line that is plain, or nearly so. */
static void make_line(char *line, bool weighted, char delimiter)
{
    char *end = put_digits(line, below(10));
    *end++ = delimiter;
    end = put_digits(end, below(10));
    if (weighted) {
        *end++ = delimiter;
        end = put_digits(stpcpy(end, below(3) ? "" : "-"), below(9));
        if (below(3))
            end = put_digits(stpcpy(end, "."), below(10));
    }
    if (below(4) == 0)
        line[below((int32_t)(end - line))] = " \t,.-+e/:#\r\xB5"[below(12)];
    sprintf(end, "%s\n12 34 5\n", (const char *[]){"", "", "\r", " ", " \r"}[below(5)]);
}

static void assert_read_as_by_libc(char *line, const graph_builder *rows)
{
    char *end;
    near(rows->sources[0], (double)strtol(line, &end, 10), 0, line, __LINE__);
    near(rows->targets[0], (double)strtol(end + 1, &end, 10), 0, line, __LINE__);
    const double weight = end[0] == '\n' || end[1] == '\n' ? 1 : strtod(end + 1, NULL);
    near(rows->weights[0], weight, 0, line, __LINE__);
    near(!signbit(rows->weights[0]), !signbit(weight), 0, line, __LINE__);
}

static void check_random_lines(bool weighted, char delimiter, bool points_are_decimal)
{
    const char *gap = delimiter == BLANKS ? "[ \t]" : text("%c", delimiter);
    const char *id = "(0|[1-9][0-9]{0,7})";
    const char *weight =
        text("%s-?[0-9]{1,7}%s", gap, points_are_decimal ? "(\\.[0-9]{1,8})?" : "");
    regex_t plain;
    cr_assert_eq(regcomp(&plain, text("^%s%s%s%s[ \r]?\n", id, gap, id, weighted ? weight : ""),
                         REG_EXTENDED | REG_NOSUB),
                 0);
    const row_layout layout = {.delimiter = delimiter, .weight = weighted ? 2 : NO_COLUMN};
    const mark_census marks = {.is_decimal[POINT] = points_are_decimal};
    const graph_builder rows = {
        .sources = &(int32_t){0}, .targets = &(int32_t){0}, .weights = &(double){0}};
    plain_reader reader = {&layout, &marks, .builder = &rows};
    for (int trial = 0; trial < 20000; trial++) {
        char line[2 * PADDING] = {0};
        make_line(line, weighted, delimiter);
        const char *end = strchr(line, '\n') + 1;
        const bool is_plain = ndfa_use_avx2() && end - line <= PLAIN_LINE_BYTES &&
                              regexec(&plain, line, 0, NULL, 0) == 0;
        const char *cursor = line;
        near((double)ndfa_take_plain_lines(&reader, &cursor, end, 0), is_plain, 0, line, __LINE__);
        near(cursor == (is_plain ? end : line), true, 0, line, __LINE__);
        if (is_plain)
            assert_read_as_by_libc(line, &rows);
    }
    regfree(&plain);
}

Test(plain_lines, are_those_of_a_regular_expression_with_the_values_of_strtod)
{
    for (int trial = 0; trial < 9; trial++)
        check_random_lines(trial > 2, "\t, "[trial % 3], trial > 5);
}

Test(plain_lines, mixed_with_others_give_the_same_graph_without_vector_instructions)
{
    FILE *file = fopen("edges", "w");
    for (int row = 0; row < 60000; row++) {
        /* Other lines are rare at first, and later the rule. */
        const bool is_other = below(60000) < row;
        fprintf(file, is_other ? "%d %d %.*e\n" : "%d %d %.*f\n", below(1 + below(200000)),
                below(3000), below(9), 50 * uniform() - 10);
        fputs(below(500) ? "" : "# a comment\n\n", file);
    }
    fclose(file);
    succeed(shell("ndfa convert edges -o quick.ndfa --threads 3 && NDFA_SIMD=portable ndfa "
                  "convert edges -o portable.ndfa --threads 1 && cmp quick.ndfa portable.ndfa"));
}
