#include "tests/support/chronicle.h"

#include <check.h>
#include <string.h>

static bool matches(const json_t *event, const char *key, const char *wanted)
{
    const char *text = json_string_value(json_object_get(event, key));
    return !wanted || (text && strcmp(text, wanted) == 0);
}

json_t *chronicle_find(Trial *trial, Query query)
{
    json_t *found = trial_parse(trial, "[]");
    char *rest = trial_keep(trial, text_copy(trial_read(trial, "out/events.jsonl")));
    for (char *line = strsep(&rest, "\n"); rest; line = strsep(&rest, "\n")) {
        json_t *event = trial_parse(trial, line);
        if (matches(event, "kind", query.kind) && matches(event, "vehicle", query.vehicle) &&
            matches(event, "target", query.target))
            json_array_append(found, event);
    }
    return found;
}

int chronicle_count(Trial *trial, Query query)
{
    return (int)json_array_size(chronicle_find(trial, query));
}

double chronicle_time(Trial *trial, Query query)
{
    const json_t *first = json_array_get(chronicle_find(trial, query), 0);
    ck_assert_msg(first, "there is no such '%s' event", query.kind);
    return field_number(first, "time");
}
