/* Splits a heading into words, and compounds such as Beladeort into theirs, and looks each up. */
#include "formats/read/vocabulary.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/wording.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Words that add nothing to a heading. */
#define FILLER ""
#define UNKNOWN_WORD "*"

/* A word is in lower case without accents, and has one sense. Two that are written apart, such as
 * "ship to", are listed as one. */
// clang-format off
static const struct {
    const char *sense, *words;
} SENSES[] = {
    {FILLER, "the of in on at for and or a an de da do das dos del la el en em e y der des die am im "
             "planned plan scheduled sched schedule requested req expected target promised agreed "
             "confirmed first gross net prevista previsto previsao programada programado "
             "planejada planejado planificada solicitada desejada bruto liquido neto geplant geplante "
             "geplanter soll wunsch brutto netto localtime decimal deg degrees eur usd brl gbp"},
    {"pickup", "origin origins orig org ori o origem origen source src pickup pickups pick pickedup "
               "pu collection collect coleta recolha recogida recoleccion abhol abholung belade "
               "beladung lade verlade verladung loading carregamento embarque saida salida departure "
               "depart dep abfahrt abfahrts partida retirada retiro cargue ship shipping shipfrom "
               "dispatch despacho expedicao versand abgang abgangs ursprung herkunft procedencia etd"},
    {"delivery", "destination destinations dest dst d destino destin delivery deliveries deliver "
                 "deliv delv dlv drop dropoff unload unloading offload offloading discharge shipto "
                 "deliverto entrega descarga descarregamento descargue desembarque liefer lieferung "
                 "anlieferung anliefer zustell zustellung entlade entladung ablade ziel bestimmungs "
                 "empfangs"},
    {"sender", "shipper sender consignor remetente remitente expedidor absender versender"},
    {"receiver", "consignee receiver recipient destinatario recebedor empfanger empfaenger"},
    {"load", "load carga ladung"},
    {"loads", "loads truckloads trips trucks lorries vehicles ftl ftls cargas viagens viajes "
              "caminhoes camioes camiones veiculos vehiculos carretas ladungen fahrten touren fuhren "
              "fahrzeuge lkws komplettladungen containers"},
    {"from", "from frm von desde ab after apartir"},
    {"to", "to nach para hasta hacia bis ate until till by before"},
    {"start", "start starting begin beginning beginn inicio inicial initial anfang"},
    {"end", "end ending finish fim fin final ende termino"},
    {"earliest", "earliest early notbefore open opens opening abertura apertura abre offnung offnet geoffnet fruhestens "
                 "fruheste fruhester fruehestens frueheste"},
    {"latest", "latest late notafter nolater close closes closing fechamento cierre cierra schliesst "
               "spatestens spateste spatester spaetestens spaeteste"},
    {"due", "due deadline cutoff prazo plazo limite frist fallig falligkeit faellig"},
    {"needed", "needed required need must necessarios necessarias necesarios benotigt"},
    {"ready", "ready available availability avail free disponivel disponibilidade disponible "
              "disponibilidad activo pronto listo verfugbar verfuegbar bereit aktiv"},
    {"date", "date dates day data dia fecha datum tag dt datetime timestamp termin when"},
    {"time", "time times tm hora horario uhrzeit zeit zeiten horarios zeitpunkt appt appointment agendamento cita"},
    {"window", "window tw slot janela ventana franja fenster"},
    {"utc", "utc gmt"},
    {"duration", "duration travel driving drive transit tempo duracao tiempo duracion dauer fahr "
                 "reise lenk"},
    {"hours", "hourly stunde hours hour hrs hr h horas stunden std minutes minute min mins minutos minuten"},
    {"shift", "shift shifts turnos schichten work working turno jornada schicht arbeits einsatz"},
    {"place", "location loc place point site facility position stop local lugar ubicacion localizacao "
              "localizacion posicao posicion sitio punto ponto stelle standort hub terminal port "
              "warehouse plant planta werk lager"},
    {"base", "yard depot base home garage domicile patio garagem deposito cochera hof heimat"},
    {"town", "city town suburb cidade ciudad municipio localidad localidade poblacion stadt ort"},
    {"address", "address addr endereco direccion domicilio adresse anschrift"},
    {"state", "state st province prov region uf estado provincia departamento bundesland kanton"},
    {"country", "country ctry pais land"},
    {"postcode", "zip zipcode postcode postal postalcode cep cp plz postleitzahl pincode pin"},
    {"latitude", "latitude lat latitud breite breitengrad"},
    {"longitude", "longitude lon lng long longitud lange langengrad laengengrad"},
    {"point", "coordinates coordinate coords coord gps geo latlon latlng latlong "
              "latitudelongitude coordenadas koordinaten"},
    {"name", "name description desc nome nombre descricao descripcion bezeichnung"},
    {"code", "code cod codigo id clave kurzel"},
    {"number", "no nr num nbr nro number numero n nummer"},
    {"reference", "reference ref referencia referenz folio bol waybill ticket docket cte"},
    {"order", "order po booking pedido ordem orden auftrag bestell bestellung"},
    {"trip", "trip job shipment consignment transport transportation haul route lane movement "
             "viagem viaje envio servico servicio transporte rota ruta trecho tramo relation trayecto tour fahrt sendung"},
    {"sequence", "sequence seq sequencia secuencia reihenfolge"},
    {"vehicle", "vehicle veh truck lorry tractor powerunit veiculo caminhao camiao cavalo viatura "
                "vehiculo camion tractora fahrzeug lkw kfz zugmaschine"},
    {"days", "days weekdays dias tage wochentage"},
    {"ride", "ride onboard"},
    {"rule", "rule rules ruleset regulation regime regra regla regel regelung"},
    {"bays", "bays docks doors loaders ramps docas baias muelles andenes rampen tore"},
    {"unit", "unit units uom um un unid unidade unidad einheit"},
    {"plate", "plate reg rego registration vrn numberplate licenseplate licenceplate placa placas "
              "matricula patente kennzeichen"},
    {"assigned", "assigned allocated asignado"},
    {"equipment", "equipment equip eq equipamento equipo carroceria aufbau ausstattung"},
    {"type", "type kind tipo typ art"},
    {"cargo", "cargo commodity product goods material produto mercadoria producto mercancia ware "
              "waren gut ladegut produkt"},
    {"weight", "weight wt wgt tonnage peso tonelagem tonelaje gewicht"},
    {"mass", "kg kgs kilos kilograms lb lbs pounds t ton tons tonne tonnes toneladas tonnen mt"},
    {"quantity", "quantity qty quantidade qtd qtde cantidad cant menge"},
    {"bulk", "pallets pallet paletes palets paletten m3 cbm litres liters litros"},
    {"handling", "service handling dwell"},
    {"count", "count anzahl"},
    {"capacity", "capacity payload capacidade capacidad cargautil nutzlast kapazitat zuladung traglast"},
    {"distance", "distance dist distancia entfernung strecke distanz"},
    {"length", "km kms kilometres kilometers kilometer kilometre quilometros quilometragem "
               "kilometros kilometraje mi mile miles mileage milhas millas meilen"},
    {"cost", "fee fees wage pay satz lohn cost costs price rate rates freight custo preco valor frete tarifa costo coste precio "
             "flete importe kosten preis fracht tarif"},
    {"carrier", "carrier haulier subcontractor subcontract subbie spot 3pl outsource outsourced "
                "transportadora terceiro terceiros transportista tercero spedition spediteur "
                "frachtfuhrer subunternehmer fremd"},
    {"penalty", "penalty lateness delay multa atraso retraso penalizacion strafe verspatung"},
    {"fixed", "fixed fixo fijo fix"},
    {"per", "per por pro je"},
    {"loaded", "loaded laden full carregado cheio cargado lleno beladen voll last"},
    {"empty", "empty deadhead dh vazio vacio leer"},
    {"closed", "closed blocked fechado bloqueado cerrado gesperrt"},
    {"total", "total gesamt"},
    {"max", "max maximum maximo maxima maximal maximale"},
    {"current", "current curr atual aktuell aktueller"},
    {"return", "return retorno regreso ruckkehr"},
    {"priority", "priority prio urgency prioridade urgencia prioridad prioritat dringlichkeit"},
    {"status", "status situacao estatus situacion zustand"},
    {"cancelled", "cancelled canceled cancelado cancelada anulado storniert storno"},
    {"arrival", "arrival arrive arr chegada llegada ankunft ankunfts"},
    {"estimate", "eta estimated estimate est estimada estimado voraussichtlich voraussichtliche"},
    {"actual", "actual real realizada realizado efetiva efetivo ist tatsachlich tatsachliche ata atd "
               "delivered arrived departed shipped completed completion done pod entregue entregado "
               "concluido conclusao geliefert zugestellt erledigt"},
    {"record", "book tender created creation create entered entry booked ordered placed posted posting received "
               "modified updated update changed edited lastupdate lastmodified printed exported "
               "imported invoice invoiced billing billed bill paid payment quote quoted approved "
               "issued issue document doc ping sync seen logged inserted added registered tendered "
               "contract expiry expires valid report criado criada criacao cadastro emissao "
               "alteracao alterado atualizado atualizacao registro lancamento fatura faturamento "
               "pagamento nf nota validade creado creada creacion emision modificado modificacion "
               "actualizado actualizacion alta factura facturacion pago erstellt erstell erstellung "
               "angelegt anlage erfasst erfassung geandert anderung aktualisiert eingang rechnung "
               "zahlung beleg buchung gultig druck"},
    {"aside", "contact phone tel mobile email mail notes note comments comment remarks remark "
              "instructions driver customer client broker company fuel odometer odo minimum "
              "contato telefone obs observacao observacoes motorista cliente "
              "combustivel contacto telefono notas observaciones conductor chofer kontakt telefon "
              "bemerkung hinweis fahrer kunde"},
};

