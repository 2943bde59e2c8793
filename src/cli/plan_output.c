/* Chooses a plan's writer and gives it a safe place to write. */
#include "cli/plan_output.h"

#include "cli/command.h"
#include "haulplan/base/text.h"
#include "haulplan/formats/plan_writers.h"
#include "haulplan/store/plan_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct PlanOutput {
    PlanWriter *write; /* NULL for the workbook, which is not text and can fail */
    /* It says itself that a batch failed, that a plan is old, and what is left out. */
    bool explains;
} PlanOutput;

const char *const plan_format_names[] = {"text", "csv", "json", "classic", "summary", "xlsx", NULL};

static const PlanOutput formats[] = {
    [PLAN_FORMAT_TEXT] = {plan_write_text, true},
    [PLAN_FORMAT_CSV] = {plan_write_csv, false},
    [PLAN_FORMAT_JSON] = {plan_write_json, true},
    [PLAN_FORMAT_CLASSIC] = {plan_write_classic, false},
    [PLAN_FORMAT_SUMMARY] = {plan_write_summary, true},
    [PLAN_FORMAT_XLSX] = {NULL, true},
    [PLAN_FORMAT_CSV_DECIMAL_COMMA] = {plan_write_csv_decimal_comma, false},
    [PLAN_FORMAT_STEPS] = {plan_write_steps, false},
    [PLAN_FORMAT_STEPS_DECIMAL_COMMA] = {plan_write_steps_decimal_comma, false},
    [PLAN_FORMAT_REPORT] = {plan_write_report, true},
};

static bool can_write(const StoredPlan *plan, const PlanOutput *output, Error *error) {
    const StoredBatch *batch = plan->batch;
    bool failed = strcmp(batch->status, "failed") == 0;
    if (!plan->summary && !(failed && output->explains)) {
        return FAIL(error, ERROR_NOT_FOUND, "the batch has no plan: its status is %s%s%s",
                    batch->status, failed && batch->error ? ": " : "",
                    failed && batch->error ? batch->error : "");
    }
    if (output->write == plan_write_classic && !plan->stages) {
        return FAIL(error, ERROR_INPUT,
                    "the classic format needs a batch that has loads and was planned with method "
                    "'classic'");
    }
    return true;
}

static void note_what_is_unsaid(const StoredPlan *plan) {
    if (plan_caution(plan)) {
        command_note("%s", plan_caution(plan));
    }
    if (plan->ignored_columns) {
        command_note("%s", plan->ignored_columns);
    }
    if (plan->summary->carrier_loads > 0) {
        command_note("Loads given to carriers, and not listed here: %" PRId64 ".",
                     plan->summary->carrier_loads);
    }
    if (plan->summary->unassigned_loads > 0) {
        command_note("Loads left out, and not listed here: %" PRId64 ".",
                     plan->summary->unassigned_loads);
    }
}

static bool flushed(FILE *stream, const char *name, Error *error) {
    return (fflush(stream) == 0 && !ferror(stream)) ||
           FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", name, strerror(errno));
}

static bool write_plan(FILE *stream, Database *database, int64_t batch_id, const PlanOutput *output,
                       Error *error) {
    const StoredPlan *plan = plan_reader_open(database, batch_id, error);
    if (!plan) {
        return false;
    }
    bool written = can_write(plan, output, error);
    if (written && output->write) {
        output->write(stream, plan);
    } else if (written) {
        written = plan_write_workbook(stream, plan, error);
    }
    if (written && !output->explains) {
        note_what_is_unsaid(plan);
    }
    return plan_reader_close(plan, error) && written;
}

/* CSV and JSON keep users' text as it is, so on a terminal it is made safe here. */
static void copy_lines(FILE *spool, FILE *stream) {
    bool terminal = isatty(fileno(stream));
    char *line = NULL;
    size_t capacity = 0;
    rewind(spool);
    for (ssize_t length; !ferror(stream) && (length = getline(&line, &capacity, spool)) > 0;) {
        if (terminal) {
            length -= line[length - 1] == '\n';
            length -= length > 0 && line[length - 1] == '\r';
            line[length] = '\0';
            text_print_safe(stream, line);
            putc('\n', stream);
        } else {
            fwrite(line, 1, (size_t)length, stream);
        }
    }
    free(line);
}

/* A pager can keep its reader waiting for hours, and an open snapshot would hold up checkpoints, or
 * every writer without WAL. So what is not a file gets its text through a temporary one. */
