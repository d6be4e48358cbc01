#include "support/support.h"

static void check_row(const char *program, char *row, const char *more)
{
    char *cells[9];
    for (int i = 0; i < LENGTH(cells); i++)
        cells[i] = strsep(&row, "\t");
    const bool labelled = strcmp(cells[8], "-") != 0;
    const char *truth =
        labelled ? text("--truth %s", public_data(text("paper/%s.labels.tsv", cells[0]))) : "";
    const json_t *report = parse_json(succeed(shell(
        "%s cluster %s -k %s --method %s --largest-component --drop-loops %s %s -o labels "
        "--report -",
        program, public_data(text("paper/%s.tsv", cells[0])), cells[1], cells[2], truth, more)));
    const char *what = text("%s by %s with %s", cells[0], cells[2], more);
    near(number_at(report, "graph.nodes"), strtod(cells[3], NULL), 0, what, __LINE__);
    near(number_at(report, "graph.edges"), strtod(cells[4], NULL), 0, what, __LINE__);
    near(number_at(report, "scores.general_modularity"), strtod(cells[5], NULL), 1e-3, what,
         __LINE__);
    if (strcmp(cells[6], "-") == 0)
        cr_assert(json_is_null(at(report, "scores.embeddedness")));
    else
        near(number_at(report, "scores.embeddedness"), strtod(cells[6], NULL), 0.5e-4, what,
             __LINE__);
    near(number_at(report, "sizes.0"), strtod(cells[7], NULL), 0, what, __LINE__);
    if (labelled)
        near(number_at(report, "truth.errors"), strtod(cells[8], NULL), 0, what, __LINE__);
}

int check_paper_rows(const char *program, const char *network, const char *more)
{
    char *table = read_file(public_data("paper/expected.tsv"), NULL);
    int rows = 0;
    for (strsep(&table, "\n"); table && *table;) {
        char *row = strsep(&table, "\n");
        if (!network ||
            (strncmp(row, network, strlen(network)) == 0 && row[strlen(network)] == '\t')) {
            check_row(program, row, more);
            rows++;
        }
    }
    return rows;
}
