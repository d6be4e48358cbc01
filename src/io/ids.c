/* The files that steer a run, and the names of the ids in them. The library goes by small numbers,
 * so an id here is a name's place in a sorted table, and the ids past the table's end stand for new
 * numbers. Sorting makes the ids the same however the files' rows are ordered. */
#include "graph/dictionary.h"
#include "io/memberships.h"
#include "io/stream/decimal.h"
#include "io/table/writer.h"

typedef struct {
    ndfa_steering_input view;
    int32_t *initial;
    int32_t *fixed;
    int32_t *within;
    int32_t *levels;
    int32_t first_new_level_ids[NDFA_MAX_LEVELS];
    ndfa_label_names names;
    ndfa_label_names level_names[NDFA_MAX_LEVELS];
} open_input;

void ndfa_steering_input_free(ndfa_steering_input *input)
{
    open_input *own = (open_input *)input;
    if (!own)
        return;
    ndfa_free(own->initial);
    ndfa_free(own->fixed);
    ndfa_free(own->within);
    ndfa_free(own->levels);
    ndfa_names_release(&own->names.list);
    for (int level = 0; level < NDFA_MAX_LEVELS; level++)
        ndfa_names_release(&own->level_names[level].list);
    ndfa_free(own);
}

static void release_input(open_input **own)
{
    ndfa_steering_input_free((ndfa_steering_input *)*own);
}

/* Makes one sorted table of the columns' names, and turns their labels into places in it. */
static ndfa_status share_table(ndfa_context *context, label_column *const *columns, size_t count,
                               int32_t nodes, name_list *table)
{
    SCOPED_BY(ndfa_dictionary_release) dictionary all = {0};
    for (size_t i = 0; i < count; i++)
        TRY(ndfa_dictionary_add_list(context, &all, &columns[i]->names, NULL));
    SCOPED int32_t *order = NEW(context, all.names.count, int32_t);
    SCOPED int32_t *places = NEW(context, all.names.count, int32_t);
    SCOPED int32_t *numbers = NEW(context, all.names.count, int32_t);
    if (!order || !places || !numbers)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t name = 0; name < all.names.count; name++)
        order[name] = name;
    ndfa_sort_by_name(&all.names, order, all.names.count);
    for (int32_t place = 0; place < all.names.count; place++)
        places[order[place]] = place;
    for (size_t i = 0; i < count; i++) {
        int32_t *labels = columns[i]->labels;
        TRY(ndfa_dictionary_add_list(context, &all, &columns[i]->names, numbers));
        for (int32_t node = 0; labels && node < nodes; node++)
            labels[node] = labels[node] < 0 ? -1 : places[numbers[labels[node]]];
    }
    return ndfa_names_select(context, &all.names, order, all.names.count, table);
}

static ndfa_status take_levels(ndfa_context *context, partial_labels *file, int32_t nodes,
                               open_input *own)
{
    if (file->level_count == 0)
        return NDFA_OK;
    own->levels = NEW(context, (int64_t)file->level_count * nodes, int32_t);
    if (!own->levels)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t level = 0; level < file->level_count; level++) {
        label_column *column = file->levels + level;
        TRY(share_table(context, &column, 1, nodes, &own->level_names[level].list));
        memcpy(own->levels + (int64_t)level * nodes, column->labels,
               (size_t)nodes * sizeof *own->levels);
        own->first_new_level_ids[level] = own->level_names[level].list.count;
        own->view.level_names[level] = own->level_names + level;
    }
    own->view.steering.initial_levels = own->levels;
    own->view.steering.initial_level_count = file->level_count;
    own->view.steering.first_new_level_ids = own->first_new_level_ids;
    return NDFA_OK;
}

static ndfa_status read_ids(ndfa_context *context, const ndfa_steering_files *files,
                            const ndfa_graph *graph, const ndfa_read_options *options,
                            open_input *own)
{
    SCOPED_BY(release_partial_labels) partial_labels initial = {0};
    SCOPED_BY(release_partial_labels) partial_labels fixed = {0};
    const int32_t nodes = graph->names.count;
    if (files->initial)
        TRY(ndfa_partial_labels_read(context, files->initial, graph, options, files->levels,
                                     &initial));
    /* A few pins are usual, but so few earlier labels are more likely those of another graph. */
    if (files->initial && 10 * initial.labelled < graph->summary.nodes)
        ndfa_warn(context, CODE_MISSING_LABELS, "--initial labels only %" PRId64 " of the %d nodes",
                  initial.labelled, graph->summary.nodes);
    if (files->fixed)
        TRY(ndfa_partial_labels_read(context, files->fixed, graph, options, false, &fixed));
    label_column *const both[] = {&initial.own, &fixed.own};
    TRY(share_table(context, both, COUNT_OF(both), nodes, &own->names.list));
    own->view.names = &own->names;
    own->view.steering.initial = own->initial = TAKE(initial.own.labels);
    own->view.steering.fixed = own->fixed = TAKE(fixed.own.labels);
    own->view.steering.earlier_communities = initial.own.names.count;
    own->view.steering.first_new_id = own->names.list.count;
    return take_levels(context, &initial, nodes, own);
}

