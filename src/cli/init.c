#include "cli/command.h"

const Command init_command = {.name = "init", .summary = "not built yet"};
