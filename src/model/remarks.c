/* Collects an import's remarks in bounded memory. */
#include "haulplan/model/remarks.h"

#include "haulplan/base/text.h"

#include <stdlib.h>
#include <string.h>

enum { LISTED_MAX = 20 };

void remarks_add(Remarks *remarks, const char *format, ...) {
    if (remarks->count++ < REMARKS_KEPT || remarks->keeps_all) {
        va_list arguments;
        va_start(arguments, format);
        RESERVE(remarks->lines, remarks->capacity, remarks->kept + 1);
        remarks->lines[remarks->kept++] = arena_vformat(&remarks->arena, format, arguments);
        va_end(arguments);
    }
}

void remarks_free(Remarks *remarks) {
    arena_free(&remarks->arena);
    free(remarks->lines);
    *remarks = (Remarks){.keeps_all = remarks->keeps_all};
}

void table_remarks_free(TableRemarks *remarks) {
    remarks_free(&remarks->details);
    remarks_free(&remarks->notes);
    remarks_free(&remarks->faults);
    remarks_free(&remarks->bad_rows);
    remarks_free(&remarks->left_out);
}

Excerpt excerpt_of(const char *text) {
    Excerpt excerpt;
    text_safe_into(excerpt.text, sizeof excerpt.text, text);
    return excerpt;
}

void short_list_add(ShortList *listing, const char *format, ...) {
    if (listing->count++ > LISTED_MAX) {
        return;
    }
    char item[2 * sizeof(Excerpt)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item, sizeof item, format, arguments);
    va_end(arguments);
    size_t used = strlen(listing->text);
    bool fits = listing->count <= LISTED_MAX &&
                used + strlen(item) + 2 * strlen(", ...") < sizeof listing->text;
    if (fits || strcmp(listing->text + used - strlen("..."), "...") != 0) {
        snprintf(listing->text + used, sizeof listing->text - used, "%s%s", used ? ", " : "",
                 fits ? item : "...");
    }
}
