/* haulplan restore */
#include "cli/command.h"

#include "haulplan/base/text.h"
#include "haulplan/daemon/board.h"
#include "haulplan/store/maintenance.h"

#include <signal.h>

static bool daemon_is_running(const char *database) {
    Board board = board_open(database, BOARD_READ);
    pid_t pid = 0;
    bool running = board_has_daemon(&board, &pid);
    board_close(&board);
    return running;
}

static ExitStatus run(const Invocation *call) {
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error, and leaves nothing behind */
    const Settings *settings = &call->settings;
    Restoration restoration = {.database = settings->database,
                               .backup = call->arguments[0],
                               .wal = settings_want_wal(settings),
                               .daemon_is_running = daemon_is_running(settings->database),
                               .busy_timeout_ms = settings_lock_wait_ms(settings)};
    Arena *arena = &restoration.arena;
    Error error;
    ExitStatus status = EXIT_OK;
    if (maintenance_restore(&restoration, &error)) {
        printf("%s is restored from %s.\n", text_safe(arena, restoration.database),
               text_safe(arena, restoration.backup));
        if (restoration.kept) {
            printf("What it held before is kept in %s.\n", text_safe(arena, restoration.kept));
        }
    } else {
        error_set(&error, error.kind, "%s; nothing was restored", error.text);
        status = command_failed(&error);
    }
    arena_free(arena);
    return status;
}

const Command restore_command = {
    .name = "restore",
    .summary = "check a backup, and put it in the database's place",
    .usage = "FILE",
    .details = "Nothing changes if FILE is missing, damaged or not a haulplan database. The whole\n"
               "database is replaced, with any other program's tables in it. What it held is kept\n"
               "beside it, as DATABASE.replaced-TIME.\n\n"
               "The daemon may go on running, unless the database is too damaged to be opened.",
    .examples = "haulplan restore /var/backups/haulplan-2030-03-04.db",
    .min_arguments = 1,
    .max_arguments = 1,
    .run = run,
};
