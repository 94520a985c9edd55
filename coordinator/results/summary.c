// summary.json: what a mission achieved, and how safely.
#include "coordinator/results/formats.h"
#include "coordinator/results/results.h"
#include "coordinator/results/tidy.h"

static json_t *visits_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    VisitArray visits = outcome_sorted_visits(outcome);
    ARRAY_EACH (const Visit, visit, &visits) {
        json_t *item = json_object();
        json_object_set_new(item, "target", tidy_target(scenario, visit->target));
        json_object_set_new(item, "vehicle", tidy_vehicle(scenario, visit->vehicle));
        json_object_set_new(item, "time", tidy_number(visit->time));
        json_object_set_new(item, "quality", tidy_number(visit->quality));
        json_array_append_new(list, item);
    }
    ARRAY_FREE(&visits);
    return list;
}

static json_t *skips_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    ARRAY_EACH (const Skip, skip, &outcome->skips) {
        json_t *item = json_object();
        json_object_set_new(item, "target", tidy_target(scenario, skip->target));
        json_object_set_new(item, "reason", tidy_text(skip->reason));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *intervals_json(const IntervalArray *intervals)
{
    json_t *list = json_array();
    ARRAY_EACH (const Interval, interval, intervals)
        json_array_append_new(
            list, json_pack("[oo]", tidy_number(interval->low), tidy_number(interval->high)));
    return list;
}

// The sequence of named manoeuvres along a path.
static json_t *modes_json(const Path *path)
{
    static const char *const NAMES[] = {
        [MANOEUVRE_LEVEL] = "level", [MANOEUVRE_CLIMB] = "climb", [MANOEUVRE_ROLL] = "roll",
        [MANOEUVRE_LOOP] = "loop",   [MANOEUVRE_TURN] = "turn",   [MANOEUVRE_SPATIAL] = "3d",
    };
    json_t *list = json_array();
    Manoeuvre last = MANOEUVRE_NONE;
    ARRAY_EACH (const Segment, segment, path) {
        if (segment->manoeuvre != MANOEUVRE_NONE && segment->manoeuvre != last)
            json_array_append_new(list, json_string(NAMES[segment->manoeuvre]));
        last = segment->manoeuvre;
    }
    return list;
}

// The times of the unbroken runs of rows that have an authority.
static json_t *spells_json(const Flight *flight, Authority authority)
{
    IntervalArray spells = {0};
    ARRAY_EACH (const Sample, sample, flight) {
        if (sample->authority != authority)
            continue;
        if (sample == flight->items || sample[-1].authority != authority)
            ARRAY_PUSH(&spells, (Interval){.low = sample->time});
        ARRAY_LAST(&spells).high = sample->time;
    }
    json_t *list = intervals_json(&spells);
    ARRAY_FREE(&spells);
    return list;
}

// Where a real vehicle began, and when its agent did not fly it.
static json_t *real_json(const Flight *flight)
{
    json_t *object = json_pack("{sbsn}", "real", true, "began");
    if (flight->count > 0) {
        Vec3 place = flight->items->position;
        json_object_set_new(
            object, "began",
            json_pack("[ooo]", tidy_number(place.x), tidy_number(place.y), tidy_number(place.z)));
    }
    for (Authority authority = AUTHORITY_PILOT; authority <= AUTHORITY_STALE; authority++)
        json_object_set_new(object, summary_spell_key(authority), spells_json(flight, authority));
    return object;
}

const char *summary_spell_key(Authority authority)
{
    static const char *const KEYS[] = {[AUTHORITY_PILOT] = "piloted",
                                       [AUTHORITY_UNFIT] = "unfit",
                                       [AUTHORITY_STALE] = "unrecorded"};
    return KEYS[authority];
}

static json_t *vehicles_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    for (int i = 0; i < outcome->sorties.count; i++) {
        const Sortie *sortie = &outcome->sorties.items[i];
        json_t *item = json_object();
        json_object_set_new(item, "id", tidy_vehicle(scenario, i));
        json_object_set_new(item, "arrival", tidy_number(sortie->arrival));
        json_object_set_new(item, "length", tidy_number(sortie->length));
        json_object_set_new(item, "bending_energy", tidy_number(sortie->bending_energy));
        if (outcome->flown && scenario->vehicles.items[i].real)
            json_object_update_new(item, real_json(&sortie->flight));
        if (sortie->speed_intervals.count > 0)
            json_object_set_new(item, "speed_intervals", intervals_json(&sortie->speed_intervals));
        json_t *modes = modes_json(&sortie->first_plan.path);
        if (json_array_size(modes) > 0)
            json_object_set(item, "modes", modes);
        json_decref(modes);
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *violations_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    ARRAY_EACH (const Violation, violation, &outcome->violations) {
        json_t *item = json_object();
        json_object_set_new(item, "rule", tidy_text(violation->rule));
        json_object_set_new(item, "unsafe", json_boolean(violation->unsafe));
        json_object_set_new(item, "message", tidy_text(violation->message));
        json_object_set_new(item, "vehicle", tidy_vehicle(scenario, violation->vehicle));
        json_object_set_new(item, "other", tidy_vehicle(scenario, violation->other));
        json_object_set_new(item, "target", tidy_target(scenario, violation->target));
        json_object_set_new(item, "time", tidy_number(violation->time));
        json_object_set_new(item, "earliest", tidy_number(violation->earliest));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *conflicts_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *list = json_array();
    ARRAY_EACH (const Episode, episode, &outcome->conflicts) {
        const char *traffic = NULL;
        if (episode->traffic >= 0)
            traffic = truth_traffic(&scenario->truth, &scenario->world, episode->traffic)->id;
        json_t *item = json_object();
        json_object_set_new(item, "vehicle", tidy_vehicle(scenario, episode->vehicle));
        json_object_set_new(item, "other", tidy_vehicle(scenario, episode->other));
        json_object_set_new(item, "traffic", tidy_text(traffic));
        json_object_set_new(item, "from", tidy_number(episode->times.low));
        json_object_set_new(item, "until", tidy_number(episode->times.high));
        json_object_set_new(item, "distance", tidy_number(episode->distance));
        json_object_set_new(item, "time", tidy_number(episode->time));
        json_array_append_new(list, item);
    }
    return list;
}

static json_t *timing_json(Timing timing)
{
    json_t *object = json_object();
    json_object_set_new(object, "load", tidy_number(timing.load));
    json_object_set_new(object, "assign", tidy_number(timing.assign));
    json_object_set_new(object, "plan", tidy_number(timing.plan));
    json_object_set_new(object, "total", tidy_number(timing.total));
    return object;
}

static json_t *assignment_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *object = json_object();
    json_object_set_new(object, "score", tidy_number(outcome_score(outcome, &scenario->targets)));
    if (!isnan(outcome->bound))
        json_object_set_new(object, "bound", tidy_number(outcome->bound));
    json_object_set_new(object, "visits", visits_json(scenario, outcome));
    json_object_set_new(object, "skipped", skips_json(scenario, outcome));
    if (outcome->searches.count > 0)
        json_object_set_new(object, "search", searches_json(scenario, outcome));
    if (outcome->watches.count > 0)
        json_object_set_new(object, "tracking", watches_json(scenario, outcome));
    return object;
}

json_t *summary_json(const Scenario *scenario, const Outcome *outcome)
{
    json_t *object = json_object();
    json_object_set_new(object, "version", json_integer(RESULTS_VERSION));
    json_object_set_new(object, "name", tidy_text(scenario->name));
    json_object_set_new(object, "status", json_string(status_name(outcome_status(outcome))));
    json_object_set_new(object, "flown", json_boolean(outcome->flown));
    json_object_set_new(object, "seed", tidy_seed(outcome->seed));
    json_object_set_new(object, "step", tidy_number(outcome->step));
    json_object_set_new(object, "duration", tidy_number(outcome->duration));
    json_object_update_new(object, assignment_json(scenario, outcome));
    json_object_set_new(object, "vehicles", vehicles_json(scenario, outcome));
    if (outcome->orders.count > 0)
        json_object_set_new(object, "orders", orders_json(scenario, outcome));
    json_object_set_new(object, "min_separation", tidy_number(outcome->min_separation));
    json_object_set_new(object, "min_clearance", tidy_number(outcome->min_clearance));
    json_object_set_new(object, "violations", violations_json(scenario, outcome));
    json_object_set_new(object, "conflicts", conflicts_json(scenario, outcome));
    return object;
}

// Prints an object and releases it.
static void print_object(json_t *object, FILE *file)
{
    json_dumpf(object, file, JSON_INDENT(2) | TIDY_PRECISION);
    fputc('\n', file);
    json_decref(object);
}

void results_print_summary(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    json_t *summary = summary_json(scenario, outcome);
    json_object_set_new(summary, "timing", timing_json(outcome->timing));
    print_object(summary, file);
}

void results_print_assignment(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    print_object(assignment_json(scenario, outcome), file);
}
