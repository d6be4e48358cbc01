/* Making and checking covers, for the code that finds them and the code that reads them. */
#ifndef NDFA_GRAPH_COVER_H
#define NDFA_GRAPH_COVER_H

#include "core/parallel.h"

#include <ndfa/cover.h>

/* A cover with its arrays open to writing. One allocation holds it and them, so that ndfa_free
 * releases it, by its own address or that of `view`. */
typedef struct {
    ndfa_cover view;
    int64_t *offsets;
    int32_t *communities;
    double *shares;
} open_cover;

/* Returns a cover whose arrays are all zero, or NULL if memory runs out. */
static inline open_cover *new_cover(ndfa_context *context, int32_t nodes, int32_t k,
                                    int64_t memberships, bool has_shares)
{
    const size_t shares = has_shares ? (size_t)memberships : 0;
    const size_t bytes = sizeof(open_cover) + ((size_t)nodes + 1) * sizeof(int64_t) +
                         shares * sizeof(double) + (size_t)memberships * sizeof(int32_t);
    open_cover *made = ndfa_allocate_zeroed(context, bytes, 1);
    if (!made)
        return NULL;
    made->offsets = (int64_t *)(made + 1);
    double *after_offsets = (double *)(made->offsets + nodes + 1);
    made->shares = has_shares ? after_offsets : NULL;
    made->communities = (int32_t *)(after_offsets + shares);
    made->view = (ndfa_cover){nodes, k, made->offsets, made->communities, made->shares};
    return made;
}

static inline range memberships_of(const ndfa_cover *cover, int64_t node)
{
    return (range){cover->offsets[node], cover->offsets[node + 1]};
}

/* Fails unless a caller's cover is as ndfa/cover.h describes. */
static inline ndfa_status check_cover(ndfa_context *context, const ndfa_cover *cover)
{
    REQUIRE(context, cover && cover->nodes >= 0 && cover->k >= 0);
    REQUIRE(context, cover->offsets && cover->offsets[0] == 0);
    for (int32_t node = 0; node < cover->nodes; node++)
        REQUIRE(context, cover->offsets[node] <= cover->offsets[node + 1]);
    REQUIRE(context, cover->communities || cover->offsets[cover->nodes] == 0);
    SCOPED int32_t *after_last_member = NEW_ZEROED(context, cover->k, int32_t);
    if (!after_last_member)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < cover->nodes; node++)
        for (int64_t m = cover->offsets[node]; m < cover->offsets[node + 1]; m++) {
            const int32_t community = cover->communities[m];
            if (community < 0 || community >= cover->k || after_last_member[community] > node)
                return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                            "node %d is given the community %d, but each must be from 0 to %d "
                            "and be given once",
                            node, community, cover->k - 1);
            after_last_member[community] = node + 1;
        }
    return NDFA_OK;
}

#endif