static ndfa_status read_groups(ndfa_context *context, const char *path, const ndfa_graph *graph,
                               const ndfa_read_options *options, open_input *own)
{
    SCOPED_BY(release_partial_labels) partial_labels file = {0};
    SCOPED_BY(ndfa_names_release) name_list table = {0};
    label_column *column = &file.own;
    TRY(ndfa_partial_labels_read(context, path, graph, options, false, &file));
    TRY(share_table(context, &column, 1, graph->names.count, &table));
    own->view.steering.within = own->within = TAKE(column->labels);
    return NDFA_OK;
}

ndfa_status ndfa_steering_read(ndfa_context *context, const ndfa_steering_files *given,
                               const ndfa_graph *graph, const ndfa_read_options *options,
                               ndfa_steering_input **input)
{
    REQUIRE(context, given && graph && input);
    ndfa_steering_files files;
    TRY(ndfa_import_struct(context, given, &files, sizeof files));
    SCOPED_BY(release_input) open_input *own = NEW_ZEROED(context, 1, open_input);
    if (!own)
        return NDFA_OUT_OF_MEMORY;
    own->view.steering.size = sizeof own->view.steering;
    if (files.initial || files.fixed)
        TRY(read_ids(context, &files, graph, options, own));
    if (files.within)
        TRY(read_groups(context, files.within, graph, options, own));
    *input = &TAKE(own)->view;
    return NDFA_OK;
}

/* The whole part of a number that is not negative, without leading zeros; or else nothing. */
static span whole_digits(span name)
{
    if (!ndfa_is_integer(name) && !is_number(name))
        return (span){0};
    const char *start = name.start + (*name.start == '+');
    while (*start == '0' && is_digit(start[1]))
        start++;
    return (span){start, strspn(start, "0123456789")};
}

/* Ids may be hashes that no integer type holds, so they are compared and added as digits. */
static span largest_number(const name_list *table)
{
    span largest = {0};
    for (int32_t id = 0; id < table->count; id++) {
        const span digits = whole_digits(name_at(table, id));
        if (digits.length > largest.length ||
            (digits.length > 0 && digits.length == largest.length &&
             memcmp(digits.start, largest.start, digits.length) > 0))
            largest = digits;
    }
    return largest;
}

/* Writes the sum so that it ends at `end`. */
static span add_to_digits(span digits, int64_t addend, char *end)
{
    char *start = end;
    for (size_t left = digits.length; left > 0 || addend > 0 || start == end; addend /= 10) {
        addend += left > 0 ? digits.start[--left] - '0' : 0;
        *--start = (char)('0' + addend % 10);
    }
    return span_between(start, end);
}

ndfa_status ndfa_ids_name(ndfa_context *context, const ndfa_label_names *table, const int32_t *ids,
                          int32_t count, ndfa_label_names **names)
{
    REQUIRE(context, table && count >= 0 && (ids || count == 0) && names);
    const int32_t known = table->list.count;
    const span largest = largest_number(&table->list);
    const size_t room = largest.length + MAX_DIGITS + 1;
    SCOPED char *digits = NEW(context, (int64_t)room, char);
    SCOPED ndfa_label_names *made = NEW_ZEROED(context, 1, ndfa_label_names);
    SCOPED_BY(ndfa_dictionary_release) dictionary chosen = {0};
    if (!digits || !made)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t label = 0; label < count; label++) {
        REQUIRE(context, ids[label] >= 0);
        const int64_t step = (int64_t)ids[label] - known + (largest.length > 0);
        const span name = ids[label] < known ? name_at(&table->list, ids[label])
                                             : add_to_digits(largest, step, digits + room);
        int32_t place;
        TRY(ndfa_dictionary_add(context, &chosen, &name, 1, &place));
        REQUIRE(context, place == label); /* no two communities have one id */
    }
    SWAP(made->list, chosen.names);
    *names = TAKE(made);
    return NDFA_OK;
}

const char *ndfa_label_name(const ndfa_label_names *names, int32_t label)
{
    return names && label >= 0 && label < names->list.count ? name_at(&names->list, label).start
                                                            : NULL;
}

void ndfa_label_names_free(ndfa_label_names *names)
{
    if (names)
        ndfa_names_release(&names->list);
    ndfa_free(names);
}
