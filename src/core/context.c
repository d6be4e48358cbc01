#include "core/context.h"

#include "core/account.h"
#include "core/address_space.h"
#include "core/memory.h"
#include "core/resources.h"
#include "core/utf8.h"

#include <omp.h>
#include <stdarg.h>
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
        return FAIL(context, NDFA_CANCELLED, "cancelled while %s", stage);
    return NDFA_OK;
}

/* Formats a message and makes it printable, since messages quote paths and file contents, and end
 * up on terminals and in JSON. */
__attribute__((format(printf, 2, 0))) static void compose(char message[MESSAGE_BYTES],
                                                          const char *format, va_list arguments)
{
    vsnprintf(message, MESSAGE_BYTES, format, arguments);
    ndfa_make_printable(message);
}

/* Returns the place for a new message. A full list drops its oldest. */
static char *next_slot(message_list *list)
{
    if (list->count == MESSAGES_KEPT)
        memmove(list->text[0], list->text[1], --list->count * sizeof list->text[0]);
    return list->text[list->count++];
}

void ndfa_set_error(ndfa_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
#pragma omp critical(ndfa_error)
    compose(context->error, format, arguments);
    va_end(arguments);
}

void ndfa_warn(ndfa_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(next_slot(&context->warnings), format, arguments);
    va_end(arguments);
}

void ndfa_note(ndfa_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    compose(next_slot(&context->notes), format, arguments);
    va_end(arguments);
}

const char *ndfa_context_error(const ndfa_context *context)
{
    return context ? context->error : "there is no context";
}

const char *ndfa_context_warning(const ndfa_context *context, size_t index)
{
    return index < context->warnings.count ? context->warnings.text[index] : NULL;
}

const char *ndfa_context_note(const ndfa_context *context, size_t index)
{
    return index < context->notes.count ? context->notes.text[index] : NULL;
}

void ndfa_context_clear_messages(ndfa_context *context)
{
    context->error[0] = '\0';
    context->warnings.count = context->notes.count = 0;
}

static ndfa_status read_size(ndfa_context *context, const void *theirs, size_t *size)
{
    /* Far more bytes than any public struct has, so a larger size is an uninitialised field. */
    enum { LARGEST_PLAUSIBLE = 4096 };
    memcpy(size, theirs, sizeof *size);
    if (*size <= sizeof *size || *size > LARGEST_PLAUSIBLE)
        return FAIL(context, NDFA_INVALID_ARGUMENT, "set the struct's size field to its sizeof");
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
            return FAIL(context, NDFA_INVALID_ARGUMENT,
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
