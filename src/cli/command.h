/* What commands share: reading their options, opening the database and reporting their errors. */
#ifndef HAULPLAN_CLI_COMMAND_H
#define HAULPLAN_CLI_COMMAND_H

#include "cli/declaration.h"
#include "haulplan/store/database.h"

/* The option's last value, or NULL if it was not given. */
const char *option_text(const Invocation *call, const char *name);
bool option_given(const Invocation *call, const char *name);

/* These leave `value` alone if the option was not given. On a bad value they print a usage error
 * and return false; the command then returns EXIT_USAGE. `choices` ends with NULL. */
bool option_integer(const Invocation *call, const char *name, int64_t min, int64_t max,
                    int64_t *value);
bool option_number(const Invocation *call, const char *name, double min, double max, double *value);
bool option_choice(const Invocation *call, const char *name, const char *const *choices,
                   int *index);

/* Opens the configured database; NULL on failure. DATABASE_CREATE does what `init` does. */
Database *command_open(const Invocation *call, DatabaseAccess access, Error *error);
/* Finds the batch that the command line names. */
bool command_find_batch(const Invocation *call, Database *database, int64_t *id, Error *error);

/* These print one line on stderr, made safe for a terminal. */
ExitStatus command_misused(const Invocation *call, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
ExitStatus command_failed(const Error *error);
void command_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

extern const Command backup_command, cancel_command, check_config_command, daemon_command,
    generate_command, import_command, init_command, link_command, plan_command, prune_command,
    replan_command, report_command, restore_command, show_command, status_command, submit_command,
    worker_command;

#endif
