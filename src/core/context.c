#include "core/context.h"

#include "core/account.h"
#include "core/address_space.h"
#include "core/fork.h"
#include "core/memory.h"
#include "core/resources.h"
#include "core/utf8.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

const char *ndfa_version(void)
{
    return NDFA_VERSION;
}

ndfa_context *ndfa_context_new(void)
{
    ndfa_default_threads(); /* caches the default before BLAS_THREADS can change OpenMP's */
    ndfa_context *context = calloc(1, sizeof *context);
    if (context && (context->account = new_account()))
        return context;
    free(context);
    return NULL;
}

void ndfa_context_free(ndfa_context *context)
{
    if (context)
        leave_account(context->account);
    free(context);
}

void ndfa_context_set_seed(ndfa_context *context, uint64_t seed)
{
    context->seed = seed;
}

void ndfa_context_set_threads(ndfa_context *context, int threads)
{
    context->threads = threads > 0 ? ndfa_reserve_threads(threads) : 0;
}

int ndfa_context_threads(const ndfa_context *context)
{
    return context->threads > 0 ? context->threads : ndfa_default_threads();
}

void ndfa_context_set_progress(ndfa_context *context, ndfa_progress_callback callback, void *user)
{
    context->progress = callback;
    context->progress_user = user;
    context->caller_depth = omp_get_level();
}

/* Whether this is the thread that set the callback. The thread that opens a parallel region is that
 * region's thread 0. */
static bool on_callers_thread(const ndfa_context *context)
{
    for (int depth = omp_get_level(); depth > context->caller_depth; depth--)
        if (omp_get_ancestor_thread_num(depth) != 0)
            return false;
    return true;
}

ndfa_status ndfa_progress(ndfa_context *context, const char *stage, double fraction)
{
    if (context->progress && on_callers_thread(context) &&
        !context->progress(context->progress_user, stage, fraction))
        return FAIL(context, NDFA_CANCELLED, CODE_CANCELLED, "cancelled while %s", stage);
    return NDFA_OK;
}

static const char *const PART_KINDS[] = {[PART_FILE] = "file",
                                         [PART_LINE] = "line",
                                         [PART_TEXT] = "text",
                                         [PART_NUMBER] = "number",
                                         [PART_OPTION] = "option"};

static void add_part(ndfa_message *message, part_kind kind, size_t start, size_t end)
{
    if (start < end && message->part_count < MESSAGE_PARTS)
        message->parts[message->part_count++] =
            (message_part){(uint16_t)kind, (uint16_t)start, (uint16_t)end};
}

/* If an option starts at this place, adds it as a part. Returns the place after it, or the next. */
static size_t pass_option(ndfa_message *message, size_t place)
{
    char *word = message->text + place;
    if (*word != '-' || (place > 0 && word[-1] != ' ' && word[-1] != '('))
        return place + 1;
    size_t length = strspn(word, "-abcdefghijklmnopqrstuvwxyz");
    /* Advice may quote another program's command line, as in "python -c". */
    if (length < 2 || (length == 2 ? !strchr("kno", word[1]) : word[1] != '-'))
        return place + 1;
    if (word[length] == '=') {
        length = strcspn(word, " ;)");
        length -= word[length - 1] == ',';
        *strchr(word, '=') = ' ';
    }
    add_part(message, PART_OPTION, place, place + length);
    return place + length;
}

/* Prints the format after the first `used` bytes of the text, and returns the new length. */
__attribute__((format(printf, 3, 0))) static size_t
print_after(ndfa_message *message, size_t used, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    vsnprintf(message->text + used, MESSAGE_BYTES - used, format, copy);
    va_end(copy);
    return used + strlen(message->text + used);
}

/* Finds the kind of part that the conversion from `start` to *end prints, and moves *end past any
 * braces. Returns false for more wording. */
