/* Tells a person what an import understood, refused and wrote. */
#include "cli/importing.h"

#include "haulplan/base/text.h"

#include <inttypes.h>

static const char *const NOUNS[RECORD_KIND_COUNT] = {"order",    "vehicle",       "leg",
                                                     "location", "baseline load", "limit",
                                                     "row",      "report",        "locked load"};

static void print_remarks(const ImportPart *part, const Remarks *remarks) {
    for (int32_t i = 0; i < remarks->kept; i++) {
        command_note("%s%s%s", part->path ? input_name(part->path) : "", part->path ? ": " : "",
                     remarks->lines[i]);
    }
}

static void print_bad_rows(const ImportPart *part) {
    const Remarks *bad_rows = &part->remarks.bad_rows;
    print_remarks(part, bad_rows);
    if (bad_rows->count > 0) {
        command_note("%s: %s", input_name(part->path),
                     part->options.bad_rows == BAD_ROWS_SKIP ? "skipped those rows"
                     : bad_rows->count > bad_rows->kept
                         ? "those rows and more are not planned; the plan lists each as left out"
                         : "those rows are not planned, and are listed as left out");
    }
}

/* A load list is read with the most guesses, so it gets the whole account. */
static void print_account(const ImportPart *part) {
    if (part->options.is_load_list) {
        print_remarks(part, &part->remarks.details);
    }
    print_remarks(part, &part->remarks.notes);
    print_bad_rows(part);
}

void importing_print_notes(const Importing *importing) {
    for (int32_t i = 0; i < importing->places.kept; i++) {
        command_note("%s", importing->places.lines[i]);
    }
    for (int32_t i = 0; i < importing->part_count; i++) {
        print_account(&importing->parts[i]);
    }
    for (int32_t i = 0; i < importing->assumptions.kept; i++) {
        command_note("assumed: %s", importing->assumptions.lines[i]);
    }
}

bool importing_print_faults(const Importing *importing) {
    int64_t count = 0;
    bool more = false;
    for (int32_t i = 0; i < importing->part_count; i++) {
        const ImportPart *part = &importing->parts[i];
        const Remarks *faults = &part->remarks.faults;
        if (faults->count > 0) {
            print_account(part);
            print_remarks(part, faults);
        }
        count += faults->count;
        more |= faults->count > REMARKS_KEPT;
    }
    if (more) {
        command_note("nothing was imported; only a file's first %d faults are listed",
                     REMARKS_KEPT);
    } else if (count > 0) {
        command_note("nothing was imported");
    }
    return count > 0;
}

static void print_line(const char *indent, const char *text) {
    fputs(indent, stdout);
    text_print_safe(stdout, text);
    putchar('\n');
}

void importing_print_details(const Importing *importing) {
    for (int32_t i = 0; i < importing->part_count; i++) {
        const ImportPart *part = &importing->parts[i];
        if (part->path) {
            print_line("", input_name(part->path));
        }
        const Remarks *lists[] = {&part->remarks.details, &part->remarks.notes};
        for (int32_t list = 0; list < ARRAY_LENGTH(lists); list++) {
            for (int32_t k = 0; k < lists[list]->kept; k++) {
                print_line("  ", lists[list]->lines[k]);
            }
        }
        for (int32_t k = 0; k < part->preview_count; k++) {
            print_line("  ", part->preview[k]);
        }
        print_bad_rows(part);
    }
    for (int32_t i = 0; i < importing->places.kept; i++) {
        print_line("  ", importing->places.lines[i]);
    }
}

static const char *destination(const Importing *importing, const ImportPart *part, Arena *arena) {
    const ImportTarget *target = &importing->target;
    if (part->kind == RECORD_ORDERS || record_kind_needs_batch(part->kind)) {
        return target->reference ? arena_format(arena, " into the batch '%s'", target->reference)
                                 : arena_format(arena, " into batch %" PRId64, target->batch_id);
    }
    if (!part->counts.scope || (target->stands_alone && target->dry_run)) {
        return "";
    }
    return arena_format(arena, " into the %s '%s'",
                        part->kind == RECORD_COSTS ? "cost table" : "fleet", part->counts.scope);
}

static void print_counts(const Importing *importing, const ImportPart *part, Arena *arena) {
    ImportCounts counts = part->counts;
    int64_t total = counts.added + counts.updated;
    const char *text = arena_format(
        arena, "%s %" PRId64 " %s%s%s", importing->target.dry_run ? "Would import" : "Imported",
        total, NOUNS[part->kind], plural_s(total), destination(importing, part, arena));
    if (counts.updated > 0) {
        text = arena_format(arena, "%s: %" PRId64 " new, %" PRId64 " updated", text, counts.added,
                            counts.updated);
    }
    if (counts.removed > 0) {
        text = arena_format(arena, "%s, removing %" PRId64, text, counts.removed);
    }
    print_line("", arena_format(arena, "%s.", text));
    if (counts.closed + counts.reopened > 0) {
        printf("Closed %" PRId64 " leg%s, and reopened %" PRId64 ".\n", counts.closed,
               plural_s(counts.closed), counts.reopened);
    }
    if (counts.unnamed > 0) {
        printf("The file does not name %" PRId64 " stored %s%s, which --replace would remove.\n",
               counts.unnamed, NOUNS[part->kind], plural_s(counts.unnamed));
    }
}

void importing_print_counts(const Importing *importing) {
    Arena arena = {0};
    for (int32_t i = 0; i < importing->part_count; i++) {
        print_counts(importing, &importing->parts[i], &arena);
    }
    if (importing->ruled_table) {
        print_line("", arena_format(&arena, "%s the rules of the cost table '%s'.",
                                    importing->target.dry_run ? "Would set" : "Set",
                                    importing->ruled_table));
    }
    arena_free(&arena);
}
