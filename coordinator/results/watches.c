// The summary's `tracking`: who followed each subject, and how well.
#include "coordinator/results/formats.h"
#include "coordinator/results/tidy.h"

static json_t *stints_json(const Scenario *scenario, const WatchLog *log)
{
    json_t *list = json_array();
    ARRAY_EACH (const Stint, stint, &log->stints) {
        json_t *item = json_object();
        json_object_set_new(item, "vehicle", tidy_vehicle(scenario, stint->vehicle));
        json_object_set_new(item, "called", tidy_number(stint->called));
        json_object_set_new(item, "arrived", tidy_number(stint->arrived));
        json_object_set_new(item, "left", tidy_number(stint->left));
        json_array_append_new(list, item);
    }
    return list;
}

json_t *watches_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    for (int i = 0; i < outcome->watches.count; i++) {
        const WatchLog *log = &outcome->watches.items[i];
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_text(scenario->watches.items[i].id));
        json_object_set_new(item, "vehicles", stints_json(scenario, log));
        json_object_set_new(item, "tracked", tidy_number(log->tracked));
        json_object_set_new(item, "greatest_distance", tidy_number(log->spread));
        json_object_set_new(item, "reason", tidy_text(log->trouble));
        json_array_append_new(list, item);
    }
    return list;
}
