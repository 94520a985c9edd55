// tracks.csv: the history of each confirmed track.
#include "coordinator/results/csv.h"
#include "coordinator/results/formats.h"

// A track's name as a field. The caller frees it.
static char *name_of(const Scenario *scenario, const TrackPoint *point)
{
    if (point->kind == TRACK_SUBJECT)
        return csv_quote(scenario->watches.items[point->track].id);
    return text_format("%s%d", point->kind == TRACK_INTRUDER ? INTRUDER_PREFIX : "", point->track);
}

void tracks_write(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    fputs(CSV_TRACKS_HEADER, file);
    ARRAY_EACH (const TrackPoint, point, &outcome->tracks) {
        char *name = name_of(scenario, point);
        csv_put_track(file, name, point);
        free(name);
    }
}
