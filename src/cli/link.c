/* haulplan link */
#include "cli/command.h"

#include "cli/scratch_database.h"
#include "haulplan/base/memory.h"
#include "haulplan/link/link.h"
#include "haulplan/store/database_file.h"

#include <limits.h>
#include <string.h>

static ExitStatus install_schema(const Invocation *call, const char *conninfo) {
    Settings settings = call->settings;
    LinkInstallation done = {0};
    Error error;
    Database *fresh = scratch_database_open(&settings, &error);
    bool installed = fresh && link_install(conninfo, &settings, fresh, &done, &error);
    database_close(fresh);
    if (!installed) {
        return command_failed(&error);
    }
    if (*done.missing_roles) {
        command_note("this user may not create the roles %s; have them created, and run --init "
                     "again to give them their privileges",
                     done.missing_roles);
    }
    const char *state = done.changed ? "upgraded" : "up to date";
    printf("The schema haulplan is %s.\n", done.format_found == 0 ? "ready" : state);
    return EXIT_OK;
}

/* The setting `database` names a daemon's file, so only --db counts here. */
static ExitStatus serve_schema(const Invocation *call, const char *conninfo) {
    Settings settings = call->settings;
    Error error;
    Database *working = call->source.database
                            ? database_file_create(settings.database, false,
                                                   settings_lock_wait_ms(&settings), &error)
                            : scratch_database_open(&settings, &error);
    if (!working) {
        return command_failed(&error);
    }
    LinkOptions options = {conninfo, call->source, option_given(call, "once")};
    return link_run(options, &settings, working) ? EXIT_OK : EXIT_ERROR;
}

static ExitStatus run(const Invocation *call) {
    if (call->argument_count > 1) {
        return command_misused(call, "CONNINFO must be one argument; put it in quotes");
    }
    if (option_given(call, "init") && option_given(call, "once")) {
        return command_misused(call, "--init and --once do not go together");
    }
    Arena arena = {0};
    char *argument = (char *)call->arguments[0];
    const char *conninfo = arena_text(&arena, argument);
    /* Every user can read a process's arguments. */
    if (strstr(argument, "password") || strchr(argument, '@')) {
        memset(argument, '*', strlen(argument));
    }
    ExitStatus status =
        option_given(call, "init") ? install_schema(call, conninfo) : serve_schema(call, conninfo);
    arena_free(&arena);
    return status;
}

const Command link_command = {
    .name = "link",
    .summary = "plan the batches in a PostgreSQL database",
    .usage = "CONNINFO [--once] [--db FILE]\n"
             "CONNINFO --init",
    .details = "Serves the same tables as the daemon, in the schema haulplan. It needs no daemon,\n"
               "and any number of links, on any hosts, share one queue. Signals and the log are\n"
               "as for the daemon.\n"
               "\n"
               "CONNINFO is a libpq connection string or URI. Keep the password out of it, in\n"
               "libpq's password file or service file. Here --db names the link's own working\n"
               "file, which is made if it is missing; the default is a temporary one.",
    .options = (const Option[]){{"init", NULL, "create or migrate the schema and its roles"},
                                {"once", NULL, "exit when no batch is due"},
                                {0}},
    .examples = "haulplan link 'host=db.example.org dbname=erp user=admin' --init\n"
                "haulplan link service=haulplan\n"
                "haulplan link postgresql:///erp --once",
    .min_arguments = 1,
    .max_arguments =
        INT_MAX, /* the usual error would quote a stray word, which may be a password */
    .run = run,
};
