#include "coordinator/fuse/playback.h"

#include "coordinator/results/csv.h"

#include <limits.h>
#include <string.h>

#define TICKS 1e6 // in a second, as times are written

// The start of the names of tracks with no label. No label starts so. The caller frees it.
static char *choose_prefix(const NameArray *labels)
{
    char *prefix = text_copy("track-");
    for (int i = 0; i < labels->count; i++)
        if (strncasecmp(labels->items[i], prefix, strlen(prefix)) == 0) {
            char *longer = text_format("%s-", prefix);
            free(prefix);
            prefix = longer;
            i = -1;
        }
    return prefix;
}

static void put_row(FILE *file, double time, const Estimate *estimate, const NameArray *labels,
                    const char *prefix)
{
    char *name = estimate->label ? csv_quote(labels->items[estimate->label - 1])
                                 : text_format("%s%d", prefix, estimate->track);
    TrackPoint point = {
        .time = time, .position = estimate->position, .velocity = estimate->velocity};
    memcpy(point.covariance, estimate->covariance, sizeof point.covariance);
    csv_put_track(file, name, &point);
    free(name);
}

Playback playback_write(const Logbook *logbook, FuserOptions options, double step, FILE *file)
{
    const BearingArray *bearings = &logbook->bearings;
    Fuser *fuser = fuser_create(options);
    EstimateArray estimates = {0};
    Playback playback = {0};
    char *prefix = choose_prefix(&logbook->labels);
    bool *located = memory_allocate(logbook->labels.count + 1, sizeof *located);
    fputs(CSV_TRACKS_HEADER, file);
    long long row = LLONG_MIN;
    for (int next = 0; next < bearings->count && !ferror(file); row++) {
        // With no track to carry on, go straight to the next bearing.
        long long due = llround(floor(bearings->items[next].time / step));
        row = estimates.count == 0 && due > row ? due : row;
        double time = round((double)row * step * TICKS) / TICKS;
        for (; next < bearings->count && bearings->items[next].time <= time; next++)
            fuser_take(fuser, &bearings->items[next]);
        estimates.count = 0;
        fuser_advance(fuser, time, &estimates);
        ARRAY_EACH (const Estimate, estimate, &estimates) {
            put_row(file, time, estimate, &logbook->labels, prefix);
            located[estimate->label] = true;
        }
        playback.rows += estimates.count;
    }

    playback.repeated = fuser_losses(fuser).repeated;
    for (int label = logbook->labels.count; label > 0; label--)
        if (!located[label]) {
            playback.unlocated++;
            playback.example = label - 1;
        }
    free(located);
    free(prefix);
    ARRAY_FREE(&estimates);
    fuser_destroy(fuser);
    return playback;
}
