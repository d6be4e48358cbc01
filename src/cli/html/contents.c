#include "cli/html/contents.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

/* The page shows a few eigenvalues beyond the k that were used, to make the gap visible. They lie
 * in the noise and converge slowly, so they are sought only up to CHEAP_EDGES edges. */
enum { CHEAP_EDGES = 200000, MORE_EIGENVALUES = 8 };

/* The scatter plot uses only the embedding's leading columns, which bounds its time and memory. */
enum { SHOWN_COLUMNS = 64 };

/* The largest residual that ndfa_spectrum leaves by default, relative to the eigenvalue. */
static const double LISTING_RESIDUAL = 2e-3;

/* Groups are drawn if the map of communities holds less than TOO_LITTLE_MAPPED of the nodes. Ever
 * coarser levels are then tried until a map holds ENOUGH_MAPPED. A coarser level loses detail, so
 * it is taken only if its map gains more than WORTHWHILE_GAIN of the nodes. */
static const double TOO_LITTLE_MAPPED = 0.75;
static const double ENOUGH_MAPPED = 0.9;
static const double WORTHWHILE_GAIN = 0.05;

void release_contents(page_contents *contents)
{
    free_census(contents->communities);
    free_census(contents->groups);
    for (int32_t level = 0; level < NDFA_MAX_LEVELS; level++)
        free(contents->levels[level]);
    json_decref(contents->rows);
    json_decref(contents->spectrum);
    free(contents->scatter);
    free(contents->drawing);
}

static const int32_t *labels_at(const ndfa_clustering *found, int32_t level)
{
    return found->levels->labels + (int64_t)level * found->nodes;
}

int32_t part_at(const page_contents *contents, int32_t level, int32_t node)
{
    return labels_at(contents->found, level)[node];
}

int32_t group_of(const page_contents *contents, int32_t community)
{
    return part_at(contents, contents->group_level,
                   contents->levels[contents->community_level][community].hub);
}

phrase community_colour(const page_contents *contents, int32_t community)
{
    const int32_t index =
        contents->groups && community >= 0 ? group_of(contents, community) : community;
    return colour_of(index < COUNTED_PARTS ? index : -1);
}

/* Finds the size, hub and start of each part of a level. Parts are numbered by falling size, so
 * each parent's largest child comes first. `filled` starts at zero, and counts the nodes of each
 * parent that its children have taken so far. */
static void measure_level(page_contents *contents, int32_t level, const double *strengths,
                          int32_t *filled)
{
    const ndfa_clustering *found = contents->found;
    const int32_t *labels = labels_at(found, level);
    level_part *parts = contents->levels[level];
    for (int32_t node = 0; node < found->nodes; node++) {
        level_part *part = labels[node] < 0 ? NULL : parts + labels[node];
        if (part && (part->nodes++ == 0 || strengths[node] > strengths[part->hub]))
            part->hub = node;
    }
    for (level_part *part = parts; part < parts + found->levels->ks[level]; part++) {
        const int32_t parent = level > 0 ? part_at(contents, level - 1, part->hub) : 0;
        part->start = (level > 0 ? contents->levels[level - 1][parent].start : 0) + filled[parent];
        filled[parent] += part->nodes;
    }
}

static ndfa_status measure_levels(command_run *run, page_contents *contents)
{
    const ndfa_clustering *found = contents->found;
    double *strengths = calloc((size_t)found->nodes, sizeof *strengths);
    bool has_memory = strengths;
    contents->community_level = found->levels->own;
    for (int32_t node = 0; has_memory && node < found->nodes; node++)
        strengths[node] = node_weight(run->graph, node);
    for (int32_t level = 0; has_memory && level < found->levels->count; level++) {
        const int32_t k = found->levels->ks[level];
        int32_t *filled = calloc((size_t)k + 1, sizeof *filled);
        contents->levels[level] = calloc((size_t)k + 1, sizeof(level_part));
        has_memory = filled && contents->levels[level];
        if (has_memory)
            measure_level(contents, level, strengths, filled);
        free(filled);
    }
    free(strengths);
    return has_memory ? NDFA_OK : out_of_memory(run);
}

/* The share of the nodes that a map of this level's largest parts would hold. */
static double mapped_share(const page_contents *contents, int32_t level)
{
    double nodes = 0;
    for (int32_t part = 0; part < MIN(contents->found->levels->ks[level], COUNTED_PARTS); part++)
        nodes += contents->levels[level][part].nodes;
    return nodes / contents->found->nodes;
}

