/* Reads the command line. getopt_long is not used because it accepts any unique prefix of an
 * option, so that each new option would break somebody's script. */
#include "cli/options/settings.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

enum {
    LONGEST_WORD = 40,  /* longer than the name of any command or option */
    MAX_THREADS = 4096, /* a larger --threads is taken for a mistake */
};

/* Records what is wrong with the call. Always returns false. */
PRINTF_LIKE(2) static bool refuse(settings *call, const char *format, ...)
{
    call->refusal = (ndfa_message){.code = CODE_USAGE};
    EXTEND_BY_FORMAT(&call->refusal);
    /* The parsing stops here, perhaps before the option that says how to print this. */
    for (char **next = call->arguments; *next && strcmp(*next, "--") != 0; next++)
        call->json_errors |= strcmp(*next, "--json-errors") == 0;
    return false;
}

/* The edit distance (Levenshtein 1966), except that `typed` is 1 from any word that contains it. */
static size_t distance(const char *typed, size_t length, const char *known)
{
    /* A shorter fragment would match too many words by chance. */
    enum { SHORTEST_FRAGMENT = 3 };
    if (length >= SHORTEST_FRAGMENT && memmem(known, strlen(known), typed, length))
        return 1;
    size_t row[LONGEST_WORD + 1];
    length = MIN(length, LONGEST_WORD);
    for (size_t i = 0; i <= length; i++)
        row[i] = i;
    for (; *known; known++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            const size_t replaced = diagonal + (typed[i - 1] != *known);
            diagonal = row[i];
            row[i] = MIN(replaced, MIN(row[i], row[i - 1]) + 1);
        }
    }
    return row[length];
}

typedef struct {
    const char *word;
    size_t distance;
} suggestion;

/* Makes `known` the best suggestion if it is close to `typed`, and the closest so far. */
static void consider(suggestion *best, const char *typed, size_t length, const char *known)
{
    /* Two swapped letters take two edits, and a long word may have more mistakes. */
    enum { EDITS_ALLOWED = 2, LETTERS_PER_EDIT = 3 };
    const size_t apart = distance(typed, length, known);
    if (apart <= MAX(EDITS_ALLOWED, length / LETTERS_PER_EDIT) && apart < length &&
        (!best->word || apart < best->distance))
        *best = (suggestion){known, apart};
}

static bool choose_command(const char *typed, settings *call)
{
    suggestion best = {0};
    for (const command *known = commands; known->name; known++) {
        if (strcmp(typed, known->name) == 0)
            call->command = known;
        consider(&best, typed, strlen(typed), known->name);
    }
    if (!call->command && best.word)
        return refuse(call, "there is no command '%s'; did you mean '%s'?", typed, best.word);
    return call->command || refuse(call, "there is no command '%s'", typed);
}

static bool is_named(const option *known, const char *name, size_t length)
{
    return length == 1 ? name[0] == known->letter
                       : strlen(known->name) == length && strncmp(name, known->name, length) == 0;
}

/* Finds the option of "--name", "--name=value", "-n" or "-nvalue", and sets *value to the attached
 * value or NULL. If there is no such option, it refuses the call and returns NULL. */
static const option *find_option(settings *call, const char *typed, const char **value)
{
    const char *name = typed + (typed[1] == '-' ? 2 : 1);
    size_t length = strcspn(name, "=");
    *value = name[length] ? name + length + 1 : NULL;
    bool elsewhere = false;
    suggestion best = {0};
    for (const option *known = option_table; known->name; known++) {
        const bool applies = known->commands & call->command->flag;
        /* "-k4" and "-ofile" have a value attached, but "-output" and "-nodes" are long options
         * that lack a dash. */
        const bool glued = typed[1] == known->letter && length > 1 && known->value &&
                           (known->kind == PATH ? strncmp(name, "out", 3) != 0 : name[1] <= '9');
        if (applies && glued)
            *value = name + 1;
        if (applies &&
            (glued || (is_named(known, name, length) && (length == 1 || typed[1] == '-'))))
            return known;
        elsewhere |= !applies && is_named(known, name, length);
        if (applies)
            consider(&best, name, length, known->name);
    }
    length += (size_t)(name - typed);
    if (elsewhere || !best.word)
        refuse(call, "'%s' has no option %.*s", call->command->name, (int)length, typed);
    else
        refuse(call, "there is no option %.*s; did you mean --%s?", (int)length, typed, best.word);
    return NULL;
}

