/* Updating an earlier partition, and holding a result to what the caller knows or needs. */
#ifndef NDFA_STEERING_H
#define NDFA_STEERING_H

#include <ndfa/context.h>

/* Each array has an id for every node, or -1 where it leaves the node out. Ids count from 0 and may
 * have gaps, but memory is in proportion to the largest. `initial` and `fixed` share their ids.
 * The fields combine with each other, and a request that no partition could meet is refused with
 * NDFA_INVALID_ARGUMENT. */
typedef struct ndfa_steering {
    size_t size;
    /* Earlier labels to start from, for AUTO or LEIDEN. AUTO keeps their scale. */
    const int32_t *initial;
    const int32_t *fixed;  /* these nodes keep their ids, and their communities never merge */
    const int32_t *within; /* each of these groups is clustered by itself; other nodes get -1 */
    int32_t min_size;
    int32_t max_size; /* with levels, it holds for the finest */

    /* These tell of earlier communities whose nodes have all left the graph. The first is how many
     * communities there were in all, and new ids count from the second. By default both go by the
     * arrays. */
    int32_t earlier_communities;
    int32_t first_new_id;

    /* The levels that came with `initial`, from the coarsest, if levels are asked for again. The
     * one that is most like `initial` is taken for it, and the others have ids of their own. */
    const int32_t *initial_levels; /* initial_level_count × nodes */
    int32_t initial_level_count;
    const int32_t *first_new_level_ids; /* one for each level, or NULL */
} ndfa_steering;

/* How an update differs from the labels that it started from. */
typedef struct ndfa_changes {
    int32_t moved;     /* nodes that had an id, and now have another */
    int32_t new_nodes; /* nodes that had none, and now have one */
    int32_t born;      /* new communities, most of whose nodes are from no one earlier community */
    int32_t merged;    /* earlier communities, most of whose nodes have joined one other */
    int32_t split;     /* earlier communities that a new one has most of its nodes from */
    int32_t vanished;  /* earlier communities that have ended in any other way */
} ndfa_changes;

#endif
