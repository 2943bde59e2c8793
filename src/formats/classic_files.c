/* Reads and writes the thesis's input files: numbers with any white space between them. */
#include "haulplan/formats/classic_files.h"

#include "formats/read/encoding.h"
#include "formats/read/number_text.h"
#include "formats/short_text.h"
#include "haulplan/model/code.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { WORD_BYTES = 64, DOS_END_OF_FILE = 0x1A };

typedef struct Scanner Scanner;

/* What the next number of a file must be. */
typedef struct NumberSlot {
    const char *what; /* NULL once the file is complete */
    int32_t *whole;   /* where a count or an index goes, within these bounds */
    int32_t least, most;
    double *cost; /* or else where a cost goes */
} NumberSlot;

struct Scanner {
    NumberSlot (*slot_at)(Scanner *scanner, int64_t position);
    ClassicCase *data;
    const InputLimits *limits;
    Error *error;
    int64_t numbers;
    int64_t line, word_line; /* the second is that of the last word */
    char word[WORD_BYTES];
    size_t length;
    char last;
    bool failed;
};

static NumberSlot costs_slot(Scanner *scanner, int64_t position) {
    ClassicCase *data = scanner->data;
    int32_t places = scanner->limits->max_places;
    if (position == 0) {
        return (NumberSlot){"the number of origins", &data->origin_count, 1,
                            places < CLASSIC_LANES_MAX ? places : CLASSIC_LANES_MAX, NULL};
    }
    if (position == 1) {
        int32_t most = CLASSIC_LANES_MAX / data->origin_count;
        return (NumberSlot){"the number of destinations", &data->destination_count, 1,
                            places < most ? places : most, NULL};
    }
    int32_t lanes = data->origin_count * data->destination_count;
    if (!data->loaded_costs) {
        data->loaded_costs = NEW_ARRAY(double, lanes);
        data->empty_costs = NEW_ARRAY(double, lanes);
    }
    position -= 2;
    if (position < lanes) {
        return (NumberSlot){"a loaded cost", .cost = &data->loaded_costs[position]};
    }
    position -= lanes;
    return position < lanes ? (NumberSlot){"an empty cost", .cost = &data->empty_costs[position]}
                            : (NumberSlot){0};
}

static NumberSlot orders_slot(Scanner *scanner, int64_t position) {
    ClassicCase *data = scanner->data;
    if (position-- == 0) {
        return (NumberSlot){"the number of orders", &data->order_count, 0,
                            scanner->limits->max_loads, NULL};
    }
    data->orders = data->orders ? data->orders : NEW_ARRAY(ClassicOrder, data->order_count);
    if (position / 2 < data->order_count) {
        ClassicOrder *order = &data->orders[position / 2];
        return position % 2 == 0 ? (NumberSlot){"an order's origin", &order->origin, 0,
                                                data->origin_count - 1, NULL}
                                 : (NumberSlot){"an order's destination", &order->destination, 0,
                                                data->destination_count - 1, NULL};
    }
    position -= 2 * (int64_t)data->order_count;
    if (position-- == 0) {
        return (NumberSlot){"the number of vehicles", &data->vehicle_count, 1,
                            scanner->limits->max_vehicles, NULL};
    }
    data->positions = data->positions ? data->positions : NEW_ARRAY(int32_t, data->vehicle_count);
    return position < data->vehicle_count
               ? (NumberSlot){"a vehicle's position", &data->positions[position], 0,
                              data->destination_count - 1, NULL}
               : (NumberSlot){0};
}

