/* The HTML report: assets/page.html with its {{slots}} filled. The page's script draws the plan
 * from the data that page_data.c gives it. */
#include "formats/report/page_data.h"
#include "formats/text_buffer.h"
#include "haulplan/base/embedded.h"
#include "haulplan/base/text.h"
#include "haulplan/formats/plan_writers.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define ASSETS "src/formats/report/assets/"

enum { MOST_SUMMARY_BYTES = 50000 };

static void write_escaped(FILE *stream, const char *text) {
    for (; *text; text++) {
        if (strchr("<>&\"", *text)) {
            fprintf(stream, "&#%d;", *text);
        } else {
            putc(*text, stream);
        }
    }
}

static void write_title(FILE *stream, const StoredPlan *plan) {
    char title[256];
    if (plan->batch->reference) {
        write_escaped(stream, text_safe_into(title, sizeof title, plan->batch->reference));
    } else {
        fprintf(stream, "Batch %" PRId64, plan->batch->id);
    }
}

/* For viewers that run no scripts, such as the preview of a mail attachment. */
static void write_summary(FILE *stream, const StoredPlan *plan) {
    TextBuffer text;
    text_buffer_open(&text);
    plan_write_summary(text.stream, plan);
    text_buffer_close(&text);
    if (text.size > MOST_SUMMARY_BYTES) {
        char *line_end = memrchr(text.bytes, '\n', MOST_SUMMARY_BYTES);
        *(line_end ? line_end : text.bytes) = '\0';
    }
    write_escaped(stream, text.bytes);
    free(text.bytes);
}

static const char *asset(const char *name) {
    const EmbeddedFile *file = embedded_files;
    while (file->path && (strncmp(file->path, ASSETS, strlen(ASSETS)) != 0 ||
                          strcmp(file->path + strlen(ASSETS), name) != 0)) {
        file++;
    }
    assert(file->path);
    return file->text;
}

static void fill_slot(FILE *stream, const StoredPlan *plan, const char *slot) {
    if (strcmp(slot, "title") == 0) {
        write_title(stream, plan);
    } else if (strcmp(slot, "summary") == 0) {
        write_summary(stream, plan);
    } else if (strcmp(slot, "data") == 0) {
        page_data_write(stream, plan);
    } else {
        fputs(strcmp(slot, "version") == 0 ? HAULPLAN_VERSION : asset(slot), stream);
    }
}

void plan_write_report(FILE *stream, const StoredPlan *plan) {
    Arena arena = {0};
    const char *rest = asset("page.html");
    for (const char *open; (open = strstr(rest, "{{"));) {
        fwrite(rest, 1, (size_t)(open - rest), stream);
        const char *name = open + strlen("{{");
        int length = (int)strcspn(name, "}");
        fill_slot(stream, plan, arena_format(&arena, "%.*s", length, name));
        rest = name + length + strlen("}}");
    }
    fputs(rest, stream);
    arena_free(&arena);
}
