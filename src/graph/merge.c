#include "graph/merge.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static int compare_weights(const void *left, const void *right)
{
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a > b) - (a < b);
}

typedef struct {
    double sum;
    double magnitude;
    double max;
} totals;

static totals sort_and_total(double *weights, int64_t count)
{
    if (count > 1)
        qsort(weights, (size_t)count, sizeof *weights, compare_weights);
    totals total = {.max = count ? weights[count - 1] : -HUGE_VAL};
    for (int64_t i = 0; i < count; i++) {
        total.sum += weights[i];
        total.magnitude += fabs(weights[i]);
    }
    return total;
}

double ndfa_merge_weights(double *weights, int64_t count, int64_t forward, ndfa_duplicates rule,
                          bool *mirrored)
{
    const totals there = sort_and_total(weights, forward);
    const totals back = sort_and_total(weights + forward, count - forward);
    *mirrored = count == 2 * forward;
    for (int64_t i = 0; *mirrored && i < forward; i++)
        *mirrored = weights[i] == weights[forward + i];
    if (rule == NDFA_DUPLICATES_MAX)
        return fmax(there.max, back.max);

    /* A sum within rounding error of 0 counts as 0, so that 0.1 + 0.2 - 0.3 gives no edge. */
    const double sum = there.sum + back.sum;
    if (fabs(sum) < DBL_EPSILON * there.magnitude + DBL_EPSILON * back.magnitude)
        return 0;
    return rule == NDFA_DUPLICATES_MEAN ? sum / (double)count : sum;
}

bool ndfa_merge_halves(const merge_counts *counts, ndfa_duplicates rule, bool weighted)
{
    return rule == NDFA_DUPLICATES_AUTO && weighted && !counts->directed &&
           counts->repeated_pairs > 0 && counts->unmirrored_entries == 0;
}

void ndfa_merge_explain(ndfa_context *context, const merge_counts *counts, ndfa_duplicates rule,
                        bool weighted)
{
    static const char *const outcomes[] = {
        [NDFA_DUPLICATES_AUTO] = "the weights were added (see --duplicates)",
        [NDFA_DUPLICATES_SUM] = "the weights were added",
        [NDFA_DUPLICATES_MEAN] = "the weights were averaged",
        [NDFA_DUPLICATES_MAX] = "the largest weight was kept",
    };
    const int64_t repeated = counts->repeated_pairs + counts->repeated_loops;
    const bool once = !weighted && rule != NDFA_DUPLICATES_SUM;
    if (ndfa_merge_halves(counts, rule, weighted))
        ndfa_note(context, CODE_DUPLICATES_MERGED,
                  "every edge is listed in both directions with the same weight; merged "
                  "each such two rows to count once (see --duplicates)");
    else if (repeated > 0)
        ndfa_note(context, CODE_DUPLICATES_MERGED,
                  "merged %" PRId64 " %s%s listed more than once: %s", repeated,
                  counts->directed ? "arc" : "pair", plural(repeated),
                  once ? "each counts once (see --duplicates)" : outcomes[rule]);
    if (counts->directed && counts->unmirrored_entries == 0)
        ndfa_note(context, CODE_NO_EFFECT,
                  "no arc lacks an opposite of the same weight, so there is no direction "
                  "for --directed to use");
    if (counts->zero_pairs > 0)
        ndfa_note(context, CODE_ZERO_WEIGHTS,
                  "%" PRId64 " pair%s of weight 0 gave no edge; the nodes remain",
                  counts->zero_pairs, plural(counts->zero_pairs));
}
