#include "agent/planning/sensing/passes.h"

#include "agent/planning/route/passage.h"

bool passes_generate(Viewer viewer, const Target *target, PassArray *passes, Error *error)
{
    Pass pass = {.entry = {.yaw = NAN}, .duration = target->dwell, .quality = 1};
    if (target->sensing.present || target->strip.present ||
        (target->dwell > 0 && !viewer.envelope->hovers))
        return FAIL(error, "it needs a kind of pass that is not supported yet");
    if (!passage_point(viewer.space, target, viewer.vehicle->start.pose.position.z,
                       &pass.entry.position, error))
        return false;
    ARRAY_PUSH(passes, pass);
    return true;
}
