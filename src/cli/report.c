#include "cli/command.h"

const Command report_command = {.name = "report", .summary = "not built yet"};
