// The summary's `search`: how much of each search was covered, and by which strips.
#include "coordinator/results/formats.h"
#include "coordinator/results/tidy.h"

#define DECIMALS 2 // of metres

static json_t *place_json(Vec2 place)
{
    return json_pack("[oo]", tidy_rounded(place.x, DECIMALS), tidy_rounded(place.y, DECIMALS));
}

// The strips that were swept, or those that were not.
static json_t *strips_json(const Scenario *scenario, const Findings *findings, bool swept)
{
    json_t *list = json_array();
    ARRAY_EACH (const Swept, strip, &findings->strips) {
        if ((strip->vehicle >= 0) != swept)
            continue;
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(strip->id));
        json_object_set_new(item, "from", place_json(strip->from));
        json_object_set_new(item, "to", place_json(strip->to));
        json_object_set_new(item, "width", tidy_rounded(strip->width, DECIMALS));
        if (swept) {
            json_object_set_new(item, "vehicle", tidy_vehicle(scenario, strip->vehicle));
            json_object_set_new(item, "time", tidy_number(strip->time));
        } else {
            json_object_set_new(item, "reason", tidy_text(strip->reason));
        }
        json_array_append_new(list, item);
    }
    return list;
}

json_t *searches_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    for (int i = 0; i < outcome->searches.count; i++) {
        const Findings *findings = &outcome->searches.items[i];
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(scenario->searches.items[i].id));
        json_object_set_new(item, "covered", tidy_number(findings->covered));
        json_object_set_new(item, "of_whole", tidy_number(findings->of_whole));
        json_object_set_new(item, "reason", tidy_text(findings->trouble));
        json_object_set_new(item, "strips", strips_json(scenario, findings, true));
        json_object_set_new(item, "left_out", strips_json(scenario, findings, false));
        json_array_append_new(list, item);
    }
    return list;
}
