/* haulplan prune */
#include "cli/command.h"

#include "haulplan/model/timestamp.h"
#include "haulplan/store/maintenance.h"

#include <inttypes.h>
#include <time.h>

static ExitStatus run(const Invocation *call) {
    double days = 0;
    if (!option_given(call, "older-than")) {
        return command_misused(call, "--older-than DAYS is required");
    }
    if (!option_number(call, "older-than", 0, MAX_PRUNE_DAYS, &days)) {
        return EXIT_USAGE;
    }
    bool dry_run = option_given(call, "dry-run");
    Instant cutoff = time(NULL) - (Seconds)(days * SECONDS_PER_DAY);
    int64_t count = 0;
    Error error;
    Database *database = command_open(call, dry_run ? DATABASE_READ : DATABASE_WRITE, &error);
    bool done = database && (dry_run ? maintenance_count_prunable(database, cutoff, &count, &error)
                                     : maintenance_prune(database, cutoff, &count, &error));
    database_close(database);
    if (done || count > 0) {
        printf("%s %" PRId64 " batch%s that finished by %s.\n",
               dry_run ? "Would delete" : "Deleted", count, count == 1 ? "" : "es",
               timestamp_format_utc(cutoff).text);
    }
    return done ? EXIT_OK : command_failed(&error);
}

const Command prune_command = {
    .name = "prune",
    .summary = "delete old batches, with their orders and plans",
    .usage = "--older-than DAYS [--dry-run]",
    .details =
        "Deletes batches that are done, partial, failed or cancelled. Those that are draft,\n"
        "ready, solving or stale are kept, however old. A fleet and cost table named\n"
        "batch-ID go with their batch, unless another uses them. The file does not shrink;\n"
        "SQLite uses the room again.",
    .options = (const Option[]){{"older-than", "DAYS", "how long ago a batch must have finished"},
                                {"dry-run", NULL, "count them, and delete nothing"},
                                {0}},
    .examples = "haulplan prune --older-than 90 --dry-run\n"
                "haulplan prune --older-than 90",
    .run = run,
};
