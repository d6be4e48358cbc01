/* A bar on a terminal, and elsewhere an occasional plain line, fit for a log. */
#include "cli/job.h"

#include <unistd.h>

enum { BAR_WIDTH = 24, SLIDER_WIDTH = 4 };
static const double FIRST_DELAY = 0.3; /* a quick run shows nothing */
static const double FRAME_SECONDS = 0.1;
static const double LOG_SECONDS = 10;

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
    job *work = user;
    progress_display *display = &work->progress;
    const double elapsed = seconds_now() - work->began;
    if (elapsed < display->next_time)
        return true;
    if (display->on_terminal) {
        /* The bar would cut into results on the same terminal. */
        display->drawn = work->output_count == 0 || work->call->output || !isatty(STDOUT_FILENO);
        if (display->drawn)
            draw_bar(stage, fraction, elapsed);
    } else if (fraction < 0) {
        fprintf(stderr, "ndfa: %.0f s: %s\n", elapsed, stage);
    } else {
        fprintf(stderr, "ndfa: %.0f s: %s, %.0f%%\n", elapsed, stage, 100 * fraction);
    }
    const double log_gap = LOG_SECONDS + elapsed / 10; /* a long job logs ever less */
    display->next_time = elapsed + (display->on_terminal ? FRAME_SECONDS : log_gap);
    return true;
}

void start_progress(job *work)
{
    work->progress.on_terminal = isatty(STDERR_FILENO);
    work->progress.next_time = work->progress.on_terminal ? FIRST_DELAY : LOG_SECONDS;
    if (!work->call->quiet)
        ndfa_context_set_progress(work->context, show_progress, work);
}

void clear_progress(job *work)
{
    if (work->progress.drawn)
        fputs("\r\033[K", stderr);
    work->progress.drawn = false;
}
