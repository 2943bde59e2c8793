/* Keeps the database in a private folder, and removes the folder at the end. */
#include "cli/scratch_database.h"

#include "haulplan/formats/input_file.h"
#include "haulplan/store/database_file.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FILE_NAME "/plan.db"

static const char *const SUFFIXES[] = {"", "-wal", "-shm", "-journal", "-daemon"};
static const int ENDING_SIGNALS[] = {SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};

static char folder[SETTING_TEXT_SIZE - sizeof FILE_NAME "-journal"];

/* Safe in a signal handler. */
static void remove_files(void) {
    for (size_t i = 0; i < sizeof SUFFIXES / sizeof *SUFFIXES; i++) {
        char path[SETTING_TEXT_SIZE];
        stpcpy(stpcpy(stpcpy(path, folder), FILE_NAME), SUFFIXES[i]);
        unlink(path);
    }
    rmdir(folder);
}

static void remove_and_end(int number) {
    remove_files();
    raise(number);
}

static void catch_signals(void) {
    struct sigaction action = {.sa_handler = remove_and_end, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < sizeof ENDING_SIGNALS / sizeof *ENDING_SIGNALS; i++) {
        struct sigaction earlier;
        if (sigaction(ENDING_SIGNALS[i], NULL, &earlier) == 0 && earlier.sa_handler != SIG_IGN) {
            sigaction(ENDING_SIGNALS[i], &action, NULL);
        }
    }
}

Database *scratch_database_open(Settings *settings, Error *error) {
    int length = snprintf(folder, sizeof folder, "%s/haulplan-XXXXXX", scratch_folder());
    errno = ENAMETOOLONG;
    catch_signals();
    if (length >= (int)sizeof folder || !mkdtemp(folder)) {
        error_set(error, ERROR_SYSTEM, "cannot make a temporary database in %s: %s; set TMPDIR",
                  scratch_folder(), strerror(errno));
        return NULL;
    }
    atexit(remove_files);
    snprintf(settings->database, sizeof settings->database, "%s" FILE_NAME, folder);
    return database_file_create(settings->database, false, settings_lock_wait_ms(settings), error);
}
