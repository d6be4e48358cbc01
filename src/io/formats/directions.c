#include "io/formats/directions.h"

#include "core/parallel.h"
#include "graph/sides.h"
#include "io/table/promises.h"
#include "io/table/row.h"

typedef struct {
    int64_t first_row;
    edge_direction direction;
} statement;

edge_direction ndfa_direction_named(span word, edge_direction otherwise)
{
    if (is_word(word, "undirected") || is_word(word, "mutual"))
        return UNDIRECTED;
    return is_word(word, "directed") ? DIRECTED : otherwise;
}

edge_direction ndfa_direction_flagged(span word, edge_direction otherwise)
{
    if (is_word(word, "false") || is_word(word, "0"))
        return UNDIRECTED;
    return is_word(word, "true") || is_word(word, "1") ? DIRECTED : otherwise;
}

static size_t count_statements(const read_task *task)
{
    return task->directions.length / sizeof(statement);
}

static const statement *statement_at(const read_task *task, size_t index)
{
    return (const statement *)task->directions.bytes + index;
}

ndfa_status ndfa_state_direction(read_task *task, int64_t first_row, edge_direction direction)
{
    const size_t count = count_statements(task);
    if (direction == (count > 0 ? statement_at(task, count - 1)->direction : DIRECTION_UNSTATED))
        return NDFA_OK;
    return append_bytes(task->context, &task->directions, &(statement){first_row, direction},
                        sizeof(statement));
}

/* The builder's rows that a statement covers, among those of its file. */
static range rows_covered(const read_task *task, size_t index, range file)
{
    const bool is_last = index + 1 == count_statements(task);
    return (range){file.begin + statement_at(task, index)->first_row,
                   is_last ? file.end : file.begin + statement_at(task, index + 1)->first_row};
}

/* Whether the rows list each weighted edge from both ends. By the default rule for duplicates such
 * two rows are one edge, so they are its two arcs already. */
static bool list_both_ends(const read_task *task, range rows)
{
    const graph_builder *all = &task->builder;
    if (!all->weights || task->options.duplicates != NDFA_DUPLICATES_AUTO)
        return false;
    uint64_t imbalance = 0;
    for (int64_t row = rows.begin; row < rows.end; row++)
        if (all->targets[row] != NO_NODE)
            imbalance += mirror_hash(all->sources[row], all->targets[row], all->weights[row]);
    return imbalance == 0;
}

static ndfa_status add_opposite_arcs(read_task *task, range rows)
{
    graph_builder *all = &task->builder;
    TRY(ndfa_builder_reserve(task->context, all, rows.end - rows.begin, false));
    for (int64_t row = rows.begin; row < rows.end; row++)
        if (all->targets[row] != NO_NODE && all->targets[row] != all->sources[row])
            TRY(ndfa_builder_add(task->context, all, all->targets[row], all->sources[row],
                                 all->weights ? all->weights + row : NULL));
    return NDFA_OK;
}

static bool holds_an_edge(const graph_builder *builder, range rows)
{
    while (rows.begin < rows.end && builder->targets[rows.begin] == NO_NODE)
        rows.begin++;
    return rows.begin < rows.end;
}

ndfa_status ndfa_settle_directions(read_task *task, const char *name, int64_t first_row)
{
    const bool directed = task->options.directed;
    const range file = {first_row, task->builder.count};
    const bool is_two_mode = task->has_sides || task->left_names.names.count > 0;
    TRY(ndfa_check_one_mode(task->context, directed, is_two_mode));
    bool has[] = {[DIRECTION_UNSTATED] = false, [DIRECTED] = false, [UNDIRECTED] = false};
    const size_t count = count_statements(task);
    if (count > 0)
        has[DIRECTION_UNSTATED] =
            holds_an_edge(&task->builder, (range){file.begin, rows_covered(task, 0, file).begin});
    for (size_t i = 0; i < count; i++) {
        const range rows = rows_covered(task, i, file);
        const edge_direction direction = statement_at(task, i)->direction;
        has[direction] |= holds_an_edge(&task->builder, rows);
        if (directed && direction == UNDIRECTED && !(count == 1 && list_both_ends(task, rows)))
            TRY(add_opposite_arcs(task, rows));
    }
    task->directions.length = 0;
    if (directed && has[UNDIRECTED] && (has[DIRECTED] || has[DIRECTION_UNSTATED]))
        ndfa_note(task->context, CODE_DIRECTIONS,
                  "%s{file} has undirected edges too; each gave an arc both ways", name);
    else if ((has[DIRECTED] || has[UNDIRECTED]) && !is_two_mode)
        ndfa_explain_direction(task->context, name, directed,
                               has[DIRECTED] ? DIRECTED : UNDIRECTED);
    return NDFA_OK;
}

