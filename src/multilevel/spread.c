#include "multilevel/steer.h"

ndfa_status ndfa_spread_pins(const search *run, const network *net, grouping *communities)
{
    TRY(ndfa_leiden(run, net, communities));
    TRY(ndfa_merge_groups(run, net, BY_OBJECTIVE, 1, communities));
    return ndfa_improve(run, net, NULL, communities);
}
