/* haulplan submit */
#include "cli/submit.h"

#include "cli/following.h"
#include "haulplan/base/clock.h"
#include "haulplan/base/sleep.h"
#include "haulplan/store/database_file.h"

#include <inttypes.h>

#define POLL_S 0.05
#define DAEMON_GRACE_S 5.0 /* long enough for one that is starting or being restarted */

enum { MOST_MESSAGES = 20 };

typedef struct Wait {
    Database *database;
    FileId file;
    int64_t batch_id;
    ProgressLine line;
    DaemonHealth health; /* as last seen */
    double daemon_seen_s;
    ExitStatus status; /* once it is over */
} Wait;

static bool submit(const Invocation *call, Database *database, int64_t *id, Error *error) {
    if (!database_begin_write(database, error) || !command_find_batch(call, database, id, error)) {
        return false;
    }
    batches_submit(database, *id);
    return database_commit(database, error);
}

void print_queued(Database *database, int64_t id) {
    Arena arena = {0};
    BatchState batch = batches_state(database, id, &arena);
    if (batch.id) {
        printf("%s is submitted.\n", batch_title(&batch, &arena));
    }
    if (daemon_state(database, &arena).health == DAEMON_ABSENT) {
        command_note("no daemon is running; the batch will be planned when one starts");
    }
    arena_free(&arena);
}

static ExitStatus print_outcome(const Wait *wait, const BatchState *batch, Arena *arena) {
    if (!batch->id) {
        printf("Batch %" PRId64 " was deleted.\n", wait->batch_id);
        return EXIT_BATCH_WITHDRAWN;
    }
    printf("%s %s\n", batch_title(batch, arena), batch_summary(batch, arena));
    ExitStatus status = batch_status_is(batch, "done")      ? EXIT_OK
                        : batch_status_is(batch, "partial") ? EXIT_BATCH_PARTIAL
                        : batch_status_is(batch, "failed")  ? EXIT_BATCH_FAILED
                                                            : EXIT_BATCH_WITHDRAWN;
    int64_t count = status == EXIT_BATCH_WITHDRAWN
                        ? 0
                        : batch_print_messages(wait->database, batch->id, MOST_MESSAGES);
    if (count > MOST_MESSAGES) {
        printf("  'haulplan status --id %" PRId64 "' lists all %" PRId64 " messages.\n", batch->id,
               count);
    }
    return status;
}

ExitStatus print_outcome_of(Database *database, int64_t id) {
    Arena arena = {0};
    BatchState batch = batches_state(database, id, &arena);
    ExitStatus status =
        print_outcome(&(Wait){.database = database, .batch_id = id}, &batch, &arena);
    arena_free(&arena);
    return status;
}

/* False once it has been absent for too long. */
static bool watch_daemon(Wait *wait, DaemonState daemon) {
    bool worrying = daemon.health == DAEMON_ABSENT || daemon.health == DAEMON_BLOCKED;
    if (worrying && daemon.health != wait->health) {
        progress_line_clear(&wait->line);
        if (daemon.health == DAEMON_ABSENT) {
            command_note("no daemon is running; waiting %g s for one", DAEMON_GRACE_S);
        } else {
            command_note("the daemon is %s", daemon.text);
        }
    }
    wait->health = daemon.health;
    if (daemon.health != DAEMON_ABSENT) {
        wait->daemon_seen_s = clock_seconds();
    } else if (clock_seconds() > wait->daemon_seen_s + DAEMON_GRACE_S) {
        command_note("no daemon is running, so the batch stays in the queue; start the haulplan "
                     "service, or run 'haulplan daemon --once'");
        return false;
    }
    return true;
}

/* Looks at one snapshot. True if the wait is over. */
static bool look(Wait *wait, Arena *arena) {
    Error error;
    BatchState batch = batches_state(wait->database, wait->batch_id, arena);
    DaemonState daemon = daemon_state(wait->database, arena);
    bool moved = !file_id_equal(wait->file, file_id(database_path(wait->database)));
    if (moved) {
        error_set(&error, ERROR_SYSTEM, "the database %s was moved or replaced",
                  database_path(wait->database));
    }
    if (moved || !database_ok(wait->database, &error)) {
        progress_line_clear(&wait->line);
        wait->status = error.kind == ERROR_BUSY ? EXIT_OK : command_failed(&error);
        return error.kind != ERROR_BUSY;
    }
    if (!batch_status_is(&batch, "ready") && !batch_status_is(&batch, "solving")) {
        progress_line_clear(&wait->line);
        wait->status = print_outcome(wait, &batch, arena);
        return true;
    }
    if (!watch_daemon(wait, daemon)) {
        wait->status = EXIT_NO_DAEMON;
        return true;
    }
    if (daemon.health == DAEMON_WELL) {
        const char *phase = NULL;
        const char *text = batch_condition(wait->database, &batch, &phase, arena);
        progress_line_show(&wait->line, phase, text);
    }
    return false;
}

ExitStatus await_outcome(Database *database, int64_t id) {
    Wait wait = {.database = database,
                 .file = file_id(database_path(database)),
                 .batch_id = id,
                 .health = DAEMON_WELL,
                 .daemon_seen_s = clock_seconds()};
    for (bool over = false; !over;) {
        sleep_seconds(POLL_S);
        Error error;
        if (!database_begin_read(database, &error)) {
            return command_failed(&error);
        }
        Arena arena = {0};
        over = look(&wait, &arena);
        arena_free(&arena);
        database_rollback(database);
    }
    return wait.status;
}

static ExitStatus run(const Invocation *call) {
    Error error;
    int64_t id = 0;
    ExitStatus status = EXIT_OK;
    Database *database = command_open(call, DATABASE_WRITE, &error);
    if (!database || !submit(call, database, &id, &error)) {
        status = command_failed(&error);
    } else if (option_given(call, "wait")) {
        status = await_outcome(database, id);
    } else {
        print_queued(database, id);
    }
    database_close(database);
    return status;
}

const Command submit_command = {
    .name = "submit",
    .summary = "mark a batch ready, to be planned or planned again",
    .usage = "BATCH [--wait]",
    .details =
        "With --wait it exits with 0 if every load is planned, 3 if some are left out, 4 if\n"
        "the batch failed, 5 if it was withdrawn, and 6 if no daemon is running. Ending the\n"
        "wait with Ctrl-C leaves the batch in the queue.",
    .options = (const Option[]){{"wait", NULL, "show progress, and exit by the outcome"}, {0}},
    .examples = "haulplan submit night-0412\n"
                "haulplan submit night-0412 --wait && haulplan show night-0412",
    .batch = BATCH_ARGUMENT,
    .run = run,
};
