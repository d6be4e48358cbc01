/* The survey, a scheme of this project's own. It runs Leiden twice, and builds a ladder of finer
 * partitions inside the communities. The whole costs about two runs of Leiden. */
#include "multilevel/survey.h"

#include <math.h>

void ndfa_survey_release(survey *found)
{
    ndfa_network_release(&found->net);
    ndfa_network_release(&found->coarse);
    release_grouping(&found->communities);
    release_grouping(&found->subgroups);
    ndfa_ladder_release(&found->steps);
}

ndfa_status ndfa_survey_begin(ndfa_context *context, const ndfa_graph *graph, survey *found)
{
    found->random = open_stream(context->seed, RANDOM_MOVES, 0);
    found->run = search_at(context, 1, &found->random);
    TRY(ndfa_network_of(context, graph, true, &found->net));
    TRY(ndfa_nodes_alone(context, &found->net, &found->communities));
    TRY(ndfa_move_nodes(&found->run, &found->net, ROUGH_TOLERANCE, &found->communities));
    double modularity;
    TRY(ndfa_quality(context, &found->net, &found->communities, 1, &modularity));
    found->is_local = modularity >= LOCAL_MODULARITY;
    return NDFA_OK;
}

/* Builds the ladder inside `communities`, a partition of the subgroups, which becomes its last
 * rung. */
static ndfa_status build_ladder(survey *found, const grouping *communities)
{
    /* The climb stops one halving short of the communities' own resolution, which is 1. */
    static const double LOWEST_CLIMBED = 2;
    ndfa_context *context = found->run.context;
    SCOPED_BY(ndfa_network_release) network cut = {0};
    SCOPED_BY(release_grouping) grouping last = {0};
    search finest = found->run;
    finest.resolution = ndfa_finest_resolution(&found->coarse);
    TRY(ndfa_cut_between(context, &found->coarse, communities, &cut));
    TRY(ndfa_climb(&finest, LOWEST_CLIMBED, &cut, &found->steps));
    if (found->steps.count == 0)
        return ndfa_add_rung(&found->run, communities, &cut, &found->steps);
    TRY(ndfa_rung_grouping(context, &found->steps, found->steps.count - 1, &last));
    TRY(ndfa_project(context, &last, communities, &last));
    return ndfa_add_rung(&found->run, &last, &cut, &found->steps);
}

ndfa_status ndfa_survey_finish(survey *found)
{
    search *run = &found->run;
    grouping *communities = &found->communities;
    if (found->steps.count > 0)
        return NDFA_OK;
    /* Leiden runs twice. The second run starts from the first one's communities, so the subgroups
     * that it keeps for the ladder lie within good communities. The first only prepares it,
     * and can be rough. */
    TRY(ndfa_merge_roughly(run, &found->net, communities));
    TRY(ndfa_move_nodes(run, &found->net, ROUGH_TOLERANCE, communities));
    TRY(ndfa_coarsen(run, &found->net, communities, &found->subgroups, &found->coarse));
    TRY(ndfa_move_nodes(run, &found->coarse, FINE_TOLERANCE, communities));
    TRY(ndfa_leiden_above(run, &found->coarse, communities));
    return build_ladder(found, communities);
}
