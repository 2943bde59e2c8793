/* haulplan status */
#include "cli/command.h"

#include "cli/following.h"
#include "haulplan/base/text.h"
#include "haulplan/model/code.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_PENDING = 50, MOST_FINISHED = 5, WIDEST_REFERENCE = 40 };

static const char *const statuses[] = {"solving", "ready",  "draft",     "done",
                                       "partial", "failed", "cancelled", "stale"};

static void print_counts(Database *database) {
    const char *separator = "";
    fputs("Batches: ", stdout);
    for (int32_t i = 0; i < ARRAY_LENGTH(statuses); i++) {
        int64_t count = batches_count(database, statuses[i]);
        if (count > 0) {
            printf("%s%" PRId64 " %s", separator, count, statuses[i]);
            separator = ", ";
        }
    }
    puts(*separator ? "" : "none");
}

static int width_of(const char *safe_text) {
    return (int)text_characters(safe_text, strlen(safe_text));
}

static void print_table(Database *database, const char *heading, const BatchState *batches,
                        int32_t count, Arena *arena) {
    if (count == 0) {
        return;
    }
    int id_width = width_of("ID");
    int reference_width = width_of("REFERENCE");
    for (int32_t i = 0; i < count; i++) {
        int width = width_of(text_safe(arena, batches[i].reference));
        reference_width = max32(reference_width, min32(width, WIDEST_REFERENCE));
        id_width = max32(id_width, snprintf(NULL, 0, "%" PRId64, batches[i].id));
    }
    printf("\n%s\n  %*s  %-*s  PRIORITY  STATUS\n", heading, id_width, "ID", reference_width,
           "REFERENCE");
    for (const BatchState *batch = batches; batch < batches + count; batch++) {
        const char *reference = text_safe(arena, batch->reference);
        printf("  %*" PRId64 "  %s%*s  %8s  %s\n", id_width, batch->id, reference,
               max32(reference_width - width_of(reference), 0), "",
               text_safe(arena, batch->priority), batch_condition(database, batch, NULL, arena));
    }
}

static ExitStatus print_overview(Database *database, Arena *arena) {
    DaemonState daemon = daemon_state(database, arena);
    printf("Daemon:  %s\n", daemon.text);
    print_counts(database);

    BatchState batches[MOST_PENDING];
    int32_t count = batches_pending(database, batches, MOST_PENDING, arena);
    print_table(database, count < MOST_PENDING ? "Queue" : "Head of the queue", batches, count,
                arena);
    count = batches_finished(database, batches, MOST_FINISHED, arena);
    print_table(database, "Last finished", batches, count, arena);
    return daemon.health == DAEMON_WELL ? EXIT_OK : EXIT_NO_DAEMON;
}

static void print_field(const char *label, const char *value, Arena *arena) {
    if (value) {
        printf("  %-10s %s\n", label, text_safe(arena, value));
    }
}

static void print_batch(Database *database, int64_t id, Arena *arena) {
    BatchState batch = batches_state(database, id, arena);
    printf("%s %s\n", batch_title(&batch, arena), batch_condition(database, &batch, NULL, arena));
    print_field("Priority:", batch.priority, arena);
    print_field("Attempts:", arena_format(arena, "%" PRId64, batch.attempts), arena);
    print_field("Started:", batch.started_at, arena);
    print_field("Finished:", batch.finished_at, arena);
    if (batch_status_is(&batch, "ready") || batch_status_is(&batch, "solving")) {
        print_field("Daemon:", daemon_state(database, arena).text, arena);
    }
    batch_print_messages(database, id, INT64_MAX);
}

static ExitStatus run(const Invocation *call) {
    Error error;
    Arena arena = {0};
    ExitStatus status = EXIT_OK;
    Database *database = command_open(call, DATABASE_READ, &error);
    bool read = database && database_begin_read(database, &error);
    if (read && (call->batch_reference || call->batch_id)) {
        int64_t id = 0;
        read = command_find_batch(call, database, &id, &error);
        if (read) {
            print_batch(database, id, &arena);
        }
    } else if (read) {
        status = print_overview(database, &arena);
    }
    read = read && database_ok(database, &error);
    database_close(database);
    arena_free(&arena);
    return read ? status : command_failed(&error);
}

const Command status_command = {
    .name = "status",
    .summary = "show the daemon and its queue, or one batch and its messages",
    .usage = "[BATCH]",
    .details = "Without BATCH it serves as a monitor's check: it exits with 0 if a daemon is at\n"
               "work, and with 6 if none is running or the one running is blocked.",
    .examples = "haulplan status\n"
                "haulplan status night-0412\n"
                "haulplan status --id 42",
    .batch = BATCH_OPTIONAL_ARGUMENT,
    .run = run,
};
