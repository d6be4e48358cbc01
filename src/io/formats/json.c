#include "io/formats/json.h"

#include "core/utf8.h"

#define FAIL_IN_JSON(cursor, ...) \
    FAIL_ON_LINE((cursor)->context, (cursor)->text, (cursor)->line, __VA_ARGS__)

char ndfa_json_peek(json_cursor *cursor)
{
    for (;; cursor->next++) {
        const char byte = *cursor->next;
        if (byte != ' ' && byte != '\n' && byte != '\t' && byte != '\r')
            return byte;
        cursor->line += byte == '\n' && cursor->next + 1 < cursor->text->end;
    }
}

static ndfa_status expected(const json_cursor *cursor, const char *what)
{
    const span rest = {cursor->next, strcspn(cursor->next, "\r\n")};
    if (span_end(rest)[strspn(span_end(rest), " \t\r\n")] == '\0' && !strpbrk(rest.start, "]}"))
        return FAIL_IN_JSON(cursor, CODE_DAMAGED,
                            "the JSON ends where %s was expected; is it cut short?", what);
    return FAIL_IN_JSON(cursor, CODE_MALFORMED,
                        "the JSON is malformed: %s was expected at '%.*s' (see --format)", what,
                        SHOWN(rest));
}

/* The value of the four hexadecimal digits after \u, or -1. */
static int32_t parse_unit(const char *escape)
{
    int32_t unit = 0;
    if (escape[0] != '\\' || escape[1] != 'u')
        return -1;
    for (const char *byte = escape + 2; byte < escape + 6; byte++) {
        if (!is_one_of(lower_case(*byte), "0123456789abcdef"))
            return -1;
        unit = 16 * unit + (is_digit(*byte) ? *byte - '0' : lower_case(*byte) - 'a' + 10);
    }
    return unit;
}

static ndfa_status take_string(json_cursor *cursor, span *inside)
{
    const char *start = ++cursor->next;
    for (; *cursor->next != '"'; cursor->next++) {
        if (*cursor->next == '\n' || *cursor->next == '\0')
            return expected(cursor, "a closing quote");
        if (*cursor->next != '\\')
            continue;
        if (!is_one_of(cursor->next[1], "\"\\/bfnrt") && parse_unit(cursor->next) < 0)
            return expected(cursor, "a valid escape");
        cursor->next++;
    }
    *inside = span_between(start, cursor->next++);
    return NDFA_OK;
}

/* These two return the end of the digits or the number at `text`, or NULL if there is none. */
static const char *scan_json_digits(const char *text)
{
    const char *end = text;
    while (is_digit(*end))
        end++;
    return end > text ? end : NULL;
}

static const char *scan_json_number(const char *text)
{
    const char *end = scan_json_digits(text + (*text == '-'));
    if (end && *end == '.')
        end = scan_json_digits(end + 1);
    if (end && lower_case(*end) == 'e')
        end = scan_json_digits(end + 1 + is_one_of(end[1], "+-"));
    return end;
}

static ndfa_status take_word(json_cursor *cursor, json_value *value)
{
    static const struct {
        const char *word;
        json_kind kind;
    } words[] = {{"null", JSON_NULL},  {"true", JSON_BOOLEAN},    {"false", JSON_BOOLEAN},
                 {"NaN", JSON_NUMBER}, {"Infinity", JSON_NUMBER}, {"-Infinity", JSON_NUMBER}};
    const char *end = scan_json_number(cursor->next);
    value->kind = JSON_NUMBER;
    for (size_t i = 0; !end && i < COUNT_OF(words); i++)
        if (strncmp(cursor->next, words[i].word, strlen(words[i].word)) == 0) {
            end = cursor->next + strlen(words[i].word);
            value->kind = words[i].kind;
        }
    if (!end)
        return expected(cursor, "a value");
    value->text = span_between(cursor->next, end);
    cursor->next = end;
    return NDFA_OK;
}

