/* haulplan backup */
#include "cli/command.h"

#include "haulplan/base/text.h"
#include "haulplan/store/maintenance.h"

#include <signal.h>

static ExitStatus run(const Invocation *call) {
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error, and leaves nothing behind */
    Error error;
    const char *file = call->arguments[0];
    Database *database = command_open(call, DATABASE_AS_IT_IS, &error);
    bool written =
        database && maintenance_backup(database, file, option_given(call, "replace"), &error);
    database_close(database);
    if (!written) {
        return command_failed(&error);
    }
    fputs("The backup is in ", stdout);
    text_print_safe(stdout, file);
    puts(".");
    return EXIT_OK;
}

const Command backup_command = {
    .name = "backup",
    .summary = "copy the database to a file, while it is in use",
    .usage = "FILE [--replace]",
    .details = "The copy is one consistent snapshot of the whole database, in a single file. It\n"
               "is checked for damage before it gets its name, so it never replaces a good backup\n"
               "with a bad one. 'haulplan restore' puts it back.",
    .options = (const Option[]){{"replace", NULL, "overwrite FILE if it exists"}, {0}},
    .examples = "haulplan backup /var/backups/haulplan-$(date +%F).db\n"
                "haulplan backup latest.db --replace",
    .min_arguments = 1,
    .max_arguments = 1,
    .run = run,
};
