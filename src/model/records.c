/* The fields of each kind of import. To import a new column, add its field here. */
#include "haulplan/model/records.h"

#include <stdio.h>
#include <string.h>

const char *const record_kind_names[] = {"orders",   "vehicles",    "costs",        "locations",
                                         "baseline", "hours_rules", "driver_hours", "reports",
                                         "locks",    NULL};

// clang-format off
#define ORDER_WORDS                                                                                \
    " ref reference order orderno ordernumber orderref orderreference ordercode pedido nopedido "  \
    "npedido numeropedido numpedido codigopedido referencia ordem "
#define VEHICLE_WORDS                                                                              \
    " vehicle vehiclecode vehicleid truck truckcode truckid truckno lorry veiculo codigoveiculo "  \
    "caminhao camiao viatura "
#define PLATE_WORDS " plate licenseplate licenceplate registration placa matricula "
#define VEHICLE_PHRASES "vehicle number|code|name? assigned?, plate vehicle? number?, unit number|code"

/* The two ends of a trip. */
#define FIRST "pickup|from|start|load|sender"
#define LAST "delivery|to|end|receiver"

/* When a window opens and closes, and what else a heading of time may say. */
#define OPENS " earliest|from|start"
#define CLOSES " latest|to|end|due"
#define WHEN " date? time? window? utc?"

/* What may stand beside a place to tell it from others of its name. The reader joins these into
 * its area, as in "Dallas, TX". */
#define AREA_PARTS(place, side)                                                                    \
    {place "_town", VALUE_PLACE, .role = ROLE_PART, .phrases = side " town name? place? state? *?"}, \
    {place "_state", VALUE_REGION, .role = ROLE_PART, .phrases = side " state name|code? place? town? *?"}, \
    {place "_country", VALUE_REGION, .role = ROLE_PART, .phrases = side " country name|code? place?"}, \
    {place "_area", VALUE_TEXT, .role = ROLE_STAGED}

#define POSITION_PARTS(place, side)                                                                \
    {place "_postcode", VALUE_TEXT, NEED_NEVER, ROLE_PART, .phrases = side " postcode code? place?"}, \
    {place "_latitude", VALUE_LATITUDE, NEED_NEVER, ROLE_STAGED, .phrases = side " latitude place|town|point? *?"}, \
    {place "_longitude", VALUE_LONGITUDE, NEED_NEVER, ROLE_STAGED, .phrases = side " longitude place|town|point? *?"}, \
    {place "_point", VALUE_POINT, NEED_NEVER, ROLE_PART, .phrases = side " point place? *?"}

#define ORIGIN                                                                                     \
    {"origin", VALUE_PLACE, NEED_REQUIRED,                                                         \
     .usual = " from origem orig source shipfrom fromlocation origincode pickuplocation "          \
              "localorigem localcoleta ",                                                          \
     .loose = " de origincity fromcity cidadeorigem pickup start coleta remetente partida ",       \
     .phrases = "pickup|from|start trip? place? name?, load place name?, "                         \
                FIRST " address place? *?, " FIRST " place code|number, pickup code|number, "      \
                FIRST " place *, sender name?, pickup *"}
#define DESTINATION                                                                                \
    {"destination", VALUE_PLACE, NEED_REQUIRED,                                                    \
     .usual = " to destino dest shipto tolocation destinationcode deliverylocation localdestino "  \
              "localentrega ",                                                                     \
     .loose = " para destinationcity tocity cidadedestino delivery dropoff end entrega "           \
              "destinatario chegada ",                                                             \
     .phrases = "delivery|to|end trip? place? name?, arrival place? name?, "                        \
                LAST " address place? *?, " LAST " place code|number, delivery code|number, "      \
                LAST " place *, receiver name?, delivery *"}
#define EQUIPMENT                                                                                  \
    {"equipment", VALUE_TEXT,                                                                      \
     .usual = " equipamento equipamentos trailertype bodytype carroceria ",                        \
     .loose = " tags skills ", .phrases = "equipment type?, vehicle type"}

#define UNIT {"quantity_unit", VALUE_UNIT, .role = ROLE_PART, .phrases = "unit weight|quantity|capacity|load|cargo? *?"}

