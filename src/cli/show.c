#include "cli/command.h"

const Command show_command = {.name = "show", .summary = "not built yet"};