/* Pairs whose sense is not that of their parts. */
static const char *const JOINED =
    " cte shipto shipfrom deliverto pickup pickedup dropoff notbefore notafter nolater apartir localtime "
    "zipcode postcode postalcode pincode latlon latlng latlong latitudelongitude powerunit "
    "numberplate licenseplate licenceplate cargautil lastupdate lastmodified ";
// clang-format on

/* Other words this short are too easily found inside an unknown one. */
#define SHORT_PARTS " id no nr km kg to pu ab dt "

enum { PART_BYTES_MIN = 3, WORDS_MAX = 2048 };

typedef struct KnownWord {
    const char *text; /* it has no closing NUL */
    size_t length;
    const char *sense;
} KnownWord;

static int compare_words(const void *left, const void *right) {
    const KnownWord *a = left;
    const KnownWord *b = right;
    return a->length != b->length ? (a->length > b->length) - (a->length < b->length)
                                  : memcmp(a->text, b->text, a->length);
}

/* NULL if the word is unknown. Only the command line reads files, on one thread. */
static const char *sense_of(const char *text, size_t length) {
    static KnownWord words[WORDS_MAX];
    static size_t count;
    if (count == 0) {
        for (int32_t i = 0; i < ARRAY_LENGTH(SENSES); i++) {
            for (const char *at = SENSES[i].words; *at && count < WORDS_MAX;
                 at += strspn(at, " ")) {
                words[count] = (KnownWord){at, strcspn(at, " "), SENSES[i].sense};
                at += words[count++].length;
            }
        }
        qsort(words, count, sizeof *words, compare_words);
    }
    const KnownWord *found =
        bsearch(&(KnownWord){text, length, NULL}, words, count, sizeof *words, compare_words);
    return found ? found->sense : NULL;
}

