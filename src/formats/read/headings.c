/* Matches whole headings to fields. */
#include "formats/read/headings.h"

#include "formats/read/units_text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define LITTLE_WORDS " de da do of the em in "
#define TOTAL_WORDS " total totals totais totales subtotal grandtotal sum soma suma summe gesamt "

static const char *const KIND_WORDS[RECORD_KIND_COUNT] = {
    [RECORD_ORDERS] = " orders order loads shipments jobs pedidos cargas encomendas viagens viajes "
                      "envios auftrage ladungen sendungen ",
    [RECORD_VEHICLES] = " vehicles trucks fleet veiculos caminhoes camioes frota vehiculos "
                        "camiones flota fahrzeuge fuhrpark flotte ",
    [RECORD_COSTS] = " costs cost rates legs matrix distances custos matriz distancias fretes "
                     "costos costes tarifas kosten entfernungen ",
    [RECORD_LOCATIONS] = " locations places sites locais localidades lugares ubicaciones orte "
                         "standorte ",
    [RECORD_BASELINE] = " baseline plan currentplan plano planoatual ",
    [RECORD_HOURS_RULES] = " hoursrules ",
    [RECORD_DRIVER_HOURS] = " driverhours ",
    [RECORD_REPORTS] = " reports vehiclereports ",
    [RECORD_LOCKS] = " locks lockedloads ",
};

Heading heading_of(const char *text) {
    Heading heading = {"", 0};
    if (!*text || strlen(text) >= HEADING_BYTES) {
        return heading;
    }
    char *folded = text_fold(text);
    size_t used = 0;
    for (const char *word = folded; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        bool little = used > 0 && word_is_listed(word, length, LITTLE_WORDS);
        if (length > 0 && !little && used + length < HEADING_BYTES) {
            heading.last_word = (int32_t)used;
            memcpy(heading.key + used, word, length);
            used += length;
        }
        word += length;
    }
    free(folded);
    return heading;
}

bool heading_is_among(const Heading *heading, const char *words) {
    return word_is_listed(heading->key, strlen(heading->key), words);
}

static bool spells_name(const char *key, size_t length, const char *name) {
    size_t at = 0;
    for (; *name; name++) {
        if (*name != '_' && (at == length || key[at++] != *name)) {
            return false;
        }
    }
    return at == length;
}

/* The name of a field that is no column is often a common word, and so proves little. */
static Likeness likeness_of(const char *key, size_t length, const RecordField *field) {
    if (field->role == ROLE_COLUMN && spells_name(key, length, field->name)) {
        return LIKENESS_EXACT;
    }
    if (word_is_listed(key, length, field->usual)) {
        return LIKENESS_SYNONYM;
    }
    return word_is_listed(key, length, field->loose) ? LIKENESS_LOOSE : LIKENESS_NONE;
}

Likeness heading_likeness(const Heading *heading, const RecordField *field) {
    Likeness whole = likeness_of(heading->key, strlen(heading->key), field);
    size_t stem = (size_t)heading->last_word;
    if (whole || stem == 0 || !unit_fits(field->type, heading->key + stem)) {
        return whole;
    }
    return word_is_listed(heading->key, stem, field->stems)
               ? LIKENESS_SYNONYM
               : likeness_of(heading->key, stem, field);
}

bool heading_names_kind(const Heading *heading, RecordKind kind) {
    return heading_is_among(heading, KIND_WORDS[kind]);
}

bool heading_is_total(const char *text) {
    if (!strcasestr(text, "tota") && strncasecmp(text, "sum", 3) != 0 &&
        strncasecmp(text, "soma", 4) != 0 && strncasecmp(text, "gesamt", 6) != 0) {
        return false;
    }
    size_t label = strcspn(text, ":(");
    char start[HEADING_BYTES] = "";
    memcpy(start, text, label < sizeof start ? label : 0);
    Heading heading = heading_of(start);
    Meaning meaning = meaning_of(start);
    return heading_is_among(&heading, TOTAL_WORDS "totalgeral totalgeneral gesamtsumme ") ||
           meaning_match(&meaning, "total loads|weight|distance|length|cost|quantity") >= 0;
}
