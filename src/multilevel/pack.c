/* Packs groups that no edge joins into k communities. Nothing says where such groups belong, and
 * modularity loses least if they are spread evenly. The rule "largest first, into the smallest"
 * does that well (Graham 1969), in O(groups × log groups). */
#include "multilevel/multilevel.h"

typedef struct {
    int32_t size;
    int32_t label;
} bin;

static bool is_smaller(bin a, bin b)
{
    return a.size != b.size ? a.size < b.size : a.label > b.label;
}

static int by_falling_size(const void *left, const void *right)
{
    return is_smaller(*(const bin *)left, *(const bin *)right) ? 1 : -1;
}

static void sift_down(bin *heap, int64_t count, int64_t place)
{
    for (int64_t child; (child = 2 * place + 1) < count; place = child) {
        child += child + 1 < count && is_smaller(heap[child + 1], heap[child]);
        if (!is_smaller(heap[child], heap[place]))
            return;
        SWAP(heap[child], heap[place]);
    }
}

ndfa_status ndfa_pack_groups(ndfa_context *context, int32_t kept, int32_t k, grouping *groups)
{
    if (groups->count <= k)
        return NDFA_OK;
    SCOPED bin *bins = NEW(context, groups->count, bin);
    SCOPED int32_t *homes = NEW(context, groups->count, int32_t);
    SCOPED double *sizes = NEW(context, groups->count, double);
    if (!bins || !homes || !sizes)
        return NDFA_OUT_OF_MEMORY;
    ndfa_group_sizes(context, groups, sizes);
    for (int32_t group = 0; group < groups->count; group++)
        bins[group] = (bin){(int32_t)sizes[group], group};
    qsort(bins + kept, (size_t)(groups->count - kept), sizeof *bins, by_falling_size);
    for (int32_t place = 0; place < k; place++) {
        homes[bins[place].label] = place;
        bins[place].label = place;
    }
    for (int32_t place = k / 2; place >= 0; place--)
        sift_down(bins, k, place);
    for (const bin *next = bins + k; next < bins + groups->count; next++) {
        homes[next->label] = bins[0].label;
        bins[0].size += next->size;
        sift_down(bins, k, 0);
    }
    return ndfa_lift(context, groups, &(grouping){groups->count, k, homes, NULL}, groups);
}

ndfa_status ndfa_pack_unpinned(ndfa_context *context, const network *net, int32_t k,
                               grouping *groups)
{
    SCOPED int32_t *places = NEW(context, groups->count, int32_t);
    if (!places)
        return NDFA_OUT_OF_MEMORY;
    memset(places, -1, (size_t)groups->count * sizeof *places);
    int32_t pinned = 0;
    for (int32_t node = 0; node < net->nodes; node++)
        if (is_pinned(net, node))
            places[groups->labels[node]] = pinned++;
    for (int32_t group = 0, next = pinned; group < groups->count; group++)
        places[group] = places[group] < 0 ? next++ : places[group];
    TRY(ndfa_lift(context, groups, &(grouping){groups->count, groups->count, places, NULL},
                  groups));
    return ndfa_pack_groups(context, pinned, k, groups);
}
