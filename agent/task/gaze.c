#include "agent/task/gaze.h"

#include "core/base/angle.h"

#define SLEW_TIME 3.0 // s before a visit at which the gimbals start to turn to its target
#define OVERHEAD 5.0  // m from right over a point, within which no heading faces it
#define NADIR 1e4 // m below the vehicle: so far that a gimbal sweeping a strip points straight down

// A multirotor that swerves would turn its camera from the intruder, and then fly by a stale
// forecast. So it keeps the one that will pass it soonest in its image.
#define WARY_TIME 40.0      // s before an intruder's closest approach, from which it is watched
#define WARY_DISTANCE 300.0 // m, the widest such approach
#define FRAMED 0.7          // of the camera's half field, within which it is kept
#define GLANCE_PERIOD 8.0   // s; if the way ahead is then out of the image, it is looked at
#define GLANCE 2.5          // for this many seconds in each period

// Finds the direction of the intruder that will pass soonest, and the seconds until it does.
static double find_threat(const Pilot *pilot, double now, double *bearing)
{
    double soonest = INFINITY;
    ARRAY_EACH (const Intruder, intruder, &pilot->picture.intruders) {
        if (!intruder_is_live(intruder, now))
            continue;
        IntruderCourse course = intruder_course_after(intruder->courses, now - intruder->time);
        Vec3 offset = vec3_sub(course.position, pilot->guidance.position);
        Vec3 closing = vec3_sub(course.velocity, pilot->guidance.velocity);
        double time = -vec3_dot(offset, closing) / vec3_dot(closing, closing);
        if (time > 0 && time < least(soonest, WARY_TIME) &&
            vec3_length(vec3_add(offset, vec3_scale(closing, time))) < WARY_DISTANCE) {
            soonest = time;
            *bearing = vec2_angle(vec3_xy(offset));
        }
    }
    return soonest;
}

// Turns a multirotor no further from its course than it takes to keep a threat in the image.
static void face_threat(const Pilot *pilot, double now, Command *command)
{
    const CameraArray *cameras = &pilot->briefing.vehicle.cameras;
    if (!pilot->envelope.hovers || cameras->count == 0)
        return;
    double bearing = 0;
    double time = find_threat(pilot, now, &bearing);
    if (isinf(time))
        return;
    double half = cameras->items[0].fov / 2;
    double off = angle_signed(bearing + cameras->items[0].pan - command->yaw);
    double turn = off - clamp(off, -FRAMED * half, FRAMED * half);
    bool glancing = fabs(turn) > half && time > GLANCE_PERIOD && fmod(now, GLANCE_PERIOD) < GLANCE;
    command->facing = turn != 0 && !glancing;
    if (command->facing)
        command->yaw = angle_signed(command->yaw + turn);
}

static void face_focus(const Pilot *pilot, double time, Command *command)
{
    const Duty *duty = &pilot->duty;
    const Camera *first = duty->order.team.items[duty->focus.slot].cameras.items;
    command->gazing = true;
    command->gaze = focus_gaze(&duty->focus, time);
    Vec2 towards = vec3_xy(vec3_sub(command->gaze, pilot->guidance.position));
    command->facing = pilot->envelope.hovers && !first->gimbal && vec2_length(towards) > OVERHEAD;
    if (command->facing)
        command->yaw = vec2_angle(towards) + first->pan;
}

void gaze_direct(const Pilot *pilot, double now, Command *command)
{
    if (pilot->duty.active) {
        face_focus(pilot, now + TICK, command);
        return;
    }
    const TargetArray *targets = &pilot->briefing.targets;
    ARRAY_EACH (const Visit, visit, &pilot->claim.flying.visits) {
        const Target *target = &targets->items[visit->target];
        if (!(target->sensing.present || target->strip.present) || now > visit_end(visit, targets))
            continue;
        command->gazing = now >= visit->time - SLEW_TIME;
        command->gaze = target->strip.present
                            ? vec3_add(pilot->guidance.position, (Vec3){0, 0, -NADIR})
                            : target->position;
        break;
    }

    // During a visit the camera is the visit's.
    if (!command->gazing)
        face_threat(pilot, now, command);
}