void meaning_add(Meaning *meaning, const char *sense) {
    if (*sense && meaning->count < SENSES_MAX && !meaning_has(meaning, sense)) {
        meaning->senses[meaning->count++] = sense;
    }
}

static void add_word(Meaning *meaning, const char *word, size_t length, const char *sense) {
    size_t used = strlen(meaning->words);
    if (used + length + 1 < sizeof meaning->words) {
        memcpy(meaning->words + used, word, length);
        meaning->words[used + length] = ' ';
    }
    meaning_add(meaning, sense);
}

/* Takes the longest known start whose rest can be split too. German may put an s between parts. */
static void add_compound(Meaning *meaning, const char *word, size_t length) {
    uint8_t part_at[HEADING_BYTES + 1] = {0}; /* the length of the part that starts there */
    uint8_t next_at[HEADING_BYTES + 1] = {0};
    for (size_t start = length; start-- > 0;) {
        for (size_t end = length; end > start && !part_at[start]; end--) {
            size_t next = end + (end < length && !part_at[end] && word[end] == 's');
            bool ends_well = end == length || part_at[next];
            if (ends_well &&
                (end - start >= PART_BYTES_MIN ||
                 word_is_listed(word + start, end - start, SHORT_PARTS)) &&
                sense_of(word + start, end - start)) {
                part_at[start] = (uint8_t)(end - start);
                next_at[start] = (uint8_t)next;
            }
        }
    }
    if (!part_at[0]) {
        add_word(meaning, word, length, UNKNOWN_WORD);
    }
    for (size_t at = 0; part_at[at]; at = next_at[at]) {
        add_word(meaning, word + at, part_at[at], sense_of(word + at, part_at[at]));
    }
}

