/* What a run says on standard error while it works. Progress is a bar on a terminal, and elsewhere
 * an occasional plain line that suits a log. Notes and warnings wipe the bar before they appear. */
#include "cli/run/run.h"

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

void add_note(command_run *run, const char *text)
{
    json_array_append_new(json_object_get(run->report, "notes"), json_string(text));
    if (run->host->speaks && !run->call->quiet)
        fprintf(stderr, "ndfa: note: %s\n", text);
}

void add_warning(command_run *run, const char *text)
{
    json_array_append_new(json_object_get(run->report, "warnings"), json_string(text));
    if (run->host->speaks)
        fprintf(stderr, "ndfa: warning: %s\n", text);
}

void pass_on_messages(command_run *run)
{
    const char *text;
    clear_progress(run);
    for (size_t i = 0; (text = ndfa_context_note(run->context, i)); i++)
        add_note(run, text);
    for (size_t i = 0; (text = ndfa_context_warning(run->context, i)); i++)
        add_warning(run, text);
    ndfa_context_clear_messages(run->context);
}
