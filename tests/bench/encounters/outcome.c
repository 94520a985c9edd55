#include "outcome.h"

#include "core/base/vec.h"

#include <jansson.h>
#include <stdbool.h>
#include <string.h>

static const char *const FAULT_NAMES[FAULT_COUNT] = {
    "Lost clearance", "Lost separation", "Otherwise unsafe", "Late", "Stuck", "Not flown",
};

Outcomes outcomes_make(void)
{
    return (Outcomes){.clearance = INFINITY};
}

static bool says(const json_t *object, const char *key, const char *text)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value && strcmp(value, text) == 0;
}

static Fault fault_of(const json_t *violation)
{
    if (!json_is_true(json_object_get(violation, "unsafe")))
        return FAULT_LATE;
    if (says(violation, "rule", "clearance"))
        return FAULT_CLEARANCE;
    bool moving = says(violation, "rule", "separation") || says(violation, "rule", "traffic");
    return moving ? FAULT_SEPARATION : FAULT_UNSAFE;
}

static void read_summary(Outcomes *outcomes, const char *folder, bool faults[FAULT_COUNT])
{
    char *path = text_format("%s/summary.json", folder);
    json_t *summary = json_load_file(path, 0, NULL);
    free(path);
    faults[FAULT_FAILED] = !summary || says(summary, "status", "failed");
    const json_t *violations = json_object_get(summary, "violations");
    for (size_t i = 0; i < json_array_size(violations); i++)
        faults[fault_of(json_array_get(violations, i))] = true;
    const json_t *clearance = json_object_get(summary, "min_clearance");
    if (json_is_number(clearance))
        outcomes->clearance = least(outcomes->clearance, json_number_value(clearance));
    json_decref(summary);
}

static void read_events(Outcomes *outcomes, const char *folder, bool faults[FAULT_COUNT])
{
    char *path = text_format("%s/events.jsonl", folder);
    FILE *file = fopen(path, "re");
    free(path);
    bool launched = false;
    for (json_t *event; file && (event = json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL));) {
        launched |= says(event, "kind", "plan");
        faults[FAULT_STUCK] |= says(event, "kind", "stuck");
        outcomes->replans += says(event, "kind", "replan");
        outcomes->evasions += says(event, "kind", "evasion");
        json_decref(event);
    }
    faults[FAULT_FAILED] |= !launched;
    if (file)
        fclose(file);
}

void outcomes_add(Outcomes *outcomes, const char *name, const char *folder)
{
    bool faults[FAULT_COUNT] = {[FAULT_FAILED] = !folder};
    if (folder) {
        read_summary(outcomes, folder, faults);
        read_events(outcomes, folder, faults);
    }
    outcomes->count++;
    for (int fault = 0; fault < FAULT_COUNT; fault++)
        if (faults[fault])
            ARRAY_PUSH(&outcomes->culprits[fault], text_copy(name));
}

int outcomes_print(const Outcomes *outcomes)
{
    printf("%d encounters, with %d replans and %d emergencies\n", outcomes->count,
           outcomes->replans, outcomes->evasions);
    if (isfinite(outcomes->clearance))
        printf("%-17s %.2f m\n", "Least clearance", outcomes->clearance);
    bool unsafe = false;
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        printf("%-17s %d", FAULT_NAMES[fault], outcomes->culprits[fault].count);
        ARRAY_EACH (char *, name, &outcomes->culprits[fault])
            printf(" %s", *name);
        putchar('\n');
        unsafe |= fault < FAULT_LATE && outcomes->culprits[fault].count > 0;
    }
    if (unsafe)
        return 1;
    return outcomes->culprits[FAULT_FAILED].count > 0 ? 3 : 0;
}

void outcomes_free(Outcomes *outcomes)
{
    for (int fault = 0; fault < FAULT_COUNT; fault++) {
        ARRAY_EACH (char *, name, &outcomes->culprits[fault])
            free(*name);
        ARRAY_FREE(&outcomes->culprits[fault]);
    }
}
