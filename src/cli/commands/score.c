/* ndfa score: scores a given partition or cover, and compares it with any known labels. */
#include "cli/commands/commands.h"

#include <stdlib.h>
#include <sys/param.h>

/* Where a cover has more communities than nodes, its partition is numbered anew, and the names must
 * follow. */
static ndfa_status rename_labels(command_run *run)
{
    const ndfa_cover *cover = run->cover;
    int32_t *communities = calloc((size_t)cover->nodes + 1, sizeof *communities);
    if (!communities)
        return out_of_memory(run);
    int32_t count = 0;
    for (int32_t node = 0; node < cover->nodes; node++) {
        if (run->labels[node] < 0)
            continue;
        int64_t best = cover->offsets[node];
        for (int64_t other = best + 1; other < cover->offsets[node + 1]; other++)
            best = cover->shares[other] > cover->shares[best] ? other : best;
        communities[run->labels[node]] = cover->communities[best];
        count = MAX(count, run->labels[node] + 1);
    }
    ndfa_label_names *of_cover = run->label_names;
    run->label_names = NULL;
    const ndfa_status status =
        ndfa_ids_name(run->context, of_cover, communities, count, &run->label_names);
    ndfa_label_names_free(of_cover);
    free(communities);
    return status;
}

static ndfa_status describe_communities(command_run *run)
{
    if (!run->labels)
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_CONFLICTING_OPTIONS,
                    "%s needs a partition, but the communities of --labels overlap; a column "
                    "'share' would give one",
                    run->call->table ? "--table" : "--between");
    if (run->cover->k > run->cover->nodes)
        TRY(rename_labels(run));
    const ndfa_table_options options = {.size = sizeof options};
    const ndfa_label_names *names = run->label_names;
    return write_tables(run, run->labels, &options, &names);
}

ndfa_status run_score(command_run *run)
{
    if (!run->call->labels)
        return fail(run, NDFA_INVALID_ARGUMENT, CODE_MISSING_OPTION,
                    "name the partition's file with --labels");
    TRY(load_graph(run));
    TRY(load_cover(run));
    TRY(load_truth(run));
    TRY(report_overlap(run));
    TRY(report_scores(run, run->labels));
    if (run->call->table || run->call->between)
        TRY(describe_communities(run));
    return print_report(run);
}
