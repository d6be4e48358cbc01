/* The library's side of a context: failing, warning, reporting progress and checking arguments. */
#ifndef NDFA_CORE_CONTEXT_H
#define NDFA_CORE_CONTEXT_H

#include "core/message.h"

#include <inttypes.h>

enum {
    MESSAGES_KEPT = 32, /* warnings, and as many notes; the public header promises this */
    STAGE_BYTES = 128,  /* enough for one line of progress */
};

typedef struct {
    size_t count;
    ndfa_message items[MESSAGES_KEPT];
} message_list;

/* See budget.h. */
typedef struct memory_account memory_account;

typedef struct {
    int64_t limit;   /* in bytes, or 0 for none */
    double offset;   /* what the limit counts beside the context's account; it may be negative */
    double forecast; /* of the peak of the work at hand, or 0 */
    int64_t refused; /* what the last refusal would have brought the count to, or 0 */
} memory_ceiling;

struct ndfa_context {
    uint64_t seed;
    int threads;
    ndfa_progress_callback progress;
    void *progress_user;
    int caller_depth;                /* OpenMP's nesting depth when the callback was set */
    const struct process_team *team; /* NULL on one machine; see team.h */
    memory_account *account;
    memory_ceiling ceiling;
    char stage[STAGE_BYTES]; /* room to format a stage's name that includes counts */
    ndfa_message error;
    message_list warnings;
    message_list notes;
};

/* These record an error, a warning and a note; message.h describes the format. Only ndfa_set_error
 * may be called inside a parallel region. */
void ndfa_set_error(ndfa_context *context, message_code code, const char *format, ...)
    PRINTF_LIKE(3);
void ndfa_warn(ndfa_context *context, message_code code, const char *format, ...) PRINTF_LIKE(3);
void ndfa_note(ndfa_context *context, message_code code, const char *format, ...) PRINTF_LIKE(3);

/* The same, for a message that is already made. */
void ndfa_keep_error(ndfa_context *context, const ndfa_message *message);
void ndfa_keep_message(message_list *list, const ndfa_message *message);

/* Records the message, and evaluates to the status. */
#define FAIL(context, status, code, ...) (ndfa_set_error(context, code, __VA_ARGS__), (status))

/* Returns from the enclosing function if the call fails. SCOPED (see memory.h) then releases what
 * the function holds. */
#define TRY(call)                         \
    do {                                  \
        const ndfa_status tried = (call); \
        if (tried != NDFA_OK)             \
            return tried;                 \
    } while (0)

/* Checks a public function's arguments: returns NDFA_INVALID_ARGUMENT if the context is NULL or the
 * condition is false. The message quotes the condition. */
#define REQUIRE(context, condition)                                                               \
    do {                                                                                          \
        if (!(context))                                                                           \
            return NDFA_INVALID_ARGUMENT;                                                         \
        if (!(condition))                                                                         \
            return FAIL(context, NDFA_INVALID_ARGUMENT, CODE_WRONG_CALL, "%s needs %s", __func__, \
                        #condition);                                                              \
    } while (0)

/* The fraction to report when the end of a stage cannot be foreseen. */
#define OPEN_ENDED (-1.0)

/* Calls the progress callback, if there is one, and returns NDFA_CANCELLED if the callback cancels.
 * On any thread but the caller's it does nothing. */
ndfa_status ndfa_progress(ndfa_context *context, const char *stage, double fraction);

/* A long stage that is made of many short ones. While it is open, their progress is reported as its
 * own, with the fraction `done`, which the owner sets. Do not copy or move it. */
typedef struct {
    ndfa_context *context;
    const char *name;
    double done;
    ndfa_progress_callback progress; /* the caller's */
    void *progress_user;
} long_stage;

void ndfa_open_stage(ndfa_context *context, const char *name, long_stage *stage);
void ndfa_close_stage(const long_stage *stage);

/* These copy between a caller's struct and the library's, which may come from different versions of
 * the headers. Both structs begin with their size, and fields that the source lacks read as zero.
 * Importing NULL gives all zeros, and importing fails if a field unknown to the library is set. */
ndfa_status ndfa_import_struct(ndfa_context *context, const void *theirs, void *ours, size_t size);
ndfa_status ndfa_export_struct(ndfa_context *context, const void *ours, size_t size, void *theirs);

static inline const char *plural(int64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
