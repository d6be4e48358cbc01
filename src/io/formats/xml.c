/* XML is read through expat. Entity declarations are refused, so nothing outside the file is
 * fetched and nothing inside it expands. */
#include "io/formats/xml.h"

#include <expat.h>

enum {
    /* Expat gets the text in steps, from this many bytes up, with a progress report for each. */
    SMALLEST_STEP = 1 << 20,
    /* Expat rescans an unfinished token at each step, so equal steps would take quadratic time on a
     * long token. Each step is longer by the bytes so far, divided by this. */
    STEP_GROWTH_DIVISOR = 4,
    /* XML_Parse takes a step's length as an int. */
    LARGEST_STEP = 1 << 30,
};

static const char WHITE_SPACE[] = " \t\r\n";

void ndfa_xml_release(xml_reader *reader)
{
    ndfa_declared_release(&reader->graph);
    XML_ParserFree(reader->parser);
}

int64_t ndfa_xml_line(const xml_reader *reader)
{
    return (int64_t)XML_GetCurrentLineNumber(reader->parser);
}

span ndfa_xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], name) == 0)
            return span_of(attributes[1]);
    return (span){"", 0};
}

bool ndfa_xml_is_numeric(span type)
{
    static const char *const types[] = {"int",   "integer", "long",       "short",
                                        "float", "double",  "bigdecimal", "biginteger"};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (is_word(type, types[i]))
            return true;
    return false;
}

span ndfa_xml_trim(span text)
{
    while (text.length > 0 && is_one_of(text.start[0], WHITE_SPACE))
        text = (span){text.start + 1, text.length - 1};
    while (text.length > 0 && is_one_of(span_end(text)[-1], WHITE_SPACE))
        text.length--;
    return text;
}

span ndfa_xml_root(const input *text)
{
    for (const char *next = text->start; next;) {
        next += strspn(next, WHITE_SPACE);
        if (*next++ != '<')
            break;
        if (!is_one_of(*next, "?!")) {
            const span name = {next, strcspn(next, " \t\r\n/>")};
            const char *colon = memchr(name.start, ':', name.length);
            return colon ? span_between(colon + 1, span_end(name)) : name;
        }
        const char *ending = strncmp(next, "!--", 3) == 0 ? "-->" : ">";
        next = strstr(next, ending);
        next = next ? next + strlen(ending) : NULL;
    }
    return (span){0};
}

/* Keeps a callback's status, which expat cannot pass on, and stops the parser on a failure. */
static void record(xml_reader *reader, ndfa_status status)
{
    reader->status = status;
    if (status != NDFA_OK)
        XML_StopParser(reader->parser, XML_FALSE);
}

/* An element's name without its namespace, which expat puts before it with a space. Below the root,
 * the name is empty if the namespace is not the dialect's. */
static span local_name(const xml_reader *reader, const char *name)
{
    const char *space = strrchr(name, ' ');
    if (!space)
        return span_of(name);
    return span_of(reader->depth == 1 || strstr(name, reader->dialect->vocabulary) ? space + 1
                                                                                   : "");
}

static ndfa_status begin_element(xml_reader *reader, span name, const char **attributes)
{
    if (reader->depth > MAX_NESTING)
        return FAIL_IN_XML(reader, CODE_TOO_LARGE,
                           "elements are nested over %d deep, which is the limit", MAX_NESTING);
    if (reader->depth == 1 && !is_word(name, reader->dialect->title))
        return FAIL_IN_XML(reader, CODE_UNSUPPORTED_FORMAT,
                           "this is <%.*s> and not %s; see --format", SHOWN(name),
                           reader->dialect->title);
    if (reader->depth == 2 && is_word(name, "graph") && reader->graphs++ > 0)
        return FAIL_IN_XML(reader, CODE_UNSUPPORTED_FORMAT,
                           "a second graph begins; put each in a file of its own");
    return reader->dialect->begin(reader->user, name, attributes);
}

