/* The files that describe communities and not nodes: --table and --between. */
#include "cli/run/run.h"

static ndfa_status write_table(command_run *run, const int32_t *labels,
                               const ndfa_table_options *options,
                               const ndfa_label_names *const *names)
{
    ndfa_output *output;
    ndfa_community_table *table;
    TRY(open_output(run, run->call->table, &output));
    TRY(ndfa_tabulate(run->context, run->graph, labels, options, &table));
    const ndfa_status status =
        ndfa_community_table_write(run->context, output, run->graph, table, names);
    ndfa_community_table_free(table);
    return status;
}

static ndfa_status write_between(command_run *run, const int32_t *labels,
                                 const ndfa_label_names *names)
{
    ndfa_output *output;
    ndfa_graph *between;
    TRY(open_output(run, run->call->between, &output));
    TRY(ndfa_graph_between(run->context, run->graph, labels, &between));
    const ndfa_status status = ndfa_between_write(run->context, output, NULL, between, names);
    ndfa_graph_free(between);
    return status;
}

ndfa_status write_tables(command_run *run, const int32_t *labels, const ndfa_table_options *options,
                         const ndfa_label_names *const *names)
{
    if (run->call->table)
        TRY(write_table(run, labels, options, names));
    return run->call->between ? write_between(run, labels, names[options->own_level]) : NDFA_OK;
}
