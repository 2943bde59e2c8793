/* COPY's text format: a line for each row, tabs between values, \N for NULL, and a backslash before
 * the letter for a control character. Numbers keep every bit in both directions. */
#include "link/copy.h"

#include "link/columns.h"
#include "store/schema/schema_sql.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_AT_ONCE = 32, CHUNK_BYTES = 64 * 1024, NUMBER_BYTES = 32, PLAIN_DECIMALS = 4 };

#define PLAIN_SCALE 1e4
#define LARGEST_PLAIN 1e11

static const char CONTROLS[] = "\b\f\n\r\t\v\\";
static const char LETTERS[] = "bfnrtv\\";

/* Unescapes the value at `*cursor` in place, and moves past it. */
static Cell take_value(char **cursor) {
    char *start = *cursor;
    if (start[0] == '\\' && start[1] == 'N') {
        *cursor += strlen("\\N\t");
        return (Cell){.type = CELL_NULL};
    }
    char *from = start + strcspn(start, "\t\n\\");
    char *end = from;
    for (; *from && *from != '\t' && *from != '\n'; from++) {
        const char *letter = *from == '\\' && from[1] ? strchr(LETTERS, *++from) : NULL;
        *end++ = *(letter ? &CONTROLS[letter - LETTERS] : from);
    }
    *cursor = from + (*from != '\0');
    *end = '\0';
    return (Cell){.type = CELL_TEXT, .length = (int32_t)(end - start), .bytes = start};
}

/* NaN and Infinity stay text, which the planner reports as it does any bad number. */
static Cell typed(Cell cell, ColumnKind kind) {
    if (cell.type == CELL_NULL) {
        return cell;
    }
    if (kind == KIND_ID || kind == KIND_INTEGER || kind == KIND_FLAG) {
        return (Cell){.type = CELL_INTEGER, .integer = strtoll(cell.bytes, NULL, 10)};
    }
    bool is_real = kind == KIND_NUMBER || kind == KIND_MONEY || kind == KIND_MINUTES;
    double real = is_real ? strtod(cell.bytes, NULL) : NAN;
    return isfinite(real) ? (Cell){.type = CELL_REAL, .real = real} : cell;
}

static Statement *open_insert(Database *database, const SchemaTable *table, int32_t rows,
                              Arena *arena) {
    const char *marks = "";
    FOR_EACH_COLUMN(column, table) { marks = sql_join(arena, marks, ", ", "?"); }
    const char *values = "";
    for (int32_t i = 0; i < rows; i++) {
        values = sql_join(arena, values, "), (", marks);
    }
    /* OR FAIL spares SQLite a journal for each statement; any failure spoils the copy anyway. */
    return statement_open(database,
                          arena_format(arena, "INSERT OR FAIL INTO %s (%s) VALUES (%s)",
                                       table->name, columns_list(table, NULL, "", arena), values));
}

/* Frees the lines. */
static void insert_lines(Statement *insert, const SchemaTable *table, char **lines, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        char *cursor = lines[i];
        FOR_EACH_COLUMN(column, table) {
            bind_cell(insert, typed(take_value(&cursor), column->kind));
        }
    }
    statement_run(insert);
    for (int32_t i = 0; i < count; i++) {
        pq.freemem(lines[i]);
    }
}

void copy_from_server(Server *server, const SchemaTable *table, const char *choice,
                      Database *database) {
    Arena *arena = &server->arena;
    server_run(server, "COPY (SELECT %s FROM haulplan.%s %s) TO STDOUT",
               columns_list(table, NULL, "", arena), table->name, choice);
    Statement *full = NULL;
    char *lines[ROWS_AT_ONCE];
    int32_t count = 0;
    while ((lines[count] = server_receive_line(server))) {
        if (++count == ROWS_AT_ONCE) {
            full = full ? full : open_insert(database, table, count, arena);
            insert_lines(full, table, lines, count);
            count = 0;
        }
    }
    statement_close(full);
    if (count > 0) {
        Statement *rest = open_insert(database, table, count, arena);
        insert_lines(rest, table, lines, count);
        statement_close(rest);
    }
}

