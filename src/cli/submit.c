#include "cli/command.h"

const Command submit_command = {.name = "submit", .summary = "not built yet"};
