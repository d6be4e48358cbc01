/* The table of the largest communities, and the list of doubtful nodes. */
#include "cli/html/figures.h"

#include <sys/param.h>

enum { UNFOLDED_ROWS = 12 }; /* keeps the table short; a click shows the other rows */

static void put_headings(FILE *page, const page_contents *contents)
{
    const census *counts = contents->communities;
    fprintf(page, "<tr><th>Community%s<th>Nodes", contents->groups ? "<th>Group" : "");
    if (counts->two_mode)
        fputs("<th>Left<th>Right", page);
    if (!counts->is_net)
        fputs(counts->is_signed ? "<th>Positive weight inside<th>Negative weight inside"
                                : "<th>Weight inside",
              page);
    if (contents->found->confidence)
        fputs("<th>Stability", page);
    fputs(counts->two_mode
              ? "<th class='names'>Best connected, left<th class='names'>Best connected, right\n"
              : "<th class='names'>Best-connected members\n",
          page);
}

static void put_names(FILE *page, const member *best, const char *side)
{
    fprintf(page, "<td class='names'%s>", side);
    for (int place = 0; place < NAMED_MEMBERS && best[place].name; place++) {
        fputs("<code>", page);
        put_escaped(page, best[place].name, LONGEST_NAME);
        fputs("</code> ", page);
    }
}

static void put_community(FILE *page, const page_contents *contents, int32_t community)
{
    const census *counts = contents->communities;
    const census_part *part = counts->parts + community;
    fprintf(page, "<tr%s><td><i style='background:%s'></i>",
            community < UNFOLDED_ROWS ? "" : " class='more'",
            community_colour(contents, community).text);
    if (counts->ids)
        put_escaped(page, ndfa_label_name(counts->ids, community), LONGEST_NAME);
    else
        fprintf(page, "%d", community);
    if (contents->groups)
        fprintf(page, "<td>%s",
                id_of(contents->groups->ids, group_of(contents, community), ID_IN_TOOLTIP).text);
    fprintf(page, "<td>%s", count_of(part->nodes).text);
    for (int side = 0; counts->two_mode && side < SIDES; side++)
        fprintf(page, "<td>%s", count_of(part->side_nodes[side]).text);
    for (int sign = 0; !counts->is_net && sign < (counts->is_signed ? SIGNS : 1); sign++)
        fprintf(page, "<td>%s",
                percentage_of(part->weight_to[sign][community], part->weight[sign]).text);
    if (contents->found->confidence)
        fprintf(page, "<td>%s",
                score_of(contents->found->confidence->communities[community], 2).text);
    put_names(page, part->best[LEFT_SIDE], counts->two_mode ? " data-side='left'" : "");
    if (counts->two_mode)
        put_names(page, part->best[RIGHT_SIDE], " data-side='right'");
    fputc('\n', page);
}

void put_members(FILE *page, const page_contents *contents)
{
    const census *counts = contents->communities;
    const int32_t listed = counts->count;
    double nodes = 0;
    open_figure(page, "members", "Members");
    fputs("<table>", page);
    put_headings(page, contents);
    for (int32_t community = 0; community < listed; community++) {
        put_community(page, contents, community);
        nodes += counts->parts[community].nodes;
    }
    fputs("</table>", page);
    if (listed > UNFOLDED_ROWS)
        fprintf(page, "<details><summary>%d more</summary></details>", listed - UNFOLDED_ROWS);
    open_caption(page);
    if (!counts->is_net)
        fputs("Weight inside is the share of the members’ weight that stays among them. ", page);
    if (contents->found->confidence)
        fputs(
            "Stability is 1 if every perturbed run finds just these members together, and about a "
            "half if the runs cut the community in two or join it to one of its size. ",
            page);
    fprintf(page, "The best-connected members have the most weight%s.",
            counts->is_signed ? ", of either sign" : "");
    if (listed < counts->k)
        fprintf(page,
                " <b>Only the %d largest of the %s communities are listed; they hold %s of the "
                "nodes.</b>",
                listed, count_of(counts->k).text,
                percentage_of(nodes, ndfa_graph_summarize(contents->graph)->nodes).text);
    close_figure(page);
}

typedef struct {
    int32_t node;
    double strength;
} doubt;

void put_doubtful(FILE *page, const page_contents *contents)
{
    enum { LISTED = 24 }; /* a few lines of names */
    const double *confidence = contents->found->confidence->nodes;
    doubt best[LISTED + 1]; /* by falling strength; the last is working space */
    int32_t count = 0;
    for (int32_t node = 0; node < contents->found->nodes; node++) {
        if (!(confidence[node] < DOUBTFUL))
            continue;
        const doubt next = {node, node_weight(contents->graph, node)};
        int32_t place = MIN(count, LISTED);
        for (; place > 0 && best[place - 1].strength < next.strength; place--)
            best[place] = best[place - 1];
        best[place] = next;
        count++;
    }
    if (count == 0)
        return;
    open_figure(page, "doubtful", "Doubtful nodes");
    fputs("<div class='names'>", page);
    for (const doubt *one = best; one < best + MIN(count, LISTED); one++) {
        const int32_t community = contents->found->labels[one->node];
        fprintf(page, "<code title='Community %s, confidence %s'><i style='background:%s'></i>",
                id_of(contents->communities->ids, community, ID_IN_TOOLTIP).text,
                score_of(confidence[one->node], 2).text,
                community_colour(contents, community).text);
        put_escaped(page, ndfa_graph_node_name(contents->graph, one->node), LONGEST_NAME);
        fputs("</code> ", page);
    }
    fputs("</div>", page);
    open_caption(page);
    fprintf(page, "%s stayed with %s community in under half of the perturbed runs.%s",
            counted(count, "node").text, count == 1 ? "its" : "their",
            count > LISTED ? " These are the best connected of them." : "");
    close_figure(page);
}
