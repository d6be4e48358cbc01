/* Columns are chosen by the caller's options, else by the header, else by position. A choice that
 * was a guess is reported in a note. */
#include "io/table/layout.h"

#include "graph/names.h"
#include "io/stream/decimal.h"
#include "io/table/ends.h"
#include "io/table/promises.h"

enum {
    /* With this many columns under unknown headings, the first two are too unsafe a guess for the
     * nodes, and the user must name them. */
    MANY_COLUMNS = 5,
    /* In a shorter file it is unremarkable that the first row's nodes occur only once, so that is
     * not taken as a sign of a header. */
    FEWEST_ROWS_TO_WARN = 10,
};

/* What is known of one table while its layout is being chosen. */
typedef struct {
    ndfa_context *context;
    const ndfa_read_options *options;
    const table *sample;
    table_header header;
    weight_transform transform;
    const table_row *first; /* the first row of data */
    int32_t shift;          /* 1 if the header has no heading for the row numbers */
} choice;

static cell_reader headings_of(const choice *c)
{
    return cells_of(c->sample->text, c->header.line, c->sample->delimiter);
}

static span heading_at(const choice *c, int32_t column)
{
    return ndfa_cell_of(c->sample, c->header.line, column - c->shift);
}

static span first_cell(const choice *c, int32_t column)
{
    return ndfa_cell_of(c->sample, c->first->line, column);
}

/* Finds the column that the user gave as a heading, or as a number counted from 1. */
static ndfa_status resolve_column(const choice *c, span wanted, int32_t *column)
{
    cell_reader headings = headings_of(c);
    span heading;
    for (*column = c->shift; c->header.line.length > 0 && ndfa_next_cell(&headings, &heading);
         ++*column)
        if (heading.length == wanted.length && begins_with(heading, wanted) && !is_number(wanted))
            return NDFA_OK;
    int64_t number;
    if (ndfa_parse_count(wanted, &number) && number >= 1 && number <= c->first->cells) {
        *column = (int32_t)number - 1;
        return NDFA_OK;
    }
    const span shown = c->header.line.length > 0 ? c->header.line : c->first->line;
    return FAIL_AT(
        c->context, c->sample->text, shown.start, CODE_NO_SUCH_COLUMN,
        "there is no column '%.*s' in '%.*s'; name a heading, or a number from 1 to %d%s",
        SHOWN(wanted), SHOWN(ndfa_trim(shown)), c->first->cells,
        c->header.line.length > 0 ? "" : " (or see --header)");
}

static ndfa_status resolve_columns(const choice *c, row_layout *layout)
{
    int32_t *const roles[] = {&layout->source, &layout->target, &layout->weight};
    const char *list = c->options->columns;
    size_t count = 0;
    for (bool more = true; more; count++) {
        const span wanted = {list, strcspn(list, ",")};
        more = list[wanted.length] == ',';
        if (count == COUNT_OF(roles) || (count == 0 && !more))
            return FAIL(c->context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                        "--columns takes SOURCE,TARGET or SOURCE,TARGET,WEIGHT");
        TRY(resolve_column(c, ndfa_trim(wanted), roles[count]));
        list += wanted.length + more;
    }
    layout->may_end_early = true;
    layout->may_run_on = c->header.line.length == 0;
    /* The rows may be wider than the header, since R gives its row numbers no heading. */
    layout->cells = MAX(layout->cells, c->first->width);
    return NDFA_OK;
}

/* Chooses the source and the target by their headings. Failing that, it takes the first two columns
 * after any row numbers, and checks them against the data. */
static ndfa_status choose_ends(const choice *c, row_layout *layout)
{
    const bool headed = c->header.line.length > 0;
    if (headed && (ndfa_find_ends(headings_of(c), &layout->source, &layout->target) ||
                   ndfa_find_two_kinds(headings_of(c), &layout->source, &layout->target))) {
        layout->source += c->shift;
        layout->target += c->shift;
        return NDFA_OK;
    }
    layout->source = c->sample->first_column + c->shift;
    const span corner = headed ? heading_at(c, layout->source) : span_of("none");
    const bool numbers_rows = corner.length == 0 || begins_with(corner, span_of("Unnamed: ")) ||
                              is_word(corner, "id") || is_word(corner, "index");
    /* A column headed "id" (the only one of these headings with length 2) may hold nodes, so it is
     * passed over only if three more columns follow, and not just two. */
    layout->source += numbers_rows && c->first->width > layout->source + 2 + (corner.length == 2);
    layout->target = layout->source + 1;
    const span target = first_cell(c, layout->target);
    const bool row_names =
        corner.length == 0 && !ndfa_is_integer(first_cell(c, c->sample->first_column));
    const bool measures = is_number(target) && !ndfa_is_integer(target) &&
                          !is_number(first_cell(c, c->sample->first_column));
    const int32_t columns = c->first->width - layout->source;
    if (headed && (columns >= MANY_COLUMNS || row_names || (measures && columns > 3)))
        return FAIL_AT(c->context, c->sample->text, c->header.line.start, CODE_AMBIGUOUS_COLUMNS,
                       "cannot tell which columns hold the nodes; name them with "
                       "--columns=SOURCE,TARGET[,WEIGHT], or see --format");
    /* These options, and KONECT's first line, vouch for the usual order. */
    if (c->options->bipartite || c->options->weight_column ||
        ndfa_konect_kind(c->sample->text).length > 0)
        return NDFA_OK;
    return ndfa_check_ends(c->context, c->sample, &c->header, c->shift, &layout->source,
                           &layout->target);
}

