/* Cuts the text into days, times and the words between them, and writes a rule for each run of
 * days and the hours that go with it. */
#include "formats/read/periods_text.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/wording.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { WEEK = 7, WHOLE_WEEK = 0x7F, WORKDAYS = 0x1F, WEEKEND = 0x60, TOKENS_MAX = 128 };
enum { NOON = 12 * 60, MIDNIGHT = 24 * 60 };

static const char *const DAY_CODES[WEEK] = {"Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"};
static const char *const DAY_WORDS[WEEK] = {
    " mo mon monday mondays m seg segunda lu lun lunes l montag montags ",
    " tu tue tues tuesday tuesdays ter terca ma mar martes di dienstag dienstags ",
    " we wed weds wednesday wednesdays w qua quarta mi mie miercoles mittwoch mittwochs ",
    " th thu thur thurs thursday thursdays qui quinta ju jue jueves j do donnerstag donnerstags ",
    " fr fri friday fridays f sex sexta vi vie viernes v freitag freitags ",
    " sa sat saturday saturdays sab sabado sabados samstag samstags ",
    " su sun sunday sundays dom domingo domingos so sonntag sonntags "};

typedef enum PeriodTokenKind {
    TOKEN_DAYS,
    TOKEN_TIME,
    TOKEN_TO,
    TOKEN_CLOSED,
    TOKEN_ALL_DAY,
    TOKEN_NEXT_RULE,
} PeriodTokenKind;

typedef enum HalfDay { HALF_OPEN, HALF_AM, HALF_PM, HALF_SETTLED } HalfDay;

typedef struct PeriodToken {
    PeriodTokenKind kind;
    int32_t value; /* one bit for each day from Monday, or minutes */
    HalfDay half;
} PeriodToken;

typedef struct PeriodTokens {
    PeriodToken items[TOKENS_MAX];
    int32_t count, at;
} PeriodTokens;

static bool add(PeriodTokens *tokens, PeriodTokenKind kind, int32_t value, HalfDay half) {
    if (tokens->count == TOKENS_MAX) {
        return false;
    }
    tokens->items[tokens->count++] = (PeriodToken){kind, value, half};
    return true;
}

static PeriodToken *last_time(PeriodTokens *tokens) {
    PeriodToken *last = tokens->count > 0 ? &tokens->items[tokens->count - 1] : NULL;
    return last && last->kind == TOKEN_TIME ? last : NULL;
}

static bool add_day_word(PeriodTokens *tokens, const char *word, size_t length, bool is_spanish) {
    if (is_spanish && word_is_listed(word, length, " do d ")) {
        return add(tokens, TOKEN_DAYS, 1 << (WEEK - 1), HALF_OPEN);
    }
    for (int32_t day = 0; day < WEEK; day++) {
        if (word_is_listed(word, length, DAY_WORDS[day])) {
            return add(tokens, TOKEN_DAYS, 1 << day, HALF_OPEN);
        }
    }
    int32_t days =
        word_is_listed(word, length, " weekdays workdays uteis laborables wochentags ") ? WORKDAYS
        : word_is_listed(word, length, " weekend weekends wochenende ")                 ? WEEKEND
        : word_is_listed(word, length, " daily everyday todos diario diariamente taglich ")
            ? WHOLE_WEEK
            : 0;
    return days && add(tokens, TOKEN_DAYS, days, HALF_OPEN);
}

static bool add_word(PeriodTokens *tokens, const char *word, size_t length, bool is_spanish) {
    PeriodToken *time = last_time(tokens);
    if (time && word_is_listed(word, length, " am pm ")) {
        time->half = *word == 'a' ? HALF_AM : HALF_PM;
        return time->value >= 60 && time->value < NOON + 60;
    }
    if (time && word_is_listed(word, length, " h hs hr hrs hours horas uhr stunden ")) {
        time->half = HALF_SETTLED;
        return true;
    }
    if (word_is_listed(word, length, " noon midnight ")) {
        return add(tokens, TOKEN_TIME, *word == 'n' ? NOON : 0, HALF_SETTLED);
    }
    return word_is_listed(word, length, " to thru through till until a as ate hasta bis ")
               ? add(tokens, TOKEN_TO, 0, HALF_OPEN)
           : word_is_listed(word, length, " off closed fechado cerrado geschlossen ")
               ? add(tokens, TOKEN_CLOSED, 0, HALF_OPEN)
           : word_is_listed(word, length, " always sempre siempre durchgehend ")
               ? add(tokens, TOKEN_ALL_DAY, 0, HALF_OPEN)
           : word_is_listed(
                 word, length,
                 " and e y und from de das von las los os dias feira open aberto abierto ")
               ? true
               : add_day_word(tokens, word, length, is_spanish);
}