/* These hold for each place that has no column of its own for them. */
#define SHARED_AREA                                                                                \
    {"state", VALUE_REGION, .role = ROLE_PART, .phrases = "state name|code?"},                     \
    {"country", VALUE_REGION, .role = ROLE_PART, .phrases = "country name|code?"}

static const RecordField ORDERS[] = {
    {"reference", VALUE_TEXT, .usual = ORDER_WORDS,
     .loose = " id orderid idpedido code codigo number numero shipment ",
     .phrases = "load|trip number|code|reference number? order?, order number|code|reference? number?, "
                "reference number|code?, load|trip, number"},
    ORIGIN,
    DESTINATION,
    {"quantity", VALUE_QUANTITY, .usual = " qty quant quantidade qtd qtde qte ",
     .loose = " weight tons tonnes tonnage volume peso toneladas tonelagem ",
     .phrases = "weight load|cargo|trip|order? total? mass?, mass load|cargo? total?, "
                "quantity load|cargo|order? total? mass?, bulk quantity|count|number|total?"},
    {"load_size", VALUE_QUANTITY,
     .usual = " perload quantityperload tamanhocarga quantidadeporcarga lotacao ",
     .phrases = "per load|trip|vehicle weight|quantity? mass?"},
    {"cargo", VALUE_TEXT, .usual = " product commodity material goods produto mercadoria tipocarga ",
     .loose = " carga ", .phrases = "cargo type|name|actual?"},
    EQUIPMENT,
    {"vehicle", VALUE_TEXT, .usual = VEHICLE_WORDS, .loose = PLATE_WORDS, .phrases = VEHICLE_PHRASES ", unit"},
    {"priority", VALUE_RANK, .usual = " prio prioridade ", .phrases = "priority load|order|trip?"},
    {"pickup_from", VALUE_TIMESTAMP,
     .usual = " pickupstart pickupearliest earliestpickup pickupafter readyat iniciocoleta "
              "coletainicio coletaapartir coletadesde ",
     .phrases = "pickup|load" OPENS WHEN " ready?, ready earliest|from|start? load|cargo|pickup?" WHEN
                ", earliest|from start?" WHEN ", window start" WHEN},
    {"pickup_until", VALUE_TIMESTAMP,
     .usual = " pickupend pickupto pickupby pickuplatest latestpickup pickupbefore fimcoleta "
              "coletafim coletaate prazocoleta ",
     .phrases = "pickup|load|ready" CLOSES WHEN " ready?, start latest" WHEN},
    {"deliver_from", VALUE_TIMESTAMP,
     .usual = " deliveryfrom deliverystart deliveryearliest earliestdelivery deliverafter "
              "inicioentrega entregainicio entregaapartir entregadesde ",
     .phrases = "delivery" OPENS WHEN ", arrival earliest|from" WHEN},
    {"deliver_until", VALUE_TIMESTAMP,
     .usual = " deliveryuntil deliveryend deliverby deliveryby deliverylatest latestdelivery "
              "deliverbefore fimentrega entregafim entregaate prazoentrega ",
     .loose = " deadline due duedate prazo ",
     .phrases = "delivery" CLOSES WHEN " to|latest?, arrival|end latest|to|due" WHEN ", due to|latest?" WHEN},
    {"load_minutes", VALUE_MINUTES, .phrases = "load|pickup duration|time|hours time? hours?"},
    {"unload_minutes", VALUE_MINUTES, .phrases = "delivery duration|time|hours time? hours?"},
    {"max_ride_minutes", VALUE_MINUTES, .phrases = "max ride|duration|trip time? hours? duration?, ride due time? hours?"},
    {"carrier_cost", VALUE_MONEY, .phrases = "carrier cost per? load|trip?"},
    {"due_at", VALUE_TIMESTAMP,
     .usual = " softdue softduedate softdeadline lateafter latefrom preferreddelivery "},
    {"late_cost_per_hour", VALUE_MONEY,
     .phrases = "penalty|latest hours cost delivery?, penalty|latest hours|time per cost? delivery?"},
    {"follows", VALUE_TEXT,
     .usual = " followsorder followsload afterorder afterload predecessor segue aposopedido "
              "siguea folgtauf vorganger "},
    {"hold_reason", VALUE_TEXT, .need = NEED_OPTIONAL},
    {"pickup", VALUE_TIMESTAMP, .role = ROLE_PART,
     .phrases = "pickup|load trip|load|order?" WHEN ", start trip?" WHEN ", pickup *" WHEN},
    {"delivery", VALUE_TIMESTAMP, .role = ROLE_PART,
     .phrases = "delivery trip|load|order?" WHEN ", delivery *" WHEN},
    {"date", VALUE_TIMESTAMP, .role = ROLE_PART, .phrases = "date|time|window trip?" WHEN},
    {"recorded_pickup", VALUE_TIMESTAMP, NEED_NEVER, ROLE_PART,
     .phrases = "actual|estimate pickup|load|start trip? *?" WHEN},
    UNIT,
    {"lane", VALUE_LANE, .role = ROLE_PART, .phrases = "trip name?, pickup|from delivery|to trip?"},
    {"load_count", VALUE_COUNT, .role = ROLE_STAGED,
     .phrases = "loads count|quantity|number|total? needed?, load|vehicle|trip count needed?, "
                "vehicle|trip quantity needed?"},
    {"status", VALUE_STATUS, NEED_NEVER, ROLE_PART, .phrases = "status|state load|order|trip|delivery? *?"},
    {"cancelled", VALUE_FLAG, .role = ROLE_PART, .phrases = "cancelled load|order|trip? *?"},
    {"distance_km", VALUE_KM, NEED_NEVER, ROLE_STAGED,
     .phrases = "loaded distance|length length?, distance|length length? trip|total|actual|estimate? *?"},
    AREA_PARTS("origin", FIRST),
    AREA_PARTS("destination", LAST "|arrival"),
    POSITION_PARTS("origin", FIRST),
    POSITION_PARTS("destination", LAST "|arrival"),
    SHARED_AREA,
    {0},
};

