/* The library's side of a context: failing, warning, reporting progress and checking arguments. */
#ifndef NDFA_CORE_CONTEXT_H
#define NDFA_CORE_CONTEXT_H

#include <inttypes.h>
#include <ndfa/context.h>

enum { MESSAGE_BYTES = 1024, MESSAGES_KEPT = 32, STAGE_BYTES = 128 };

typedef struct {
    size_t count;
    char text[MESSAGES_KEPT][MESSAGE_BYTES];
} message_list;

struct ndfa_context {
    uint64_t seed;
    int threads;
    ndfa_progress_callback progress;
    void *progress_user;
    int caller_level;                /* of OpenMP nesting, where the callback was set */
    const struct process_team *team; /* NULL on one machine; see team.h */
    char stage[STAGE_BYTES];         /* for a stage whose name holds counts */
    char error[MESSAGE_BYTES];
    message_list warnings;
    message_list notes;
};

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* Of these, only ndfa_set_error may be called inside a parallel region. */
void ndfa_set_error(ndfa_context *context, const char *format, ...) PRINTF_LIKE(2);
void ndfa_warn(ndfa_context *context, const char *format, ...) PRINTF_LIKE(2);
void ndfa_note(ndfa_context *context, const char *format, ...) PRINTF_LIKE(2);

/* Records the message, and evaluates to the status. */
#define FAIL(context, status, ...) (ndfa_set_error(context, __VA_ARGS__), (status))

/* Passes a failure up. What a function holds is released by SCOPED (see memory.h). */
#define TRY(call)                         \
    do {                                  \
        const ndfa_status tried = (call); \
        if (tried != NDFA_OK)             \
            return tried;                 \
    } while (0)

/* Opens a public function: the context must exist and the condition must hold. */
#define REQUIRE(context, condition)                                                           \
    do {                                                                                      \
        if (!(context))                                                                       \
            return NDFA_INVALID_ARGUMENT;                                                     \
        if (!(condition))                                                                     \
            return FAIL(context, NDFA_INVALID_ARGUMENT, "%s needs %s", __func__, #condition); \
    } while (0)

/* The fraction to report when the end of a stage cannot be foreseen. */
#define OPEN_ENDED (-1.0)

/* Calls the progress callback, if there is one. On the library's own threads it does nothing. */
ndfa_status ndfa_progress(ndfa_context *context, const char *stage, double fraction);

/* Copies between a caller's struct and ours, which may come from different versions of the headers.
 * Both begin with their size. Fields that the caller's lacks read as zero. */
ndfa_status ndfa_import_struct(ndfa_context *context, const void *theirs, void *ours, size_t size);
ndfa_status ndfa_export_struct(ndfa_context *context, const void *ours, size_t size, void *theirs);

static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
