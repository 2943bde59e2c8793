/* Parses options and arguments, which may come in any order. */
#include "cli/arguments.h"

#include "haulplan/base/memory.h"

#include <stdlib.h>
#include <string.h>

static const Option *find_option(const Command *command, const char *word) {
    if (strcmp(word, "-h") == 0) {
        word = "--help";
    }
    if (word[1] != '-') {
        return NULL;
    }
    const char *name = word + 2;
    size_t length = strcspn(name, "=");
    const Option *option = NULL;
    for (int i = 0; (option = command_option(command, i)); i++) {
        if (strlen(option->name) == length && strncmp(option->name, name, length) == 0) {
            break;
        }
    }
    return option;
}

/* Takes the option at words[*at], and moves past its value if that is the next word. */
static bool take_option(Invocation *call, char **words, int count, int *at) {
    const char *word = words[*at];
    const Option *option = find_option(call->command, word);
    if (!option) {
        /* Its value could be a password. */
        command_misused(call, "unknown option %.*s", (int)strcspn(word, "="), word);
        return false;
    }
    const char *equals = strchr(word, '=');
    const char *value = equals ? equals + 1 : "";
    if (option->value && !equals && *at + 1 < count && strncmp(words[*at + 1], "--", 2) != 0) {
        value = words[++*at];
    }
    if (option->value && !*value) {
        command_misused(call, "--%s needs a value: %s", option->name, option->value);
        return false;
    }
    if (!option->value && equals) {
        command_misused(call, "--%s takes no value", option->name);
        return false;
    }
    call->options[call->option_count++] = (GivenOption){option->name, value};
    return true;
}

static bool take_batch(Invocation *call) {
    const Command *command = call->command;
    if (command->batch == BATCH_NONE) {
        return true;
    }
    if (!option_integer(call, "id", 1, INT64_MAX, &call->batch_id)) {
        return false;
    }
    if (command->batch == BATCH_OPTION) {
        call->batch_reference = option_text(call, "batch");
    } else if (call->argument_count > (call->batch_id ? command->max_arguments : 0)) {
        call->batch_reference = call->arguments[0];
        call->argument_count--;
        memmove(call->arguments, call->arguments + 1,
                (size_t)call->argument_count * sizeof *call->arguments);
    }
    if (call->batch_reference && call->batch_id) {
        command_misused(call, "give the batch's reference or --id, not both");
        return false;
    }
    if (command->batch == BATCH_ARGUMENT && !call->batch_reference && !call->batch_id) {
        command_misused(call, "name a batch, by its reference or with --id N");
        return false;
    }
    return true;
}

static bool check_argument_count(const Invocation *call) {
    const Command *command = call->command;
    if (call->argument_count < command->min_arguments) {
        command_misused(call, "an argument is missing");
        return false;
    }
    if (call->argument_count > command->max_arguments) {
        command_misused(call, "unexpected argument '%s'", call->arguments[command->max_arguments]);
        return false;
    }
    return true;
}

bool arguments_parse(Invocation *call, char **words, int count) {
    call->arguments = NEW_ARRAY(const char *, count);
    call->options = NEW_ARRAY(GivenOption, count);
    bool options_ended = false;
    for (int at = 0; at < count; at++) {
        const char *word = words[at];
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            call->arguments[call->argument_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (!take_option(call, words, count, &at)) {
            return false;
        }
    }
    call->source = (SettingsSource){option_text(call, "config"), option_text(call, "db")};
    return option_given(call, "help") || (take_batch(call) && check_argument_count(call));
}

void arguments_free(Invocation *call) {
    free(call->arguments);
    free(call->options);
}
