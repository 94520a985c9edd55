// Reading a result back, so that it can be checked.
#include "coordinator/results/formats.h"
#include "coordinator/results/results.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define SCORE_TOLERANCE 1e-3 // of the score, or of 1 if that is more
#define SHORTEST_STEP 1e-6   // s, the last decimal of a time

// A time for which a real vehicle's agent did not fly it.
typedef struct Spell {
    int vehicle; // index
    Authority authority;
    Interval times; // s
} Spell;

typedef struct Reading {
    const Scenario *scenario;
    Outcome *outcome;
    json_t *vehicles, *targets, *searches; // each maps an id to its index
    Status status;                         // as claimed
    ARRAY(Spell) spells;                   // as claimed
    Error *error;
} Reading;

typedef bool ItemReader(Reading *reading, const json_t *item);

// Reads a number. One that is optional keeps its value if the key is absent or null.
static bool read_number(Reading *reading, const json_t *object, const char *key, bool required,
                        double *number)
{
    const json_t *value = json_object_get(object, key);
    if (!required && (!value || json_is_null(value)))
        return true;
    if (!json_is_number(value))
        return FAIL(reading->error, "%s: expected a number", key);
    *number = json_number_value(value);
    return true;
}

static bool read_id(Reading *reading, const json_t *object, const char *key, const json_t *ids,
                    int *index)
{
    const char *id = json_string_value(json_object_get(object, key));
    if (!id)
        return FAIL(reading->error, "%s: expected an id, as a string", key);
    const json_t *found = json_object_get(ids, id);
    if (!found)
        return FAIL(reading->error, "%s: expected one of the scenario's, found '%.40s'", key, id);
    *index = (int)json_integer_value(found);
    return true;
}

static bool read_visit(Reading *reading, const json_t *item)
{
    Visit visit = {.quality = NAN};
    if (!read_id(reading, item, "target", reading->targets, &visit.target) ||
        !read_id(reading, item, "vehicle", reading->vehicles, &visit.vehicle) ||
        !read_number(reading, item, "time", true, &visit.time) ||
        !read_number(reading, item, "quality", false, &visit.quality))
        return false;
    ARRAY_PUSH(&reading->outcome->visits, visit);
    return true;
}

static bool read_skip(Reading *reading, const json_t *item)
{
    Skip skip = {0};
    if (!read_id(reading, item, "target", reading->targets, &skip.target))
        return false;
    const char *reason = json_string_value(json_object_get(item, "reason"));
    skip.reason = text_copy(reason ? reason : "");
    ARRAY_PUSH(&reading->outcome->skips, skip);
    return true;
}

static bool read_spells(Reading *reading, const json_t *item, int vehicle, Authority authority)
{
    const char *key = summary_spell_key(authority);
    const json_t *list = json_object_get(item, key);
    bool good = !list || json_is_array(list);
    for (size_t i = 0; good && i < json_array_size(list); i++) {
        Spell spell = {.vehicle = vehicle, .authority = authority};
        good =
            json_unpack(json_array_get(list, i), "[FF!]", &spell.times.low, &spell.times.high) == 0;
        ARRAY_PUSH(&reading->spells, spell);
    }
    return good || FAIL(reading->error, "%s: expected a list of [from, until]", key);
}

// Gives the rows their authority, which only the summary records.
static void mark_spells(const Reading *reading)
{
    ARRAY_EACH (const Spell, spell, &reading->spells)
        ARRAY_EACH (Sample, sample, &reading->outcome->sorties.items[spell->vehicle].flight)
            if (sample->time > spell->times.low - SHORTEST_STEP &&
                sample->time < spell->times.high + SHORTEST_STEP)
                sample->authority = spell->authority;
}

static bool read_vehicle(Reading *reading, const json_t *item)
{
    int index = 0;
    if (!read_id(reading, item, "id", reading->vehicles, &index))
        return false;
    bool real = reading->outcome->flown && reading->scenario->vehicles.items[index].real;
    for (Authority authority = AUTHORITY_PILOT; real && authority <= AUTHORITY_STALE; authority++)
        if (!read_spells(reading, item, index, authority))
            return false;
    Sortie *sortie = &reading->outcome->sorties.items[index];
    return read_number(reading, item, "arrival", false, &sortie->arrival) &&
           read_number(reading, item, "length", false, &sortie->length) &&
           read_number(reading, item, "bending_energy", false, &sortie->bending_energy);
}

