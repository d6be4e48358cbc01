/* Keeps the ids of a two-mode graph's sides apart, by a prefix on each name. */
#include "graph/sides.h"
#include "io/formats/read_task.h"

static ndfa_status name_by_side(ndfa_context *context, dictionary *sided, int side, span id,
                                int32_t *node)
{
    char name[MAX_NAME_BYTES];
    if (id.length >= MAX_NAME_BYTES)
        return FAIL(context, NDFA_BAD_INPUT, CODE_TOO_LARGE,
                    "with its side's prefix, the name '%.*s...' is over the limit of %d bytes",
                    SHOWN(id), MAX_NAME_BYTES);
    name[0] = SIDE_PREFIXES[side];
    memcpy(name + 1, id.start, id.length);
    return ndfa_dictionary_add(context, sided, &(span){name, id.length + 1}, 1, node);
}

static void explain_sides(read_task *task, const input *text)
{
    if (!task->has_sides)
        ndfa_note(task->context, CODE_TWO_MODE,
                  "%s{file} is bipartite; the two sides' names have the prefixes L and R",
                  text->name);
    task->has_sides = true;
}

ndfa_status ndfa_absorb_two_columns(read_task *task, const input *text, graph_builder *part)
{
    SCOPED_BY(ndfa_names_release) name_list ids = {0};
    SCOPED_BY(ndfa_dictionary_release) dictionary sided = {0};
    TRY(ndfa_builder_order_nodes(task->context, part, &ids));
    SCOPED int32_t *nodes = NEW(task->context, 2 * (int64_t)ids.count, int32_t);
    if (!nodes)
        return NDFA_OUT_OF_MEMORY;
    memset(nodes, NO_NODE, 2 * (size_t)ids.count * sizeof *nodes);
    for (int64_t row = 0; row < part->count; row++)
        for (int side = LEFT; side <= RIGHT && part->targets[row] != NO_NODE; side++) {
            int32_t *id = (side == LEFT ? part->sources : part->targets) + row;
            int32_t *node = nodes + 2 * (int64_t)*id + side;
            if (*node == NO_NODE)
                TRY(name_by_side(task->context, &sided, side, name_at(&ids, *id), node));
            *id = *node;
        }
    explain_sides(task, text);
    return ndfa_builder_absorb(task->context, &task->builder, part, &sided.names);
}

static ndfa_status name_side(ndfa_context *context, dictionary *sided, int side,
                             const matrix_side *nodes)
{
    for (int32_t place = 0; place < nodes->count; place++) {
        char digits[MAX_DIGITS];
        const span id = nodes->names
                            ? name_at(nodes->names, place)
                            : span_between(digits, ndfa_write_decimal(digits, (uint32_t)place + 1));
        TRY(name_by_side(context, sided, side, id, &(int32_t){0}));
    }
    return NDFA_OK;
}

/* A quarter of the cells is enough, since only half of centred whole numbers are negative. Ratings
 * and other two-mode data leave most cells empty. */
static bool looks_like_points(const graph_builder *part, int64_t rows, int64_t columns)
{
    int64_t coordinates = 0;
    if (!part->weights || rows < POINTS_PER_AXIS * columns || 2 * part->count < rows * columns)
        return false;
    for (int64_t cell = 0; cell < part->count; cell++)
        coordinates += part->targets[cell] != NO_NODE && is_like_coordinate(part->weights[cell]);
    return 4 * coordinates > rows * columns;
}

ndfa_status ndfa_absorb_rectangle(read_task *task, const input *text, graph_builder *part,
                                  const matrix_side sides[2])
{
    SCOPED_BY(ndfa_dictionary_release) dictionary sided = {0};
    if (!task->options.bipartite && looks_like_points(part, sides[LEFT].count, sides[RIGHT].count))
        ndfa_warn_of_points(task->context, text->name);
    TRY(name_side(task->context, &sided, LEFT, sides + LEFT));
    TRY(name_side(task->context, &sided, RIGHT, sides + RIGHT));
    for (int64_t row = 0; row < part->count; row++)
        if (part->targets[row] != NO_NODE) {
            part->sources[row] -= 1;
            part->targets[row] += sides[LEFT].count - 1;
        }
    explain_sides(task, text);
    return ndfa_builder_absorb(task->context, &task->builder, part, &sided.names);
}

/* Declares the sides that task->left_names gives. Clears *holds if an edge stays within one. */
static ndfa_status declare_listed_sides(read_task *task, ndfa_graph *graph, bool *holds)
{
    SCOPED uint8_t *sides = NEW(task->context, graph->matrix.nodes, uint8_t);
    if (!sides)
        return NDFA_OUT_OF_MEMORY;
    for (int32_t node = 0; node < graph->matrix.nodes; node++) {
        const span name = name_at(&graph->names, node);
        int32_t place;
        ndfa_dictionary_find(&task->left_names, &name, 1, &place);
        sides[node] = place == NO_NODE ? RIGHT : LEFT;
    }
    *holds = ndfa_declare_sides(graph, &sides);
    return NDFA_OK;
}

ndfa_status ndfa_settle_sides(read_task *task, ndfa_graph *graph)
{
    bool holds = true;
    if (task->left_names.names.count > 0)
        TRY(declare_listed_sides(task, graph, &holds));
    if (!holds)
        ndfa_warn(task->context, CODE_TWO_MODE,
                  "*Vertices declares two modes, but some edges stay within one, so "
                  "the declaration was ignored");
    if (task->options.bipartite && !graph->sides && entry_count(&graph->matrix) > 0)
        return FAIL(task->context, NDFA_BAD_INPUT, CODE_CONFLICTING_OPTIONS,
                    "--bipartite does not fit: this format gives each node an id of its own, and "
                    "the edges do not run between two sides");
    graph->sides_declared |= task->options.bipartite && graph->sides;
    return NDFA_OK;
}