static void on_start(void *user, const XML_Char *name, const XML_Char **attributes)
{
    xml_reader *reader = user;
    reader->depth++;
    if (reader->status == NDFA_OK)
        record(reader, begin_element(reader, local_name(reader, name), attributes));
}

static void on_end(void *user, const XML_Char *name)
{
    xml_reader *reader = user;
    (void)name;
    reader->collecting = NULL;
    if (reader->status == NDFA_OK)
        record(reader, reader->dialect->end(reader->user));
    reader->depth--;
}

static void on_text(void *user, const XML_Char *text, int length)
{
    xml_reader *reader = user;
    if (reader->collecting && reader->status == NDFA_OK)
        record(reader,
               append_bytes(reader->graph.task->context, reader->collecting, text, (size_t)length));
}

static void on_doctype(void *user, const XML_Char *name, const XML_Char *system,
                       const XML_Char *public_id, int has_declarations)
{
    xml_reader *reader = user;
    (void)name, (void)system, (void)public_id;
    if (has_declarations)
        record(reader, FAIL_IN_XML(reader, CODE_UNSUPPORTED_FORMAT,
                                   "a DOCTYPE with declarations, such as of entities, is "
                                   "not read; remove it"));
}

static ndfa_status parse(xml_reader *reader, const input *text)
{
    ndfa_context *context = reader->graph.task->context;
    const char *start = text->start + strspn(text->start, " \t");
    SCOPED char *for_expat = NEW(context, 0, char);
    if (!for_expat)
        return NDFA_OUT_OF_MEMORY;
    for (const char *next = start; next < text->end;) {
        TRY(ndfa_progress(context, "reading",
                          (double)(next - start) / (double)(text->end - start)));
        const int count =
            (int)MIN(MIN(SMALLEST_STEP + (next - start) / STEP_GROWTH_DIVISOR, LARGEST_STEP),
                     text->end - next);
        TRY(ndfa_count_use(context, for_expat,
                           2 * (size_t)count)); /* its copy of a step, as it grows */
        const bool parsed = XML_Parse(reader->parser, next, count, next + count == text->end);
        TRY(reader->status);
        if (XML_GetErrorCode(reader->parser) == XML_ERROR_NO_MEMORY)
            return FAIL(context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY, "out of memory in expat");
        if (!parsed)
            return FAIL_IN_XML(reader, CODE_MALFORMED, "the XML is malformed or cut short: %s",
                               XML_ErrorString(XML_GetErrorCode(reader->parser)));
        next += count;
    }
    return NDFA_OK;
}

ndfa_status ndfa_xml_read(xml_reader *reader, const xml_dialect *dialect, void *user)
{
    reader->dialect = dialect;
    reader->user = user;
    reader->parser = XML_ParserCreateNS("UTF-8", ' ');
    if (!reader->parser)
        return FAIL(reader->graph.task->context, NDFA_OUT_OF_MEMORY, CODE_OUT_OF_MEMORY,
                    "out of memory in expat");
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader->parser, on_doctype);
    TRY(parse(reader, reader->graph.text));
    return ndfa_declared_finish(&reader->graph);
}

ndfa_status ndfa_xml_check_names(const write_task *task)
{
    for (int32_t node = 0; node < task->graph->names.count; node++) {
        const span name = name_at(&task->graph->names, node);
        for (const char *byte = name.start; *byte; byte++)
            if (((unsigned char)*byte < ' ' && !is_one_of(*byte, "\t\n\r")) ||
                (strncmp(byte, "\xEF\xBF", 2) == 0 && (byte[2] & 0xFE) == 0xBE))
                return FAIL(task->context, NDFA_BAD_INPUT, CODE_CANNOT_WRITE,
                            "the name '%.*s' has a character that XML cannot hold; choose another "
                            "format",
                            SHOWN(name));
    }
    return NDFA_OK;
}
