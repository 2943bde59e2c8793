/* How a command is declared, and what it is given. Parsing, help and usage errors all come from the
 * declaration. */
#ifndef HAULPLAN_CLI_DECLARATION_H
#define HAULPLAN_CLI_DECLARATION_H

#include "haulplan/daemon/settings.h"

/* Listed in docs/manual/commands.md, with MEMORY_EXIT_STATUS. */
typedef enum ExitStatus {
    EXIT_OK = 0,
    EXIT_ERROR = 1,
    EXIT_USAGE = 2,
    EXIT_BATCH_PARTIAL = 3,
    EXIT_BATCH_FAILED = 4,
    EXIT_BATCH_WITHDRAWN = 5, /* cancelled, deleted or made a draft while it was awaited */
    EXIT_NO_DAEMON = 6,
    EXIT_NOT_FOUND = 7,
    EXIT_BAD_CONFIGURATION = 78,
} ExitStatus;

typedef struct Option {
    const char *name;  /* without the dashes */
    const char *value; /* its name in the help, as in "FILE"; NULL for a flag */
    const char *help;
} Option;

/* How a command names its batch. --id N may always stand in the reference's place. */
typedef enum BatchSyntax {
    BATCH_NONE,
    BATCH_ARGUMENT,          /* the first argument */
    BATCH_OPTIONAL_ARGUMENT, /* the same, but it may be left out */
    BATCH_OPTION,            /* --batch BATCH, which may be left out */
} BatchSyntax;

typedef struct Invocation Invocation;

typedef struct Command {
    const char *name;
    const char *summary;   /* for the list of commands, as in "print a plan" */
    const char *usage;     /* what follows "haulplan NAME"; one form a line */
    const char *details;   /* paragraphs for the help, with their line breaks; may be NULL */
    const Option *options; /* ended by {0}; may be NULL; --db, --config and the batch's are added */
    const char *examples;  /* whole command lines, one a line */
    BatchSyntax batch;
    int min_arguments, max_arguments; /* not counting BATCH */
    bool loads_own_settings;          /* Invocation.settings is left at the defaults */
    ExitStatus (*run)(const Invocation *call);
} Command;

typedef struct GivenOption {
    const char *name;
    const char *value; /* "" for a flag */
} GivenOption;

struct Invocation {
    const Command *command;
    SettingsSource source; /* --config and --db, as given */
    Settings settings;
    const char **arguments; /* without BATCH */
    int argument_count;
    GivenOption *options; /* in the order given; walk them for an option that may be repeated */
    int option_count;
    const char *batch_reference; /* or NULL */
    int64_t batch_id;            /* from --id, or 0 */
};

/* The options that every command takes, ended by {0}. */
extern const Option common_options[];

/* The command's own options, then its batch's, then the common ones. NULL past the last. */
const Option *command_option(const Command *command, int index);

#endif
