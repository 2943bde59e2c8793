/* haulplan report: writes a batch's plan as one web page. */
#include "cli/command.h"
#include "cli/plan_output.h"

static ExitStatus run_report(const Invocation *call) {
    const char *path = option_text(call, "output");
    if (!path || !*path) {
        return command_misused(call, "--output FILE is required");
    }
    Error error;
    int64_t id;
    Database *database = command_open(call, DATABASE_READ, &error);
    bool written = database && command_find_batch(call, database, &id, &error) &&
                   plan_output_write(database, id, PLAN_FORMAT_REPORT, path, &error);
    database_close(database);
    return written ? EXIT_OK : command_failed(&error);
}

const Command report_command = {
    .name = "report",
    .summary = "write a batch's plan as a web page",
    .usage = "BATCH --output FILE",
    .details =
        "The page is one file that needs no network. It has a dispatch board with a row for\n"
        "each vehicle, the orders, each site's gate list, drivers' sheets, the costs and, where\n"
        "places have coordinates, a map. A plan of more than 10000 loads is summarised.",
    .options =
        (const Option[]){
            {"output", "FILE", "the page to write or replace; - is standard output"},
            {0},
        },
    .examples = "haulplan report night-0412 --output night-0412.html",
    .batch = BATCH_ARGUMENT,
    .run = run_report,
};
