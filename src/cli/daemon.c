#include "cli/command.h"

const Command daemon_command = {.name = "daemon", .summary = "not built yet"};