/* Opening hours or shifts may come in a column for each end, or for each day. */
#define WEEKDAY(name, words) {name, VALUE_PERIODS, .role = ROLE_PART, .usual = " " name " " words " "}
#define PERIOD_PARTS(opens, closes)                                                                \
    {"days", VALUE_TEXT, .role = ROLE_PART, .phrases = "days earliest|shift|ready?"},              \
    {"opens", VALUE_TEXT, .role = ROLE_PART, opens},                                               \
    {"closes", VALUE_TEXT, .role = ROLE_PART, closes},                                             \
    WEEKDAY("monday", "mon mo segunda segundafeira seg lunes lun montag"),                         \
    WEEKDAY("tuesday", "tue tues tu terca tercafeira ter martes mar dienstag di"),                 \
    WEEKDAY("wednesday", "wed we quarta quartafeira qua miercoles mie mittwoch mi"),               \
    WEEKDAY("thursday", "thu thur thurs th quinta quintafeira qui jueves jue donnerstag do"),      \
    WEEKDAY("friday", "fri fr sexta sextafeira sex viernes vie freitag"),                          \
    WEEKDAY("saturday", "sat sa sabado sab samstag"),                                              \
    WEEKDAY("sunday", "sun su domingo dom sonntag so")

#define HERE "current|actual|start|from|pickup|base? vehicle?"

