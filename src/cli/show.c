/* haulplan show: prints or saves a batch's plan. */
#include "cli/command.h"
#include "cli/plan_output.h"

static bool choose_format(const Invocation *call, PlanFormat *format) {
    int chosen = (int)plan_format_of_file(option_text(call, "output"));
    if (!option_choice(call, "format", plan_format_names, &chosen)) {
        return false;
    }
    bool summary = option_given(call, "summary");
    bool decimal_comma = option_given(call, "decimal-comma");
    bool steps = option_given(call, "steps");
    if (summary && chosen != PLAN_FORMAT_TEXT) {
        command_misused(call, "--summary goes with --format text");
        return false;
    }
    if ((decimal_comma || steps) && chosen != PLAN_FORMAT_CSV) {
        command_misused(call, "--%s goes with --format csv", steps ? "steps" : "decimal-comma");
        return false;
    }
    if (decimal_comma) {
        *format = steps ? PLAN_FORMAT_STEPS_DECIMAL_COMMA : PLAN_FORMAT_CSV_DECIMAL_COMMA;
    } else {
        *format = steps ? PLAN_FORMAT_STEPS : summary ? PLAN_FORMAT_SUMMARY : (PlanFormat)chosen;
    }
    return true;
}

static ExitStatus run_show(const Invocation *call) {
    PlanFormat format;
    if (!choose_format(call, &format)) {
        return EXIT_USAGE;
    }
    const char *path = option_text(call, "output");
    if (path && !*path) {
        return command_misused(call, "--output needs the name of a file");
    }
    Error error;
    int64_t id;
    Database *database = command_open(call, DATABASE_READ, &error);
    bool shown = database && command_find_batch(call, database, &id, &error) &&
                 plan_output_write(database, id, format, path, &error);
    database_close(database);
    return shown ? EXIT_OK : command_failed(&error);
}

const Command show_command = {
    .name = "show",
    .summary = "give a batch's plan as text, CSV, JSON or a workbook",
    .usage = "BATCH [--format FORMAT] [--output FILE]",
    .details =
        "The text gives the answer, the costs of each vehicle, what was left out and why, and\n"
        "then every load. The CSV has one row a load. The workbook (xlsx) has that as one of\n"
        "its sheets; either can be edited and imported as a baseline. The JSON has all of the\n"
        "results. The classic format is the output file of the thesis, for a batch that was\n"
        "planned with method 'classic'.",
    .options =
        (const Option[]){
            {"format", "FORMAT", "text (the default), csv, json, xlsx or classic"},
            {"output", "FILE", "write or replace this file; its ending may stand for --format"},
            {"summary", NULL, "leave the loads out of the text, and shorten long lists"},
            {"steps", NULL, "write CSV with a row for each drive, stop, break and rest"},
            {"decimal-comma", NULL, "write CSV with decimal commas, and semicolons between cells"},
            {0},
        },
    .examples = "haulplan show night-0412 --summary\n"
                "haulplan show night-0412 --format csv > plan.csv\n"
                "haulplan show night-0412 --format xlsx --output plan.xlsx\n"
                "haulplan show --id 7 --format json",
    .batch = BATCH_ARGUMENT,
    .run = run_show,
};