static bool send_plan(FILE *stream, const char *name, Database *database, int64_t batch_id,
                      const PlanOutput *output, Error *error) {
    if (!output->write && isatty(fileno(stream))) {
        return FAIL(error, ERROR_INPUT,
                    "a workbook cannot be shown on a terminal; give --output FILE.xlsx");
    }
    struct stat status;
    bool is_file = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
    FILE *spool = is_file ? NULL : tmpfile();
    bool written = write_plan(spool ? spool : stream, database, batch_id, output, error);
    if (spool) {
        written = written && flushed(spool, "a temporary file", error);
        if (written) {
            copy_lines(spool, stream);
        }
        fclose(spool);
    }
    return written && flushed(stream, name, error);
}

/* Opens `file` in `mode`, and calls it `name` in errors. */
static bool write_file(Database *database, int64_t batch_id, const PlanOutput *output,
                       const char *file, const char *mode, const char *name, Error *error) {
    FILE *stream = fopen(file, mode);
    if (!stream) {
        return FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", name, strerror(errno));
    }
    bool written = send_plan(stream, name, database, batch_id, output, error);
    if (fclose(stream) != 0 && written) {
        return FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", name, strerror(errno));
    }
    return written;
}

/* `old` is the status of the file that is there, or NULL. */
static bool replace_file(Database *database, int64_t batch_id, const PlanOutput *output,
                         const char *path, const struct stat *old, Error *error) {
    Arena arena = {0};
    char *behind_links = realpath(path, NULL);
    const char *target = behind_links ? behind_links : path;
    const char *draft = arena_format(&arena, "%s.%ld.part", target, (long)getpid());
    bool written = write_file(database, batch_id, output, draft, "wx", path, error);
    if (written &&
        ((old && chmod(draft, old->st_mode & ACCESSPERMS) != 0) || rename(draft, target) != 0)) {
        written = FAIL(error, ERROR_SYSTEM, "cannot write %s: %s", path, strerror(errno));
    }
    if (!written) {
        unlink(draft);
    }
    free(behind_links);
    arena_free(&arena);
    return written;
}

static bool is_database_file(Database *database, const struct stat *file) {
    static const char *const suffixes[] = {"", "-wal", "-shm", "-journal"};
    Arena arena = {0};
    bool found = false;
    for (int32_t i = 0; i < ARRAY_LENGTH(suffixes); i++) {
        struct stat own;
        found |=
            stat(arena_format(&arena, "%s%s", database_path(database), suffixes[i]), &own) == 0 &&
            own.st_dev == file->st_dev && own.st_ino == file->st_ino;
    }
    arena_free(&arena);
    return found;
}

bool plan_output_write(Database *database, int64_t batch_id, PlanFormat format, const char *path,
                       Error *error) {
    const PlanOutput *output = &formats[format];
    if (!path || strcmp(path, "-") == 0) {
        return send_plan(stdout, "the output", database, batch_id, output, error);
    }
    struct stat old;
    if (stat(path, &old) != 0) {
        return replace_file(database, batch_id, output, path, NULL, error);
    }
    if (is_database_file(database, &old)) {
        return FAIL(error, ERROR_INPUT, "%s is the database; give the output another name", path);
    }
    return S_ISREG(old.st_mode) ? replace_file(database, batch_id, output, path, &old, error)
                                : write_file(database, batch_id, output, path, "w", path, error);
}

PlanFormat plan_format_of_file(const char *path) {
    const char *dot = path ? strrchr(path, '.') : NULL;
    static const PlanFormat by_ending[] = {PLAN_FORMAT_CSV, PLAN_FORMAT_JSON, PLAN_FORMAT_XLSX};
    for (int32_t i = 0; dot && i < ARRAY_LENGTH(by_ending); i++) {
        if (strcasecmp(dot + 1, plan_format_names[by_ending[i]]) == 0) {
            return by_ending[i];
        }
    }
    return PLAN_FORMAT_TEXT;
}

bool plan_output_print(Database *database, int64_t batch_id, PlanFormat format, Error *error) {
    return plan_output_write(database, batch_id, format, NULL, error);
}

bool plan_output_report(Database *database, int64_t batch_id, const char *path, Error *error) {
    return plan_output_write(database, batch_id, PLAN_FORMAT_REPORT, path, error);
}
