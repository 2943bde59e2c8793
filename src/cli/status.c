#include "cli/command.h"

const Command status_command = {.name = "status", .summary = "not built yet"};
