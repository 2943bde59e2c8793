/* Matches headings to fields. */
#include "formats/read/headings.h"

#include "formats/read/number_text.h"
#include "haulplan/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#define LITTLE_WORDS " de da do of the em in "
#define KM_PER_MILE 1.609344

enum { ASCII_END = 0x80 };

/* Each list has a space before and after each key. */
typedef struct Synonyms {
    const char *field;
    const char *usual;
    const char *loose; /* these yield to a usual one in another column */
    const char *stems; /* these need a unit after them, as in "max hours" */
} Synonyms;

#define ORDER_WORDS                                                                                \
    " ref reference order orderno ordernumber orderref orderreference ordercode pedido nopedido "  \
    "npedido numeropedido numpedido codigopedido referencia ordem "
#define VEHICLE_WORDS                                                                              \
    " vehicle vehiclecode vehicleid truck truckcode truckid truckno lorry veiculo codigoveiculo "  \
    "caminhao camiao viatura "
#define PLATE_WORDS " plate licenseplate licenceplate registration placa matricula "
#define ORIGIN_SYNONYMS                                                                            \
    {                                                                                              \
        "origin",                                                                                  \
            " from origem orig source shipfrom fromlocation origincode pickuplocation "            \
            "localorigem "                                                                         \
            "localcoleta ",                                                                        \
            " de origincity fromcity cidadeorigem pickup start coleta remetente partida ", ""      \
    }
#define DESTINATION_SYNONYMS                                                                       \
    {                                                                                              \
        "destination",                                                                             \
            " to destino dest shipto tolocation destinationcode deliverylocation localdestino "    \
            "localentrega ",                                                                       \
            " para destinationcity tocity cidadedestino delivery dropoff end entrega "             \
            "destinatario chegada ",                                                               \
            ""                                                                                     \
    }
#define EQUIPMENT_SYNONYMS                                                                         \
    {                                                                                              \
        "equipment", " equipamento equipamentos trailertype bodytype carroceria ",                 \
            " tags skills ", ""                                                                    \
    }