void ndfa_explain_direction(ndfa_context *context, const char *name, bool directed,
                            edge_direction declared)
{
    if (directed && declared == UNDIRECTED)
        ndfa_warn(context, CODE_DIRECTIONS,
                  "%s{file} is undirected, so under --directed each edge gave an arc both ways",
                  name);
    if (!directed && declared == DIRECTED)
        ndfa_note(context, CODE_DIRECTIONS,
                  "%s{file} has directions, which were ignored; to keep them, pass --directed",
                  name);
}

/* The first direction in the column that the row `top` heads with "type", if it has one. */
static edge_direction first_type(const table *sample, int32_t top, int32_t *column)
{
    const table_row *header = sample->rows + top;
    const int32_t headed =
        ndfa_find_heading(cells_of(sample->text, header->line, sample->delimiter), "type");
    for (int32_t row = top + 1; headed != NO_COLUMN && row < sample->count; row++) {
        /* R gives its row names no heading. */
        *column = headed + (sample->rows[row].width == header->width + 1);
        const edge_direction found =
            ndfa_direction_named(cell_at(sample, row, *column), DIRECTION_UNSTATED);
        if (found != DIRECTION_UNSTATED)
            return found;
    }
    *column = NO_COLUMN;
    return DIRECTION_UNSTATED;
}

edge_direction ndfa_table_direction(const table *sample, int32_t *column)
{
    *column = NO_COLUMN;
    for (int32_t top = 0; top < MIN(MAX_TITLE_ROWS, sample->count); top++) {
        const edge_direction first = first_type(sample, top, column);
        if (first != DIRECTION_UNSTATED)
            return first;
    }
    const span kind = ndfa_konect_kind(sample->text);
    const span content = content_of(sample->text);
    if (is_word(kind, "sym") || begins_with(content, span_of("# Undirected graph")))
        return UNDIRECTED;
    return is_word(kind, "asym") || begins_with(content, span_of("# Directed graph"))
               ? DIRECTED
               : DIRECTION_UNSTATED;
}

/* Each line of the body is one row of the builder, even if it is no edge. */
ndfa_status ndfa_state_table_directions(read_task *task, const table *sample,
                                        const table_body *body)
{
    enum { ROWS_PER_REPORT = 1 << 16 };
    const input *text = sample->text;
    int32_t column;
    const edge_direction first = ndfa_table_direction(sample, &column);
    if (column == NO_COLUMN || !task->options.directed)
        return ndfa_state_direction(task, 0, first);
    int64_t row = 0;
    int64_t untyped = 0;
    for (const char *cursor = body->start; cursor < text->end; row++) {
        const span line = take_line(text, &cursor);
        if (row % ROWS_PER_REPORT == 0)
            TRY(ndfa_progress(task->context, "reading", OPEN_ENDED));
        if (ndfa_parse_row(text, body, line, &(edge_row){0}) != ROW_EDGE)
            continue;
        const edge_direction direction =
            ndfa_direction_named(ndfa_cell_of(sample, line, column), DIRECTION_UNSTATED);
        untyped += direction == DIRECTION_UNSTATED;
        TRY(ndfa_state_direction(task, row, direction));
    }
    if (untyped > 0)
        ndfa_warn(task->context, CODE_DIRECTIONS,
                  "%s{file}: the Type is neither Directed nor Undirected in %" PRId64
                  " row%s; each leads only from its source to its target",
                  text->name, untyped, plural(untyped));
    return NDFA_OK;
}
