/* Opens a workbook: its list of sheets, its styles and its shared strings. */
#include "formats/read/workbook.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

enum { NAME_BYTES_MAX = 1024 };

typedef struct Opener {
    Workbook *workbook;
    const char *folder; /* that links start from, with its closing slash */
    const char *book_path, *styles_path, *strings_path;
    bool in_guide;
} Opener;

void rich_text_open(XmlPart *part, const char *name, bool *in_guide) {
    *in_guide |= strcmp(name, "rPh") == 0;
    part->gathering = !*in_guide && strcmp(name, "t") == 0;
}

void rich_text_close(XmlPart *part, const char *name, bool *in_guide) {
    *in_guide &= strcmp(name, "rPh") != 0;
    part->gathering = false;
}

void rich_text_unescape(XmlPart *part) {
    enum { DIGITS = 4, WIDTH = DIGITS + 3 };
    char *out = strchr(part->text, '_');
    if (!out) {
        return;
    }
    for (const char *in = out; *in;) {
        bool escape = in[0] == '_' && in[1] == 'x' &&
                      strspn(in + 2, "0123456789abcdefABCDEF") == DIGITS && in[WIDTH - 1] == '_';
        int32_t character = escape ? (int32_t)strtol(in + 2, NULL, 16) : 0;
        if (character > 0 && utf8proc_codepoint_valid(character)) {
            out += utf8proc_encode_char(character, (uint8_t *)out);
            in += WIDTH;
        } else {
            *out++ = *in++;
        }
    }
    *out = '\0';
    part->length = (int32_t)(out - part->text);
}

static void set_path(Opener *opener, const char **path, const char *target) {
    if (!*path) {
        *path =
            arena_format(&opener->workbook->arena, "%s%.*s", *target == '/' ? "" : opener->folder,
                         NAME_BYTES_MAX, target + (*target == '/'));
    }
}

static void open_link(XmlPart *part, const char *name, const char **attributes) {
    Opener *opener = part->context;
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
            }
        }
    }
}

static void open_book_element(XmlPart *part, const char *name, const char **attributes) {
    Workbook *workbook = ((Opener *)part->context)->workbook;
    if (strcmp(name, "workbookPr") == 0) {
        workbook->styles.from_1904 |= xml_attribute_is_true(attributes, "date1904");
    } else if (strcmp(name, "sheet") == 0 && workbook->sheet_count == WORKSHEETS_MAX) {
        error_set(part->error, ERROR_INPUT, "the workbook has more than the limit of %d sheets",
                  WORKSHEETS_MAX);
        part->failed = true;
    } else if (strcmp(name, "sheet") == 0) {
        Arena *arena = &workbook->arena;
        workbook->sheets[workbook->sheet_count++] = (Worksheet){
            .name = arena_format(arena, "%.*s", NAME_BYTES_MAX, xml_attribute(attributes, "name")),
            .link = arena_format(arena, "%.*s", NAME_BYTES_MAX, xml_attribute(attributes, "id")),
            .hidden = strcasestr(xml_attribute(attributes, "state"), "hidden") != NULL};
    }
}

static void open_string_element(XmlPart *part, const char *name, const char **attributes) {
    (void)attributes;
    rich_text_open(part, name, &((Opener *)part->context)->in_guide);
}

static void close_string_element(XmlPart *part, const char *name) {
    Opener *opener = part->context;
    rich_text_close(part, name, &opener->in_guide);
    if (strcmp(name, "si") == 0) {
        rich_text_unescape(part);
        part->failed =
            !string_store_add(opener->workbook->strings, part->text, part->length, part->error);
        xml_part_clear_text(part);
    }
}

static bool read_parts(Workbook *workbook, Error *error) {
    zip_t *archive = workbook->archive;
    Opener opener = {.workbook = workbook, .folder = ""};
    XmlPart links = {.context = &opener, .open = open_link, .error = error};
    XmlPart book = {.context = &opener, .open = open_book_element, .error = error};
    XmlPart strings = {.context = &opener,
                       .open = open_string_element,
                       .close = close_string_element,
                       .error = error};
    bool linked = zip_name_locate(archive, "_rels/.rels", ZIP_FL_NOCASE) >= 0;
    if (linked && !xml_part_read(archive, "_rels/.rels", &links)) {
        return false;
    }
    if (!opener.book_path || !strcasestr(opener.book_path, "workbook.xml")) {
        return FAIL(error, ERROR_INPUT,
                    "it is a zip archive but not an .xlsx workbook; save it as .xlsx or CSV");
    }
    const char *slash = strrchr(opener.book_path, '/');
    const char *book_name = slash ? slash + 1 : opener.book_path;
    opener.folder = arena_format(&workbook->arena, "%.*s", (int)(book_name - opener.book_path),
                                 opener.book_path);
    const char *links_path =
        arena_format(&workbook->arena, "%s_rels/%s.rels", opener.folder, book_name);
    return xml_part_read(archive, opener.book_path, &book) &&
           xml_part_read(archive, links_path, &links) &&
           (!opener.styles_path ||
            cell_styles_read(&workbook->styles, archive, opener.styles_path, error)) &&
           (!opener.strings_path || xml_part_read(archive, opener.strings_path, &strings));
}

Workbook *workbook_open(int file, Error *error) {
    int copy = dup(file);
    zip_t *archive = zip_fdopen(copy, 0, NULL);
    if (!archive) {
        close(copy);
        error_set(error, ERROR_INPUT, "the workbook is damaged or cut short");
        return NULL;
    }
    Workbook *workbook = NEW_ARRAY(Workbook, 1);
    workbook->archive = archive;
    workbook->strings = string_store_new();
    if (!xml_archive_check(archive, error) || !read_parts(workbook, error)) {
        workbook_free(workbook);
        return NULL;
    }
    return workbook;
}

void workbook_free(Workbook *workbook) {
    if (workbook) {
        zip_discard(workbook->archive);
        string_store_free(workbook->strings);
        free(workbook->styles.styles);
        arena_free(&workbook->arena);
        free(workbook);
    }
}
