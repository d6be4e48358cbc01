/* Chooses the member of a zip archive that holds the data, and extracts it.
 *
 * Published archives hold one graph beside its description. Members are ranked, mostly by name, and
 * exactly one must have the best rank. Folders, hidden files and read-me files are passed over, and
 * so is plain .txt if a file with a more specific ending is there. */
#include "io/stream/archive.h"
#include "io/stream/foreign.h"

#include <stdio.h>

/* How much of a member is decompressed to tell rows from prose: enough for dozens of lines. */
enum { SAMPLE_BYTES = 4096 };

/* In a table, over this many quarters of the lines have as many cells as the line before. The rest
 * allows for a header and for the sample's last line, which may be cut short. */
enum { ALIKE_QUARTERS = 3 };

/* How likely a member is to be the graph, from least to most. */
typedef enum { NOT_DATA, LAST_RESORT, PLAIN_TEXT, DATA } member_rank;

/* Each list has a space after each word. */
static const char DOCUMENT_ENDINGS[] =
    ".md .pdf .html .htm .rst .bib .cff .ris .doc .docx .rtf .png .jpg .svg .clu .vec ";
static const char GRAPH_ENDINGS[] = ".csv .tsv .edges .edgelist .ncol .mtx .gml .graphml .gexf "
                                    ".net .paj .graph .metis .lgl .adjlist .ndfa .npy .npz .gz "
                                    ".zst .xz .bz2 ";
static const char DESCRIPTIONS[] = "readme read_me read-me meta. ";
/* Legal notices have names that begin like this, but so may data, such as citations.txt. Such a
 * member is judged by its content. */
static const char NOTICES[] = "licens licence citation copying ";

static bool begins_with_any(span name, const char *words)
{
    for (; *words; words = strchr(words, ' ') + 1)
        if (begins_with(name, (span){words, strcspn(words, " ")}))
            return true;
    return false;
}

static int count_cells(span line, char delimiter)
{
    int cells = 0;
    for (size_t i = 0; i < line.length; i++)
        cells += line.start[i] != delimiter && line.start[i] != '\r' &&
                 (i == 0 || line.start[i - 1] == delimiter);
    return cells;
}

/* Tells a table from prose: nearly every line of a table has as many cells as the line before. */
static bool looks_like_rows(span text, char delimiter)
{
    int pairs = 0;
    int alike = 0;
    int previous = 0;
    for (const char *start = text.start, *end; start < span_end(text); start = end + 1) {
        end = memchr(start, '\n', (size_t)(span_end(text) - start));
        end = end ? end : span_end(text);
        const int cells = count_cells(span_between(start, end), delimiter);
        if (cells == 0 || is_one_of(*start, "#%"))
            continue;
        pairs += previous > 0;
        alike += cells > 1 && cells == previous;
        previous = cells;
    }
    return 4 * alike > ALIKE_QUARTERS * pairs;
}

static ndfa_status holds_rows(archive *opened, int64_t index, bool *holds)
{
    char sample[SAMPLE_BYTES];
    *holds = false;
    TRY(ndfa_member_open(opened, index));
    const size_t length = MIN(opened->unread, sizeof sample);
    TRY(ndfa_member_read(opened, sample, length));
    for (const char *delimiter = "\t ,;|"; *delimiter && !*holds; delimiter++)
        *holds = looks_like_rows((span){sample, length}, *delimiter);
    return NDFA_OK;
}

static ndfa_status rank_member(archive *opened, int64_t index, member_rank *rank)
{
    const char *path = ndfa_member_name(opened, index);
    const char *slash = strrchr(path, '/');
    const span name = span_of(slash ? slash + 1 : path);
    bool is_data = ends_with_any(name, GRAPH_ENDINGS);
    *rank = NOT_DATA;
    if (name.length == 0 || *name.start == '.' || ends_with_any(name, DOCUMENT_ENDINGS))
        return NDFA_OK;
    if (begins_with_any(name, DESCRIPTIONS) || begins_with(name, span_of("read me"))) {
        *rank = is_data ? LAST_RESORT : NOT_DATA;
        return NDFA_OK;
    }
    if (!is_data && begins_with_any(name, NOTICES)) {
        TRY(holds_rows(opened, index, &is_data));
        if (!is_data) {
            *rank = span_holds(name, '.') && !ends_with(name, ".txt") ? LAST_RESORT : NOT_DATA;
            return NDFA_OK;
        }
    }
    *rank = ends_with(name, ".txt") ? PLAIN_TEXT : DATA;
    return NDFA_OK;
}

/* Office documents are zip archives too, and are recognised by their standard members. */
static ndfa_status refuse_documents(const archive *opened)
{
    if (ndfa_member_named(opened, "xl/workbook.xml") != NO_MEMBER ||
        ndfa_member_named(opened, "xl/workbook.bin") != NO_MEMBER)
        return ndfa_refuse_workbook(opened->context, opened->file);
    if (ndfa_member_named(opened, "[Content_Types].xml") != NO_MEMBER ||
        ndfa_member_named(opened, "mimetype") != NO_MEMBER)
        return FAIL(opened->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} is an office document; save the sheet as CSV", opened->file->name);
    return NDFA_OK;
}

static ndfa_status choose_member(archive *opened, int64_t *chosen)
{
    const char *path = opened->file->name;
    member_rank best = NOT_DATA;
    const char *rival = NULL;
    const char *text = NULL;
    for (int64_t i = 0; i < opened->count; i++) {
        member_rank rank;
        TRY(rank_member(opened, i, &rank));
        if (rank == PLAIN_TEXT)
            text = ndfa_member_name(opened, i);
        if (rank > best) {
            best = rank;
            *chosen = i;
            rival = NULL;
        } else if (rank == best) {
            rival = ndfa_member_name(opened, i);
        }
    }
    if (best == NOT_DATA)
        return FAIL(
            opened->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
            "%s{file} holds no data file, going by the names; unzip it and name the one to read",
            path);
    const char *name = ndfa_member_name(opened, *chosen);
    if (rival)
        return FAIL(opened->context, NDFA_BAD_INPUT, CODE_UNSUPPORTED_FORMAT,
                    "%s{file} holds several data files, such as %s{file} and %s{file}; unzip it "
                    "and name the one to read",
                    path, name, rival);
    if (best == DATA && text)
        ndfa_note(opened->context, CODE_PASSED_OVER,
                  "%s{file}: read %s{file}, and passed over %s{text}", path, name, text);
    return NDFA_OK;
}

ndfa_status ndfa_unzip(ndfa_context *context, input *file, buffer *output)
{
    SCOPED_BY(ndfa_archive_release) archive opened = {0};
    int64_t chosen = 0;
    TRY(ndfa_archive_open(context, file, &opened));
    TRY(refuse_documents(&opened));
    TRY(choose_member(&opened, &chosen));
    TRY(ndfa_member_open(&opened, chosen));
    TRY(make_room_for(context, output, opened.unread + PADDING + 1));
    output->length = opened.unread;
    TRY(ndfa_member_read(&opened, output->bytes, output->length));
    const size_t used = strlen(file->name);
    snprintf(file->name + used, sizeof file->name - used, "/%s", ndfa_member_name(&opened, chosen));
    return NDFA_OK;
}