/* 8, 8:30, 8.30, 8h30 or 0830. Returns the end, or NULL. */
static const char *add_time(PeriodTokens *tokens, const char *at) {
    size_t digits = strspn(at, DIGITS);
    int32_t number = digits <= 4 ? (int32_t)strtol(at, NULL, 10) : INT16_MAX;
    bool has_minutes = digits <= 2 && at[digits] && strchr(":.h", at[digits]) &&
                       strspn(at + digits + 1, DIGITS) == 2;
    int32_t hours = digits > 2 ? number / 100 : number;
    int32_t minutes = digits > 2    ? number % 100
                      : has_minutes ? (int32_t)strtol(at + digits + 1, NULL, 10)
                                    : 0;
    bool is_settled = *at == '0' || digits > 2 || hours > 12 || at[digits] == 'h';
    at += digits + (has_minutes ? strlen(":00") : 0);
    at += has_minutes && strncmp(at, ":00", strlen(":00")) == 0 ? strlen(":00") : 0;
    return minutes < 60 && hours * 60 + minutes <= MIDNIGHT &&
                   add(tokens, TOKEN_TIME, hours * 60 + minutes,
                       is_settled ? HALF_SETTLED : HALF_OPEN)
               ? at
               : NULL;
}

static bool cut_tokens(const char *at, PeriodTokens *tokens) {
    bool is_spanish = strncmp(at, "l", 1) == 0 || strstr(at, " lu");
    while (at && *at) {
        size_t length = 0;
        while (isalpha((unsigned char)at[length])) {
            length++;
        }
        if (strncmp(at, "24/7", strlen("24/7")) == 0 || strncmp(at, "24x7", strlen("24x7")) == 0) {
            at = add(tokens, TOKEN_ALL_DAY, 0, HALF_OPEN) ? at + strlen("24/7") : NULL;
        } else if (length == 1 && strncmp(at + 1, ".m", 2) == 0 && strchr("ap", *at)) {
            at = add_word(tokens, *at == 'a' ? "am" : "pm", 2, false) ? at + strlen("a.m") : NULL;
        } else if (length > 0) {
            at = add_word(tokens, at, length, is_spanish) ? at + length : NULL;
        } else if (isdigit((unsigned char)*at)) {
            at = add_time(tokens, at);
        } else if (strncmp(at, "-feira", strlen("-feira")) != 0 && strchr("-;\n|", *at)) {
            at = add(tokens, *at == '-' ? TOKEN_TO : TOKEN_NEXT_RULE, 0, HALF_OPEN) ? at + 1 : NULL;
        } else {
            at = strchr(" ,.:&/+()-\r\t", *at) ? at + 1 : NULL;
        }
    }
    return at != NULL;
}

/* Lower case without accents, as text_fold() gives, but with the signs kept. */
static bool simplify(const char *typed, char *out, size_t size) {
    size_t used = 0;
    while (*typed && used + 1 < size) {
        size_t width = 1;
        while ((typed[width] & 0xC0) == 0x80 && width < 4) {
            width++;
        }
        char character[5] = "";
        memcpy(character, typed, width);
        char *folded = width > 1 ? text_fold(character) : NULL;
        bool is_dash = strcmp(character, "–") == 0 || strcmp(character, "—") == 0;
        out[used++] = (char)(is_dash  ? '-'
                             : folded ? *folded ? *folded : '?'
                                      : tolower((unsigned char)*typed));
        free(folded);
        typed += width;
    }
    out[used] = '\0';
    return !*typed;
}

static const PeriodToken *take(PeriodTokens *tokens, PeriodTokenKind kind) {
    return tokens->at < tokens->count && tokens->items[tokens->at].kind == kind
               ? &tokens->items[tokens->at++]
               : NULL;
}

/* 0 if no day follows. */
static int32_t take_days(PeriodTokens *tokens) {
    int32_t days = 0;
    for (const PeriodToken *first = NULL; (first = take(tokens, TOKEN_DAYS));) {
        const PeriodToken *last = take(tokens, TOKEN_TO) ? take(tokens, TOKEN_DAYS) : NULL;
        days |= first->value;
        for (int32_t day = first->value, step = 0; last && !(day & last->value) && step < WEEK;
             step++) {
            day = (day << 1 | day >> (WEEK - 1)) & WHOLE_WEEK;
            days |= day;
        }
    }
    return days;
}

