/* The HTML report: static text and SVG, with no script and nothing to fetch. Every figure caps what
 * it draws and the length of each name, and the caps together keep the page under 2 MB. */
#include "cli/html/page.h"

#include "cli/html/figures.h"

#include <string.h>
#include <sys/param.h>

/* The most bytes of a message, and the most warnings or notes, that the page's size allows for. */
enum { LONGEST_MESSAGE = 600, MOST_MESSAGES = 16 };

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
    "<meta name='viewport' content='width=device-width,initial-scale=1'>"
    "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">";

static void put_title(FILE *page, const command_run *run, const char *tag)
{
    const char *path = run->call->graphs[0];
    fprintf(page, "<%s>Communities of ", tag);
    json_t *name = json_text(strcmp(path, "-") == 0 ? "standard input"
                             : strrchr(path, '/')   ? strrchr(path, '/') + 1
                                                    : path);
    put_escaped(page, name ? json_string_value(name) : "", LONGEST_NAME);
    json_decref(name);
    fprintf(page, "%s</%s>\n", run->call->graph_count > 1 ? " and other parts" : "", tag);
}

static void put_messages(FILE *page, const json_t *messages, const char *kind)
{
    const size_t count = json_array_size(messages);
    for (size_t i = 0; i < MIN(count, MOST_MESSAGES); i++) {
        fprintf(page, "<p class='%s'>", kind);
        put_escaped(page, json_string_value(json_array_get(messages, i)), LONGEST_MESSAGE);
        fputs("</p>\n", page);
    }
    if (count > MOST_MESSAGES)
        fprintf(page, "<p class='%s'>and %zu more, which --report lists</p>\n", kind,
                count - MOST_MESSAGES);
}

static void put_count(FILE *page, const char *name, double count)
{
    fprintf(page, "<div><dt>%s<dd>%s</div>", name, count_of(count).text);
}

static void put_score(FILE *page, const char *name, const json_t *scores, const char *key)
{
    const json_t *score = json_object_get(scores, key);
    if (json_is_number(score))
        fprintf(page, "<div><dt>%s<dd>%s</div>", name, score_of(json_number_value(score), 3).text);
}

static void put_headline(FILE *page, const command_run *run)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const json_t *scores = json_object_get(run->report, "scores");
    fputs("<dl>", page);
    put_count(page, "Communities", run->clustering->k);
    put_count(page, "Nodes", graph->nodes);
    if (graph->left_nodes + graph->right_nodes > 0) {
        put_count(page, "Left side", graph->left_nodes);
        put_count(page, "Right side", graph->right_nodes);
    }
    put_count(page, graph->directed ? "Arcs" : "Edges",
              (double)(graph->directed ? graph->arcs : graph->edges));
    if (graph->negative_edges > 0)
        put_count(page, graph->directed ? "Negative arcs" : "Negative edges",
                  (double)graph->negative_edges);
    if (run->call->cluster.objective == NDFA_OBJECTIVE_CPM)
        put_score(page, "Constant Potts score", scores, "objective");
    put_score(page, graph->directed ? "Directed modularity" : "Modularity", scores, "modularity");
    put_score(page, "Barber’s modularity", scores, "barber_modularity");
    if (run->clustering->changes)
        put_count(page, "Nodes moved", run->clustering->changes->moved);
    put_score(page, "AMI with the truth", json_object_get(run->report, "truth"), "ami");
    put_score(page, "Mean confidence", json_object_get(run->report, "confidence"), "mean");
    fputs("</dl>\n", page);
}

static void put_figures(FILE *page, const command_run *run, const page_contents *contents)
{
    const ndfa_levels *levels = contents->found->levels;
    fputs("<section class='large'>", page);
    if (contents->groups)
        put_group_map(page, contents);
    if (contents->drawing)
        put_drawing(page, contents);
    else
        put_community_map(page, contents);
    if (!contents->groups)
        put_block_matrix(page, contents);
    fputs("</section>\n", page);
    if (levels && levels->count > 1)
        put_levels(page, contents);
    if (!levels && !run->host->gather)
        fputs("<p class='note'>With <code>--levels</code>, which takes more time and memory, this "
              "page also shows how the communities join and split.</p>\n",
              page);
    put_members(page, contents);
    if (contents->found->confidence)
        put_doubtful(page, contents);
    fputs("<section class='small'>", page);
    if (contents->found->confidence)
        put_confidence(page, contents);
    put_sizes(page, contents);
    if (contents->groups)
        put_block_matrix(page, contents);
    if (contents->spectrum) {
        put_embedding(page, contents);
        put_spectrum(page, contents, run->report);
    }
    fputs("</section>\n", page);
}

void put_page(FILE *page, const command_run *run, const page_contents *contents)
{
    fputs(HEAD, page);
    put_style(page);
    put_title(page, run, "title");
    fputs("</head><body>\n", page);
    put_title(page, run, "h1");
    put_headline(page, run);
    put_messages(page, json_object_get(run->report, "warnings"), "warning");
    put_figures(page, run, contents);
    fputs("<footer><h2>The run</h2><pre>", page);
    print_summary(page, run->report);
    fputs("</pre>\n", page);
    put_messages(page, json_object_get(run->report, "notes"), "note");
    fputs("</footer></body></html>\n", page);
}

static ndfa_status write_page(command_run *run, const page_contents *contents)
{
    ndfa_output *output;
    TRY(open_output(run, run->call->html, &output));
    put_page(ndfa_output_stream(output), run, contents);
    return NDFA_OK;
}

ndfa_status write_html(command_run *run)
{
    page_contents contents;
    ndfa_status status = collect_contents(run, &contents);
    if (status == NDFA_OK && run->host->speaks)
        status = write_page(run, &contents);
    release_contents(&contents);
    return status;
}
