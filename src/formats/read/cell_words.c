/* The lists, in English, Portuguese, Spanish and German. */
#include "formats/read/cell_words.h"

#include "formats/read/headings.h"
#include "haulplan/base/memory.h"
#include "haulplan/model/time_zone.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { BLANK_WORD_BYTES_MAX = 5 };

bool words_mean_blank(const char *text) {
    size_t length = strnlen(text, BLANK_WORD_BYTES_MAX + 1);
    return length <= BLANK_WORD_BYTES_MAX && (*text < '0' || *text > '9') &&
           word_is_listed(text, length,
                          " n/a na n.a. n/d s/d k.a. null none nil nan nat \\n - -- --- – — ");
}

bool words_mean_any_time(const char *text) {
    Heading heading = heading_of(text);
    return heading_is_among(&heading, " asap tbd tba tbc any anytime open fcfs flexible allday "
                                      "acombinar adefinir livre pordefinir libre offen sofort ");
}

double words_as_flag(const char *text) {
    Heading word = heading_of(text);
    return heading_is_among(&word, " 1 yes y true x sim s verdadeiro si verdadero ja j wahr ") ? 1
           : heading_is_among(&word, " 0 no n false nao falso nein falsch ")                   ? 0
                                                                             : NAN;
}

double words_as_priority(const char *text) {
    static const char *const LEVELS[] = {
        " lowest verylow muitobaixa muybaja sehrniedrig ",
        " low baixa baixo baja bajo niedrig gering ",
        " normal medium med standard regular routine media medio mittel no nao nein false ",
        " high alta alto hoch important importante wichtig yes sim si ja true ",
        " urgent rush hot asap express expedited urgente dringend eilig eilt ",
        " critical highest veryhigh emergency critica critico muyalta kritisch sehrhoch "};
    enum { NORMAL = 2 };
    Heading word = heading_of(text);
    for (int32_t i = 0; i < ARRAY_LENGTH(LEVELS); i++) {
        if (heading_is_among(&word, LEVELS[i])) {
            return i - NORMAL;
        }
    }
    return NAN;
}

const char *words_as_pause(const char *text) {
    Heading word = heading_of(text);
    return heading_is_among(&word, " break pausa intervalo pause ")                 ? "break"
           : heading_is_among(&word, " rest dailyrest descanso ruhezeit ")          ? "rest"
           : heading_is_among(&word, " weeklyrest descansosemanal wochenruhezeit ") ? "weekly_rest"
                                                                                    : NULL;
}

const char *words_as_zone(const char *text) {
    static const char *const ZONES[][2] = {{" eastern et est edt ", "America/New_York"},
                                           {" central ct cst cdt ", "America/Chicago"},
                                           {" mountain mt mst mdt ", "America/Denver"},
                                           {" pacific pt pst pdt ", "America/Los_Angeles"}};
    for (int32_t i = 0; i < ARRAY_LENGTH(ZONES); i++) {
        if (word_is_listed(text, strlen(text), ZONES[i][0])) {
            return ZONES[i][1];
        }
    }
    TimeZone *zone = time_zone_open(text);
    if (!zone) {
        return NULL;
    }
    time_zone_close(zone);
    return text;
}

static bool has_word(const char *folded, const char *words) {
    for (const char *word = folded; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (word_is_listed(word, length, words)) {
            return true;
        }
        word += length;
    }
    return false;
}

RowStatus words_as_status(const char *text) {
    char *folded = text_fold(text);
    Heading whole = heading_of(text);
    bool denied = has_word(folded, " not no nao nicht ");
    RowStatus status = STATUS_UNKNOWN;
    if (!denied && has_word(folded, " cancelled canceled cancel cxl cxld void voided deleted tonu "
                                    "cancelado cancelada anulado anulada excluido excluida "
                                    "storniert storno annulliert abgesagt geloscht ")) {
        status = STATUS_CANCELLED;
    } else if (heading_is_among(&whole,
                                " outservice notavailable offroad vor foraservico "
                                "fueraservicio ausserbetrieb nodisponible nichtverfugbar ") ||
               (!denied && has_word(folded, " maintenance repair workshop shop broken breakdown "
                                            "inactive unavailable sold retired manutencao oficina "
                                            "inativo indisponivel taller mantenimiento averiado "
                                            "inactivo werkstatt wartung defekt inaktiv "))) {
        status = STATUS_OFF_ROAD;
    } else if (has_word(folded, " new open pending planned booked confirmed assigned dispatched "
                                "transit delivered completed complete done closed active available "
                                "scheduled aberto pendente confirmado entregue concluido concluida "
                                "ativo disponivel transito pendiente entregado completado activo "
                                "disponible programado offen geplant bestatigt geliefert erledigt "
                                "aktiv unterwegs ")) {
        status = STATUS_LIVE;
    }
    free(folded);
    return status;
}

const char *words_as_lane(const char *text, size_t *first_length) {
    static const char *const BREAKS[] = {"-->",    "->",     "=>",  "→",   ">",  " to ",
                                         " nach ", " para ", " x ", " – ", " - "};
    for (int32_t i = 0; i < ARRAY_LENGTH(BREAKS); i++) {
        const char *found = strcasestr(text, BREAKS[i]);
        if (found) {
            const char *second = found + strlen(BREAKS[i]);
            second += strspn(second, " ");
            for (*first_length = (size_t)(found - text);
                 *first_length > 0 && text[*first_length - 1] == ' ';) {
                --*first_length;
            }
            return *first_length > 0 && *second && !strcasestr(second, BREAKS[i]) ? second : NULL;
        }
    }
    return NULL;
}

/* Whole numbers are not taken, since 12,50 is more likely one number than two. */
static const char *scan_degrees(const char *text, double *degrees) {
    size_t length = strspn(text, "+-0123456789.");
    char *end = NULL;
    *degrees = strtod(text, &end);
    return memchr(text, '.', length) && end == text + length ? end : NULL;
}

bool words_as_point(const char *text, double *latitude, double *longitude) {
    bool east_first = strncasecmp(text, "point", strlen("point")) == 0;
    text += east_first ? strlen("point") : 0;
    text = scan_degrees(text + strspn(text, "([ "), east_first ? longitude : latitude);
    size_t gap = text ? strspn(text, ",;/ ") : 0;
    text = gap > 0 ? scan_degrees(text + gap, east_first ? latitude : longitude) : NULL;
    return text && !text[strspn(text, ")] ")] && fabs(*latitude) <= 90 && fabs(*longitude) <= 180;
}
