#include "cli/command.h"

const Command generate_command = {.name = "generate", .summary = "not built yet"};
