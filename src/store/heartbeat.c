/* Writes and reads the daemon's heartbeat. */
#include "haulplan/store/heartbeat.h"

#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"

#include <limits.h>
#include <time.h>
#include <unistd.h>

void heartbeat_write(Database *database, bool running, Instant started_at) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    TimestampText now = timestamp_format_utc(time(NULL));
    TimestampText started = timestamp_format_utc(started_at);
    /* REPLACE or an upsert would override the conflict clauses inside an ERP's trigger. */
    database_run(database, "DELETE FROM daemon_heartbeat");
    Statement *row = statement_open(
        database, "INSERT INTO daemon_heartbeat (id, state, beat_at, started_at, host, pid, "
                  "version) VALUES (1, ?, ?, ?, ?, ?, ?)");
    bind_text(row, running ? "running" : "stopped");
    bind_text(row, now.text);
    bind_text(row, started.text);
    bind_text(row, host);
    bind_integer(row, getpid());
    bind_text(row, HAULPLAN_VERSION);
    statement_change(row, 1, "the heartbeat");
    statement_close(row);
}

Heartbeat heartbeat_read(Database *database) {
    Heartbeat beat = {0};
    Statement *row =
        statement_open(database, "SELECT state = 'running', strftime('%s', beat_at), "
                                 "strftime('%s', started_at), host, pid FROM daemon_heartbeat");
    if (statement_next(row)) {
        beat.running = column_integer(row, 0);
        beat.beat_at = column_integer(row, 1);
        beat.started_at = column_integer(row, 2);
        text_safe_into(beat.host, sizeof beat.host, column_text(row, 3));
        beat.pid = column_integer(row, 4);
    }
    statement_close(row);
    return beat;
}