static const RecordField VEHICLES[] = {
    {"code", VALUE_TEXT, NEED_REQUIRED, .usual = VEHICLE_WORDS "codigo cod ",
     .loose = PLATE_WORDS "id name nome unit ", .phrases = VEHICLE_PHRASES ", code|name|number"},
    {"location", VALUE_PLACE, NEED_REQUIRED,
     .usual = " startlocation currentlocation position local localizacao localatual localinicial "
              "posicao posicaoinicial ",
     .loose = " city cidade start from origin place depot base origem garagem partida ",
     .phrases = "current|actual|start|from|pickup place|base|address? vehicle?, place|address vehicle?, base place?"},
    {"end_location", VALUE_PLACE,
     .usual = " returnto returnlocation localfinal localretorno posicaofinal ",
     .loose = " end return retorno destinofinal ", .phrases = "end|return to? place|town|base|delivery?"},
    {"available", VALUE_FLAG, .usual = " active disponivel ativo ", .phrases = "ready"},
    {"capacity", VALUE_QUANTITY, .usual = " cap payload capacidade capacidadecarga lotacao ",
     .phrases = "capacity max? load|weight|vehicle? mass?, max weight mass?, max load? mass, "
                "capacity|max bulk"},
    EQUIPMENT,
    {"fixed_cost", VALUE_MONEY, .usual = " custofixo ", .loose = " dailycost dayrate diaria ",
     .phrases = "fixed cost, cost per date"},
    {"available_from", VALUE_TIMESTAMP,
     .usual = " shiftstart disponivelapartir disponiveldesde inicioturno ",
     .phrases = "ready|shift" OPENS WHEN "," OPENS WHEN ", ready" WHEN},
    {"available_until", VALUE_TIMESTAMP, .usual = " availableto shiftend disponivelate fimturno ",
     .phrases = "ready|shift|return" CLOSES WHEN ", latest|to|end" WHEN},
    {"max_minutes", VALUE_MINUTES,
     .usual = " maxduration maxtime tempomaximo duracaomaxima jornadamaxima ",
     .loose = " jornada ", .stems = " max maximum maximo ",
     .phrases = "max duration|time|hours|shift hours? shift?"},
    {"max_loads", VALUE_COUNT,
     .usual = " maxtrips maximumloads maxcargas maximocargas maxviagens maximoviagens ",
     .phrases = "max loads count|quantity|number?"},
    {"hourly_cost", VALUE_MONEY, .phrases = "cost hours aside|vehicle?, cost hours|time per aside|vehicle?"},
    {"cost_table", VALUE_TEXT, .usual = " ratecard ratetable tabelacustos tabelafrete tariftabelle "},
    {"loaded_per_km", VALUE_MONEY, .role = ROLE_STAGED, .phrases = "loaded length cost|per"},
    {"empty_per_km", VALUE_MONEY, .role = ROLE_STAGED, .phrases = "empty length cost|per"},
    {"cost_per_km", VALUE_MONEY, .role = ROLE_STAGED, .phrases = "length cost|per"},
    {"speed_kmh", VALUE_POSITION, .role = ROLE_STAGED, .usual = " speedkmh averagespeedkmh avgspeedkmh "},
    {"shifts", VALUE_PERIODS, .phrases = "shift hours|time|window?, hours"},
    {"hours_rule", VALUE_TEXT, .usual = " hos ", .phrases = "rule hours|duration|time|shift? aside?"},
    PERIOD_PARTS(.phrases = NULL, .phrases = NULL),
    {"fleet", VALUE_TEXT, .need = NEED_OPTIONAL},
    UNIT,
    {"availability", VALUE_TIMESTAMP, .role = ROLE_PART, .phrases = "date|shift|window" WHEN},
    {"status", VALUE_STATUS, NEED_NEVER, ROLE_PART, .phrases = "status|state vehicle?"},
    AREA_PARTS("location", HERE),
    AREA_PARTS("end_location", "end|return"),
    POSITION_PARTS("location", HERE),
    {0},
};

