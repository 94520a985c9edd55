// tracks.csv: the history of each confirmed track.
#include "coordinator/results/csv.h"
#include "coordinator/results/formats.h"

static void put_vector(FILE *file, Vec3 vector)
{
    csv_put_number(file, vector.x, 6, ',');
    csv_put_number(file, vector.y, 6, ',');
    csv_put_number(file, vector.z, 6, ',');
}

static void put_name(FILE *file, const Scenario *scenario, const TrackPoint *point)
{
    if (point->kind != TRACK_SUBJECT) {
        fprintf(file, "%s%d,", point->kind == TRACK_INTRUDER ? INTRUDER_PREFIX : "", point->track);
        return;
    }
    char *name = csv_quote(scenario->watches.items[point->track].id);
    fprintf(file, "%s,", name);
    free(name);
}

void tracks_write(const Scenario *scenario, const Outcome *outcome, FILE *file)
{
    fputs("t,track,x,y,z,vx,vy,vz,cxx,cxy,cxz,cyy,cyz,czz\n", file);
    ARRAY_EACH (const TrackPoint, point, &outcome->tracks) {
        csv_put_number(file, point->time, 6, ',');
        put_name(file, scenario, point);
        put_vector(file, point->position);
        put_vector(file, point->velocity);

        // Covariances span many orders, so they keep digits and not decimals. Adding zero turns a
        // negative zero into a plain one.
        for (int i = 0; i < COUNT_OF(point->covariance); i++)
            fprintf(file, "%.9g%c", point->covariance[i] + 0.0,
                    i + 1 < COUNT_OF(point->covariance) ? ',' : '\n');
    }
}
