#include "cli/command.h"

const Command prune_command = {.name = "prune", .summary = "not built yet"};
