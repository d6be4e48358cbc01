/* LGL (Adai, Date, Wieland and Marcotte 2004): a heading "# node", and then a row "neighbour
 * [weight]" for each of the node's edges. A heading with its rows is called a section here.
 *
 * With weights, that is also the shape of an edge list with comments of one word. The two are told
 * apart by a sample of the first rows of the first sections, with rules of the project's own. */
#include "io/formats/declared.h"
#include "io/formats/words.h"
#include "io/stream/decimal.h"

enum {
    /* The sample skips the rest of a longer section, so that one hub cannot fill it. */
    ROWS_PER_SECTION = 32,
    /* An edge list may have a few comments of one word, but seldom this many among its rows. */
    MANY_SECTIONS = 8,
};

typedef struct {
    span name;
    int section; /* the count of headings up to here */
    bool is_heading;
} sampled_name;

typedef struct {
    sampled_name names[SAMPLE_ROWS];
    int count;
    int headings;
    int sections; /* headings with rows under them */
    int rows;
    int lone_rows;      /* rows of one word, which an edge list cannot have */
    int loops;          /* rows that start with their heading's name */
    bool has_words;     /* some row starts with a name that is not a number */
    bool has_titles;    /* some heading is not a number */
    bool has_fractions; /* some row's second word looks like a weight and not an id */
    bool has_repeats;   /* some name starts two rows of one section */
    bool shares_names;  /* a heading is also a neighbour */
} lgl_sample;

static void sample_name(lgl_sample *sample, span name, bool is_heading)
{
    sample->headings += is_heading;
    for (const sampled_name *other = sample->names; other < sample->names + sample->count;
         other++) {
        if (!same_text(other->name, name))
            continue;
        const bool is_near = other->section == sample->headings;
        sample->loops += is_near && other->is_heading;
        sample->has_repeats |= is_near && !other->is_heading;
        sample->shares_names |= !is_near && other->is_heading != is_heading;
    }
    sample->names[sample->count++] = (sampled_name){name, sample->headings, is_heading};
}

/* Returns whether the row has the shape of LGL. */
static bool sample_row(lgl_sample *sample, span name, span weight)
{
    if (sample->count == 0 || *name.start == '#' || (weight.length > 0 && !is_number(weight)))
        return false;
    for (size_t i = 0; i < name.length; i++)
        if (is_one_of(name.start[i], ",;|") && (weight.length == 0 || i + 1 == name.length))
            return false;
    sample->sections += sample->names[sample->count - 1].is_heading;
    sample->rows++;
    sample->lone_rows += weight.length == 0;
    sample->has_words |= !is_number(name);
    sample->has_fractions |= weight.length > 0 && !ndfa_parse_count(weight, &(int64_t){0}) &&
                             (!is_number(name) || ndfa_parse_count(name, &(int64_t){0}));
    sample_name(sample, name, false);
    return true;
}

/* Returns whether every line that it sampled has the shape of LGL. */
static bool take_sample(const input *text, lgl_sample *sample)
{
    const char *cursor = text->start;
    int rows = 0;
    for (span rest; cursor && sample->count < SAMPLE_ROWS &&
                    next_filled_line(text, &cursor, &(int64_t){0}, &rest);) {
        const span first = take_word(&rest, BLANKS);
        const span second = take_word(&rest, BLANKS);
        if (rest.length > 0)
            return false;
        if (is_word(first, "#") && second.length > 0) {
            sample->has_titles |= !is_number(second);
            sample_name(sample, second, true);
            rows = 0;
        } else if (first.length == 0 || !sample_row(sample, first, second)) {
            return false;
        } else if (++rows == ROWS_PER_SECTION) {
            if (sample->has_titles && !sample->has_words && !sample->has_fractions &&
                sample->lone_rows == 0)
                return false; /* an edge list under a title: spare it the search below */
            cursor = memchr(cursor, '#', (size_t)(text->end - cursor));
        }
    }
    return sample->rows > 0;
}

lgl_likeness ndfa_likeness_to_lgl(const input *text)
{
    lgl_sample sample = {0};
    if (!take_sample(text, &sample))
        return NOT_LGL;
    if (sample.lone_rows == sample.rows || (sample.lone_rows > 0 && sample.sections > 1))
        return SURELY_LGL;
    /* An edge list may have a heading for each source, or titles above rows of numbers. */
    if (sample.lone_rows > 0 || sample.loops == sample.rows)
        return NOT_LGL;
    const bool has_many = sample.sections >= MANY_SECTIONS && !sample.has_repeats;
    if (sample.has_titles && !sample.has_words)
        return sample.sections > 1 && sample.has_fractions ? LGL_OR_EDGES
               : has_many                                  ? HARDLY_LGL
                                                           : NOT_LGL;
    if (sample.sections > 1 &&
        (sample.has_fractions || ((sample.shares_names || has_many) && sample.has_words)))
        return SURELY_LGL;
    if (sample.shares_names || has_many || (sample.has_fractions && !sample.has_repeats))
        return LGL_OR_EDGES;
    return sample.has_repeats || sample.sections == 1 ? NOT_LGL : HARDLY_LGL;
}

bool ndfa_sniff_lgl(const input *text)
{
    return ndfa_likeness_to_lgl(text) == SURELY_LGL;
}

ndfa_status ndfa_read_lgl(read_task *task, input *text)
{
    SCOPED_BY(ndfa_declared_release) declared_graph graph = {task, text, .implies_nodes = true};
    const char *cursor = text->start;
    span node = {0};
    for (span rest; next_filled_line(text, &cursor, &graph.line, &rest);) {
        if (*rest.start == '#') {
            rest = (span){rest.start + 1, rest.length - 1};
            node = take_word(&rest, BLANKS);
            if (rest.length > 0)
                return FAIL_HERE(&graph, CODE_MALFORMED,
                                 "in LGL, # is followed by one node's name, and there are "
                                 "no comments (see --format)");
            TRY(ndfa_declare_node(&graph, node, (span){0}));
            continue;
        }
        const span neighbour = take_word(&rest, BLANKS);
        const span number = take_word(&rest, BLANKS);
        if (!node.start || rest.length > 0)
            return FAIL_HERE(
                &graph, CODE_MALFORMED,
                "LGL has a line '# node', and then lines of 'neighbour [weight]'; see --format");
        span weight = {0};
        if (number.length > 0)
            TRY(ndfa_offer_weight(&graph, span_of("weight"), number, &weight));
        TRY(ndfa_declare_edge(&graph, node, neighbour, weight));
        TRY(ndfa_declared_progress(&graph, cursor));
    }
    return ndfa_declared_finish(&graph);
}
