/* Keeps the headings of a table apart. */
#include "formats/own_headings.h"

#include "haulplan/base/text.h"
#include "haulplan/model/code.h"

#include <string.h>

/* False if a heading that matches is there already. */
static bool take(CodeSet *taken, const char *heading) {
    int32_t count = taken->count;
    return code_set_add(taken, heading, strlen(heading)) == count;
}

const char *const *own_headings(Arena *arena, const StoredPlan *plan, const Field *before) {
    const char **headings = arena_zeroed(arena, (size_t)plan->own_count + 1, sizeof *headings);
    CodeSet taken = {0};
    for (const Field *field = before; field->name; field++) {
        take(&taken, field->name);
    }
    for (int32_t i = 0; i < plan->own_count; i++) {
        for (headings[i] = plan->own_names[i]; !take(&taken, headings[i]);) {
            headings[i] = arena_format(arena, "%s (order)", text_safe(arena, headings[i]));
        }
    }
    code_set_free(&taken);
    return headings;
}
