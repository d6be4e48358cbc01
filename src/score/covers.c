/* Covers: to and from partitions, and their agreement.
 *
 * The best-match F1 is defined in ndfa/cover.h. Only communities that share a node are
 * compared, so the cost is the sum over the nodes of their found times their true memberships. */
#include "core/totals.h"
#include "graph/cover.h"
#include "score/contingency.h"

#include <math.h>

void ndfa_cover_free(ndfa_cover *cover)
{
    ndfa_free(cover);
}

ndfa_status ndfa_cover_from_labels(ndfa_context *context, int32_t nodes, const int32_t *labels,
                                   ndfa_cover **cover)
{
    REQUIRE(context, nodes >= 0 && labels && cover);
    int32_t k;
    TRY(ndfa_count_labels(context, labels, nodes, &k));
    open_cover *made = new_cover(context, nodes, k, nodes, false);
    if (!made)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < nodes; node++) {
        made->communities[made->offsets[node]] = labels[node];
        made->offsets[node + 1] = made->offsets[node] + (labels[node] >= 0);
    }
    *cover = &made->view;
    return NDFA_OK;
}

ndfa_status ndfa_cover_to_labels(ndfa_context *context, const ndfa_cover *cover, int32_t *labels)
{
    REQUIRE(context, labels);
    TRY(check_cover(context, cover));
    for (int32_t node = 0; node < cover->nodes; node++) {
        const range own = memberships_of(cover, node);
        if (own.end - own.begin > 1 && !cover->shares)
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                        "node %d is in several communities, and has no shares to choose by", node);
        int64_t largest = own.begin;
        for (int64_t m = own.begin + 1; m < own.end; m++)
            largest = cover->shares[m] > cover->shares[largest] ? m : largest;
        labels[node] = largest < own.end ? cover->communities[largest] : -1;
    }
    int32_t k = cover->k;
    return k > count_of_all(context, cover->nodes)
               ? ndfa_number_by_size(context, cover->nodes, labels, &k, NULL)
               : NDFA_OK;
}

ndfa_status ndfa_cover_summarize(ndfa_context *context, const ndfa_cover *cover,
                                 ndfa_cover_summary *result)
{
    REQUIRE(context, result);
    TRY(check_cover(context, cover));
    int64_t counts[3] = {cover->offsets[cover->nodes]};
    for (int32_t node = 0; node < cover->nodes; node++) {
        counts[1] += cover->offsets[node + 1] - cover->offsets[node] > 0;
        counts[2] += cover->offsets[node + 1] - cover->offsets[node] > 1;
    }
    count_across(context, counts, COUNT_OF(counts));
    const ndfa_cover_summary summary = {0, counts[0], (int32_t)counts[1], (int32_t)counts[2]};
    return ndfa_export_struct(context, &summary, sizeof summary, result);
}

/* Counts each community's members among the nodes that have a true community. */
static void count_members(const ndfa_context *context, const ndfa_cover *cover,
                          const ndfa_cover *truth, int64_t *sizes)
{
    for (int32_t node = 0; node < cover->nodes; node++)
        for (int64_t m = cover->offsets[node]; m < cover->offsets[node + 1]; m++)
            sizes[cover->communities[m]] += truth->offsets[node + 1] > truth->offsets[node];
    count_across(context, sizes, cover->k);
}

/* Gives a label_pair for each true and found community that have nodes in common. */
static ndfa_status intersect(ndfa_context *context, const ndfa_cover *found,
                             const ndfa_cover *truth, buffer *pairs)
{
    TRY(make_room_for(context, pairs, (size_t)found->nodes * sizeof(label_pair)));
    for (int32_t node = 0; node < found->nodes; node++)
        for (int64_t t = truth->offsets[node]; t < truth->offsets[node + 1]; t++)
            for (int64_t f = found->offsets[node]; f < found->offsets[node + 1]; f++) {
                const label_pair pair = {truth->communities[t], found->communities[f], 1};
                TRY(append_bytes(context, pairs, &pair, sizeof pair));
            }
    return ndfa_total_pairs(context, pairs, truth->k, found->k);
}

/* The mean over the communities that have members, or 0 if none has. */
static double mean_score(const double *scores, const int64_t *sizes, int32_t k)
{
    double sum = 0;
    int32_t count = 0;
    for (int32_t community = 0; community < k; community++) {
        sum += scores[community];
        count += sizes[community] > 0;
    }
    return sum / MAX(count, 1);
}

ndfa_status ndfa_compare_covers(ndfa_context *context, const ndfa_cover *found,
                                const ndfa_cover *truth, double *f1)
{
    TRY(check_cover(context, found));
    TRY(check_cover(context, truth));
    REQUIRE(context, found->nodes == truth->nodes && f1);
    /* Each has the true communities, and then the found ones. */
    SCOPED int64_t *sizes = NEW_ZEROED(context, (int64_t)truth->k + found->k, int64_t);
    SCOPED double *best = NEW_ZEROED(context, (int64_t)truth->k + found->k, double);
    if (!sizes || !best)
        return NDFA_OUT_OF_MEMORY;
    count_members(context, truth, truth, sizes);
    count_members(context, found, truth, sizes + truth->k);
    SCOPED_BY(release_buffer) buffer pairs = {0};
    TRY(intersect(context, found, truth, &pairs));
    for (size_t i = 0; i < pairs.length / sizeof(label_pair); i++) {
        const label_pair pair = ((const label_pair *)pairs.bytes)[i];
        const int64_t other = (int64_t)truth->k + pair.label;
        const double score = 2.0 * pair.count / (double)(sizes[pair.truth] + sizes[other]);
        best[pair.truth] = fmax(best[pair.truth], score);
        best[other] = fmax(best[other], score);
    }
    const double sum =
        mean_score(best, sizes, truth->k) + mean_score(best + truth->k, sizes + truth->k, found->k);
    *f1 = count_of_all(context, truth->offsets[truth->nodes]) > 0 ? sum / 2 : (double)NAN;
    return NDFA_OK;
}
