/* An error, a warning or a note: its code, its text, and the places of its parts in the text.
 *
 * A message is made from a printf format, which also says what the parts are:
 *
 *   %s{file}, %d{line}, %s{text}   a part of that kind; the braces are not printed
 *   '%s', %.*s, %c                 text that the caller gave
 *   any other %s                   more of our own wording, which may name options
 *   any other conversion           a number
 *   --name, -k                     an option, wherever our own wording has one
 *   --name=value                   an option with its value, printed as "--name value"
 *
 * So a file or a node that is named like an option is never taken for one. */
#ifndef NDFA_CORE_MESSAGE_H
#define NDFA_CORE_MESSAGE_H

#include "core/codes.h"

#include <ndfa/context.h>
#include <stdarg.h>

/* Messages have fixed storage, so that reporting a lack of memory allocates nothing. */
enum {
    MESSAGE_BYTES = 1024, /* a longer text is truncated */
    MESSAGE_PARTS = 24,   /* twice as many as any message has */
};

typedef enum { PART_FILE, PART_LINE, PART_TEXT, PART_NUMBER, PART_OPTION } part_kind;

typedef struct {
    uint16_t kind;
    uint16_t start;
    uint16_t end;
} message_part;

/* It holds no pointer, so it may be copied and sent to another process. All zeros is no message. */
struct ndfa_message {
    message_code code;
    uint32_t part_count;
    message_part parts[MESSAGE_PARTS]; /* in order, and apart */
    char text[MESSAGE_BYTES];
};

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

/* These add to a message's text and parts. The text is made printable, since messages quote paths
 * and file contents, and end up on terminals and in JSON. */
void ndfa_extend_message(ndfa_message *message, const char *format, ...) PRINTF_LIKE(2);
__attribute__((format(printf, 2, 0))) void
ndfa_extend_message_from(ndfa_message *message, const char *format, va_list arguments);

/* Remakes a message of which only the text was kept. It must quote nothing of the caller's, and
 * have no option with a value. */
ndfa_message ndfa_recall_message(message_code code, const char *text);

/* In a function whose last named parameter is `format`, adds what the caller passed. */
#define EXTEND_BY_FORMAT(message)                             \
    do {                                                      \
        va_list arguments;                                    \
        va_start(arguments, format);                          \
        ndfa_extend_message_from(message, format, arguments); \
        va_end(arguments);                                    \
    } while (0)

#endif
