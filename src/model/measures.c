/* The table of units. */
#include "haulplan/model/measures.h"

#include "haulplan/base/memory.h"
#include "haulplan/model/wording.h"

#include <string.h>

static const Measure MEASURES[] = {
    {"minutes", VALUE_MINUTES, "minutes", 1, " min mins minute minutes minuto minutos minuten "},
    {"hours", VALUE_MINUTES, "minutes", 60, " h hr hrs hour hours hora horas std stunde stunden "},
    {"seconds", VALUE_MINUTES, "minutes", 1.0 / 60, " s sec secs seconds segundos sekunden "},
    {"km", VALUE_KM, "km", 1,
     " km kms kilometres kilometers kilometer quilometros quilometragem kilometros kilometraje "},
    {"miles", VALUE_KM, "km", KM_PER_MILE, " mi mile miles mileage milhas millas meilen "},
    {"metres", VALUE_KM, "km", 0.001, " m metres meters meter metros "},
    {"degrees", VALUE_LATITUDE, "degrees", 1, " deg degrees graus ° n °n "},
    {"degrees south", VALUE_LATITUDE, "degrees", -1, " s °s "},
    {"degrees", VALUE_LONGITUDE, "degrees", 1, " deg degrees graus ° e °e "},
    {"degrees west", VALUE_LONGITUDE, "degrees", -1, " w °w "},
    {"t", VALUE_QUANTITY, "kg", 1000,
     " t ton tons tonne tonnes tonnage mt tn tonelada toneladas tonelagem tonelaje tonnen "},
    {"kg", VALUE_QUANTITY, "kg", 1, " kg kgs kilo kilos kilograms kilogramm quilos kilogramos "},
    {"lb", VALUE_QUANTITY, "kg", 0.45359237, " lb lbs pounds libras "},
    {"m3", VALUE_QUANTITY, "l", 1000, " m3 m³ cbm "},
    {"l", VALUE_QUANTITY, "l", 1, " l litres liters liter litros "},
    {"units", VALUE_QUANTITY, "units", 1, " un units unidades pcs pieces stk "},
    {"pallets", VALUE_QUANTITY, "pallets", 1, " pallet pallets paletes palets pales paletten plt "},
};

const Measure *measure_named(ValueType type, const char *word) {
    for (int32_t i = 0; word && i < ARRAY_LENGTH(MEASURES); i++) {
        if (MEASURES[i].type == type && word_is_listed(word, strlen(word), MEASURES[i].words)) {
            return &MEASURES[i];
        }
    }
    return NULL;
}

double measure_factor(const Measure *from, const Measure *to) {
    return strcmp(from->base, to->base) == 0 ? from->size / to->size : 0;
}
