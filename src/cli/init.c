/* haulplan init */
#include "cli/command.h"

#include "haulplan/base/text.h"

static ExitStatus run(const Invocation *call) {
    Error error;
    Database *database = command_open(call, DATABASE_CREATE, &error);
    if (!database) {
        return command_failed(&error);
    }
    int found = database_format_found(database);
    database_close(database);
    text_print_safe(stdout, call->settings.database);
    if (found == 0) {
        puts(" is ready.");
    } else if (found == DATABASE_FORMAT) {
        puts(" is up to date.");
    } else {
        printf(" is upgraded from format %d to %d.\n", found, DATABASE_FORMAT);
    }
    return EXIT_OK;
}

const Command init_command = {
    .name = "init",
    .summary = "create the database, or bring it up to date",
    .details = "Safe to repeat. Other programs' tables in the same file are left alone.",
    .examples = "haulplan init\n"
                "haulplan init --db plans.db",
    .run = run,
};
