#include "core/fleet/pass.h"

Segment pass_segment(const Pass *pass)
{
    return (Segment){.start = pass->entry, .length = pass->length, .turn = pass->turn};
}

Pose pass_exit(const Pass *pass)
{
    Segment segment = pass_segment(pass);
    return pass->length > 0 ? segment_pose(&segment, pass->length) : pass->entry;
}