static bool find_kind(const char *start, const char **end, bool is_quoted, part_kind *kind)
{
    const char type = (*end)[-1];
    for (size_t i = 0; **end == '{' && i < COUNT_OF(PART_KINDS); i++)
        if (strncmp(*end + 1, PART_KINDS[i], strlen(PART_KINDS[i])) == 0) {
            *end += strlen(PART_KINDS[i]) + 2;
            *kind = (part_kind)i;
            return true;
        }
    *kind = type == 's' || type == 'c' || type == 'X' ? PART_TEXT : PART_NUMBER;
    return type != '%' && (type != 's' || is_quoted || start[1] == '.');
}

/* A conversion's place in the text is found by printing the format up to it, and then through it.
 * That leaves the arguments' types to printf. */
void ndfa_extend_message_from(ndfa_message *message, const char *format, va_list arguments)
{
    const size_t used = strlen(message->text);
    char plain[MESSAGE_BYTES] = ""; /* the format so far, without the braces */
    ndfa_message values = {0};
    for (const char *next = format; *next;) {
        const char *start = next + strcspn(next, "%");
        strncat(plain, next, MIN((size_t)(start - next), sizeof plain - 1 - strlen(plain)));
        if (!*start)
            break;
        next = start + 2 + strcspn(start + 1, "%cdefgsuX");
        if (strlen(plain) + (size_t)(next - start) >= sizeof plain)
            break;
        const size_t before = print_after(message, used, plain, arguments);
        strncat(plain, start, (size_t)(next - start));
        part_kind kind;
        if (find_kind(start, &next, start > format && start[-1] == '\'', &kind))
            add_part(&values, kind, before, print_after(message, used, plain, arguments));
    }
    const size_t length = print_after(message, used, plain, arguments);
    ndfa_make_printable(message->text + used);
    const message_part *value = values.parts;
    for (size_t place = used; place < length;) {
        const bool has_value = value < values.parts + values.part_count;
        if (has_value && value->start == place) {
            add_part(message, (part_kind)value->kind, place, value->end);
            place = value++->end;
        } else if (has_value && value->start < place) {
            value++; /* it is within an option */
        } else {
            place = pass_option(message, place);
        }
    }
}

void ndfa_extend_message(ndfa_message *message, const char *format, ...)
{
    EXTEND_BY_FORMAT(message);
}

ndfa_message ndfa_recall_message(message_code code, const char *text)
{
    ndfa_message message = {.code = code};
    snprintf(message.text, sizeof message.text, "%s", text);
    ndfa_make_printable(message.text);
    for (size_t place = 0; message.text[place];) {
        const char *word = message.text + place;
        const size_t digits = strspn(word + (*word == '-'), "0123456789");
        const size_t end = place + strspn(word, "-+.e0123456789");
        if (digits > 0)
            add_part(&message, PART_NUMBER, place, end);
        place = digits > 0 ? end : pass_option(&message, place);
    }
    return message;
}

void ndfa_keep_error(ndfa_context *context, const ndfa_message *message)
{
    HOLD(LOCK_ERROR);
    context->error = *message;
}

/* A full list drops its oldest. */
void ndfa_keep_message(message_list *list, const ndfa_message *message)
{
    if (list->count == MESSAGES_KEPT)
        memmove(list->items, list->items + 1, --list->count * sizeof *list->items);
    list->items[list->count++] = *message;
}

void ndfa_set_error(ndfa_context *context, message_code code, const char *format, ...)
{
    ndfa_message message = {.code = code};
    EXTEND_BY_FORMAT(&message);
    ndfa_keep_error(context, &message);
}

void ndfa_warn(ndfa_context *context, message_code code, const char *format, ...)
{
    ndfa_message message = {.code = code};
    EXTEND_BY_FORMAT(&message);
    ndfa_keep_message(&context->warnings, &message);
}

void ndfa_note(ndfa_context *context, message_code code, const char *format, ...)
{
    ndfa_message message = {.code = code};
    EXTEND_BY_FORMAT(&message);
    ndfa_keep_message(&context->notes, &message);
}

