/* Prints the list of commands and each command's help. */
#include "cli/help.h"

#include <ctype.h>
#include <string.h>

enum { PAGE_WIDTH = 80, OPTION_COLUMN = 24, COMMAND_COLUMN = 14 };

static const char *after_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

static int line_length(const char *text) { return (int)strcspn(text, "\n"); }

void help_print_usage(const Command *command, FILE *stream) {
    const char *line = command->usage ? command->usage : "";
    const char *label = "Usage:";
    do {
        fprintf(stream, "%-6s haulplan %s%s%.*s\n", label, command->name, *line ? " " : "",
                line_length(line), line);
        label = "";
        line = after_line(line);
    } while (*line);
}

static void print_option(const Option *option, FILE *stream) {
    int column = fprintf(stream, "  --%s %s", option->name, option->value ? option->value : "");
    for (const char *word = option->help; *word; word += strspn(word, " \n")) {
        int length = (int)strcspn(word, " \n");
        bool crowded =
            word == option->help ? column >= OPTION_COLUMN - 1 : column + 1 + length > PAGE_WIDTH;
        if (crowded) {
            fputc('\n', stream);
            column = 0;
        }
        int gap = column < OPTION_COLUMN ? OPTION_COLUMN - column : 1;
        column += fprintf(stream, "%*s%.*s", gap, "", length, word);
        word += length;
    }
    fputc('\n', stream);
}

static void print_lines(const char *text, const char *indent, FILE *stream) {
    for (const char *line = text; *line; line = after_line(line)) {
        fprintf(stream, "%s%.*s\n", indent, line_length(line), line);
    }
}

void help_print_command(const Command *command, FILE *stream) {
    help_print_usage(command, stream);
    fprintf(stream, "\n%c%s.\n", toupper(command->summary[0]), command->summary + 1);
    if (command->details) {
        fputc('\n', stream);
        print_lines(command->details, "", stream);
    }
    fputs("\nOptions:\n", stream);
    for (int i = 0; command_option(command, i); i++) {
        print_option(command_option(command, i), stream);
    }
    if (command->examples) {
        fputs("\nExamples:\n", stream);
        print_lines(command->examples, "  ", stream);
    }
}

void help_print_overview(const Command *const *commands, FILE *stream) {
    fputs("Usage: haulplan COMMAND [ARGUMENTS] [OPTIONS]\n\n"
          "Plans full-truckload transport from the orders in an SQLite database.\n\n"
          "Commands:\n",
          stream);
    for (int i = 0; commands[i]; i++) {
        fprintf(stream, "  %-*s%s\n", COMMAND_COLUMN, commands[i]->name, commands[i]->summary);
    }
    fputs("\nOptions:\n", stream);
    for (const Option *option = common_options; option->name; option++) {
        print_option(option, stream);
    }
    print_option(&(Option){"version", NULL, "show the version"}, stream);
    fputs("\nExamples:\n"
          "  haulplan plan --orders orders.csv --vehicles trucks.csv --costs costs.csv\n"
          "  haulplan submit night-0412 --wait && haulplan show night-0412\n"
          "\nExit status:\n"
          "  0 success                  4 the batch failed      71 out of memory\n"
          "  1 error                    5 it was withdrawn      78 bad configuration\n"
          "  2 bad command line         6 no daemon at work\n"
          "  3 some loads are left out  7 not found\n"
          "\n'haulplan help COMMAND' gives a command's options and examples.\n",
          stream);
}
