/* Logs what keeps the daemon from working, without repeating itself. */
#include "daemon/trouble.h"

#include "daemon/log.h"
#include "haulplan/base/clock.h"

#include <string.h>

#define TOLERATED_LOCK_S 10.0

static bool is_new_cause(const Trouble *trouble, const Error *error) {
    for (int32_t i = 0; i < trouble->cause_count; i++) {
        if (strcmp(trouble->causes[i].text, error->text) == 0) {
            return false;
        }
    }
    return trouble->cause_count < TROUBLE_MAX_CAUSES;
}

void trouble_report(Trouble *trouble, const Error *error, const Board *board) {
    bool locked = error->kind == ERROR_BUSY;
    double now_s = clock_seconds();
    if (!locked || trouble->locked_since_s == 0) {
        trouble->locked_since_s = locked ? now_s : 0;
    }
    if (locked && now_s < trouble->locked_since_s + TOLERATED_LOCK_S) {
        return;
    }
    if (is_new_cause(trouble, error)) {
        trouble->causes[trouble->cause_count++] = *error;
        log_event(locked ? about_daemon(LOG_WARNING, "database_locked")
                         : about_daemon(LOG_ERR, "work_blocked"),
                  "%s; planning will resume by itself when that is %s", error->text,
                  locked ? "over" : "mended");
    }
    trouble->latest = *error;
    board_post_trouble(board, error);
}

void trouble_clear(Trouble *trouble, const Board *board) {
    trouble->locked_since_s = 0;
    if (trouble->latest.kind != ERROR_NONE) {
        trouble->latest.kind = ERROR_NONE;
        trouble->cause_count = 0;
        board_post_trouble(board, &trouble->latest);
        log_event(about_daemon(LOG_INFO, "work_resumed"), "planning has resumed");
    }
}