static const Synonyms SYNONYMS[RECORD_KIND_COUNT][RECORD_FIELDS_MAX] = {
    [RECORD_ORDERS] =
        {{"reference", ORDER_WORDS, " id orderid idpedido code codigo number numero shipment ", ""},
         ORIGIN_SYNONYMS,
         DESTINATION_SYNONYMS,
         {"quantity", " qty quant quantidade qtd qtde qte ",
          " weight tons tonnes tonnage volume peso toneladas tonelagem ", ""},
         {"load_size", " perload quantityperload tamanhocarga quantidadeporcarga lotacao ", "", ""},
         {"cargo", " product commodity material goods produto mercadoria tipocarga ", " carga ",
          ""},
         EQUIPMENT_SYNONYMS,
         {"vehicle", VEHICLE_WORDS, PLATE_WORDS, ""},
         {"priority", " prio prioridade ", "", ""},
         {"pickup_from",
          " pickupstart pickupearliest earliestpickup pickupafter readyat iniciocoleta "
          "coletainicio coletaapartir coletadesde ",
          "", ""},
         {"pickup_until",
          " pickupend pickupto pickupby pickuplatest latestpickup pickupbefore fimcoleta coletafim "
          "coletaate prazocoleta ",
          "", ""},
         {"deliver_from",
          " deliveryfrom deliverystart deliveryearliest earliestdelivery deliverafter "
          "inicioentrega entregainicio entregaapartir entregadesde ",
          "", ""},
         {"deliver_until",
          " deliveryuntil deliveryend deliverby deliveryby deliverylatest latestdelivery "
          "deliverbefore fimentrega entregafim entregaate prazoentrega ",
          " deadline due duedate prazo ", ""}},
    [RECORD_VEHICLES] =
        {{"code", VEHICLE_WORDS "codigo cod ", PLATE_WORDS "id name nome unit ", ""},
         {"location",
          " startlocation currentlocation position local localizacao localatual localinicial "
          "posicao posicaoinicial ",
          " city cidade start from origin place depot base origem garagem partida ", ""},
         {"end_location", " returnto returnlocation localfinal localretorno posicaofinal ",
          " end return retorno destinofinal ", ""},
         {"available", " active disponivel ativo ", "", ""},
         {"capacity", " cap payload capacidade capacidadecarga lotacao ", "", ""},
         EQUIPMENT_SYNONYMS,
         {"fixed_cost", " custofixo ", " dailycost dayrate diaria ", ""},
         {"available_from", " shiftstart disponivelapartir disponiveldesde inicioturno ", "", ""},
         {"available_until", " availableto shiftend disponivelate fimturno ", "", ""},
         {"max_minutes", " maxduration maxtime tempomaximo duracaomaxima jornadamaxima ",
          " jornada ", " max maximum maximo "},
         {"max_loads", " maxtrips maximumloads maxcargas maximocargas maxviagens maximoviagens ",
          "", ""}},
    [RECORD_COSTS] =
        {ORIGIN_SYNONYMS,
         DESTINATION_SYNONYMS,
         {"loaded_cost", " costloaded fullcost ladencost custocarregado custocheio custocomcarga ",
          " loaded full carregado cheio ", ""},
         {"empty_cost", " costempty deadheadcost custovazio custosemcarga ", " empty vazio ", ""},
         {"cost", " costs custo custos ", " price rate freight preco valor frete tarifa ", ""},
         {"loaded_minutes",
          " minutesloaded loadedtime timeloaded minutoscarregado tempocarregado tempocheio ", "",
          " loaded carregado "},
         {"empty_minutes", " minutesempty emptytime timeempty minutosvazio tempovazio ", "",
          " empty vazio "},
         {"minutes", " min minutos traveltime drivingtime tempoviagem hours horas ",
          " time duration tempo duracao ", " travel driving "},
         {"distance_km", " distance dist km kilometres kilometers miles distancia quilometros ", "",
          ""}},
    [RECORD_LOCATIONS] =
        {{"code", " locationcode placecode sitecode codigo cod codigolocal ",
          " id location place site city local localidade cidade ", ""},
         {"name", " description nome descricao ", "", ""},
         {"latitude", " lat ", "", ""},
         {"longitude", " lon lng long ", "", ""},
         {"load_minutes", " loadtime loadingtime tempocarga tempocarregamento minutoscarga ", "",
          " load loading carga carregamento "},
         {"unload_minutes",
          " unloadtime unloadingtime tempodescarga tempodescarregamento minutosdescarga ", "",
          " unload unloading descarga "}},
    [RECORD_BASELINE] = {{"vehicle", VEHICLE_WORDS, PLATE_WORDS, ""},
                         {"seq", " sequence sequencia ",
                          " stop trip position parada viagem posicao ", ""},
                         {"order_reference", ORDER_WORDS, "", ""},
                         {"order_id", " idpedido ", "", ""},
                         {"load_no", " loadnumber nocarga numerocarga ", "", ""}},
};

static const char *const KIND_WORDS[RECORD_KIND_COUNT] = {
    [RECORD_ORDERS] = " orders order loads shipments pedidos cargas encomendas ",
    [RECORD_VEHICLES] = " vehicles trucks fleet veiculos caminhoes camioes frota ",
    [RECORD_COSTS] = " costs cost rates legs matrix distances custos matriz distancias fretes ",
    [RECORD_LOCATIONS] = " locations places sites locais localidades ",
    [RECORD_BASELINE] = " baseline plan currentplan plano planoatual ",
};

static const struct {
    ValueType type;
    const char *words;
    double scale;
} UNITS[] = {
    {VALUE_MONEY, " r us ", 1}, /* what a heading keeps of R$ and US$ */
    {VALUE_MINUTES, " min mins minutes minutos ", 1},
    {VALUE_MINUTES, " h hr hrs hour hours hora horas ", 60},
    {VALUE_MINUTES, " s sec seconds segundos ", 1.0 / 60},
    {VALUE_KM, " km kms ", 1},
    {VALUE_KM, " mi miles milhas ", KM_PER_MILE},
    {VALUE_KM, " m metres meters metros ", 0.001},
    {VALUE_LATITUDE, " deg degrees graus ° ", 1},
    {VALUE_LONGITUDE, " deg degrees graus ° ", 1},
};

/* Quantities are stored as they are, so these have a name in place of a scale. */
static const struct {
    const char *name, *words;
} QUANTITY_UNITS[] = {
    {"t", " t ton tons tonnes toneladas "},
    {"kg", " kg "},
    {"lb", " lb lbs "},
    {"m3", " m3 "},
    {"l", " l "},
    {"units", " un units "},
    {"pallets", " pallets "},
};

