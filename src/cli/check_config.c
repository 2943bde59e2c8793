#include "cli/command.h"

const Command check_config_command = {.name = "check-config", .summary = "not built yet"};