static bool read_search(Reading *reading, const json_t *item)
{
    int index = 0;
    findings_open(&reading->outcome->searches, reading->scenario->searches.count);
    return read_id(reading, item, "id", reading->searches, &index) &&
           read_number(reading, item, "covered", false,
                       &reading->outcome->searches.items[index].claimed);
}

static bool read_order(Reading *reading, const json_t *item)
{
    Instruction order = {.heard = NAN, .vehicle = -1, .place = -1};
    if (!reading->outcome->flown)
        return FAIL(reading->error, "only a mission that is flown has orders");
    if (!order_find(json_string_value(json_object_get(item, "order")), &order.kind))
        return FAIL(reading->error, "order: expected hold, resume, recall or add-target");
    if (!read_number(reading, item, "time", true, &order.time) ||
        !read_number(reading, item, "heard", false, &order.heard) ||
        (order.kind != ORDER_ADD_TARGET &&
         !read_id(reading, item, "vehicle", reading->vehicles, &order.vehicle)))
        return false;
    const char *text = json_string_value(json_object_get(item, "yaml"));
    order.text = text_copy(text ? text : "");
    ARRAY_PUSH(&reading->outcome->orders, order);
    return true;
}

// Reads a list of objects, which may be absent.
static bool read_list(Reading *reading, const json_t *summary, const char *key,
                      ItemReader *read_item)
{
    const json_t *list = json_object_get(summary, key);
    if (list && !json_is_array(list))
        return FAIL(reading->error, "%s: expected a list", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (!json_is_object(item))
            return FAIL(reading->error, "%s[%zu]: expected an object", key, i);
        if (!read_item(reading, item))
            return FAIL_WITHIN(reading->error, "%s[%zu]", key, i);
    }
    return true;
}

// Reads how the result came about.
static bool read_settings(Reading *reading, const json_t *summary)
{
    Outcome *outcome = reading->outcome;
    const json_t *version = json_object_get(summary, "version");
    if (json_number_value(version) != RESULTS_VERSION)
        return FAIL(reading->error, "version: expected %d", RESULTS_VERSION);

    const json_t *flown = json_object_get(summary, "flown");
    if (flown && !json_is_boolean(flown))
        return FAIL(reading->error, "flown: expected true or false");
    outcome->flown = json_is_true(flown);

    const json_t *seed = json_object_get(summary, "seed");
    if (json_is_string(seed))
        outcome->seed = strtoull(json_string_value(seed), NULL, 10);
    else
        outcome->seed = seed ? (uint64_t)json_integer_value(seed) : reading->scenario->seed;

    if (!read_number(reading, summary, "duration", false, &outcome->duration) ||
        !read_number(reading, summary, "step", false, &outcome->step))
        return false;
    if (outcome->step < SHORTEST_STEP || outcome->step > LARGEST_NUMBER)
        return FAIL(reading->error, "step: expected %g to %g seconds", SHORTEST_STEP,
                    LARGEST_NUMBER);
    return true;
}

// A result passes only if it says so itself.
static bool read_status(Reading *reading, const json_t *summary)
{
    const char *name = json_string_value(json_object_get(summary, "status"));
    int status = STATUS_OK;
    while (name && status <= STATUS_FAILED && strcmp(name, status_name((Status)status)) != 0)
        status++;
    if (!name || status > STATUS_FAILED)
        return FAIL(reading->error, "status: expected ok, infeasible, unsafe or failed");
    reading->status = (Status)status;

    const json_t *first = json_array_get(json_object_get(summary, "violations"), 0);
    const char *message = json_string_value(json_object_get(first, "message"));
    if (status != STATUS_OK || first)
        outcome_add_violation(reading->outcome, "status", status == STATUS_UNSAFE, -1, NAN,
                              "the summary's status is %s%s%s%s", name,
                              first ? ", and it lists violations" : "", message ? ": " : "",
                              message ? message : "");
    return true;
}

static bool read_score(Reading *reading, const json_t *summary)
{
    double claimed = 0, earned = outcome_score(reading->outcome, &reading->scenario->targets);
    if (!read_number(reading, summary, "score", false, &claimed))
        return false;
    if (!(fabs(claimed - earned) <= SCORE_TOLERANCE * greatest(earned, 1)))
        outcome_add_violation(reading->outcome, "score", false, -1, NAN,
                              "the summary claims a score of %.3f; its visits earn %.3f", claimed,
                              earned);
    return true;
}

