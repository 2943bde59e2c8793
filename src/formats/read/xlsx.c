/* Opens an .xlsx workbook: its list of sheets, its styles and its shared strings. */
#include "formats/read/xlsx.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

enum { ESCAPE_BYTES = sizeof "_x000D_" - 1, HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00 };
enum { SURROGATE_BITS = 10, FIRST_PAIRED_CHARACTER = 0x10000, PATH_BYTES_MAX = 1024 };

typedef struct XlsxOpener {
    Workbook *workbook;
    const char *folder; /* that links start from, with its closing slash */
    const char *book_path, *styles_path, *strings_path;
    bool in_guide, is_workbook;
} XlsxOpener;

void rich_text_open(XmlPart *part, const char *name, bool *in_guide) {
    *in_guide |= strcmp(name, "rPh") == 0;
    part->gathering = !*in_guide && strcmp(name, "t") == 0;
}

void rich_text_close(XmlPart *part, const char *name, bool *in_guide) {
    *in_guide &= strcmp(name, "rPh") != 0;
    part->gathering = false;
}

/* The UTF-16 unit that the text opens with an escape of, or 0. */
static int32_t escaped_unit(const char *text) {
    bool escape = text[0] == '_' && text[1] == 'x' &&
                  strspn(text + 2, "0123456789abcdefABCDEF") == 4 && text[ESCAPE_BYTES - 1] == '_';
    return escape ? (int32_t)strtol(text + 2, NULL, 16) : 0;
}

static bool is_surrogate(int32_t unit, int32_t kind) {
    return unit >> SURROGATE_BITS == kind >> SURROGATE_BITS;
}

