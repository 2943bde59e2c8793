/* haulplan check-config */
#include "cli/command.h"

#include "haulplan/base/text.h"

#include <unistd.h>

static ExitStatus run(const Invocation *call) {
    SettingsSource source = call->source;
    if (call->argument_count > 0) {
        source.file = call->arguments[0];
    }
    Settings settings;
    Error error;
    if (!settings_load(source, &settings, &error)) {
        command_note("%s", error.text);
        return EXIT_BAD_CONFIGURATION;
    }
    if (option_given(call, "show")) {
        settings_print(&settings, stdout);
        return EXIT_OK;
    }
    const char *file = source.file ? source.file : SETTINGS_DEFAULT_FILE;
    text_print_safe(stdout, file);
    puts(access(file, F_OK) == 0 ? " is valid." : " does not exist, so the defaults apply.");
    return EXIT_OK;
}

const Command check_config_command = {
    .name = "check-config",
    .summary = "test a configuration file",
    .usage = "[FILE] [--show]",
    .details = "Names the file and line of an unknown setting, a wrong type or a bad value.",
    .options = (const Option[]){{"show", NULL, "print the value of every setting"}, {0}},
    .examples = "haulplan check-config\n"
                "haulplan check-config new.conf --show",
    .max_arguments = 1,
    .loads_own_settings = true,
    .run = run,
};
