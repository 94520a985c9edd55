#include "perception/tracking/absence.h"

#define ABSENCES 20       // frames; a detector that finds half misses so many once in a million
#define STRAY_WEIGHT 4    // of them, that a sighting takes back even if it may be a false alarm
#define LEAST_SILENCE 2.0 // s since anyone saw it
#define SURE_RANGE 0.9    // of the range from which it has been detected
#define IMAGE_INSET 0.9   // of the image about its middle, in which a point is in plain view
#define MAP_ROOM 3.0      // m by which the line of sight must clear what is on the map

static bool is_in_plain_view(const Glimpse *glimpse, Vec3 point, double range, const World *world)
{
    View inner = glimpse->view;
    inner.focal /= IMAGE_INSET;
    Vec3 offset = vec3_sub(point, glimpse->origin);
    if (vec3_length(offset) > range || !view_holds(&inner, offset) ||
        world_obstacle_within(world, glimpse->origin, point, MAP_ROOM))
        return false;
    ARRAY_EACH (const int, index, &world->timed)
        if (obstacle_within(&world->obstacles.items[*index], glimpse->origin, point, MAP_ROOM))
            return false;
    return true;
}

// Whether the whole stretch of some mark, and so a point of the obstacle, is in plain view.
static bool should_show(const Track *track, const Glimpse *glimpse, double range,
                        const World *world)
{
    range = SURE_RANGE * least(range, track->farthest);
    for (int i = 0; i < track->dossier.count && track->dossier.marks[i].best > 0; i++) {
        const Mark *mark = &track->dossier.marks[i];
        Vec3 ray = vec3_at(mark->heading, mark->slope);
        if (is_in_plain_view(glimpse, vec3_add_scaled(mark->origin, mark->near, ray), range,
                             world) &&
            is_in_plain_view(glimpse, vec3_add_scaled(mark->origin, mark->far, ray), range, world))
            return true;
    }
    return false;
}

// Whether a sighting lies towards the outline: it may be the obstacle, or something that hides it.
static bool lies_towards(const Sighting *sighting, const Convex *outline)
{
    for (Side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
        Vec2 outward = vec2_scale(vec2_left(vec3_xy(sighting->rays[side])), side_sign(side));
        if (convex_support(outline, vec2_scale(outward, -1)) <
            -vec2_dot(vec3_xy(sighting->origin), outward))
            return false;
    }
    return true;
}

void absence_weigh(TrackArray *tracks, const Glimpse *glimpse, double range, const World *world)
{
    ARRAY_EACH (Track, track, tracks) {
        if (track->state != TRACK_STANDS || glimpse->time - track->seen < LEAST_SILENCE) {
            track->absences = 0;
            continue;
        }
        if (!should_show(track, glimpse, range, world))
            continue;

        // A sighting that is being followed takes them all back.
        track->absences++;
        for (const Sighting *seen = glimpse->sightings; seen < glimpse->sightings + glimpse->count;
             seen++)
            if (lies_towards(seen, &track->prism.footprint.outline))
                track->absences = seen->trail || track->absences < STRAY_WEIGHT
                                      ? 0
                                      : track->absences - STRAY_WEIGHT;
        if (track->absences >= ABSENCES)
            track_fall(track, TRACK_GONE, glimpse->time);
    }
}