static bool take_word(Scanner *scanner) {
    scanner->word[scanner->length] = '\0';
    scanner->length = 0;
    scanner->word_line = scanner->line;
    NumberSlot slot = scanner->slot_at(scanner, scanner->numbers++);
    NumberText parsed = number_text_parse(scanner->word, false);
    double number = *parsed.unit ? NAN : parsed.with_point;
    if (!slot.what) {
        return FAIL(scanner->error, ERROR_INPUT,
                    "line %" PRId64 ": '%s' is surplus; the file's counts call for %" PRId64
                    " numbers",
                    scanner->line, scanner->word, scanner->numbers - 1);
    }
    if (slot.cost) {
        *slot.cost = number + 0.0;
        return number >= 0 ||
               FAIL(scanner->error, ERROR_INPUT,
                    "line %" PRId64 ": %s is '%s', but must be a number such as 12 or 12.5, 0 or "
                    "more",
                    scanner->line, slot.what, scanner->word);
    }
    if (!(number >= slot.least && number <= slot.most) || number != floor(number)) {
        return FAIL(scanner->error, ERROR_INPUT,
                    "line %" PRId64 ": %s is '%s', but must be a whole number from %d to %d",
                    scanner->line, slot.what, scanner->word, slot.least, slot.most);
    }
    *slot.whole = (int32_t)number;
    return true;
}

static bool take_character(Scanner *scanner, const char *text, size_t width) {
    if (*text == DOS_END_OF_FILE || text_is_blank(text, width)) {
        bool taken = scanner->length == 0 || take_word(scanner);
        scanner->line += *text == '\r' || (*text == '\n' && scanner->last != '\r');
        return taken;
    }
    if (!*text || scanner->length + width >= WORD_BYTES) {
        return FAIL(scanner->error, ERROR_INPUT, "line %" PRId64 " has something that is no number",
                    scanner->line);
    }
    memcpy(scanner->word + scanner->length, text, width);
    scanner->length += width;
    return true;
}

static bool take_text(void *context, const char *text, size_t length) {
    Scanner *scanner = context;
    for (size_t at = 0; at < length && !scanner->failed;) {
        size_t width = 1;
        while (at + width < length && (text[at + width] & 0xC0) == 0x80) {
            width++;
        }
        scanner->failed = !take_character(scanner, text + at, width);
        scanner->last = text[at];
        at += width;
    }
    return !scanner->failed;
}

static bool scan(int file, Scanner *scanner) {
    TextFile text;
    Remarks notes = {0};
    scanner->line = scanner->word_line = 1;
    bool read = text_file_open(&text, file, NULL, &notes, scanner->error) &&
                text_file_read(&text, take_text, scanner, scanner->error) &&
                take_text(scanner, " ", 1);
    remarks_free(&notes);
    if (!read) {
        return false;
    }
    NumberSlot missing = scanner->slot_at(scanner, scanner->numbers);
    return !missing.what ||
           FAIL(scanner->error, ERROR_INPUT,
                "line %" PRId64 ": the file ends after %" PRId64
                " number%s, where %s should follow",
                scanner->word_line, scanner->numbers, plural_s(scanner->numbers), missing.what);
}

bool classic_read_costs(int file, const InputLimits *limits, ClassicCase *data, Error *error) {
    return scan(file, &(Scanner){costs_slot, data, limits, .error = error});
}

bool classic_read_orders(int file, const InputLimits *limits, ClassicCase *data, Error *error) {
    return scan(file, &(Scanner){orders_slot, data, limits, .error = error});
}

static void write_matrix(FILE *stream, const double *costs, int32_t rows, int32_t columns) {
    for (int32_t i = 0; i < rows * columns; i++) {
        fprintf(stream, "%s%c", short_exact(costs[i]).text, (i + 1) % columns ? ' ' : '\n');
    }
}

void classic_write_costs(FILE *stream, const ClassicCase *data) {
    fprintf(stream, "%d %d\n", data->origin_count, data->destination_count);
    write_matrix(stream, data->loaded_costs, data->origin_count, data->destination_count);
    write_matrix(stream, data->empty_costs, data->destination_count, data->origin_count);
}

void classic_write_orders(FILE *stream, const ClassicCase *data) {
    fprintf(stream, "%d\n", data->order_count);
    for (int32_t i = 0; i < data->order_count; i++) {
        fprintf(stream, "%d %d\n", data->orders[i].origin, data->orders[i].destination);
    }
    fprintf(stream, "%d\n", data->vehicle_count);
    for (int32_t i = 0; i < data->vehicle_count; i++) {
        fprintf(stream, "%d%c", data->positions[i], i + 1 < data->vehicle_count ? ' ' : '\n');
    }
}