int place_among(const char *words, const char *word)
{
    for (int place = 0;; place++) {
        const size_t length = strcspn(words, "|");
        if (strlen(word) == length && strncmp(words, word, length) == 0)
            return place;
        if (!words[length])
            return -1;
        words += length + 1;
    }
}

void name_choice(const char *option_name, int value, char *word, size_t size)
{
    const option *known = option_table;
    while (strcmp(known->name, option_name) != 0)
        known++;
    const char *words = known->value;
    for (int place = known->first; place < value; place++)
        words += strcspn(words, "|") + 1;
    snprintf(word, size, "%.*s", (int)strcspn(words, "|"), words);
}

/* Large counts may be written as 1e6. */
static bool parse_real(const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end);
    return end > text && !*end && isfinite(*value);
}

/* Parses a size such as 512M or 1.5GiB. */
static bool parse_bytes(const char *text, int64_t *bytes)
{
    static const char units[] = "KMGT";
    char *end;
    double value = strtod(text, &end);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit)
        value = ldexp(value, 10 * (int)(unit - units + 1));
    end += unit != NULL;
    *bytes = value >= 1 && value < 0x1p62 ? (int64_t)value : 0;
    return *bytes > 0 && (!*end || strcasecmp(end, "B") == 0 || strcasecmp(end, "iB") == 0);
}

static bool store_number(settings *call, const option *known, const char *typed, const char *value)
{
    /* Counts are parsed as doubles, which hold every whole number up to this exactly. */
    static const double MOST_LARGE_COUNT = 1e15;
    void *field = (char *)call + known->offset;
    double real;
    if (known->kind == SEED) {
        char *end;
        errno = 0;
        const long long seed = strtoll(value, &end, 10);
        *(uint64_t *)field = (uint64_t)seed;
        return (end > value && !*end && !errno && seed >= 0) ||
               refuse(call, "%s takes a whole number from 0 to 2^63 - 1, not '%s'", typed, value);
    }
    if (known->kind == REAL)
        return parse_real(value, field) ||
               refuse(call, "%s takes a number, not '%s'", typed, value);
    if (known->kind == POSITIVE)
        return (parse_real(value, field) && *(double *)field > 0) ||
               refuse(call, "%s takes a number above 0, not '%s'", typed, value);
    const bool is_large = known->kind == LARGE_COUNT && field != &call->cluster.effort;
    const double most = field == &call->threads ? MAX_THREADS
                        : is_large              ? MOST_LARGE_COUNT
                                                : INT32_MAX;
    if (!parse_real(value, &real) || real != floor(real) || real < 1 || real > most)
        return refuse(call, "%s takes a whole number from 1 to %.0f, not '%s'", typed, most, value);
    if (known->kind != LARGE_COUNT)
        *(int32_t *)field = (int32_t)real;
    else
        *(int64_t *)field = (int64_t)real;
    return true;
}