ndfa_status ndfa_json_enter(json_cursor *cursor)
{
    if (++cursor->depth > MAX_NESTING)
        return FAIL_IN_JSON(cursor, CODE_TOO_LARGE,
                            "lists and objects are nested over %d deep, which is the limit",
                            MAX_NESTING);
    cursor->next++;
    cursor->at_opening = true;
    return NDFA_OK;
}

ndfa_status ndfa_json_advance(json_cursor *cursor, span *key, bool *has_more)
{
    const bool is_first = cursor->at_opening;
    const char byte = ndfa_json_peek(cursor);
    cursor->at_opening = false;
    *has_more = byte != (key ? '}' : ']');
    if (*has_more && !is_first && byte != ',')
        return expected(cursor, key ? "a comma or }" : "a comma or ]");
    cursor->next += !*has_more || !is_first;
    cursor->depth -= !*has_more;
    if (!*has_more || !key)
        return NDFA_OK;
    if (ndfa_json_peek(cursor) != '"')
        return expected(cursor, "a key in double quotes");
    TRY(take_string(cursor, key));
    if (ndfa_json_peek(cursor) != ':')
        return expected(cursor, "a colon");
    cursor->next++;
    return NDFA_OK;
}

ndfa_status ndfa_json_take(json_cursor *cursor, json_value *value)
{
    bool is_object[MAX_NESTING + 1]; /* at each depth */
    const int depth = cursor->depth;
    const char first = ndfa_json_peek(cursor);
    const char *start = cursor->next;
    do {
        const char byte = ndfa_json_peek(cursor);
        if (byte == '{' || byte == '[') {
            TRY(ndfa_json_enter(cursor));
            is_object[cursor->depth] = byte == '{';
        } else {
            value->kind = JSON_STRING;
            TRY(byte == '"' ? take_string(cursor, &value->text) : take_word(cursor, value));
        }
        span key;
        for (bool has_more = false; !has_more && cursor->depth > depth;)
            TRY(ndfa_json_advance(cursor, is_object[cursor->depth] ? &key : NULL, &has_more));
    } while (cursor->depth > depth);
    if (first == '{' || first == '[')
        *value =
            (json_value){first == '{' ? JSON_OBJECT : JSON_LIST, span_between(start, cursor->next)};
    return NDFA_OK;
}

/* Moves past an escape. Returns its code point, or 0 for an unpaired surrogate. */
static uint32_t take_escape(const char **next)
{
    static const char letters[] = "\"\\/bfnrt";
    const int32_t unit = parse_unit(*next);
    *next += unit < 0 ? 2 : 6;
    if (unit < 0)
        return (uint32_t) "\"\\/\b\f\n\r\t"[strchr(letters, (*next)[-1]) - letters];
    if (unit < 0xD800 || unit > 0xDFFF)
        return (uint32_t)unit;
    const int32_t low = parse_unit(*next);
    if (unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return 0;
    *next += 6;
    return (uint32_t)(0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00));
}

ndfa_status ndfa_json_text(const json_cursor *cursor, json_value value, buffer *scratch, span *text)
{
    const bool is_list = value.kind == JSON_LIST;
    *text = value.text;
    if (!is_list && (value.kind != JSON_STRING || !span_holds(value.text, '\\')))
        return NDFA_OK;
    scratch->length = 0;
    TRY(make_room_for(cursor->context, scratch, value.text.length));
    char *end = scratch->bytes;
    bool in_string = !is_list;
    for (const char *next = value.text.start; next < span_end(value.text);) {
        in_string ^= *next == '"';
        if (*next != '\\') {
            *end = *next++;
            end += in_string || !is_one_of(*end, " \t\r\n");
            continue;
        }
        const uint32_t code = take_escape(&next);
        if (code == 0)
            return FAIL_IN_JSON(cursor, CODE_MALFORMED,
                                "'%.*s' has an escape for NUL or for half of a character",
                                SHOWN(value.text));
        if (is_list && (code == '"' || code == '\\')) /* or two lists could get one name */
            *end++ = '\\';
        end = ndfa_write_utf8(end, code);
    }
    *text = span_between(scratch->bytes, end);
    return NDFA_OK;
}