static bool read_summary(Reading *reading, FILE *file)
{
    // A byte-order mark is the only way in which a summary can start with this byte.
    int first = getc(file);
    fseek(file, first == 0xEF ? 3 : 0, SEEK_SET);
    if (ferror(file))
        return FAIL(reading->error, "%s", strerror(errno));

    json_error_t fault;
    json_t *summary = json_loadf(file, JSON_REJECT_DUPLICATES, &fault);
    if (!summary)
        return FAIL(reading->error, "line %d: expected JSON: %s", fault.line, fault.text);
    bool good = read_settings(reading, summary) && read_status(reading, summary) &&
                read_list(reading, summary, "visits", read_visit) &&
                read_list(reading, summary, "skipped", read_skip) &&
                read_list(reading, summary, "search", read_search) &&
                read_list(reading, summary, "vehicles", read_vehicle) &&
                read_list(reading, summary, "orders", read_order) && read_score(reading, summary);
    json_decref(summary);
    return good;
}

static bool read_flights(Reading *reading, FILE *file)
{
    return trajectories_read(file, reading->vehicles, reading->outcome, reading->error);
}

static bool read_file(Reading *reading, const char *folder, const char *name, bool required,
                      bool (*read_content)(Reading *, FILE *))
{
    char *path = text_format("%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    bool good = !required && errno == ENOENT;
    if (file) {
        good = read_content(reading, file);
        fclose(file);
    } else if (!good) {
        error_format(reading->error, "%s", strerror(errno));
    }
    if (!good)
        error_prefix(reading->error, "%s", path);
    free(path);
    return good;
}

// The step of a result that does not state it. It is the time between the middle rows of the
// longest flight, as a first or last interval may be shorter.
static double apparent_step(const Outcome *outcome)
{
    double step = OUTCOME_LONGEST_SPACING;
    int most = 1;
    ARRAY_EACH (const Sortie, sortie, &outcome->sorties) {
        if (sortie->flight.count <= most)
            continue;
        most = sortie->flight.count;
        const Sample *middle = &sortie->flight.items[most / 2];
        step = greatest(middle[0].time - middle[-1].time, SHORTEST_STEP);
    }
    return step;
}

static bool read_folder(Reading *reading, const char *path)
{
    // Only a mission that could not be planned may be without flights.
    Outcome *outcome = reading->outcome;
    if (!read_file(reading, path, SUMMARY_FILE, true, read_summary) ||
        !read_file(reading, path, TRAJECTORIES_FILE, reading->status == STATUS_OK, read_flights))
        return false;
    if (reading->status == STATUS_OK && !outcome_has_flights(outcome))
        outcome_add_violation(outcome, "rows", true, -1, NAN, "%s has no rows", TRAJECTORIES_FILE);
    if (isnan(outcome->step))
        outcome->step = apparent_step(outcome);
    mark_spells(reading);
    return true;
}

bool results_read(const Scenario *scenario, const char *path, Outcome *outcome, Error *error)
{
    // The lock keeps a writer from replacing the result between one file and the next.
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return FAIL(error, "%s: expected a folder of results: %s", path, strerror(errno));
    flock(folder, LOCK_SH);

    // Every row is a sample, whatever the step turns out to be.
    *outcome = outcome_create(scenario->vehicles.count, OUTCOME_LONGEST_SPACING);
    outcome->step = NAN;
    Reading reading = {scenario,      outcome,   json_object(), json_object(),
                       json_object(), STATUS_OK, .error = error};
    for (int i = 0; i < scenario->vehicles.count; i++)
        json_object_set_new_nocheck(reading.vehicles, scenario->vehicles.items[i].id,
                                    json_integer(i));
    for (int i = 0; i < scenario->targets.count; i++)
        json_object_set_new_nocheck(reading.targets, scenario->targets.items[i].id,
                                    json_integer(i));
    for (int i = 0; i < scenario->searches.count; i++)
        json_object_set_new_nocheck(reading.searches, scenario->searches.items[i].id,
                                    json_integer(i));

    bool good = read_folder(&reading, path);
    if (!good)
        outcome_free(outcome);
    ARRAY_FREE(&reading.spells);
    json_decref(reading.vehicles);
    json_decref(reading.targets);
    json_decref(reading.searches);
    close(folder);
    return good;
}
