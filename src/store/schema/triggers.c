/* Fills in the templates under sql/triggers from the description of the tables.
 *
 * The text from {each GROUP...} to its {end} is repeated for each table that is in all the groups
 * named. Any other {WORD} or {WORD ARGUMENT} is replaced as the list of words below says. */
#include "store/schema/schema_sql.h"

#include "haulplan/base/embedded.h"

#include <assert.h>
#include <string.h>

#define TEMPLATES "sql/triggers/"

/* One use of a word. The table is that of the innermost {each}. */
typedef struct WordUse {
    const SchemaTable *table;
    const char *argument; /* empty if there is none */
    Arena *arena;
} WordUse;

/* Numbers sort before all text, so the comparisons spare nearly every value the slow trim(). */
static const char *is_blank(const char *value, Arena *arena) {
    return arena_format(arena,
                        "(%s >= '' AND (%s < '!' OR %s > '~') "
                        "AND trim(%s, char(9, 10, 11, 12, 13, 32, 160, 12288)) = '')",
                        value, value, value, value);
}

static bool has_default(const SchemaColumn *column) {
    return column->fallback && !column->is_scope;
}

/* Blank text stays in a text column, where a client may look for it again. In a number's column
 * only spaces are looked for, since a client prepares these expressions with each statement; the
 * reader knows the rarer blanks. */
static const char *is_not_given(const SchemaColumn *column, const char *row, Arena *arena) {
    const char *value = arena_format(arena, "%s%s", row, column->name);
    if (column->is_reference) {
        return is_blank(value, arena);
    }
    bool is_text = column->fallback[0] == '\'';
    return is_text ? arena_format(arena, "%s IS NULL", value)
                   : arena_format(arena, "%s IS NULL OR %s >= '' AND trim(%s) = ''", value, value,
                                  value);
}

/* The column's value once its default is filled in. */
static const char *settled(const SchemaColumn *column, const char *row, Arena *arena) {
    return arena_format(arena, "CASE WHEN %s THEN %s ELSE %s%s END",
                        is_not_given(column, row, arena),
                        column->fallback ? column->fallback : "NULL", row, column->name);
}

static const char *is_new_row(const SchemaTable *table, Arena *arena) {
    if (!table->key || table->columns[0].kind == KIND_ID) {
        return "rowid = NEW.rowid";
    }
    const char *condition = "";
    for (const char *const *name = table->key; *name; name++) {
        condition =
            sql_join(arena, condition, " AND ", arena_format(arena, "%s = NEW.%s", *name, *name));
    }
    return condition;
}

static const char *word_table(WordUse use) { return use.table->name; }

static const char *word_scope(WordUse use) { return schema_scope_column(use.table)->name; }

static const char *word_blank(WordUse use) { return is_blank(use.argument, use.arena); }

static const char *word_unscoped_columns(WordUse use) {
    const char *list = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        if (!column->is_scope) {
            list = sql_join(use.arena, list, ", ",
                            arena_format(use.arena, "%s%s", use.argument, column->name));
        }
    }
    return list;
}

static const char *word_row_key(WordUse use) {
    const char *key = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        if (!use.table->key || schema_is_key(use.table, column)) {
            key = sql_join(use.arena, key, " || ',' || ",
                           arena_format(use.arena, "quote(%s%s)", use.argument, column->name));
        }
    }
    return key;
}

/* This and the next word take a blank reference in only if they have an argument. */
static const char *word_lacks_default(WordUse use) {
    const char *condition = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        if (has_default(column) || (column->is_reference && *use.argument)) {
            condition =
                sql_join(use.arena, condition, "\n  OR ", is_not_given(column, "NEW.", use.arena));
        }
    }
    return condition;
}

/* A reference has its own statement, so that an ERP's trigger on renames runs only for one. */
static const char *word_fill_defaults(WordUse use) {
    Arena *arena = use.arena;
    const char *row = is_new_row(use.table, arena);
    const char *changes = "";
    const char *lacking = "";
    const char *sql = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        if (column->is_reference && *use.argument) {
            sql = arena_format(arena, "%s\n  UPDATE %s SET %s = NULL WHERE %s AND %s;", sql,
                               use.table->name, column->name, row, is_blank(column->name, arena));
        } else if (has_default(column)) {
            changes =
                sql_join(arena, changes, ",\n    ",
                         arena_format(arena, "%s = %s", column->name, settled(column, "", arena)));
            lacking = sql_join(arena, lacking, "\n    OR ", is_not_given(column, "", arena));
        }
    }
    return arena_format(arena, "UPDATE %s SET\n    %s\n  WHERE %s AND (%s);%s", use.table->name,
                        changes, row, lacking, sql);
}

static bool is_edit(const SchemaColumn *column) { return !column->inert && !column->by_daemon; }

static const char *word_edited_columns(WordUse use) {
    const char *list = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        list = is_edit(column) ? sql_join(use.arena, list, ", ", column->name) : list;
    }
    return list;
}

static const char *word_changed(WordUse use) {
    Arena *arena = use.arena;
    const char *condition = "";
    for (const SchemaColumn *column = use.table->columns; column->name; column++) {
        if (!is_edit(column)) {
            continue;
        }
        const char *differs =
            arena_format(arena, "NEW.%s IS NOT OLD.%s", column->name, column->name);
        if (has_default(column) || column->is_reference) {
            differs = arena_format(arena, "%s AND %s IS NOT %s", differs,
                                   settled(column, "NEW.", arena), settled(column, "OLD.", arena));
        }
        condition = sql_join(arena, condition, "\n  OR ", differs);
    }
    return condition;
}

