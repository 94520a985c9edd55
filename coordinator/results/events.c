// events.jsonl: what happened, one JSON object on each line.
#include "coordinator/results/formats.h"
#include "coordinator/results/tidy.h"

// Orders pointers to events by time, and those of one time as they were added.
static int compare_events(const void *left, const void *right)
{
    const Event *a = *(const Event *const *)left, *b = *(const Event *const *)right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a > b) - (a < b);
}

static json_t *event_json(const Scenario *scenario, const Event *event)
{
    json_t *object = json_object();
    json_object_set_new(object, "time", tidy_number(event->time));
    json_object_set_new(object, "kind", tidy_text(event->kind));
    if (event->vehicle >= 0)
        json_object_set_new(object, "vehicle", tidy_vehicle(scenario, event->vehicle));
    if (event->target >= 0)
        json_object_set_new(object, "target", tidy_target(scenario, event->target));
    if (event->track > 0)
        json_object_set_new(object, "track", json_integer(event->track));
    json_object_set_new(object, "message", tidy_text(event->message));
    return object;
}

json_t *events_json(const Scenario *scenario, const Outcome *outcome)
{
    size_t count = (size_t)outcome->events.count;
    const Event **events = memory_allocate(count, sizeof *events);
    for (size_t i = 0; i < count; i++)
        events[i] = &outcome->events.items[i];
    qsort(events, count, sizeof *events, compare_events);

    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, event_json(scenario, events[i]));
    free(events);
    return list;
}

// The event that opens the file, and says how to read the rest.
static json_t *opening_json(const Scenario *scenario, const Outcome *outcome)
{
    Event event = {.kind = "mission", .vehicle = -1, .target = -1, .message = scenario->name};
    json_t *object = event_json(scenario, &event);
    json_object_set_new(object, "version", json_integer(RESULTS_VERSION));
    json_object_set_new(object, "seed", tidy_seed(outcome->seed));
    return object;
}

void events_write(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    json_t *events = events_json(scenario, outcome);
    json_array_insert_new(events, 0, opening_json(scenario, outcome));
    for (size_t i = 0; i < json_array_size(events); i++) {
        json_dumpf(json_array_get(events, i), file, TIDY_PRECISION);
        fputc('\n', file);
    }
    json_decref(events);
}
