/* The options that `import`, `generate` and `plan` share. A parser that returns false has printed
 * a usage error. */
#ifndef HAULPLAN_CLI_IMPORT_OPTIONS_H
#define HAULPLAN_CLI_IMPORT_OPTIONS_H

#include "cli/command.h"
#include "haulplan/formats/table_reader.h"
#include "haulplan/store/importer.h"

// clang-format off
#define FILE_OPTIONS                                                                               \
    {"map", "FIELD=HEADING", "read a field from the column with this heading; may be repeated"},   \
    {"ignore", "HEADING", "leave a column out; may be repeated"},                                  \
    {"decimal", "MARK", "point or comma: settles numbers such as 1,250"},                          \
    {"dates", "ORDER", "day-first or month-first: settles dates such as 03/04/2030"},              \
    {"encoding", "NAME", "the text's encoding, as in WINDOWS-1250"},                               \
    {"separator", "CHAR", "what stands between cells: a character, or tab"},                       \
    {"sheet", "NAME", "the sheet of a workbook"},                                                  \
    {"matrix", "FIELD", "what a matrix holds: cost, loaded_cost, empty_cost, minutes, "            \
                        "loaded_minutes, empty_minutes or distance_km"},                           \
    {"unit", "UNIT", "t, kg, lb, km, miles, minutes or hours: for figures that name none"},        \
    {"skip-bad-rows", NULL, "go on without the rows that cannot be read, and list them"},          \
    {"country", "CODE", "look towns up in this country, as in US or DE,AT"},                       \
    {"gazetteer", "FILE", "look towns up in this GeoNames file too; may be repeated"},             \
    {"transpose", NULL, "a matrix has its origins along the top"},                                 \
    {"row-order", NULL, "take a baseline's loads in the order of its rows, whatever seq says"}

#define COST_RULE_OPTIONS                                                                          \
    {"currency", "CODE", "the currency that costs are in, as in BRL"},                             \
    {"symmetric", NULL, "a leg without a row costs the same as its reverse"},                      \
    {"empty-ratio", "X", "a leg without an empty cost costs X times its loaded cost"},             \
    {"loaded-per-km", "X", "the loaded cost per km of legs without a cost"},                       \
    {"empty-per-km", "X", "the same, empty"},                                                      \
    {"speed-kmh", "X", "the speed on legs without minutes"},                                       \
    {"road-factor", "X", "road distance over great-circle distance (default 1.3)"}

#define FLEET_OPTIONS                                                                              \
    {"hours-rule", "RULE", "eu, us or br: the drivers' hours of vehicles that name none"},         \
    {"shifts", "HOURS", "the shifts of vehicles that have none, as in 'Mon-Fri 6-18'"}

#define BATCH_OPTIONS                                                                              \
    {"objective", "GOAL", "cost or time"},                                                         \
    {"method", "METHOD", "auto or classic"},                                                       \
    {"vehicle-use", "USE", "auto, all or as_needed"},                                              \
    {"load-sizing", "SIZING", "fixed, or by_vehicle to let each vehicle carry what it can"},       \
    {"max-vehicles", "N", "use at most this many vehicles"},                                       \
    {"fleet-sweep", NULL, "also find the best plan for each number of vehicles"},                  \
    {"time-limit", "SECONDS", "the longest that planning may take"},                               \
    {"plan-start", "TIME", "when vehicles may first leave, as in 2030-03-04T08:00 or 10:00"},      \
    {"time-zone", "ZONE", "the zone of times without an offset, as in America/Sao_Paulo"}
// clang-format on

/* Fills the target's batch, mode, batch options, cost rules and the fleet's columns. */
bool import_target_parse(const Invocation *call, ImportTarget *target);

/* Replaces any value that the column has. */
void assignments_set(Assignments *assignments, const char *column, Value value);

/* An option's value may open with a kind or a file and a colon, as in --dates orders:day-first, and
 * then holds for that file alone. The mappings live in the arena. */
bool table_options_parse(const Invocation *call, RecordKind kind, const char *path, Arena *arena,
                         TableOptions *options);

#endif
