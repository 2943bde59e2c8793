/* libpq quotes what it cannot understand, and a password with an unescaped space, / or @ spills
 * into the options around it. So such a string is refused here, without a word of it. */
#include "link/conninfo.h"

#include "link/libpq.h"

#include <string.h>

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool is_uri(const char *conninfo) {
    return starts_with(conninfo, "postgresql://") || starts_with(conninfo, "postgres://");
}

static bool has_options(const char *conninfo) {
    return is_uri(conninfo) || strchr(conninfo, '=') != NULL;
}

static bool may_hold_spill(const PQconninfoOption *option, const char *conninfo) {
    const char *value = option->val;
    if (!value || !*value) {
        return false;
    }
    if (strcmp(option->keyword, "port") == 0) {
        return value[strspn(value, "0123456789, ")] != '\0';
    }
    bool follows_password =
        strcmp(option->keyword, "host") == 0 || strcmp(option->keyword, "dbname") == 0;
    /* An @ at the start of a host names an abstract socket, and a URI writes that one as %40. */
    bool has_own_at = value[0] == '@' && strstr(conninfo, "%40") != NULL;
    bool spilt = is_uri(conninfo) && follows_password && strchr(value + has_own_at, '@') != NULL;
    return spilt || (!option->dispchar[0] && strstr(value, "password=") != NULL);
}

static bool is_well_formed(const char *conninfo) {
    if (!has_options(conninfo)) {
        return !strpbrk(conninfo, ":@ ");
    }
    PQconninfoOption *options = pq.conninfoParse(conninfo, NULL);
    bool sound = options != NULL;
    for (const PQconninfoOption *option = options; sound && option->keyword; option++) {
        sound = !may_hold_spill(option, conninfo);
    }
    pq.conninfoFree(options);
    return sound;
}

bool conninfo_check(const char *conninfo, Error *error) {
    return libpq_load(error) &&
           (is_well_formed(conninfo) ||
            FAIL(error, ERROR_INPUT,
                 "CONNINFO is not well formed, and is not shown since it may hold a password; "
                 "write it as 'service=NAME', 'host=HOST dbname=NAME user=USER' or "
                 "'postgresql://USER@HOST/NAME', with any @ or / in a URI's password as %%40 or "
                 "%%2F"));
}

static void hide(const char *password, char *text) {
    enum { MASK_LENGTH = 3 };
    size_t length = password ? strlen(password) : 0;
    size_t shown = length < MASK_LENGTH ? length : MASK_LENGTH;
    for (char *at = text; length > 0 && (at = strstr(at, password)); at += shown) {
        memset(at, '*', shown);
        memmove(at + shown, at + length, strlen(at + length) + 1);
    }
}

void conninfo_hide_passwords(const char *conninfo, const char *used, char *text) {
    hide(used, text);
    PQconninfoOption *options = pq.conninfoParse(conninfo, NULL);
    for (const PQconninfoOption *option = options; option && option->keyword; option++) {
        if (option->dispchar[0] == '*') {
            hide(option->val, text);
        }
    }
    pq.conninfoFree(options);
}
