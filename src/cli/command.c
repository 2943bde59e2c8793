/* Checks options' values, and words the errors of every command. */
#include "cli/command.h"

#include "cli/help.h"
#include "haulplan/base/text.h"
#include "haulplan/store/batches.h"
#include "haulplan/store/database_file.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void print_note(const char *format, va_list arguments) {
    Arena arena = {0};
    fflush(stdout);
    fprintf(stderr, "haulplan: %s\n", text_safe(&arena, arena_vformat(&arena, format, arguments)));
    arena_free(&arena);
}

void command_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_note(format, arguments);
    va_end(arguments);
}

ExitStatus command_misused(const Invocation *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_note(format, arguments);
    va_end(arguments);
    help_print_usage(call->command, stderr);
    fprintf(stderr, "See 'haulplan help %s'.\n", call->command->name);
    return EXIT_USAGE;
}

ExitStatus command_failed(const Error *error) {
    command_note("%s", error->text);
    return error->kind == ERROR_NOT_FOUND ? EXIT_NOT_FOUND : EXIT_ERROR;
}

Database *command_open(const Invocation *call, DatabaseAccess access, Error *error) {
    const Settings *settings = &call->settings;
    int wait_ms = settings_lock_wait_ms(settings);
    if (access == DATABASE_CREATE) {
        return database_file_create(settings->database, settings_want_wal(settings), wait_ms,
                                    error);
    }
    return database_file_open(settings->database, access, wait_ms, error);
}

bool command_find_batch(const Invocation *call, Database *database, int64_t *id, Error *error) {
    *id = call->batch_id;
    return batches_find(database, call->batch_reference, id, error);
}

const char *option_text(const Invocation *call, const char *name) {
    for (int i = call->option_count - 1; i >= 0; i--) {
        if (strcmp(call->options[i].name, name) == 0) {
            return call->options[i].value;
        }
    }
    return NULL;
}

bool option_given(const Invocation *call, const char *name) {
    return option_text(call, name) != NULL;
}

bool option_integer(const Invocation *call, const char *name, int64_t min, int64_t max,
                    int64_t *value) {
    const char *text = option_text(call, name);
    if (!text) {
        return true;
    }
    char *end = NULL;
    errno = 0;
    int64_t parsed = strtoll(text, &end, 10);
    if (errno || *end || parsed < min || parsed > max) {
        command_misused(call,
                        "--%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'",
                        name, min, max, text);
        return false;
    }
    *value = parsed;
    return true;
}

bool option_number(const Invocation *call, const char *name, double min, double max,
                   double *value) {
    const char *text = option_text(call, name);
    if (!text) {
        return true;
    }
    char *end = NULL;
    double parsed = strtod(text, &end);
    if (*end || !(parsed >= min && parsed <= max)) {
        command_misused(call, "--%s must be a number from %.15g to %.15g, not '%s'", name, min, max,
                        text);
        return false;
    }
    *value = parsed;
    return true;
}

bool option_choice(const Invocation *call, const char *name, const char *const *choices,
                   int *index) {
    const char *text = option_text(call, name);
    if (!text) {
        return true;
    }
    for (int i = 0; choices[i]; i++) {
        if (strcmp(choices[i], text) == 0) {
            *index = i;
            return true;
        }
    }
    Arena arena = {0};
    command_misused(call, "--%s must be %s, not '%s'", name, text_choices(&arena, choices), text);
    arena_free(&arena);
    return false;
}