const ndfa_message *ndfa_context_message(const ndfa_context *context, ndfa_severity severity,
                                         size_t index)
{
    static const ndfa_message NO_CONTEXT = {CODE_WRONG_CALL, .text = "there is no context"};
    if (severity == NDFA_ERROR) {
        const ndfa_message *error = context ? &context->error : &NO_CONTEXT;
        return index == 0 && error->code != NO_MESSAGE ? error : NULL;
    }
    if (!context || (severity != NDFA_WARNING && severity != NDFA_NOTE))
        return NULL;
    const message_list *list = severity == NDFA_WARNING ? &context->warnings : &context->notes;
    return index < list->count ? list->items + index : NULL;
}

const char *ndfa_message_text(const ndfa_message *message)
{
    return message ? message->text : NULL;
}

const char *ndfa_message_code(const ndfa_message *message)
{
#define AS_NAME(constant, name) name,
    static const char *const NAMES[] = {"", EACH_CODE(AS_NAME)};
    return message ? NAMES[message->code] : NULL;
}

const char *ndfa_message_part(const ndfa_message *message, size_t index, size_t *start,
                              size_t *length)
{
    if (!message || index >= message->part_count)
        return NULL;
    const message_part *part = message->parts + index;
    *start = part->start;
    *length = (size_t)(part->end - part->start);
    return PART_KINDS[part->kind];
}

const char *ndfa_context_error(const ndfa_context *context)
{
    const ndfa_message *error = ndfa_context_message(context, NDFA_ERROR, 0);
    return error ? error->text : "";
}

const char *ndfa_context_warning(const ndfa_context *context, size_t index)
{
    return ndfa_message_text(ndfa_context_message(context, NDFA_WARNING, index));
}

const char *ndfa_context_note(const ndfa_context *context, size_t index)
{
    return ndfa_message_text(ndfa_context_message(context, NDFA_NOTE, index));
}

void ndfa_context_clear_messages(ndfa_context *context)
{
    context->error = (ndfa_message){0};
    context->warnings.count = context->notes.count = 0;
}

static ndfa_status read_size(ndfa_context *context, const void *theirs, size_t *size)
{
    /* Far more bytes than any public struct has, so a larger size is an uninitialised field. */
    enum { LARGEST_PLAUSIBLE = 4096 };
    memcpy(size, theirs, sizeof *size);
    if (*size <= sizeof *size || *size > LARGEST_PLAUSIBLE)
        return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                    "set the struct's size field to its sizeof");
    return NDFA_OK;
}

static bool report_long_stage(void *user, const char *name, double fraction)
{
    const long_stage *stage = user;
    (void)name;
    (void)fraction;
    return stage->progress(stage->progress_user, stage->name, stage->done);
}

void ndfa_open_stage(ndfa_context *context, const char *name, long_stage *stage)
{
    *stage = (long_stage){context, name, 0, context->progress, context->progress_user};
    context->progress = context->progress ? report_long_stage : NULL;
    context->progress_user = stage;
}

void ndfa_close_stage(const long_stage *stage)
{
    stage->context->progress = stage->progress;
    stage->context->progress_user = stage->progress_user;
}

ndfa_status ndfa_import_struct(ndfa_context *context, const void *theirs, void *ours, size_t size)
{
    memset(ours, 0, size);
    if (!theirs)
        return NDFA_OK;
    size_t their_size;
    TRY(read_size(context, theirs, &their_size));
    for (size_t i = size; i < their_size; i++)
        if (((const char *)theirs)[i] != 0)
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL,
                        "an option is set that libndfa %s does not know", NDFA_VERSION);
    memcpy(ours, theirs, MIN(size, their_size));
    return NDFA_OK;
}

ndfa_status ndfa_export_struct(ndfa_context *context, const void *ours, size_t size, void *theirs)
{
    size_t their_size;
    TRY(read_size(context, theirs, &their_size));
    memset(theirs, 0, their_size);
    memcpy(theirs, ours, MIN(size, their_size));
    memcpy(theirs, &their_size, sizeof their_size);
    return NDFA_OK;
}