void rich_text_unescape(XmlPart *part) {
    char *out = strchr(part->text, '_');
    if (!out) {
        return;
    }
    for (const char *in = out; *in;) {
        int32_t character = escaped_unit(in);
        int32_t low =
            is_surrogate(character, HIGH_SURROGATES) ? escaped_unit(in + ESCAPE_BYTES) : 0;
        if (is_surrogate(low, LOW_SURROGATES)) {
            character = FIRST_PAIRED_CHARACTER + ((character - HIGH_SURROGATES) << SURROGATE_BITS) +
                        (low - LOW_SURROGATES);
            in += ESCAPE_BYTES;
        }
        if (character > 0 && utf8proc_codepoint_valid(character)) {
            out += utf8proc_encode_char(character, (uint8_t *)out);
            in += ESCAPE_BYTES;
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
    part->length = (int32_t)(out - part->text);
}

/* Resolves ./ and ../ in place, and drops empty steps. */
static void simplify_path(char *path) {
    char *out = path;
    for (const char *step = path; *step;) {
        size_t length = strcspn(step, "/\\");
        const char *next = step + length + (step[length] != '\0');
        bool more = step[length];
        if (length == 2 && step[0] == '.' && step[1] == '.') {
            for (out -= out > path; out > path && out[-1] != '/';) {
                out--;
            }
        } else if (length > 1 || (length == 1 && *step != '.')) {
            memmove(out, step, length);
            out += length;
            if (more) {
                *out++ = '/';
            }
        }
        step = next;
    }
    *out = '\0';
}

static void undo_percent_escapes(char *path) {
    for (char *at = path; (at = strchr(at, '%')); at++) {
        if (isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *at = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            memmove(at + 1, at + 3, strlen(at + 3) + 1);
        }
    }
}

/* A link is a URI, but some writers store a part under its escaped name. */
static void set_path(XlsxOpener *opener, const char **path, const char *target) {
    if (!*path) {
        bool absolute = *target == '/' || *target == '\\';
        char *whole = arena_format(&opener->workbook->arena, "%s%.*s",
                                   absolute ? "" : opener->folder, PATH_BYTES_MAX, target);
        simplify_path(whole);
        if (strchr(whole, '%') && xml_part_find(opener->workbook->archive, whole) < 0) {
            undo_percent_escapes(whole);
        }
        *path = whole;
    }
}

static void open_link(XmlPart *part, const char *name, const char **attributes) {
    XlsxOpener *opener = part->context;
    const char *type = strrchr(xml_attribute(attributes, "Type"), '/');
    const char *target = xml_attribute(attributes, "Target");
    if (!type || strcmp(name, "Relationship") != 0) {
        return;
    }
    if (strcmp(type, "/officeDocument") == 0) {
        set_path(opener, &opener->book_path, target);
    } else if (strcmp(type, "/styles") == 0) {
        set_path(opener, &opener->styles_path, target);
    } else if (strcmp(type, "/sharedStrings") == 0) {
        set_path(opener, &opener->strings_path, target);
    } else if (strcmp(type, "/worksheet") == 0) {
        const char *id = xml_attribute(attributes, "Id");
        for (int32_t i = 0; i < opener->workbook->sheet_count; i++) {
            if (strcmp(opener->workbook->sheets[i].link, id) == 0) {
                set_path(opener, &opener->workbook->sheets[i].path, target);
                opener->workbook->sheets[i].has_cells = true;
            }
        }
    }
}

static bool attribute_is_false(const char **attributes, const char *name) {
    return *xml_attribute(attributes, name) && !xml_attribute_is_true(attributes, name);
}

static void open_book_element(XmlPart *part, const char *name, const char **attributes) {
    XlsxOpener *opener = part->context;
    Workbook *workbook = opener->workbook;
    opener->is_workbook |= strcmp(name, "workbook") == 0;
    part->stopped = !opener->is_workbook;
    if (strcmp(name, "workbookPr") == 0) {
        workbook->styles.from_1904 |= xml_attribute_is_true(attributes, "date1904");
    } else if (strcmp(name, "calcPr") == 0) {
        workbook->awaits_calculation = xml_attribute_is_true(attributes, "fullCalcOnLoad") ||
                                       attribute_is_false(attributes, "calcCompleted") ||
                                       attribute_is_false(attributes, "calcOnSave");
    } else if (strcmp(name, "sheet") == 0) {
        Worksheet *sheet =
            workbook_add_sheet(workbook, xml_attribute(attributes, "name"), part->error);
        part->failed = !sheet;
        if (sheet) {
            sheet->link = arena_format(&workbook->arena, "%.*s", PATH_BYTES_MAX,
                                       xml_attribute(attributes, "id"));
            sheet->hidden = strcasestr(xml_attribute(attributes, "state"), "hidden") != NULL;
        }
    }
}

static void open_string_element(XmlPart *part, const char *name, const char **attributes) {
    (void)attributes;
    rich_text_open(part, name, &((XlsxOpener *)part->context)->in_guide);
}

static void close_string_element(XmlPart *part, const char *name) {
    XlsxOpener *opener = part->context;
    rich_text_close(part, name, &opener->in_guide);
    if (strcmp(name, "si") == 0) {
        rich_text_unescape(part);
        part->failed =
            !string_store_add(opener->workbook->strings, part->text, part->length, part->error);
        xml_part_clear_text(part);
    }
}

bool xlsx_open(Workbook *workbook, Error *error) {
    workbook->read = xlsx_read_sheet;
    workbook->strings = string_store_new();
    zip_t *archive = workbook->archive;
    XlsxOpener opener = {.workbook = workbook, .folder = ""};
    XmlPart links = {.context = &opener, .open = open_link, .error = error};
    XmlPart book = {.context = &opener, .open = open_book_element, .error = error};
    XmlPart strings = {.context = &opener,
                       .open = open_string_element,
                       .close = close_string_element,
                       .error = error};
    bool linked = xml_part_find(archive, "_rels/.rels") >= 0;
    if (linked && !xml_part_read(archive, "_rels/.rels", &links)) {
        return false;
    }
    bool binary = opener.book_path && strcasestr(opener.book_path, ".bin");
    if (opener.book_path && !binary && !xml_part_read(archive, opener.book_path, &book)) {
        return false;
    }
    if (!opener.book_path || !opener.is_workbook) {
        return FAIL(error, ERROR_INPUT,
                    "it is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV");
    }
    const char *slash = strrchr(opener.book_path, '/');
    const char *book_name = slash ? slash + 1 : opener.book_path;
    opener.folder = arena_format(&workbook->arena, "%.*s", (int)(book_name - opener.book_path),
                                 opener.book_path);
    const char *links_path =
        arena_format(&workbook->arena, "%s_rels/%s.rels", opener.folder, book_name);
    return xml_part_read(archive, links_path, &links) &&
           (!opener.styles_path ||
            cell_styles_read(&workbook->styles, archive, opener.styles_path, error)) &&
           (!opener.strings_path || xml_part_read(archive, opener.strings_path, &strings));
}