/* The plus keeps SQLite off the index on status. IN would build a table for each row. */
static const char *minding_statuses(const SchemaTable *table) {
    return table->on_edit == EDIT_OUTDATES
               ? "(+status = 'solving' OR +status = 'done' OR +status = 'partial')"
               : "+status = 'solving'";
}

static const char *word_minds_edit(WordUse use) {
    return arena_format(use.arena, "(SELECT %s FROM batches WHERE id = %s)",
                        minding_statuses(use.table), use.argument);
}

static const char *word_edit(WordUse use) {
    return arena_format(use.arena,
                        "UPDATE batches SET status = CASE status WHEN 'solving' THEN 'ready' "
                        "ELSE 'stale' END\n  WHERE id = %s AND %s",
                        use.argument, minding_statuses(use.table));
}

static const char *word_just_marked(WordUse use) {
    return arena_format(use.arena,
                        "EXISTS (SELECT 1 FROM haulplan_known_batches WHERE batch_id = %s "
                        "AND marked_at IS NOT NULL AND marked_at = julianday('now'))",
                        use.argument);
}

static const char *word_has_order_rows(WordUse use) {
    const char *condition = "";
    for (const SchemaTable *table = schema_tables; table->name; table++) {
        if (table->role == TABLE_OF_ORDER) {
            condition = sql_join(use.arena, condition, " OR ",
                                 arena_format(use.arena, "EXISTS (SELECT 1 FROM %s WHERE %s)",
                                              table->name, use.argument));
        }
    }
    return condition;
}

static const struct {
    const char *name;
    const char *(*replace)(WordUse use);
} words[] = {
    {"table", word_table},                       /* its name */
    {"scope", word_scope},                       /* its fleet or cost_table column */
    {"unscoped_columns", word_unscoped_columns}, /* the others, each after the argument */
    {"row_key", word_row_key},                   /* text that tells the row from all others */
    {"blank", word_blank},                       /* whether the argument is blank text */
    {"lacks_default", word_lacks_default},       /* whether NEW has a value that is not given */
    {"fill_defaults", word_fill_defaults},       /* the statements that mend that */
    {"edited_columns", word_edited_columns},     /* those whose change is an edit */
    {"changed", word_changed},                   /* whether NEW is an edit of OLD */
    {"minds_edit", word_minds_edit},             /* whether an edit changes this batch's status */
    {"edit", word_edit},                         /* the statement that changes it */
    {"just_marked", word_just_marked},           /* whether this statement has marked this batch */
    {"has_order_rows", word_has_order_rows},     /* whether an order's own rows meet the argument */
};

static const char *replace_word(const char *name, WordUse use) {
    int32_t i = 0;
    while (strcmp(words[i].name, name) != 0) {
        i++;
        assert(i < ARRAY_LENGTH(words));
    }
    return words[i].replace(use);
}

static bool is_in_groups(const SchemaTable *table, const char *names, Arena *arena) {
    bool with_defaults = false;
    for (const SchemaColumn *column = table->columns; column->name; column++) {
        with_defaults |= has_default(column) && table->role != TABLE_RESULT;
    }
    const struct {
        const char *name;
        bool has_table;
    } groups[] = {
        {" batches ", table->role == TABLE_BATCHES},
        {" orders ", table->role == TABLE_ORDERS},
        {" of_order ", table->role == TABLE_OF_ORDER},
        {" other_inputs ", table->role == TABLE_OF_BATCH || table->role == TABLE_OF_ORDER},
        {" results ", table->role == TABLE_RESULT},
        {" edits_batch ", schema_belongs_to_batch(table) && table->on_edit != EDIT_IS_HARMLESS},
        {" with_defaults ", with_defaults},
        {" with_reference ", table->role == TABLE_BATCHES || table->role == TABLE_ORDERS},
        {" with_scope ", schema_scope_column(table) != NULL},
    };
    const char *padded = arena_format(arena, " %s ", names);
    for (int32_t i = 0; i < ARRAY_LENGTH(groups); i++) {
        if (strstr(padded, groups[i].name) && !groups[i].has_table) {
            return false;
        }
    }
    return true;
}

/* Expands `*text` as far as its end or the {end} that closes it, and moves it past that. Without
 * `writes` it only moves. */
static const char *expand(const char **text, const SchemaTable *table, bool writes, Arena *arena) {
    const char *sql = "";
    while (**text) {
        int plain = (int)strcspn(*text, "{");
        sql = writes ? arena_format(arena, "%s%.*s", sql, plain, *text) : sql;
        *text += plain;
        if (!**text) {
            break;
        }
        int length = (int)strcspn(*text, "}");
        char *name = arena_format(arena, "%.*s", length - 1, *text + 1);
        char *argument = name + strcspn(name, " ");
        if (*argument) {
            *argument++ = '\0';
        }
        *text += length + 1;
        if (strcmp(name, "end") == 0) {
            break;
        }
        if (strcmp(name, "each") == 0) {
            for (const SchemaTable *each = schema_tables; writes && each->name; each++) {
                const char *body = *text;
                if (is_in_groups(each, argument, arena)) {
                    sql = sql_join(arena, sql, "", expand(&body, each, true, arena));
                }
            }
            expand(text, table, false, arena);
        } else if (writes) {
            sql = sql_join(arena, sql, "", replace_word(name, (WordUse){table, argument, arena}));
        }
    }
    return sql;
}

const char *schema_triggers_sql(Arena *arena) {
    const char *sql = "";
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        const char *text = file->text;
        if (strncmp(file->path, TEMPLATES, strlen(TEMPLATES)) == 0) {
            sql = sql_join(arena, sql, "\n", expand(&text, NULL, true, arena));
        }
    }
    return sql;
}