static ndfa_status choose_groups(command_run *run, page_contents *contents)
{
    int32_t chosen = contents->community_level;
    if (mapped_share(contents, chosen) >= TOO_LITTLE_MAPPED)
        return NDFA_OK;
    for (int32_t level = chosen - 1; level >= 0; level--)
        if (mapped_share(contents, chosen) < ENOUGH_MAPPED &&
            mapped_share(contents, level) > mapped_share(contents, chosen) + WORTHWHILE_GAIN)
            chosen = level;
    if (chosen == contents->community_level)
        return NDFA_OK;
    contents->group_level = chosen;
    return take_census(run, labels_at(contents->found, chosen), contents->found->levels->ks[chosen],
                       run->level_names[chosen], &contents->groups);
}

static void sample_rows(const command_run *run, json_t *rows)
{
    const ndfa_embedding *embedding = run->clustering->embedding;
    const int32_t step = 1 + ndfa_graph_summarize(run->graph)->nodes / SHOWN_POINTS;
    for (int64_t node = 0; node < embedding->nodes; node += step) {
        json_t *row = json_numbers(embedding->rows + node * embedding->width,
                                   MIN(embedding->width, SHOWN_COLUMNS));
        json_array_insert_new(row, 0, json_integer(run->clustering->labels[node]));
        json_array_append_new(rows, row);
    }
}

/* Whether newly solved `values` begin with the eigenvalues that the clustering used. Under `auto`
 * they may not, since it may have solved other components than the caller's options select. Each
 * value lies within its residual of a true one, so a wider difference means another matrix. */
static bool continues_spectrum(const ndfa_eigenpairs *used, const double *values)
{
    const double allowed = (used->max_residual + LISTING_RESIDUAL) * fabs(used->values[0]);
    for (int32_t i = 0; i < used->k; i++)
        if (fabs(fabs(values[i]) - fabs(used->values[i])) > allowed)
            return false;
    return true;
}

/* Lists the eigenvalues to show, with a few more than were used if those are cheap. A two-mode
 * graph gets no more: they would include the mirror images that the method skipped, and k would be
 * marked in the wrong place. */
static ndfa_status extend_spectrum(command_run *run, page_contents *contents)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const ndfa_eigenpairs *used = run->clustering->embedding->eigenpairs;
    const int32_t count = MIN(used->k + MORE_EIGENVALUES, graph->nodes);
    ndfa_cluster_options options = run->call->cluster;
    double values[SHOWN_EIGENVALUES];
    options.eigen = NULL;
    const bool extends =
        run->clustering->engine == NDFA_ENGINE_SPECTRAL && graph->edges <= CHEAP_EDGES &&
        !contents->communities->two_mode && count <= SHOWN_EIGENVALUES &&
        ndfa_spectrum(run->context, run->graph, &options, count, values) == NDFA_OK &&
        continues_spectrum(used, values);
    contents->spectrum = extends ? json_numbers(values, count)
                                 : json_numbers(used->values, MIN(used->k, SHOWN_EIGENVALUES));
    return contents->spectrum ? NDFA_OK : out_of_memory(run);
}

/* Whether to show the embedding and the spectrum. Even if another engine gave the labels they are a
 * second opinion, unless there are far too few vectors to tell the communities apart. */
static bool spectrum_is_telling(const ndfa_clustering *found)
{
    /* A higher ratio would show scatter plots in which more communities overlap. */
    enum { MOST_COMMUNITIES_A_VECTOR = 2 };
    return found->embedding && (found->engine == NDFA_ENGINE_SPECTRAL ||
                                found->k <= MOST_COMMUNITIES_A_VECTOR * found->embedding->width);
}

static ndfa_status collect_spectrum(command_run *run, page_contents *contents)
{
    contents->rows = json_array();
    if (!contents->rows)
        return out_of_memory(run);
    sample_rows(run, contents->rows);
    TRY(extend_spectrum(run, contents));
    if (run->host->gather)
        TRY(run->host->gather(run, contents->rows));
    contents->scatter = project_rows(contents->rows);
    return contents->scatter ? NDFA_OK : out_of_memory(run);
}

ndfa_status collect_contents(command_run *run, page_contents *contents)
{
    const ndfa_graph_summary *graph = ndfa_graph_summarize(run->graph);
    const ndfa_clustering *found = run->clustering;
    *contents = (page_contents){.graph = run->graph, .found = found, .level_ids = run->level_names};
    TRY(take_census(run, found->labels, found->k, run->label_names, &contents->communities));
    if (found->levels)
        TRY(measure_levels(run, contents));
    if (spectrum_is_telling(found))
        TRY(collect_spectrum(run, contents));
    if (graph->nodes != found->nodes || graph->nodes > DRAWN_NODES || graph->edges > DRAWN_EDGES)
        return found->levels ? choose_groups(run, contents) : NDFA_OK;
    contents->drawing = lay_out_graph(run->graph, found);
    return contents->drawing ? NDFA_OK : out_of_memory(run);
}
