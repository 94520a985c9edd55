#include "agent/gaze.h"

#define SLEW_TIME 3.0 // s before a visit at which the gimbals start to turn to its target
#define OVERHEAD 5.0  // m from right over a point, within which no heading faces it
#define NADIR 1e4 // m below the vehicle: so far that a gimbal sweeping a strip points straight down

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
        return;
    }
}
