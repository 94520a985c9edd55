#include "perception/perceiver.h"

#include "perception/tracking/follower.h"
#include "perception/tracking/tracker.h"

#define REVIEW_SECONDS 0.2 // between fits
#define REPORT_SECONDS 0.5 // between the reports of a track that has not grown
#define GROWTH 1.0         // m beyond its last report, which is news at once
#define SPEED_SECONDS 1.0  // over which the vehicle's speed is measured
#define SAME_TIME 1e-6     // s
#define UNIT_TOLERANCE 1e-3

/// One of the vehicle's cameras.
typedef struct Eye {
    Camera camera;
    Follower follower;
    double time; // s, of its last frame
} Eye;

struct Perceiver {
    int vehicle; // index
    Conditions conditions;
    Airspace band; // only the floor and the ceiling are set
    ARRAY(Eye) eyes;
    int trails; // how many the cameras have started
    Tracker tracker;
    double reviewed; // s, when the tracker last ran
    Observer observer;
    Vec2 milestone;        // m, where the vehicle was when its speed was last measured
    double milestone_time; // s
};

Perceiver *perceiver_create(int vehicle, const CameraArray *cameras, const Conditions *conditions,
                            const Airspace *airspace)
{
    Perceiver *perceiver = memory_allocate(1, sizeof *perceiver);
    *perceiver = (Perceiver){.vehicle = vehicle,
                             .conditions = *conditions,
                             .band = {.floor = airspace->floor, .ceiling = airspace->ceiling},
                             .reviewed = -INFINITY,
                             .observer = {.position = {NAN, NAN}},
                             .milestone_time = -INFINITY};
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

// Keeps the vehicle's position and speed, which say how soon it needs a warning.
static void observe_motion(Perceiver *perceiver, const Glimpse *glimpse)
{
    Vec2 position = vec3_xy(glimpse->origin);
    perceiver->observer.position = position;
    double elapsed = glimpse->time - perceiver->milestone_time;
    if (elapsed < SPEED_SECONDS - SAME_TIME)
        return;
    perceiver->observer.speed = vec2_distance(position, perceiver->milestone) / elapsed;
    perceiver->milestone = position;
    perceiver->milestone_time = glimpse->time;
}

void perceiver_see(Perceiver *perceiver, Glimpse *glimpse)
{
    Eye *eye = &perceiver->eyes.items[glimpse->camera];
    if (glimpse->time <= eye->time)
        return;
    eye->time = glimpse->time;
    observe_motion(perceiver, glimpse);

    // Only what has been followed over several frames is used.
    follower_take(&eye->follower, glimpse->time, vec3_xy(glimpse->origin), glimpse->sightings,
                  glimpse->count, &perceiver->trails);
    for (int i = 0; i < glimpse->count; i++)
        if (glimpse->sightings[i].trail)
            trails_add(&perceiver->tracker.trails, &glimpse->sightings[i]);
}

bool perceiver_hear(Perceiver *perceiver, const Sighting *sighting, Error *error)
{
    if (!check_sighting(sighting, error))
        return false;
    if (sighting->trail && sighting->vehicle != perceiver->vehicle)
        trails_add(&perceiver->tracker.trails, sighting);
    return true;
}

static bool report_is_due(const TrackReport *report, const TrackReport *last)
{
    double reach = vec2_distance(vec3_xy(report->position), vec3_xy(last->position)) +
                   report->radius + report->doubt;
    return !last->track || report->time - last->time > REPORT_SECONDS - SAME_TIME ||
           reach > last->radius + last->doubt + GROWTH || report->top > last->top + GROWTH ||
           report->base < last->base - GROWTH;
}

void perceiver_step(Perceiver *perceiver, double time, TrackReportArray *reports)
{
    if (time - perceiver->reviewed > REVIEW_SECONDS - SAME_TIME) {
        tracker_review(&perceiver->tracker, time, perceiver->observer);
        perceiver->reviewed = time;
    }
    ARRAY_EACH (Track, track, &perceiver->tracker.tracks) {
        if (!track->confirmed)
            continue;
        TrackReport report = track_report(track, perceiver->vehicle, time, &perceiver->band);
        if (report_is_due(&report, &track->report)) {
            track->report = report;
            ARRAY_PUSH(reports, report);
        }
    }
}
