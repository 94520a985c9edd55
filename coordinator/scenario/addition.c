#include "coordinator/scenario/addition.h"

#include "coordinator/scenario/parser.h"
#include "coordinator/scenario/sections/sections.h"

#include <string.h>

#define SOURCE "add-target" // in place of a file's name, in errors
#define LONGEST 4096        // bytes

static void insert(Scenario *scenario, Target target, int index, double time)
{
    TargetArray *targets = &scenario->targets;
    ARRAY_EACH (Target, other, targets)
        ARRAY_EACH (int, first, &other->after)
            *first += *first >= index;
    ARRAY_EACH (Incident, incident, &scenario->truth.incidents)
        incident->target += incident->target >= index;

    ARRAY_PUSH(targets, target);
    memmove(&targets->items[index + 1], &targets->items[index],
            (size_t)(targets->count - 1 - index) * sizeof target);
    targets->items[index] = target;
    ARRAY_PUSH(&scenario->truth.incidents,
               (Incident){INCIDENT_ADD_TARGET, time, -1, .target = index});
}

bool addition_insert(Scenario *scenario, const char *text, int index, double time, Error *error)
{
    if (strlen(text) > LONGEST)
        return FAIL(error, SOURCE ": expected a target of at most %d bytes", LONGEST);
    Document document = {0};
    const Node *root = parser_read(&document, text, (Place){SOURCE, 0}, error);
    Reader reader = {SOURCE, scenario->anchored, scenario->origin, .failed = !root, error};
    Target target = {0};
    if (root)
        target = section_addition(&reader, root, time, scenario, index);
    document_free(&document);

    if (reader.failed) {
        free(target.id);
        ARRAY_FREE(&target.after);
    } else {
        insert(scenario, target, index, time);
    }
    return !reader.failed;
}
