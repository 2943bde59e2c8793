/* haulplan prune */
#include "cli/command.h"

#include "haulplan/base/text.h"
#include "haulplan/model/timestamp.h"
#include "haulplan/store/maintenance.h"

#include <inttypes.h>
#include <time.h>
#include <unistd.h>

static void print_outcome(Pruning *pruning) {
    printf("%s %" PRId64 " batch%s that finished by %s.\n",
           pruning->dry_run ? "Would delete" : "Deleted", pruning->deleted,
           pruning->deleted == 1 ? "" : "es", timestamp_format_utc(pruning->cutoff).text);
    const char *verb = pruning->dry_run ? "Would keep" : "Kept";
    for (int64_t i = 0; i < min64(pruning->kept_count, PRUNING_KEPT_LISTED); i++) {
        printf("%s %s.\n", verb, text_safe(&pruning->arena, pruning->kept[i]));
    }
    if (pruning->kept_count > PRUNING_KEPT_LISTED) {
        printf("%s %" PRId64 " more.\n", verb, pruning->kept_count - PRUNING_KEPT_LISTED);
    }
}

static ExitStatus run(const Invocation *call) {
    double days = 0;
    if (!option_given(call, "older-than")) {
        return command_misused(call, "--older-than DAYS is required");
    }
    if (!option_number(call, "older-than", 0, MAX_PRUNE_DAYS, &days)) {
        return EXIT_USAGE;
    }
    Pruning pruning = {.cutoff = time(NULL) - (Seconds)(days * SECONDS_PER_DAY),
                       .dry_run = option_given(call, "dry-run")};
    bool only_count = pruning.dry_run && access(call->settings.database, W_OK) != 0;
    Error error;
    Database *database = command_open(call, only_count ? DATABASE_READ : DATABASE_WRITE, &error);
    bool done = database && (only_count ? maintenance_count_prunable(database, pruning.cutoff,
                                                                     &pruning.deleted, &error)
                                        : maintenance_prune(database, &pruning, &error));
    database_close(database);
    if (done || pruning.deleted > 0) {
        print_outcome(&pruning);
    }
    arena_free(&pruning.arena);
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
        "SQLite uses the room again.\n\n"
        "Other programs' foreign keys are honoured: a batch that one refers to is kept and\n"
        "listed, unless the key says ON DELETE CASCADE or SET NULL.",
    .options = (const Option[]){{"older-than", "DAYS", "how long ago a batch must have finished"},
                                {"dry-run", NULL, "count them, and delete nothing"},
                                {0}},
    .examples = "haulplan prune --older-than 90 --dry-run\n"
                "haulplan prune --older-than 90",
    .run = run,
};