static bool is_listed(const char *word, size_t length, const char *words) {
    for (const char *at = words; length > 0 && (at = strchr(at, ' ')); at++) {
        if (strncasecmp(at + 1, word, length) == 0 && at[1 + length] == ' ') {
            return true;
        }
    }
    return false;
}

static bool is_word_byte(char byte) {
    return (unsigned char)byte >= ASCII_END || isalnum((unsigned char)byte);
}

/* Lower case without accents; every sign becomes spaces. The caller frees it. */
static char *fold(const char *text) {
    uint8_t *folded = NULL;
    if (utf8proc_map((const uint8_t *)text, 0, &folded,
                     UTF8PROC_NULLTERM | UTF8PROC_COMPAT | UTF8PROC_DECOMPOSE | UTF8PROC_IGNORE |
                         UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK) < 0) {
        return NEW_ARRAY(char, 1);
    }
    for (uint8_t *at = folded; *at;) {
        int32_t character = 0;
        ssize_t width = utf8proc_iterate(at, -1, &character);
        if (utf8proc_category(character) > UTF8PROC_CATEGORY_NO) {
            memset(at, ' ', (size_t)width);
        }
        at += width;
    }
    return (char *)folded;
}

Heading heading_of(const char *text) {
    Heading heading = {"", 0};
    if (!*text || strlen(text) >= HEADING_BYTES) {
        return heading;
    }
    char *folded = fold(text);
    size_t used = 0;
    for (const char *word = folded; *word; word += !is_word_byte(*word) && *word) {
        size_t length = 0;
        while (is_word_byte(word[length])) {
            length++;
        }
        bool little = used > 0 && is_listed(word, length, LITTLE_WORDS);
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
    return is_listed(heading->key, strlen(heading->key), words);
}

const char *quantity_unit(const char *word) {
    for (int32_t i = 0; i < ARRAY_LENGTH(QUANTITY_UNITS); i++) {
        if (is_listed(word, strlen(word), QUANTITY_UNITS[i].words)) {
            return QUANTITY_UNITS[i].name;
        }
    }
    return NULL;
}

double unit_scale(ValueType type, const char *unit) {
    if (type == VALUE_QUANTITY) {
        return quantity_unit(unit) != NULL;
    }
    for (int32_t i = 0; i < ARRAY_LENGTH(UNITS); i++) {
        if (UNITS[i].type == type && is_listed(unit, strlen(unit), UNITS[i].words)) {
            return UNITS[i].scale;
        }
    }
    char capitals[UNIT_BYTES] = "";
    for (int32_t i = 0; i < UNIT_BYTES - 1 && unit[i]; i++) {
        capitals[i] = (char)toupper((unsigned char)unit[i]);
    }
    return type == VALUE_MONEY && (unit_is_currency(unit) || unit_is_currency(capitals));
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

static Likeness likeness_of(const char *key, size_t length, const Synonyms *synonyms) {
    if (spells_name(key, length, synonyms->field)) {
        return LIKENESS_EXACT;
    }
    if (is_listed(key, length, synonyms->usual)) {
        return LIKENESS_SYNONYM;
    }
    return is_listed(key, length, synonyms->loose) ? LIKENESS_LOOSE : LIKENESS_NONE;
}

Likeness heading_likeness(const Heading *heading, RecordKind kind, int32_t field) {
    const RecordField *record_field = &record_fields(kind)[field];
    Synonyms synonyms = {record_field->name, "", "", ""};
    for (const Synonyms *entry = SYNONYMS[kind]; entry->field; entry++) {
        if (strcmp(entry->field, record_field->name) == 0) {
            synonyms = *entry;
        }
    }
    Likeness whole = likeness_of(heading->key, strlen(heading->key), &synonyms);
    size_t stem = (size_t)heading->last_word;
    if (whole || stem == 0 || unit_scale(record_field->type, heading->key + stem) == 0) {
        return whole;
    }
    return is_listed(heading->key, stem, synonyms.stems)
               ? LIKENESS_SYNONYM
               : likeness_of(heading->key, stem, &synonyms);
}

bool heading_names_kind(const Heading *heading, RecordKind kind) {
    return heading_is_among(heading, KIND_WORDS[kind]);
}

bool heading_is_total(const char *text) {
    if (!strcasestr(text, "tota") && strcasecmp(text, "sum") != 0 &&
        strcasecmp(text, "soma") != 0) {
        return false;
    }
    Heading heading = heading_of(text);
    return heading_is_among(&heading,
                            " total totals totais subtotal grandtotal totalgeral sum soma ");
}
