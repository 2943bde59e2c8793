/* Describes a solve under way and a batch's outcome, for logs and terminals. */
#include "haulplan/daemon/progress.h"

#include "haulplan/base/clock.h"
#include "haulplan/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define REDRAW_S 0.1
#define REPEAT_LINE_S 2.0
#define ERASE_LINE "\r\033[K"

enum { DEFAULT_COLUMNS = 80 };

Progress progress_begin(const Claim *claim, const char *phase) {
    Progress progress = {.batch_id = claim->batch_id,
                         .token = claim->token,
                         .began_s = clock_seconds(),
                         .best = NAN,
                         .lower_bound = NAN};
    progress_enter(&progress, phase);
    return progress;
}

void progress_enter(Progress *progress, const char *phase) {
    snprintf(progress->phase, sizeof progress->phase, "%s", phase);
}

static const char *counted(Arena *arena, int64_t count, const char *noun) {
    return arena_format(arena, "%" PRId64 " %s%s", count, noun, count == 1 ? "" : "s");
}

const char *progress_text(const Progress *progress, Arena *arena) {
    const char *text = arena_format(arena, "%s, %.1f s", text_safe(arena, progress->phase),
                                    fmax(clock_seconds() - progress->began_s, 0));
    if (progress->time_limit_s > 0) {
        text = arena_format(arena, "%s of %g s", text, progress->time_limit_s);
    }
    if (!isnan(progress->best)) {
        text = arena_format(arena, "%s, best %s %.2f", text,
                            progress->in_minutes ? "minutes" : "cost", progress->best);
    }
    if (!isnan(progress->lower_bound)) {
        text = arena_format(arena, "%s, bound %.2f", text, progress->lower_bound);
    }
    if (!isnan(progress->best) && progress->unassigned > 0) {
        text = arena_format(arena, "%s, %d left out", text, progress->unassigned);
    }
    return text;
}

static const char *plan_summary(const BatchState *batch, Arena *arena) {
    const char *text = arena_format(arena, "%s on %s", counted(arena, batch->loads, "load"),
                                    counted(arena, batch->vehicles_used, "vehicle"));
    if (batch->carrier_loads > 0) {
        text = arena_format(arena, "%s, %" PRId64 " with carriers", text, batch->carrier_loads);
    }
    if (batch->unassigned_loads > 0) {
        text = arena_format(arena, "%s, %" PRId64 " left out", text, batch->unassigned_loads);
    }
    if (batch->unassigned_loads > 0 && !batch->optimal && !isnan(batch->loads_bound)) {
        text = arena_format(arena, "%s (at most %.0f can be served)", text, batch->loads_bound);
    }
    if (batch->in_minutes) {
        text = arena_format(arena, "%s, %.2f minutes", text, batch->objective_value);
    } else {
        text = arena_format(arena, "%s, cost %.2f%s%s", text, batch->objective_value,
                            batch->currency ? " " : "", text_safe(arena, batch->currency));
    }
    if (batch->price_of_moves > 0) {
        text = arena_format(arena, "%s with %.2f for moved loads", text, batch->price_of_moves);
    }
    return batch->optimal ? arena_format(arena, "%s, proven optimal", text)
                          : arena_format(arena, "%s, bound %.2f", text, batch->lower_bound);
}

const char *batch_summary(const BatchState *batch, Arena *arena) {
    const char *status = text_safe(arena, batch->status);
    if (batch_status_is(batch, "failed") && batch->error) {
        return arena_format(arena, "%s: %s", status, text_safe(arena, batch->error));
    }
    if (batch->has_plan && (batch_status_is(batch, "done") || batch_status_is(batch, "partial"))) {
        return arena_format(arena, "%s: %s", status, plan_summary(batch, arena));
    }
    if (batch_status_is(batch, "ready") && batch->not_before) {
        return arena_format(arena, "%s: not before %s", status,
                            text_safe(arena, batch->not_before));
    }
    if (batch_status_is(batch, "stale")) {
        return arena_format(arena, "%s: its orders changed after it was planned", status);
    }
    return status;
}

/* A line that wrapped could not be erased. */
static void redraw(const char *text) {
    struct winsize window = {0};
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    size_t length = strnlen(text, (size_t)(known ? window.ws_col : DEFAULT_COLUMNS) - 1);
    while ((text[length] & 0xC0) == 0x80) {
        length--;
    }
    fprintf(stderr, ERASE_LINE "%.*s", (int)length, text);
}

void progress_line_show(ProgressLine *line, const char *phase, const char *text) {
    bool terminal = isatty(STDERR_FILENO);
    double now_s = clock_seconds();
    bool new_phase = strncmp(line->phase, phase, sizeof line->phase - 1) != 0;
    bool new_text = strncmp(line->text, text, sizeof line->text - 1) != 0;
    bool due = now_s >= line->shown_s + (terminal ? REDRAW_S : REPEAT_LINE_S);
    if (!new_phase && !(new_text && due)) {
        return;
    }
    if (terminal) {
        redraw(text);
    } else {
        fprintf(stderr, "%s\n", text);
    }
    line->shown_s = now_s;
    snprintf(line->phase, sizeof line->phase, "%s", phase);
    snprintf(line->text, sizeof line->text, "%s", text);
}

void progress_line_clear(ProgressLine *line) {
    if (line->shown_s > 0 && isatty(STDERR_FILENO)) {
        fputs(ERASE_LINE, stderr);
    }
    *line = (ProgressLine){0};
}
