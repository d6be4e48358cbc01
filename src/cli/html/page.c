#include "cli/html/page.h"

#include <string.h>

enum { LONGEST_NAME = 60, LONGEST_MESSAGE = 4000 };

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>"
    "<meta name='viewport' content='width=device-width,initial-scale=1'>"
    "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">"
    "<style>"
    "body{font:15px/1.45 "
    "system-ui,sans-serif;color:#222;background:#fff;max-width:1160px;margin:24px auto;padding:0 "
    "20px}"
    "h1{font-size:24px;margin:0 0 12px;overflow-wrap:anywhere}h2{font-size:16px;margin:0}"
    "pre{background:#f4f5f7;padding:12px;border-radius:6px;white-space:pre-wrap;font-size:13px}"
    ".warning,.note{padding:6px 12px;margin:6px 0;border-left:4px solid "
    "#b0b0b0;overflow-wrap:anywhere}"
    ".warning{border-color:#e69f00;background:#fff6e0}"
    "main{display:grid;grid-template-columns:repeat(auto-fill,minmax(320px,1fr));gap:24px "
    "32px;margin:20px 0}"
    "section p{color:#555;font-size:13px;margin:0 0 6px;min-height:2.9em}"
    "svg{width:100%}text{font-size:12px;fill:#555}.grid{stroke:#e4e4e4}.mark{stroke:#222;stroke-"
    "dasharray:4}"
    "table{border-collapse:collapse;width:100%}td,th{text-align:left;padding:4px 16px 4px "
    "0;border-bottom:1px solid #e4e4e4}"
    "i{display:inline-block;width:11px;height:11px;border-radius:50%;margin-right:8px}"
    "code{background:#f4f5f7;padding:1px 6px;border-radius:4px;overflow-wrap:anywhere}"
    "</style>";

static void put_title(FILE *page, const job *work, const char *tag)
{
    const char *path = work->call->graphs[0];
    fprintf(page, "<%s>Communities of ", tag);
    json_t *name = json_text(strcmp(path, "-") == 0 ? "standard input"
                             : strrchr(path, '/')   ? strrchr(path, '/') + 1
                                                    : path);
    put_escaped(page, name ? json_string_value(name) : "", LONGEST_NAME);
    json_decref(name);
    fprintf(page, "%s</%s>\n", work->call->graph_count > 1 ? " and other parts" : "", tag);
}

static void put_messages(FILE *page, const json_t *messages, const char *kind)
{
    for (size_t i = 0; i < json_array_size(messages); i++) {
        fprintf(page, "<p class='%s'>", kind);
        put_escaped(page, json_string_value(json_array_get(messages, i)), LONGEST_MESSAGE);
        fputs("</p>\n", page);
    }
}

static void open_section(FILE *page, const char *title, const char *caption)
{
    fprintf(page, "<section><h2>%s</h2><p>%s</p>\n", title, caption);
}

static void put_charts(FILE *page, const job *work, const portrait *view)
{
    const json_t *blocks = json_object_get(work->report, "blocks");
    fputs("<main>", page);
    if (view->drawing) {
        open_section(page, "Graph", "Coloured by community. Negative edges are dashed.");
        chart_graph(page, work->graph, work->clustering->labels, view->drawing);
        fputs("</section>\n", page);
    }
    if (view->scatter) {
        open_section(
            page, "Embedding",
            "The nodes' rows of the eigenvectors, or a sample, along their two main axes.");
        chart_scatter(page, view);
        fputs("</section>\n", page);
    }
    if (json_is_array(blocks)) {
        open_section(page, "Block matrix",
                     "The mean weight of a pair of nodes. Blue is positive, and orange negative.");
        chart_blocks(page, blocks);
        fputs("</section>\n", page);
    }
    if (view->spectrum) {
        open_section(page, "Spectrum",
                     work->clustering->engine == NDFA_ENGINE_SPECTRAL
                         ? "Magnitudes; orange values are negative, and a ring is an estimate. A "
                           "drop after k is a good sign."
                         : "Magnitudes; orange values are negative. They may be of an aggregated "
                           "graph, and did not decide k.");
        chart_spectrum(page, work->report, view->spectrum);
        fputs("</section>\n", page);
    }
    open_section(page, "Sizes", "The nodes in each community.");
    chart_sizes(page, json_object_get(work->report, "sizes"));
    fputs("</section></main>\n", page);
}

/* Removes the community's member of highest degree from the list, and writes its name. */
static void put_next_member(FILE *page, json_t *members, int32_t community)
{
    json_t *best = NULL;
    for (size_t i = 0; i < json_array_size(members); i++) {
        json_t *member = json_array_get(members, i);
        if (item(member, 0) == community && item(member, 1) > item(best, 1))
            best = member;
    }
    if (!best)
        return;
    fputs("<code>", page);
    put_escaped(page, json_string_value(json_array_get(best, 2)), LONGEST_NAME);
    fputs("</code> ", page);
    json_array_clear(best);
}

static void put_members(FILE *page, const ndfa_clustering *found, json_t *members)
{
    fputs("<table><tr><th>Community<th>Nodes<th>Best-connected members\n", page);
    for (int32_t community = 0; community < MIN(found->k, SHOWN_COMMUNITIES); community++) {
        fprintf(page, "<tr><td><i style='background:%s'></i>%d<td>%d<td>", colour_of(community),
                community, found->sizes[community]);
        for (int i = 0; i < SHOWN_MEMBERS; i++)
            put_next_member(page, members, community);
        fputc('\n', page);
    }
    fputs("</table>\n", page);
    if (found->k > SHOWN_COMMUNITIES)
        fprintf(page, "<p>Only the %d largest of the %d communities are charted and listed.</p>\n",
                SHOWN_COMMUNITIES, found->k);
}

static ndfa_status write_page(job *work, const portrait *view)
{
    ndfa_output *output;
    TRY(open_output(work, work->call->html, &output));
    FILE *page = ndfa_output_stream(output);
    fputs(HEAD, page);
    put_title(page, work, "title");
    fputs("</head><body>\n", page);
    put_title(page, work, "h1");
    fputs("<pre>", page);
    print_summary(page, work->report);
    fputs("</pre>\n", page);
    put_messages(page, json_object_get(work->report, "warnings"), "warning");
    put_messages(page, json_object_get(work->report, "notes"), "note");
    put_charts(page, work, view);
    put_members(page, work->clustering, view->members);
    fputs("</body></html>\n", page);
    return NDFA_OK;
}

ndfa_status write_html(job *work)
{
    portrait view = {0};
    ndfa_status status = take_portrait(work, &view);
    if (status == NDFA_OK && work->host->speaks)
        status = write_page(work, &view);
    release_portrait(&view);
    return status;
}