/* `cost` and `minutes` stand for both the loaded and the empty figure. */
static const RecordField COSTS[] = {
    ORIGIN,
    DESTINATION,
    {"loaded_cost", VALUE_MONEY, NEED_ONE_OF,
     .usual = " costloaded fullcost ladencost custocarregado custocheio custocomcarga ",
     .loose = " loaded full carregado cheio ", .phrases = "loaded cost? trip?"},
    {"empty_cost", VALUE_MONEY, NEED_ONE_OF,
     .usual = " costempty deadheadcost custovazio custosemcarga ", .loose = " empty vazio ",
     .phrases = "empty cost? trip?"},
    {"cost", VALUE_MONEY, NEED_ONE_OF, .usual = " costs custo custos ",
     .loose = " price rate freight preco valor frete tarifa ",
     .phrases = "cost total|trip?, cost per trip|load"},
    {"loaded_minutes", VALUE_MINUTES, NEED_ONE_OF,
     .usual = " minutesloaded loadedtime timeloaded minutoscarregado tempocarregado tempocheio ",
     .stems = " loaded carregado ", .phrases = "loaded duration|time|hours hours? trip?"},
    {"empty_minutes", VALUE_MINUTES, NEED_ONE_OF,
     .usual = " minutesempty emptytime timeempty minutosvazio tempovazio ",
     .stems = " empty vazio ", .phrases = "empty duration|time|hours hours? trip?"},
    {"minutes", VALUE_MINUTES, NEED_ONE_OF,
     .usual = " min minutos traveltime drivingtime tempoviagem hours horas ",
     .loose = " time duration tempo duracao ", .stems = " travel driving ",
     .phrases = "duration|time|hours time? hours? trip? estimate?"},
    {"distance_km", VALUE_KM, NEED_ONE_OF,
     .usual = " distance dist km kilometres kilometers miles distancia quilometros ",
     .phrases = "distance|length length? trip|total?"},
    {"cost_table", VALUE_TEXT, .need = NEED_OPTIONAL},
    {"closed", VALUE_FLAG, .role = ROLE_STAGED, .phrases = "closed"},
    AREA_PARTS("origin", FIRST),
    AREA_PARTS("destination", LAST),
    SHARED_AREA,
    {0},
};

static const RecordField LOCATIONS[] = {
    {"code", VALUE_PLACE, NEED_REQUIRED,
     .usual = " locationcode placecode sitecode codigo cod codigolocal ",
     .loose = " id location place site city local localidade cidade ",
     .phrases = "place? code|number, place|base"},
    {"name", VALUE_TEXT, .usual = " description nome descricao ", .phrases = "name place?"},
    {"latitude", VALUE_LATITUDE, .usual = " lat ", .phrases = "latitude place|point?"},
    {"longitude", VALUE_LONGITUDE, .usual = " lon lng long ", .phrases = "longitude place|point?"},
    {"load_minutes", VALUE_MINUTES,
     .usual = " loadtime loadingtime tempocarga tempocarregamento minutoscarga ",
     .stems = " load loading carga carregamento ", .phrases = "load|pickup duration|time|hours hours?"},
    {"unload_minutes", VALUE_MINUTES,
     .usual = " unloadtime unloadingtime tempodescarga tempodescarregamento minutosdescarga ",
     .stems = " unload unloading descarga ", .phrases = "delivery duration|time|hours hours?"},
    {"opening_hours", VALUE_PERIODS, .usual = " horario horariofuncionamento offnungszeiten ",
     .phrases = "hours|time|window earliest|shift|delivery|pickup|place|bays? *?, earliest"},
    /* "Fecha" is a date in Spanish, but above times of day it is Portuguese for "closes". */
    PERIOD_PARTS(.phrases = "earliest|from|start time|window|hours?",
                 .phrases = "latest|to|end time|window|hours? earliest?, date"),
    {"time_zone", VALUE_ZONE, .usual = " tz fuso fusohorario zonahoraria husohorario zeitzone "},
    {"bays", VALUE_ORDINAL, .phrases = "bays count|number|quantity? load|pickup|delivery?"},
    AREA_PARTS("code", ""),
    {"code_postcode", VALUE_TEXT, NEED_NEVER, ROLE_PART, .phrases = "postcode code?"},
    {"code_point", VALUE_POINT, .role = ROLE_PART, .phrases = "point place?"},
    {0},
};

static const RecordField BASELINE[] = {
    {"vehicle", VALUE_TEXT, NEED_REQUIRED, .usual = VEHICLE_WORDS, .loose = PLATE_WORDS,
     .phrases = VEHICLE_PHRASES},
    {"seq", VALUE_POSITION, .usual = " sequence sequencia ",
     .loose = " stop trip position parada viagem posicao ", .phrases = "sequence number?"},
    {"order_reference", VALUE_TEXT, NEED_ONE_OF, .usual = ORDER_WORDS,
     .phrases = "order|reference number|reference?, load|trip code|reference, trip number"},
    {"order_id", VALUE_ORDINAL, NEED_ONE_OF, .usual = " idpedido "},
    {"carrier", VALUE_TEXT, .role = ROLE_PART, .phrases = "carrier name?"},
    {"load_no", VALUE_ORDINAL, .usual = " loadnumber nocarga numerocarga "},
    {0},
};

