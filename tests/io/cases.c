#include "io/cases.h"

void check_cases(const reading_case *cases, int count)
{
    for (const reading_case *one = cases; one < cases + count; one++) {
        const char *path = write_file(one->name ? one->name : "graph", one->content);
        ndfa_graph *graph;
        ndfa_context_clear_messages(context);
        const ndfa_status status =
            ndfa_graph_read(context, &path, 1, one->options.size ? &one->options : NULL, &graph);
        const char *found = status == NDFA_OK ? describe(keep_graph(graph)) : "refused";
        const char *said = status == NDFA_OK ? messages() : ndfa_context_error(context);
        cr_expect(one->graph ? strcmp(found, one->graph) == 0 : status == NDFA_BAD_INPUT,
                  "%s\ngave: %s\nsaid: %s", one->content, found, said);
        cr_expect(!one->message || (*one->message ? strstr(said, one->message) != NULL : !*said),
                  "%s\nsaid: %s\nnot: %s", one->content, said, one->message);
    }
}
