/* Puts together what the database and the board say about the daemon and its batches. */
#include "cli/following.h"

#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"
#include "haulplan/store/heartbeat.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

static DaemonState absent(const Heartbeat *beat, Arena *arena) {
    if (!beat->beat_at) {
        return (DaemonState){DAEMON_ABSENT, "not running"};
    }
    return (DaemonState){DAEMON_ABSENT, arena_format(arena, "not running; %s %s",
                                                     beat->running ? "last seen at" : "stopped at",
                                                     timestamp_format_utc(beat->beat_at).text)};
}

DaemonState daemon_state(Database *database, Arena *arena) {
    Board board = board_open(database_path(database), BOARD_READ);
    bool board_hidden = !board.open && errno != ENOENT;
    pid_t pid = 0;
    bool locked = board_has_daemon(&board, &pid);
    Error trouble = board_trouble(&board);
    board_close(&board);

    Heartbeat beat = heartbeat_read(database);
    Seconds age = max64(time(NULL) - beat.beat_at, 0);
    bool beating = beat.running && age <= HEARTBEAT_OVERDUE_S;
    if (board_hidden ? !beating : !locked) {
        return absent(&beat, arena);
    }
    const char *running =
        arena_format(arena, "running as process %" PRId64, pid > 0 ? pid : beat.pid);
    if (trouble.kind != ERROR_NONE) {
        return (DaemonState){DAEMON_BLOCKED, arena_format(arena, "%s, but blocked: %s", running,
                                                          text_safe(arena, trouble.text))};
    }
    if (!beating && (!beat.running || (pid > 0 && pid != beat.pid))) {
        return (DaemonState){DAEMON_STARTING, arena_format(arena, "%s, and starting", running)};
    }
    if (!beating) {
        return (DaemonState){DAEMON_BLOCKED,
                             arena_format(arena, "%s, but its heartbeat is overdue", running)};
    }
    return (DaemonState){
        DAEMON_WELL, arena_format(arena, "%s on %s since %s; heartbeat %" PRId64 " s ago", running,
                                  beat.host, timestamp_format_utc(beat.started_at).text, age)};
}

const char *batch_title(const BatchState *batch, Arena *arena) {
    if (!batch->reference) {
        return arena_format(arena, "Batch %" PRId64, batch->id);
    }
    return arena_format(arena, "Batch %" PRId64 " (%s)", batch->id,
                        text_safe(arena, batch->reference));
}

const char *batch_condition(Database *database, const BatchState *batch, const char **phase,
                            Arena *arena) {
    Progress progress;
    bool posted = false;
    if (batch_status_is(batch, "solving")) {
        Board board = board_open(database_path(database), BOARD_READ);
        pid_t pid = 0;
        posted = board_has_daemon(&board, &pid) &&
                 board_find_progress(&board, batch->id, batch->claim, &progress);
        board_close(&board);
    }
    if (phase) {
        *phase = posted ? arena_text(arena, progress.phase) : batch->status;
    }
    return posted ? arena_format(arena, "solving: %s", progress_text(&progress, arena))
                  : batch_summary(batch, arena);
}

typedef struct MessageListing {
    int64_t count, limit;
} MessageListing;

static void print_message(void *context, const char *severity, const char *code,
                          const char *message) {
    MessageListing *listing = context;
    /* Whoever reads a verdict must learn what it leaves out of account. */
    if (listing->count++ < listing->limit || strcmp(code, "columns_ignored") == 0) {
        Arena arena = {0};
        printf("  %s: %s [%s]\n", text_safe(&arena, severity), text_safe(&arena, message),
               text_safe(&arena, code));
        arena_free(&arena);
    }
}

int64_t batch_print_messages(Database *database, int64_t batch_id, int64_t limit) {
    MessageListing listing = {.limit = limit};
    batches_messages(database, batch_id, &listing, print_message);
    return listing.count;
}
