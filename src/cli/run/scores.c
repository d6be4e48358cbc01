/* The report's scores, and its agreement with known labels. A cover without shares gives no
 * partition, so the scores that need one are then null. */
#include "cli/run/run.h"

#include <math.h>

static const double UNDEFINED = (double)NAN;

static ndfa_status report_quality(command_run *run, const int32_t *labels)
{
    const ndfa_cluster_options *options = &run->call->cluster;
    const double resolution = options->has_resolution
                                  ? options->resolution
                                  : ndfa_default_resolution(run->graph, options->objective);
    ndfa_scores scores = {sizeof scores, UNDEFINED, UNDEFINED, UNDEFINED, UNDEFINED, UNDEFINED};
    if (labels)
        TRY(ndfa_score(run->context, run->graph, labels, &scores));
    double objective = scores.modularity; /* which usually spares a pass over the edges */
    if (labels && (options->objective != NDFA_OBJECTIVE_MODULARITY || resolution != 1))
        TRY(ndfa_score_objective(run->context, run->graph, labels, options->objective, resolution,
                                 &objective));
    json_object_set_new(run->report, "scores",
                        json_pack("{so so so so so so so so}", "objective", json_number(objective),
                                  "resolution", json_number(resolution), "general_modularity",
                                  json_number(scores.general_modularity), "modularity",
                                  json_number(scores.modularity), "signed_modularity",
                                  json_number(scores.modularity), "barber_modularity",
                                  json_number(scores.barber_modularity), "embeddedness",
                                  json_number(scores.embeddedness), "largest_share",
                                  json_number(scores.largest_share)));
    return NDFA_OK;
}

/* Of the run's cover if it has one, and else of the labels. */
static ndfa_status find_f1(command_run *run, const int32_t *labels, double *f1)
{
    ndfa_cover *made = NULL;
    if (!run->cover)
        TRY(ndfa_cover_from_labels(run->context, run->true_cover->nodes, labels, &made));
    const ndfa_status status =
        ndfa_compare_covers(run->context, made ? made : run->cover, run->true_cover, f1);
    ndfa_cover_free(made);
    return status;
}

static ndfa_status report_truth(command_run *run, const int32_t *labels)
{
    ndfa_cover_summary known = {.size = sizeof known};
    ndfa_agreement truth = {sizeof truth, 0,         0,         UNDEFINED,
                            UNDEFINED,    UNDEFINED, UNDEFINED, UNDEFINED};
    double f1;
    const bool are_partitions = labels && run->truth;
    TRY(ndfa_cover_summarize(run->context, run->true_cover, &known));
    TRY(find_f1(run, labels, &f1));
    if (are_partitions)
        TRY(ndfa_compare(run->context, run->true_cover->nodes, labels, run->truth, &truth));
    json_object_set_new(run->report, "truth",
                        json_pack("{si so so so so so so so}", "compared", known.covered, "errors",
                                  are_partitions ? json_integer(truth.errors) : json_null(),
                                  "error_rate", json_number(truth.error_rate),
                                  "worst_community_error", json_number(truth.worst_community_error),
                                  "ari", json_number(truth.ari), "nmi", json_number(truth.nmi),
                                  "ami", json_number(truth.ami), "f1", json_number(f1)));
    return NDFA_OK;
}

ndfa_status report_scores(command_run *run, const int32_t *labels)
{
    char objective[32];
    name_choice("objective", (int)run->call->cluster.objective, objective, sizeof objective);
    json_object_set_new(run->report, "objective", json_string(objective));
    TRY(report_quality(run, labels));
    json_object_set_new(run->report, "truth", json_null());
    return run->true_cover ? report_truth(run, labels) : NDFA_OK;
}
