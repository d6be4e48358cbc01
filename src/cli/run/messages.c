/* What a run says on standard error while it works. Progress is a bar on a terminal, and elsewhere
 * an occasional plain line that suits a log. Notes and warnings wipe the bar before they appear. */
#include "cli/run/run.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* In characters. The slider moves along the bar while a stage's progress is unknown. */
enum { BAR_WIDTH = 24, SLIDER_WIDTH = 4 };
static const double FIRST_DELAY = 0.3;   /* in seconds, so that a quick run shows no bar */
static const double FRAME_SECONDS = 0.1; /* looks smooth, and costs little */
/* Lines in a log are LOG_SECONDS apart, plus the time so far divided by LOG_BACKOFF, so that a long
 * run does not flood the log. */
static const double LOG_SECONDS = 10;
static const double LOG_BACKOFF = 10;

static void draw_bar(const char *stage, double fraction, double elapsed)
{
    char bar[BAR_WIDTH + 1] = {0};
    const int slider = (int)(elapsed / FRAME_SECONDS) % BAR_WIDTH;
    for (int i = 0; i < BAR_WIDTH; i++) {
        const bool filled = fraction < 0 ? (i + BAR_WIDTH - slider) % BAR_WIDTH < SLIDER_WIDTH
                                         : i < fraction * BAR_WIDTH;
        bar[i] = filled ? '#' : '.';
    }
    fprintf(stderr, "\r[%s] %.1f s  %s\033[K", bar, elapsed, stage);
}

static bool show_progress(void *user, const char *stage, double fraction)
{
    command_run *run = user;
    progress_display *display = &run->progress;
    const double elapsed = seconds_now() - run->began;
    if (elapsed < display->next_time)
        return true;
    if (display->on_terminal) {
        /* The bar would cut into results on the same terminal. */
        display->drawn = run->output_count == 0 || run->call->output || !isatty(STDOUT_FILENO);
        if (display->drawn)
            draw_bar(stage, fraction, elapsed);
    } else if (fraction < 0) {
        fprintf(stderr, "ndfa: %.0f s: %s\n", elapsed, stage);
    } else {
        fprintf(stderr, "ndfa: %.0f s: %s, %.0f%%\n", elapsed, stage, 100 * fraction);
    }
    const double log_gap = LOG_SECONDS + elapsed / LOG_BACKOFF;
    display->next_time = elapsed + (display->on_terminal ? FRAME_SECONDS : log_gap);
    return true;
}

void start_progress(command_run *run)
{
    run->progress.on_terminal = isatty(STDERR_FILENO);
    run->progress.next_time = run->progress.on_terminal ? FIRST_DELAY : LOG_SECONDS;
    if (!run->call->quiet)
        ndfa_context_set_progress(run->context, show_progress, run);
}

void clear_progress(command_run *run)
{
    if (run->progress.drawn)
        fputs("\r\033[K", stderr);
    run->progress.drawn = false;
}

/* Lines and numbers become JSON's, but for NaN and infinity, which it lacks. */
static json_t *json_part(const char *kind, const char *start, size_t length)
{
    const bool is_number = strcmp(kind, "number") == 0 || strcmp(kind, "line") == 0;
    json_t *value = is_number ? json_loadb(start, length, JSON_DECODE_ANY, NULL) : NULL;
    return json_pack("{ss so?}", "kind", kind, "value",
                     value ? value : json_stringn(start, length));
}

static json_t *json_message(const ndfa_message *message)
{
    const char *text = ndfa_message_text(message);
    json_t *parts = json_array();
    const char *kind;
    size_t start;
    size_t length;
    for (size_t i = 0; (kind = ndfa_message_part(message, i, &start, &length)); i++)
        json_array_append_new(parts, json_part(kind, text + start, length));
    return json_pack("{ss ss so}", "code", ndfa_message_code(message), "text", text, "parts",
                     parts);
}

void add_message(command_run *run, ndfa_severity severity, const ndfa_message *message)
{
    const bool is_note = severity == NDFA_NOTE;
    const char *text = ndfa_message_text(message);
    json_array_append_new(json_object_get(run->report, is_note ? "notes" : "warnings"),
                          json_string(text));
    json_array_append_new(
        json_object_get(run->report, is_note ? "note_details" : "warning_details"),
        json_message(message));
    if (run->host->speaks && !(is_note && run->call->quiet))
        fprintf(stderr, "ndfa: %s: %s\n", is_note ? "note" : "warning", text);
}

/* Without the memory to make JSON, the text is still printed. */
void print_error(const settings *call, const ndfa_message *error)
{
    json_t *details = call->json_errors ? json_message(error) : NULL;
    char *line = details ? json_dumps(details, JSON_REAL_PRECISION(15)) : NULL;
    fprintf(stderr, line ? "%s\n" : "ndfa: error: %s\n", line ? line : ndfa_message_text(error));
    free(line);
    json_decref(details);
}

void pass_on_messages(command_run *run)
{
    const ndfa_message *message;
    clear_progress(run);
    for (size_t i = 0; (message = ndfa_context_message(run->context, NDFA_NOTE, i)); i++)
        add_message(run, NDFA_NOTE, message);
    for (size_t i = 0; (message = ndfa_context_message(run->context, NDFA_WARNING, i)); i++)
        add_message(run, NDFA_WARNING, message);
    ndfa_context_clear_messages(run->context);
}