/* Warns if a column holds distances or e-values and no --weight-transform was given. Returns
 * whether it warned. */
static bool warn_of_unused_measure(const choice *c)
{
    cell_reader headings = headings_of(c);
    for (span heading; c->transform == TRANSFORM_UNSTATED && ndfa_next_cell(&headings, &heading);) {
        const weight_transform needed = ndfa_transform_for(heading);
        if (!reverses_order(needed))
            continue;
        ndfa_warn(c->context, CODE_DOUBTFUL_WEIGHTS,
                  "%s{file}: the graph is unweighted; to use the column '%.*s', pass "
                  "--weight-transform=%s",
                  c->sample->text->name, SHOWN(heading),
                  needed == TRANSFORM_DISTANCE ? "distance" : "evalue");
        return true;
    }
    return false;
}

static void choose_weight_by_header(const choice *c, row_layout *layout)
{
    const char *name = c->sample->text->name;
    const int32_t named = ndfa_find_weight(headings_of(c), c->transform);
    const int32_t next = MAX(layout->source, layout->target) + 1;
    if (named != NO_COLUMN && named + c->shift != layout->source &&
        named + c->shift != layout->target)
        layout->weight = named + c->shift;
    else if (layout->cells == next + 1 && is_number(first_cell(c, next)) &&
             !ndfa_is_other_heading(heading_at(c, next)))
        layout->weight = next;

    if (layout->weight != NO_COLUMN && !is_word(heading_at(c, layout->weight), "weight"))
        ndfa_note(c->context, CODE_WEIGHT_COLUMN,
                  "%s{file}: the weight is the column '%.*s' (see --weight-column)", name,
                  SHOWN(heading_at(c, layout->weight)));
    else if (layout->weight == NO_COLUMN && !warn_of_unused_measure(c) && layout->cells > next)
        ndfa_note(
            c->context, CODE_WEIGHT_COLUMN,
            "%s{file}: no heading names a weight, so the graph is unweighted (see --weight-column)",
            name);
}

static void choose_weight_by_position(const choice *c, row_layout *layout)
{
    /* BLAST's tabular output has no header, and has the e-value in its eleventh column. */
    enum { BLAST_COLUMNS = 12, BLAST_EVALUE = 10 };
    const int32_t third = layout->target + 1;
    if (c->transform == TRANSFORM_EVALUE && c->first->width == BLAST_COLUMNS) {
        layout->weight = BLAST_EVALUE;
        ndfa_note(c->context, CODE_WEIGHT_COLUMN,
                  "%s{file} has BLAST's 12 columns, of which number 11 is the e-value (see "
                  "--weight-column)",
                  c->sample->text->name);
        return;
    }
    if (c->first->width > third)
        layout->weight = third;
    if (c->first->width > third + 1)
        ndfa_note(c->context, CODE_WEIGHT_COLUMN,
                  "%s{file} has %d columns and no header; the third column is taken as the weight "
                  "(see --weight-column and --unweighted)",
                  c->sample->text->name, c->first->width - layout->source);
}

