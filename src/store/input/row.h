/* Reads and checks the values of one input row. Any column may hold any type.
 *
 * NULL and blank text mean that a value is not given. A value that breaks its rule is noted as a
 * fault of the row and read as not given. */
#ifndef HAULPLAN_STORE_INPUT_ROW_H
#define HAULPLAN_STORE_INPUT_ROW_H

#include "haulplan/model/messages.h"
#include "haulplan/model/timestamp.h"
#include "haulplan/store/database.h"

enum { ROW_FAULTS_MAX = 20, FAULT_BYTES = 400, QUOTE_BYTES = 128 };

typedef struct Row {
    Statement *statement;
    int32_t max_text_bytes;
    int32_t fault_count;
    char faults[ROW_FAULTS_MAX][FAULT_BYTES]; /* as in "quantity is -5, but must be above 0" */
} Row;

/* Moves to the next row, which has no faults yet. */
bool row_next(Row *row);

void row_fault(Row *row, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Notes "COLUMN is VALUE, but must be RULE". */
void row_breaks_rule(Row *row, int column, const char *rule);

/* How messages name a row, and what its faults lead to. */
typedef struct RowName {
    const char *code;        /* of the messages */
    const char *table, *key; /* their source */
    const char *noun;        /* as in "Vehicle"; the key follows it */
    const char *effect;      /* as in "The vehicle is not used" */
} RowName;

/* Adds one error for each fault. */
void row_report(const Row *row, const RowName *name, Messages *messages);

/* Valid UTF-8 within the limit, until the next row; else its type is CELL_NULL and bytes NULL. */
Cell row_text(Row *row, int column);
/* The same, but it must be given. */
Cell row_code(Row *row, int column);
/* Whether a column that the table limits to a list has this choice. */
bool row_says(Row *row, int column, const char *choice);
/* Whether it is neither NULL nor blank. */
bool row_gives(Row *row, int column);

typedef struct NumberRule {
    double least, most; /* both allowed */
    const char *text;   /* as in "a number above 0" */
} NumberRule;

extern const NumberRule ABOVE_ZERO, ZERO_OR_MORE, DURATION_MINUTES;

/* NAN if not given. */
double row_number(Row *row, int column, const NumberRule *rule);
Money row_money(Row *row, int column, Money fallback);
/* From minutes. */
Seconds row_duration(Row *row, int column, const NumberRule *rule, Seconds fallback);
/* `least` is INT64_MIN, 0 or 1. */
int64_t row_integer(Row *row, int column, int64_t least, int64_t fallback);
bool row_flag(Row *row, int column, bool fallback);
Instant row_instant(Row *row, int column, TimeZone *zone, TimestampEdge edge, Instant fallback);
/* From this column until the next. */
Window row_window(Row *row, int column, TimeZone *zone);

/* Any value, shortened and made safe by text_safe(). */
typedef struct Quote {
    char text[QUOTE_BYTES];
} Quote;

Quote quote_cell(Cell cell);
Quote quote_text(const char *text);

#endif
