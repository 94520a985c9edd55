// report.html: the page, with its style, its script and the mission's data put in their places.
#include "coordinator/results/formats.h"
#include "coordinator/results/report/files.h"
#include "coordinator/results/report/map.h"
#include "coordinator/results/tidy.h"

#include <string.h>

// Writes the page up to a marker, and returns what follows the marker.
static const char *write_until(const char *page, const char *marker, FILE *file)
{
    const char *found = strstr(page, marker);
    fwrite(page, 1, (size_t)(found - page), file);
    return found + strlen(marker);
}

// Writes JSON with no '<', so that no text in it can close the element that holds it.
static int write_escaped(const char *text, size_t size, void *file)
{
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '<')
            fputs_unlocked("\\u003c", file);
        else
            putc_unlocked(text[i], file);
    }
    return 0;
}

static void write_data(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    json_t *data = json_object();
    json_object_set_new(data, "summary", summary_json(scenario, outcome));
    json_object_set_new(data, "events", events_json(scenario, outcome));
    json_object_set_new(data, "map", map_json(scenario, outcome));
    json_dump_callback(data, write_escaped, file, JSON_COMPACT | TIDY_PRECISION);
    json_decref(data);
}

void report_write(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    const char *page = write_until((const char *)report_html, "/* style */", file);
    fputs((const char *)report_css, file);
    page = write_until(page, "/* data */", file);
    write_data(scenario, outcome, file);
    page = write_until(page, "/* script */", file);
    fputs((const char *)report_js, file);
    fputs(page, file);
}
