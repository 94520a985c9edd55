#include "core/fleet/truth.h"

void truth_free(Truth *truth)
{
    obstacles_free(&truth->hidden);
    ARRAY_FREE(&truth->incidents);
}