static bool store(settings *call, const option *known, const char *value)
{
    void *field = (char *)call + known->offset;
    char typed[LONGEST_WORD];
    snprintf(typed, sizeof typed, "--%s", known->name);
    if (known->letter && known->value)
        snprintf(typed, sizeof typed, "-%c", known->letter);
    if (!known->value != !value || (value && !*value))
        return refuse(call, known->value ? "%s needs a value" : "%s takes no value", typed);
    switch (known->kind) {
    case FLAG:
        *(bool *)field = true;
        return true;
    case CONSTANT:
        *(int *)field = known->first;
        return true;
    case TEXT:
    case PATH:
        *(const char **)field = value;
        return true;
    case CHOICE:
        *(int *)field = known->first + place_among(known->value, value);
        return *(int *)field >= known->first ||
               refuse(call, "%s takes %s, not '%s'", typed, known->value, value);
    case BYTES:
        return parse_bytes(value, field) ||
               refuse(call, "%s takes a size such as 512M or 8G, not '%s'", typed, value);
    case COUNT_OR_AUTO:
        *(int32_t *)field = 0;
        return strcmp(value, "auto") == 0 || store_number(call, known, typed, value);
    default:
        return store_number(call, known, typed, value);
    }
}

static bool parse_rest(char **next, settings *call)
{
    for (bool only_files = false; *next; next++) {
        if (only_files || (*next)[0] != '-' || (*next)[1] == '\0') {
            call->graphs[call->graph_count++] = *next;
            continue;
        }
        only_files = strcmp(*next, "--") == 0;
        if (only_files)
            continue;
        const char *value;
        const option *known = find_option(call, *next, &value);
        if (known && known->value && !value && next[1] && strncmp(next[1], "--", 2) != 0)
            value = *++next;
        if (!known || !store(call, known, value))
            return false;
        if (call->command->flag == INFO && !(known->commands & SCORE))
            call->forecast_option = known;
    }
    return true;
}

/* The resolution's range depends on the objective, which may be given after it. */
static bool settle_objective(settings *call)
{
    ndfa_cluster_options *options = &call->cluster;
    const bool is_cpm = options->objective == NDFA_OBJECTIVE_CPM;
    options->has_resolution = !isnan(options->resolution);
    if (options->resolution < 0 || (options->resolution == 0 && !is_cpm))
        return refuse(call, "--resolution takes a number %s, not '%g'",
                      is_cpm ? "of 0 or more" : "above 0", options->resolution);
    options->resolution = options->has_resolution ? fabs(options->resolution) : 0; /* not -0 */
    if ((options->has_resolution || is_cpm) && options->method == NDFA_METHOD_AUTO)
        options->method = NDFA_METHOD_LEIDEN; /* as the library takes it */
    return true;
}

bool parse_arguments(char **arguments, int64_t memory_limit, settings *call)
{
    size_t count = 0;
    while (arguments[count])
        count++;
    *call = (settings){
        .arguments = arguments,
        .graphs = calloc(count + 1, sizeof(const char *)),
        .read.size = sizeof call->read,
        .model = {sizeof call->model, .within = (double)NAN, .between = (double)NAN},
        .eigen.size = sizeof call->eigen,
        .steering.size = sizeof call->steering,
        .kmeans.size = sizeof call->kmeans,
        .cluster = {sizeof call->cluster, .eigen = &call->eigen, .kmeans = &call->kmeans,
                    .max_memory = memory_limit, .resolution = (double)NAN},
    };
    if (!call->graphs || count == 0)
        return refuse(call, call->graphs ? "a command is needed" : "out of memory");
    call->help = place_among("help|--help|-h", arguments[0]) >= 0;
    if (call->help)
        return count == 1 || choose_command(arguments[1], call);
    if (!choose_command(arguments[0], call))
        return false;
    if (call->command->flag & (CLUSTER | INFO))
        call->cluster.method = NDFA_METHOD_AUTO;
    if (!parse_rest(arguments + 1, call) || !settle_objective(call))
        return false;
    const bool reads = call->command->flag & READERS;
    if (!call->help && reads && call->graph_count == 0)
        return refuse(call, "name the graph's file, or - for standard input");
    return reads || call->graph_count == 0 ||
           refuse(call, "'%s' reads no graph, so '%s' has no place", call->command->name,
                  call->graphs[0]);
}