static int32_t minutes_of(const PeriodToken *time) {
    return time->half == HALF_AM   ? time->value % NOON
           : time->half == HALF_PM ? time->value % NOON + NOON
                                   : time->value;
}

/* An hour up to 12 that would come too early is in the afternoon: the 5 of 8-5, the 1 of 8-12, 1-5.
 */
static int32_t not_before(const PeriodToken *time, int32_t earliest, PeriodsText *periods) {
    int32_t minutes = minutes_of(time);
    bool is_later = time->half == HALF_OPEN && minutes < earliest && minutes + NOON >= earliest &&
                    minutes <= NOON;
    periods->took_afternoon |= is_later;
    return minutes + (is_later ? NOON : 0);
}

static void append(PeriodsText *periods, const char *text) {
    size_t used = strlen(periods->text);
    snprintf(periods->text + used, sizeof periods->text - used, "%s", text);
}

/* Writes a rule's hours into `hours`. False if none follow. */
static bool take_hours(PeriodTokens *tokens, PeriodsText *hours) {
    if (take(tokens, TOKEN_CLOSED) || take(tokens, TOKEN_ALL_DAY)) {
        append(hours, tokens->items[tokens->at - 1].kind == TOKEN_CLOSED ? "off" : "00:00-24:00");
        return true;
    }
    int32_t previous = 0;
    for (const PeriodToken *first = NULL; (first = take(tokens, TOKEN_TIME));) {
        const PeriodToken *last = take(tokens, TOKEN_TO) ? take(tokens, TOKEN_TIME) : NULL;
        if (!last && first->value != MIDNIGHT) {
            return false;
        }
        bool shares_pm = last && last->half == HALF_PM && first->half == HALF_OPEN &&
                         first->value + NOON < minutes_of(last);
        int32_t from = !last       ? 0
                       : shares_pm ? first->value + NOON
                                   : not_before(first, previous, hours);
        int32_t until = last ? not_before(last, from + 1, hours) : MIDNIGHT;
        char span[sizeof ",08:00-17:00" + 16];
        previous = until == 0 ? MIDNIGHT : until;
        snprintf(span, sizeof span, "%s%02d:%02d-%02d:%02d", *hours->text ? "," : "",
                 from % MIDNIGHT / 60, from % 60, previous / 60, previous % 60);
        append(hours, span);
    }
    return *hours->text;
}

static void append_days(PeriodsText *periods, int32_t days) {
    for (int32_t day = 0, written = 0; day < WEEK && days != WHOLE_WEEK; day++) {
        bool follows = day > 0 && days >> (day - 1) & 1;
        if (days >> day & 1 && (!follows || !(days >> (day + 1) & 1))) {
            append(periods, follows ? "-" : written++ ? "," : "");
            append(periods, DAY_CODES[day]);
        }
    }
    append(periods, days == WHOLE_WEEK ? "" : " ");
}

PeriodsText periods_text_parse(const char *typed) {
    char simple[PERIODS_BYTES] = "";
    PeriodTokens tokens = {.count = 0};
    PeriodsText periods = {"", false};
    if (!simplify(typed, simple, sizeof simple) || !cut_tokens(simple, &tokens)) {
        return periods;
    }
    bool days_come_last = tokens.count > 0 && tokens.items[0].kind != TOKEN_DAYS &&
                          tokens.items[tokens.count - 1].kind == TOKEN_DAYS;
    for (int32_t earlier = 0; tokens.at < tokens.count; take(&tokens, TOKEN_NEXT_RULE)) {
        PeriodsText hours = {"", false};
        int32_t days = take_days(&tokens);
        if (!take_hours(&tokens, &hours)) {
            return (PeriodsText){"", false};
        }
        days = days ? days : days_come_last ? take_days(&tokens) : earlier;
        days = days ? days : WHOLE_WEEK;
        /* In the notation a second rule for the same days would undo the first. */
        bool continues =
            days == earlier && *hours.text != 'o' && periods.text[strlen(periods.text) - 1] != 'f';
        append(&periods, continues ? "," : *periods.text ? "; " : "");
        append_days(&periods, continues ? WHOLE_WEEK : days);
        append(&periods, hours.text);
        periods.took_afternoon |= hours.took_afternoon;
        earlier = days;
    }
    return strlen(periods.text) + 1 < sizeof periods.text ? periods : (PeriodsText){"", false};
}
