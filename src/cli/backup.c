#include "cli/command.h"

const Command backup_command = {.name = "backup", .summary = "not built yet"};