/* Parts camelCase and lat1, but not m3, and spells # out. */
static void space_out(const char *text, char *out) {
    for (const char *at = text; *at; at++) {
        bool hump = at > text && isupper((unsigned char)*at) && islower((unsigned char)at[-1]);
        bool numbered = at > text && isdigit((unsigned char)*at) &&
                        isalpha((unsigned char)at[-1]) && tolower((unsigned char)at[-1]) != 'm';
        out = *at == '#' ? stpcpy(out, " no ") : hump || numbered ? stpcpy(out, " ") : out;
        *out++ = *at;
    }
    *out = '\0';
}

/* A few little words mean something at one end of a heading: "Coleta de", "Del date", "Des lat". */
static const char *sense_by_position(const char *word, size_t length, bool first, bool last) {
    if (strspn(word, "0123456789") == length) {
        return FILLER;
    }
    if (last && word_is_listed(word, length, " de ")) {
        return "from";
    }
    if (first && last && word_is_listed(word, length, " a ")) {
        return "to";
    }
    return first && word_is_listed(word, length, " del des ") ? "delivery" : NULL;
}

Meaning meaning_of(const char *heading) {
    Meaning meaning = {0};
    if (strlen(heading) >= HEADING_BYTES || !heading[strspn(heading, "0123456789.,:/- ")]) {
        return meaning;
    }
    char spaced[HEADING_BYTES * sizeof " no #"];
    space_out(heading, spaced);
    char *folded = text_fold(spaced);
    const char *start = folded + strspn(folded, " ");
    for (const char *word = start; *word;) {
        size_t length = strcspn(word, " ");
        const char *next = word + length + strspn(word + length, " ");
        size_t next_length = strcspn(next, " ");
        const char *sense = sense_by_position(word, length, word == start, !*next);
        char pair[2 * HEADING_BYTES];
        if (length + next_length >= HEADING_BYTES) {
            add_word(&meaning, word, 0, UNKNOWN_WORD);
        } else if (*next && mempcpy(mempcpy(pair, word, length), next, next_length) &&
                   word_is_listed(pair, length + next_length, JOINED)) {
            add_word(&meaning, pair, length + next_length, sense_of(pair, length + next_length));
            next += next_length + strspn(next + next_length, " ");
        } else if (sense || (sense = sense_of(word, length))) {
            add_word(&meaning, word, length, sense);
        } else {
            add_compound(&meaning, word, length);
        }
        word = next;
    }
    free(folded);
    return meaning;
}

/* One bit for each of the heading's senses that the term names. */
static uint32_t senses_named(const Meaning *meaning, const char *term) {
    uint32_t named = 0;
    for (;; term++) {
        size_t length = strcspn(term, "|?, ");
        for (int32_t i = 0; i < meaning->count; i++) {
            bool same =
                strncmp(meaning->senses[i], term, length) == 0 && !meaning->senses[i][length];
            named |= (uint32_t)same << i;
        }
        term += length;
        if (*term != '|') {
            return named;
        }
    }
}

bool meaning_has(const Meaning *meaning, const char *senses) {
    return senses_named(meaning, senses) != 0;
}

bool meanings_equal(const Meaning *a, const Meaning *b) {
    bool equal = a->count == b->count;
    for (int32_t i = 0; i < a->count && equal; i++) {
        equal = meaning_has(b, a->senses[i]);
    }
    return equal;
}

int32_t meaning_match(const Meaning *meaning, const char *phrases) {
    for (int32_t position = 0; phrases && *phrases && meaning->count > 0; position++) {
        uint32_t covered = 0;
        bool complete = true;
        for (phrases += strspn(phrases, " "); *phrases && *phrases != ',';) {
            uint32_t named = senses_named(meaning, phrases);
            phrases += strcspn(phrases, ", ");
            complete &= named || phrases[-1] == '?';
            covered |= named;
            phrases += strspn(phrases, " ");
        }
        if (complete && covered == (1U << meaning->count) - 1) {
            return position;
        }
        phrases += *phrases == ',';
    }
    return -1;
}
