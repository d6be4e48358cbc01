/* ndfa convert: writes a graph, and any labels given with it, in another format. */
#include "cli/commands/commands.h"

ndfa_status run_convert(command_run *run)
{
    const settings *call = run->call;
    TRY(load_graph(run));
    TRY(load_labels(run));
    ndfa_output *output;
    TRY(open_output(run, call->output, &output));
    TRY(ndfa_graph_write_named(run->context, output, call->output_format, run->graph, run->labels,
                               run->label_names));
    return finish_outputs(run);
}