/* Chooses the weight's key, for rows that end in NetworkX's {'key': value}. */
static ndfa_status choose_attribute(const choice *c, row_layout *layout)
{
    const char *asked = c->options->weight_column;
    const char *measure = reverses_order(c->transform) ? c->options->weight_transform : "weight";
    const char *const keys[] = {asked ? asked : measure, "weight", "Weight", "value", "sign"};
    const input *text = c->sample->text;
    for (size_t i = 0; i < (asked ? 1 : COUNT_OF(keys)); i++) {
        snprintf(layout->attribute, sizeof layout->attribute, "%s", keys[i]);
        if (!memmem(text->start, content_of(text).length, keys[i], strlen(keys[i])) ||
            strlen(keys[i]) >= sizeof layout->attribute)
            continue;
        if (i > 0)
            ndfa_note(c->context, CODE_WEIGHT_COLUMN,
                      "%s{file}: the weight is the attribute '%s' (see --weight-column)",
                      text->name, keys[i]);
        layout->weight = layout->target + 1;
        return NDFA_OK;
    }
    if (asked)
        return FAIL(c->context, NDFA_BAD_INPUT, CODE_NO_SUCH_COLUMN,
                    "%s{file}: no edge has the attribute '%s'", text->name, asked);
    if (!ends_with(ndfa_trim(c->first->line), "{}"))
        ndfa_note(c->context, CODE_WEIGHT_COLUMN,
                  "%s{file}: no attribute names a weight, so the graph is unweighted (see "
                  "--weight-column)",
                  text->name);
    return NDFA_OK;
}

static ndfa_status choose_weight(const choice *c, row_layout *layout)
{
    const ndfa_read_options *options = c->options;
    if (begins_with(first_cell(c, layout->target + 1), span_of("{")) &&
        ends_with(ndfa_trim(c->first->line), "}") && layout->source < layout->target)
        return choose_attribute(c, layout);
    if (options->weight_column)
        return resolve_column(c, span_of(options->weight_column), &layout->weight);
    if (!options->columns && !options->unweighted)
        (c->header.line.length > 0 ? choose_weight_by_header : choose_weight_by_position)(c,
                                                                                          layout);
    return NDFA_OK;
}

static void keep_headings(const choice *c, row_layout *layout)
{
    const int32_t columns[ROLES] = {layout->source, layout->target, layout->weight};
    for (int role = 0; role < ROLES && c->header.line.length > 0; role++)
        if (columns[role] >= c->shift)
            ndfa_keep_heading(&layout->headings, role, heading_at(c, columns[role]));
    if (layout->attribute[0] && layout->weight != NO_COLUMN)
        ndfa_keep_heading(&layout->headings, WEIGHT, span_of(layout->attribute));
}

/* pandas heads unnamed columns 0,1,2, and that row has the shape of an edge. Warns if it was read
 * as one although no other sampled row has an integer weight. */
static void warn_of_numbered_columns(const choice *c)
{
    bool stands_out = c->options->header == NDFA_HEADER_AUTO && c->sample->count > 1 &&
                      same_text(ndfa_trim(c->sample->rows[0].line), span_of("0,1,2"));
    for (int32_t row = 1; stands_out && row < c->sample->count; row++)
        stands_out = !ndfa_is_integer(cell_at(c->sample, row, 2));
    if (stands_out && c->header.line.length == 0)
        ndfa_warn(c->context, CODE_AMBIGUOUS_HEADER,
                  "%s{file}: '0,1,2' was read as an edge, but may number the columns; if so, pass "
                  "--header",
                  c->sample->text->name);
}

/* An unrecognised header would silently add two nodes. Warns if the first row of an unweighted list
 * has two words that occur nowhere else. */
static void warn_of_missed_header(const choice *c, const row_layout *layout)
{
    const input *text = c->sample->text;
    const span source = first_cell(c, layout->source);
    const span target = first_cell(c, layout->target);
    if (c->header.line.length == 0 && c->options->header == NDFA_HEADER_AUTO &&
        c->sample->count >= FEWEST_ROWS_TO_WARN && layout->weight == NO_COLUMN &&
        !is_number(source) && !is_number(target) &&
        ndfa_first_row_stands_alone(c->sample, c->header.first_row))
        ndfa_warn(c->context, CODE_AMBIGUOUS_HEADER,
                  "%s{file}: '%.*s' was read as an edge, but its nodes come nowhere else; if it is "
                  "a header, pass --header",
                  text->name, SHOWN(ndfa_trim(c->first->line)));
}

static void explain_header(const choice *c)
{
    const input *text = c->sample->text;
    const int32_t titles =
        c->header.first_row - (c->header.line.length > 0 && !c->header.is_comment);
    if (titles > 0)
        ndfa_note(c->context, CODE_PASSED_OVER,
                  "%s{file}: passed over %d title line%s, from '%.*s'", text->name, titles,
                  plural(titles), SHOWN(ndfa_trim(c->sample->rows[0].line)));
    if (c->header.is_guess)
        ndfa_note(c->context, CODE_READ_AS,
                  "%s{file}: '%.*s' is taken as a header (see --no-header)", text->name,
                  SHOWN(ndfa_trim(c->header.line)));
}

