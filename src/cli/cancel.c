#include "cli/command.h"

const Command cancel_command = {.name = "cancel", .summary = "not built yet"};