static const RecordField HOURS_RULES[] = {
    {"name", VALUE_TEXT, NEED_REQUIRED, .usual = " rule hoursrule "},
    {"pause", VALUE_PAUSE, .need = NEED_REQUIRED},
    {"pause_minutes", VALUE_MINUTES, NEED_REQUIRED, .stems = " pause "},
    {"max_driving_minutes", VALUE_MINUTES, .usual = " maxdriving "},
    {"max_work_minutes", VALUE_MINUTES, .usual = " maxwork "},
    {"max_elapsed_minutes", VALUE_MINUTES, .usual = " maxelapsed "},
    {"handling_counts", VALUE_FLAG, .need = NEED_OPTIONAL},
    {0},
};

static const RecordField DRIVER_HOURS[] = {
    {"vehicle", VALUE_TEXT, NEED_REQUIRED, .usual = VEHICLE_WORDS, .loose = PLATE_WORDS, .phrases = VEHICLE_PHRASES},
    {"pause", VALUE_PAUSE, NEED_REQUIRED, .usual = " since pausa "},
    {"driving_minutes", VALUE_MINUTES, NEED_ONE_OF, .usual = " driving driven ", .phrases = "duration time? hours?"},
    {"work_minutes", VALUE_MINUTES, NEED_ONE_OF, .usual = " work worked onduty ", .phrases = "shift time? hours?"},
    {"elapsed_minutes", VALUE_MINUTES, NEED_ONE_OF, .usual = " elapsed "},
    {"fleet", VALUE_TEXT, .need = NEED_OPTIONAL},
    {0},
};

static const RecordField REPORTS[] = {
    {"vehicle", VALUE_TEXT, NEED_REQUIRED, .usual = VEHICLE_WORDS, .loose = PLATE_WORDS "code unit ",
     .phrases = VEHICLE_PHRASES},
    {"loads_done", VALUE_COUNT, NEED_ONE_OF, .phrases = "loads actual? count|number?, actual"},
    {"location", VALUE_PLACE, NEED_ONE_OF,
     .phrases = "place|town current|actual|vehicle|ready?"},
    {"free_at", VALUE_TIMESTAMP, NEED_ONE_OF, .phrases = "ready from?" WHEN},
    {"out_of_service", VALUE_FLAG, NEED_ONE_OF,
     .usual = " outservice brokendown breakdown offroad quebrado avariado averiado panne defekt "},
    {"status", VALUE_STATUS, NEED_ONE_OF, ROLE_PART, .phrases = "status|state vehicle?"},
    {0},
};
// clang-format on

#define FITS(fields) (sizeof(fields) / sizeof *(fields) <= RECORD_FIELDS_MAX)
_Static_assert(FITS(ORDERS) && FITS(VEHICLES) && FITS(COSTS) && FITS(LOCATIONS) && FITS(BASELINE) &&
                   FITS(HOURS_RULES) && FITS(DRIVER_HOURS) && FITS(REPORTS),
               "a kind has more fields than FieldSet has bits: widen that type");

const RecordField *record_fields(RecordKind kind) {
    static const RecordField *const FIELDS[RECORD_KIND_COUNT] = {
        ORDERS, VEHICLES, COSTS, LOCATIONS, BASELINE, HOURS_RULES, DRIVER_HOURS, REPORTS, BASELINE};
    return FIELDS[kind];
}

int32_t record_field_index(RecordKind kind, const char *name) {
    const RecordField *fields = record_fields(kind);
    for (int32_t i = 0; fields[i].name; i++) {
        if (strcmp(fields[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

int32_t record_place_part(RecordKind kind, int32_t place, const char *part) {
    char name[64];
    snprintf(name, sizeof name, "%s_%s", record_fields(kind)[place].name, part);
    int32_t field = record_field_index(kind, name);
    /* A location is one place, so its coordinates need no prefix. */
    return field < 0 && kind == RECORD_LOCATIONS ? record_field_index(kind, part) : field;
}