/* Sets how many cells a row has, and the shift of the headings. A header that --header forced need
 * not match the rows; if it does not, and has no known headings, it is ignored. */
static void count_cells(choice *c, row_layout *layout)
{
    const table *sample = c->sample;
    layout->cells = MAX(c->first->width, sample->first_column + 2);
    if (c->header.line.length == 0)
        return;
    const int32_t headings =
        ndfa_measure_row(sample->text, c->header.line, sample->delimiter).width;
    const table_row *last = sample->rows + sample->count - 1;
    int32_t unused;
    c->shift = c->first->width == headings + 1 && last->width == headings + 1 &&
               *c->first->line.start == '"' && *c->header.line.start == '"';
    if (c->options->header == NDFA_HEADER_PRESENT && headings + c->shift != c->first->width &&
        !ndfa_find_ends(headings_of(c), &unused, &unused)) {
        c->header.line = (span){0};
        return;
    }
    layout->cells = headings + c->shift;
    layout->may_end_early = sample->delimiter != BLANKS;
}

ndfa_status ndfa_decimal_mark(ndfa_context *context, const ndfa_read_options *options, char *mark)
{
    const char *name = options->decimal;
    if (name && strcmp(name, "point") != 0 && strcmp(name, "comma") != 0)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "--decimal takes point or comma, not '%s'", name);
    *mark = (char)(!name ? '\0' : name[0] == 'p' ? '.' : ',');
    return NDFA_OK;
}

/* Whether this part has no header, and its rows fit the layout of the previous part. */
static bool continues(const choice *c, const row_layout *earlier)
{
    return earlier && c->header.line.length == 0 &&
           (earlier->attribute[0] ||
            (c->first->width <= earlier->cells && c->first->cells >= earlier->cells)) &&
           (earlier->delimiter == c->sample->delimiter);
}

/* Finds the header. If the usual rules find none, a row with the headings that --columns or
 * --weight-column names is the header, however it looks. */
static table_header choose_header(const ndfa_read_options *options, const table *sample,
                                  bool known_only)
{
    const table_header found = ndfa_find_header(sample, options->header, known_only);
    const char *names = options->columns ? options->columns : options->weight_column;
    if (found.line.length > 0 || !names || options->header == NDFA_HEADER_ABSENT)
        return found;
    const table_header named = ndfa_find_named_header(sample, names);
    return named.line.length > 0 && !ends_with(ndfa_trim(named.line), "}") ? named : found;
}

ndfa_status ndfa_find_layout(ndfa_context *context, const ndfa_read_options *options,
                             const table *sample, const row_layout *earlier, table_body *body)
{
    choice c = {context, options, sample, choose_header(options, sample, earlier), .shift = 0};
    row_layout *layout = &body->layout;
    *body = (table_body){.start = sample->text->end, .has_header = c.header.line.length > 0};
    if (c.header.line.length > 0 && !c.header.is_comment && !is_digit(*c.header.line.start))
        body->header = ndfa_trim(c.header.line);
    if (c.header.first_row == sample->count)
        return NDFA_OK;
    c.first = sample->rows + c.header.first_row;
    body->start = c.first->line.start;
    /* Parsing starts above the first row of data where it can, so that comments there which look
     * like edges are counted and reported. */
    if (body->header.length > 0)
        body->start = span_end(c.header.line) + 1;
    else if (c.header.first_row == 0 && !has_tags(sample->text))
        body->start = sample->text->start;
    if (continues(&c, earlier)) {
        *layout = *earlier;
        if (same_text(ndfa_trim(c.first->line), span_of(earlier->header)))
            body->start = span_end(c.first->line) + 1;
        return NDFA_OK;
    }
    *layout = (row_layout){.delimiter = sample->delimiter, .weight = NO_COLUMN};
    if (body->header.length > 0 && body->header.length < sizeof layout->header)
        memcpy(layout->header, body->header.start, body->header.length);
    TRY(ndfa_decimal_mark(context, options, &layout->decimal_mark));
    TRY(ndfa_transform_named(context, options->weight_transform, &c.transform));
    explain_header(&c);
    count_cells(&c, layout);
    TRY(options->columns ? resolve_columns(&c, layout) : choose_ends(&c, layout));
    TRY(choose_weight(&c, layout));
    if (options->unweighted)
        layout->weight = NO_COLUMN;
    if (layout->source == layout->target || layout->weight == layout->source ||
        layout->weight == layout->target)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_BAD_VALUE,
                    "the source, the target and the weight must be different columns");
    keep_headings(&c, layout);
    warn_of_numbered_columns(&c);
    warn_of_missed_header(&c, layout);
    return NDFA_OK;
}
