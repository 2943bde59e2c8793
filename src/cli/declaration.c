/* The options that commands get without declaring them. */
#include "cli/declaration.h"

#include "haulplan/base/memory.h"

const Option common_options[] = {
    {"db", "FILE", "the database, in place of the configured one"},
    {"config", "FILE", "the configuration file (default " SETTINGS_DEFAULT_FILE ")"},
    {"help", NULL, "show this help"},
    {0},
};

static const Option batch_options[] = {
    {"batch", "BATCH", "the batch's reference"},
    {"id", "N", "name the batch by its id, in place of BATCH"},
    {0},
};

const Option *command_option(const Command *command, int index) {
    const Option *for_batch = command->batch == BATCH_NONE     ? NULL
                              : command->batch == BATCH_OPTION ? batch_options
                                                               : batch_options + 1;
    const Option *lists[] = {command->options, for_batch, common_options};
    for (int list = 0; list < ARRAY_LENGTH(lists); list++) {
        for (const Option *option = lists[list]; option && option->name; option++) {
            if (index-- == 0) {
                return option;
            }
        }
    }
    return NULL;
}
