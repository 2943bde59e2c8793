/* haulplan cancel */
#include "cli/command.h"

#include "cli/following.h"

static bool cancel(const Invocation *call, Database *database, Arena *arena, Error *error) {
    int64_t id = 0;
    if (!database_begin_write(database, error) || !command_find_batch(call, database, &id, error)) {
        return false;
    }
    batches_cancel(database, id);
    BatchState batch = batches_state(database, id, arena);
    if (!database_commit(database, error)) {
        return false;
    }
    if (!batch_status_is(&batch, "cancelled")) {
        return FAIL(error, ERROR_INPUT, "%s is already %s, so there is nothing to cancel",
                    batch_title(&batch, arena), batch.status);
    }
    printf("%s is cancelled.\n", batch_title(&batch, arena));
    return true;
}

static ExitStatus run(const Invocation *call) {
    Error error;
    Arena arena = {0};
    Database *database = command_open(call, DATABASE_WRITE, &error);
    bool cancelled = database && cancel(call, database, &arena, &error);
    database_close(database);
    arena_free(&arena);
    return cancelled ? EXIT_OK : command_failed(&error);
}

const Command cancel_command = {
    .name = "cancel",
    .summary = "take a batch out of the queue, or stop its solve",
    .usage = "BATCH",
    .details = "Its orders and any earlier plan are kept, and 'haulplan submit' queues it again.",
    .examples = "haulplan cancel night-0412\n"
                "haulplan cancel --id 42",
    .batch = BATCH_ARGUMENT,
    .run = run,
};
