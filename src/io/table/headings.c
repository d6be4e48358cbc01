/* The vocabulary of an edge list's headings. Each list has words in lower case with spaces between,
 * as ndfa_find_heading takes them, and earlier words are preferred. */
#include "io/table/headings.h"

/* Each row has the headings of a source, and then those of the target that go with them. */
static const char *const END_WORDS[][2] = {
    {"source sourceid sourcenode sourcenodeid sourcename",
     "target targetid targetnode targetnodeid "
     "targetname destination dest destinationid destinationnode sink"},
    {"from fromid fromnode fromnodeid", "to toid tonode tonodeid"},
    {"src srcid srcnode origin", "dst dest dstid dstnode tgt trg target destination"},
    {"sender", "receiver recipient"},
    {"ego", "alter"},
    {"row", "col column"},
    {"startid startnode startnodeid", "endid endnode endnodeid"},
    {"qseqid qaccver qacc query queryid", "sseqid saccver sacc subject subjectid"},
};

/* Each stem gives a pair of headings with 1 and 2, or A and B, after it. */
static const char *const NODE_STEMS[] = {
    "node",       "nodeid", "id",     "vertex", "protein",   "gene",
    "interactor", "user",   "userid", "actor",  "author",    "person",
    "item",       "name",   "word",   "var",    "character", "numericid",
};

static const char WEIGHT_WORDS[] =
    "weight weights edgeweight combinedscore value score sign strength correlation corr cor "
    "similarity rating count counts frequency freq w wt weighted";
static const char OTHER_WORDS[] =
    "id edgeid key index time timestamp date datetime when year t ts type "
    "label layer book category kind class start end";

static const char DISTANCE_WORDS[] = "distance distances dist dissimilarity divergence length cost "
                                     "euclidean km kilometres kilometers metres meters miles";
static const char EVALUE_WORDS[] = "evalue eval expect pvalue pvalues pval pvals padj adjpval "
                                   "adjustedpvalue qvalue qval fdr";

/* Each string has the words for one kind of thing. Headings of two different kinds suggest a
 * two-mode graph. */
static const char *const KINDS[] = {
    "user customer client buyer viewer reader author actor person member student patient voter",
    "item product movie film song track book article game app sku asin business venue",
    "document doc paper text page post tweet",
    "word term token keyword tag hashtag topic",
    "event group club course bill project repo company board",
    "gene protein",
    "cell sample site",
    "drug compound",
    "disease phenotype",
    "plant host",
    "pollinator parasite species",
};

static int32_t find_numbered(cell_reader headings, const char *stem, char mark)
{
    char word[32] = {0};
    const size_t length = strlen(stem);
    memcpy(word, stem, length + 1);
    word[length] = mark;
    return ndfa_find_heading(headings, word);
}

/* The column whose heading is `word`, alone or followed by a parenthesis as in ":START_ID(User)";
 * or NO_COLUMN. Punctuation must match too. */
static int32_t find_beginning(cell_reader headings, const char *word)
{
    span heading;
    for (int32_t column = 0; ndfa_next_cell(&headings, &heading); column++)
        if (begins_with(heading, span_of(word)) &&
            (heading.length == strlen(word) || heading.start[strlen(word)] == '('))
            return column;
    return NO_COLUMN;
}

bool ndfa_find_named_ends(cell_reader headings, int32_t *source, int32_t *target)
{
    /* Neo4j's punctuation matters, since a plain start and end are often times. */
    static const char *const neo4j[][2] = {{"_start", "_end"}, {":start_id", ":end_id"}};
    for (size_t i = 0; i < COUNT_OF(neo4j); i++) {
        *source = find_beginning(headings, neo4j[i][0]);
        *target = *source == NO_COLUMN ? NO_COLUMN : find_beginning(headings, neo4j[i][1]);
        if (*target != NO_COLUMN)
            return true;
    }
    for (size_t i = 0; i < COUNT_OF(END_WORDS); i++) {
        *source = ndfa_find_heading(headings, END_WORDS[i][0]);
        *target = *source == NO_COLUMN ? NO_COLUMN : ndfa_find_heading(headings, END_WORDS[i][1]);
        if (*target != NO_COLUMN)
            return true;
    }
    return false;
}

const char *ndfa_find_numbered_ends(cell_reader headings, int32_t *source, int32_t *target)
{
    for (size_t i = 0; i < 2 * COUNT_OF(NODE_STEMS); i++) {
        const char *stem = NODE_STEMS[i / 2];
        *source = find_numbered(headings, stem, "1a"[i % 2]);
        *target = *source == NO_COLUMN ? NO_COLUMN : find_numbered(headings, stem, "2b"[i % 2]);
        if (*target != NO_COLUMN)
            return stem;
    }
    return NULL;
}

