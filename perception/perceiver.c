#include "perception/perceiver.h"

#include "perception/tracking/absence.h"
#include "perception/tracking/follower.h"
#include "perception/tracking/tracker.h"

#define REVIEW_SECONDS 0.2 // between fits
#define REPORT_SECONDS 2.0 // between the reports of a track that has not changed
#define SAME_TIME 1e-6     // s
#define UNIT_TOLERANCE 1e-3

/// One of the vehicle's cameras.
typedef struct Eye {
    Camera camera;
    Follower follower;
    double time; // s, of its last frame
} Eye;

struct Perceiver {
    int vehicle;        // index
    const World *world; // the map
    ARRAY(Eye) eyes;
    int trails; // how many the cameras have started
    Tracker tracker;
    double reviewed; // s, when the tracker last ran
};

Perceiver *perceiver_create(int vehicle, const CameraArray *cameras, const World *world)
{
    Perceiver *perceiver = memory_allocate(1, sizeof *perceiver);
    *perceiver = (Perceiver){.vehicle = vehicle, .world = world, .reviewed = -INFINITY};
    ARRAY_EACH (const Camera, camera, cameras)
        ARRAY_PUSH(&perceiver->eyes, (Eye){.camera = *camera, .time = -INFINITY});
    return perceiver;
}

void perceiver_destroy(Perceiver *perceiver)
{
    if (!perceiver)
        return;
    ARRAY_EACH (Eye, eye, &perceiver->eyes)
        follower_free(&eye->follower);
    ARRAY_FREE(&perceiver->eyes);
    tracker_free(&perceiver->tracker);
    free(perceiver);
}

void perceiver_number_from(Perceiver *perceiver, int last)
{
    if (last > perceiver->trails)
        perceiver->trails = last;
}

static bool check_sighting(const Sighting *sighting, Error *error)
{
    const double sizes[] = {sighting->pixel_sigma, sighting->attitude_sigma,
                            sighting->position_sigma, sighting->drift, sighting->range};
    for (int i = 0; i < COUNT_OF(sizes); i++)
        if (!isgreaterequal(sizes[i], 0))
            return FAIL(error, "a sighting's errors, drift and range must not be negative");
    if (!isfinite(sighting->time + vec3_length(sighting->origin) + sighting->pixel_sigma +
                  sighting->attitude_sigma + sighting->position_sigma))
        return FAIL(error, "a sighting holds a number that is not finite");
    for (int side = 0; side < SIDE_COUNT; side++)
        if (!islessequal(fabs(vec3_length(sighting->rays[side]) - 1), UNIT_TOLERANCE))
            return FAIL(error, "a sighting's rays must be unit vectors");
    return true;
}

void perceiver_see(Perceiver *perceiver, Glimpse *glimpse)
{
    Eye *eye = &perceiver->eyes.items[glimpse->camera];
    if (glimpse->time <= eye->time)
        return;
    eye->time = glimpse->time;

    // Only what has been followed over several frames is used.
    follower_take(&eye->follower, glimpse->time, vec3_xy(glimpse->origin), glimpse->sightings,
                  glimpse->count, &perceiver->trails);
    for (int i = 0; i < glimpse->count; i++)
        if (glimpse->sightings[i].trail)
            trails_add(&perceiver->tracker.trails, &glimpse->sightings[i]);
    absence_weigh(&perceiver->tracker.tracks, glimpse, eye->camera.range, perceiver->world);
}

bool perceiver_hear(Perceiver *perceiver, const Sighting *sighting, Error *error)
{
    if (!check_sighting(sighting, error))
        return false;
    if (sighting->trail && sighting->vehicle != perceiver->vehicle)
        trails_add(&perceiver->tracker.trails, sighting);
    return true;
}

void perceiver_step(Perceiver *perceiver, double time, TrackReportArray *reports)
{
    const Airspace *airspace = &perceiver->world->airspace;
    if (time - perceiver->reviewed < REVIEW_SECONDS - SAME_TIME)
        return;
    tracker_review(&perceiver->tracker, time, airspace);
    perceiver->reviewed = time;
    ARRAY_EACH (Track, track, &perceiver->tracker.tracks) {
        if (!track->news && time - track->reported < REPORT_SECONDS - SAME_TIME)
            continue;
        ARRAY_PUSH(reports, track_report(track, perceiver->vehicle, time, airspace));
        track->news = false;
        track->reported = time;
    }
}