/* Writes `scaled` over ten to the power of `decimals`, without trailing zeros after the point. */
static char *put_decimal(char *end, int64_t scaled, int decimals) {
    uint64_t rest = scaled < 0 ? -(uint64_t)scaled : (uint64_t)scaled;
    for (; decimals > 0 && rest % 10 == 0; decimals--) {
        rest /= 10;
    }
    char digits[NUMBER_BYTES];
    int count = 0;
    for (; rest > 0 || count <= decimals; rest /= 10) {
        digits[count++] = (char)('0' + rest % 10);
    }
    if (scaled < 0) {
        *end++ = '-';
    }
    while (count > 0) {
        if (count == decimals) {
            *end++ = '.';
        }
        *end++ = digits[--count];
    }
    return end;
}

/* Money has four decimals at most, and printf would take longer than all the rest of the copy. */
static char *put_real(char *end, double real) {
    double scaled = round(real * PLAIN_SCALE);
    if (fabs(real) < LARGEST_PLAIN && scaled / PLAIN_SCALE == real) {
        return put_decimal(end, (int64_t)scaled, PLAIN_DECIMALS);
    }
    int length = snprintf(end, NUMBER_BYTES, "%.15g", real);
    return end + (strtod(end, NULL) == real ? length : snprintf(end, NUMBER_BYTES, "%.17g", real));
}

static char *put_number(char *end, Cell cell) {
    return cell.type == CELL_REAL ? put_real(end, cell.real) : put_decimal(end, cell.integer, 0);
}

static char *put_text(char *end, Cell cell) {
    for (const char *from = cell.bytes; from < cell.bytes + cell.length; from++) {
        bool plain = (unsigned char)*from >= ' ' ? *from != '\\' : !*from;
        const char *control = plain ? NULL : strchr(CONTROLS, *from);
        if (control) {
            *end++ = '\\';
        }
        *end++ = *(control ? &LETTERS[control - CONTROLS] : from);
    }
    return end;
}

typedef struct CopyChunk {
    char *bytes;
    int32_t length, capacity;
} CopyChunk;

static void put_value(CopyChunk *chunk, Cell cell, char separator) {
    bool is_text = cell.type == CELL_TEXT || cell.type == CELL_BLOB;
    RESERVE(chunk->bytes, chunk->capacity,
            chunk->length + NUMBER_BYTES + (is_text ? 2 * (int64_t)cell.length : 0));
    char *end = chunk->bytes + chunk->length;
    if (cell.type == CELL_NULL) {
        end = stpcpy(end, "\\N");
    } else {
        end = is_text ? put_text(end, cell) : put_number(end, cell);
    }
    *end++ = separator;
    chunk->length = (int32_t)(end - chunk->bytes);
}

void copy_to_server(Database *database, const SchemaTable *table, Server *server) {
    const char *names = columns_list(table, NULL, "", &server->arena);
    Statement *rows = statement_open(
        database, arena_format(&server->arena, "SELECT %s FROM %s", names, table->name));
    int columns = column_count(rows);
    bool more = statement_next(rows);
    if (more) {
        server_run(server, "COPY haulplan.%s (%s) FROM STDIN", table->name, names);
        CopyChunk chunk = {0};
        int64_t sent = 0;
        for (; more && server->failure.kind == ERROR_NONE; sent++) {
            for (int i = 0; i < columns; i++) {
                put_value(&chunk, column_cell(rows, i), i + 1 < columns ? '\t' : '\n');
            }
            more = statement_next(rows);
            if (!more || chunk.length >= CHUNK_BYTES) {
                server_send(server, chunk.bytes, chunk.length);
                chunk.length = 0;
            }
        }
        free(chunk.bytes);
        if (server_end_sending(server) != sent) {
            server_note_ignored(server, arena_format(&server->arena, "a row of %s", table->name));
        }
    }
    statement_close(rows);
}

const char *copy_literal(Server *server, Cell cell) {
    if (cell.type != CELL_INTEGER && cell.type != CELL_REAL) {
        return server_quote(server, cell.type == CELL_NULL ? NULL : cell.bytes);
    }
    char *text = arena_zeroed(&server->arena, NUMBER_BYTES, 1);
    *put_number(text, cell) = '\0';
    return text;
}