bool ndfa_find_ends(cell_reader headings, int32_t *source, int32_t *target)
{
    return ndfa_find_named_ends(headings, source, target) ||
           ndfa_find_numbered_ends(headings, source, target);
}

static bool is_among(span heading, const char *words)
{
    const cell_reader alone = {.next = heading.start, .end = span_end(heading), .delimiter = '\n'};
    return !span_holds(heading, '"') && ndfa_find_heading(alone, words) != NO_COLUMN;
}

/* The index in KINDS of the heading, which may have "id", "name" or a plural s after it; or -1. */
static int kind_of(span heading)
{
    static const char *const endings[] = {"", "id", "ids", "name", "s"};
    for (size_t i = 0; heading.length > 0 && i < COUNT_OF(endings) * COUNT_OF(KINDS); i++) {
        const char *ending = endings[i / COUNT_OF(KINDS)];
        const size_t kind = i % COUNT_OF(KINDS);
        if (ends_with(heading, ending) &&
            is_among((span){heading.start, heading.length - strlen(ending)}, KINDS[kind]))
            return (int)kind;
    }
    return -1;
}

bool ndfa_names_a_kind(span heading)
{
    return kind_of(heading) >= 0;
}

bool ndfa_are_two_kinds(span source, span target)
{
    return kind_of(source) >= 0 && kind_of(target) >= 0 && kind_of(source) != kind_of(target);
}

/* The next column that could hold nodes, going by its heading; or NO_COLUMN. `column` is the last
 * column that the reader has passed. */
static int32_t next_candidate(cell_reader *headings, int32_t column, span *heading)
{
    while (ndfa_next_cell(headings, heading)) {
        column++;
        if (kind_of(*heading) >= 0 || !(heading->length == 0 || ndfa_is_other_heading(*heading) ||
                                        ndfa_is_weight_heading(*heading)))
            return column;
    }
    return NO_COLUMN;
}

bool ndfa_find_two_kinds(cell_reader headings, int32_t *source, int32_t *target)
{
    span names[2];
    *source = next_candidate(&headings, NO_COLUMN, names);
    *target = next_candidate(&headings, *source, names + 1);
    return *target != NO_COLUMN && ndfa_are_two_kinds(names[0], names[1]);
}

bool ndfa_is_node_heading(span heading)
{
    return is_among(heading, "id node nodeid vertex vertexid");
}

bool ndfa_is_class_heading(span heading)
{
    return is_among(heading, "label community cluster class group");
}

bool ndfa_is_time_heading(span heading)
{
    return is_among(heading, "time timestamp datetime ts");
}

bool ndfa_is_id_heading(span heading)
{
    return is_among(heading, "id name index label unnamed0") ||
           (ends_with(heading, "id") && kind_of(heading) >= 0);
}

static bool mentions(span heading, const char *word)
{
    for (size_t i = 0; i < heading.length; i++)
        if (begins_with((span){heading.start + i, heading.length - i}, span_of(word)))
            return true;
    return false;
}

weight_transform ndfa_transform_for(span heading)
{
    /* An inverse, logarithmic or negated measure is taken to be transformed already. */
    if (mentions(heading, "inv") || mentions(heading, "log") || mentions(heading, "neg"))
        return TRANSFORM_NONE;
    if (is_among(heading, DISTANCE_WORDS) || mentions(heading, "distance") ||
        mentions(heading, "dissimilarity") || ends_with(heading, "_dist"))
        return TRANSFORM_DISTANCE;
    const bool is_evalue = is_among(heading, EVALUE_WORDS) || ends_with(heading, "_evalue") ||
                           ends_with(heading, "pvalue") || ends_with(heading, "_p_value");
    return is_evalue ? TRANSFORM_EVALUE : TRANSFORM_NONE;
}

int32_t ndfa_find_weight(cell_reader headings, weight_transform transform)
{
    span heading;
    cell_reader reader = headings;
    for (int32_t column = 0; reverses_order(transform) && ndfa_next_cell(&reader, &heading);
         column++)
        if (ndfa_transform_for(heading) == transform)
            return column;
    const int32_t exact = ndfa_find_heading(headings, "weight");
    reader = headings;
    for (int32_t column = 0; exact == NO_COLUMN && ndfa_next_cell(&reader, &heading); column++)
        if (begins_with(heading, span_of("weight")) || ends_with(heading, "weight"))
            return column;
    return ndfa_find_heading(headings, WEIGHT_WORDS);
}

bool ndfa_is_other_heading(span heading)
{
    return is_among(heading, OTHER_WORDS);
}

bool ndfa_is_weight_heading(span heading)
{
    return is_among(heading, WEIGHT_WORDS);
}
