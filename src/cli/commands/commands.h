/* The commands. Each is in the file of its name, such as cluster.c for run_cluster. */
#ifndef NDFA_CLI_COMMANDS_COMMANDS_H
#define NDFA_CLI_COMMANDS_COMMANDS_H

#include "cli/run/run.h"

ndfa_status run_cluster(command_run *run);
ndfa_status run_score(command_run *run);
ndfa_status run_info(command_run *run);
ndfa_status run_spectrum(command_run *run);
ndfa_status run_embed(command_run *run);
ndfa_status run_convert(command_run *run);
ndfa_status run_generate(command_run *run);

/* cluster.c: writes the labels of this process's nodes, with the columns that --details,
 * --confidence and --levels add. */
ndfa_status put_labels(command_run *run, ndfa_output *output);

/* cluster.c: opens the output that -o names and calls put_labels. This is the `write_labels` of the
 * host for one machine. */
ndfa_status write_labels(command_run *run);

#endif
