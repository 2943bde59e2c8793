/* Collects an import's remarks in bounded memory. */
#include "haulplan/model/remarks.h"

#include "haulplan/base/text.h"

void remarks_add(Remarks *remarks, const char *format, ...) {
    if (remarks->count < REMARKS_KEPT) {
        va_list arguments;
        va_start(arguments, format);
        remarks->lines[remarks->count] = arena_vformat(&remarks->arena, format, arguments);
        va_end(arguments);
    }
    remarks->count++;
}

void remarks_free(Remarks *remarks) {
    arena_free(&remarks->arena);
    remarks->count = 0;
}

Excerpt excerpt_of(const char *text) {
    Excerpt excerpt;
    text_safe_into(excerpt.text, sizeof excerpt.text, text);
    return excerpt;
}
