#include "core/fleet/truth.h"

void truth_free(Truth *truth)
{
    obstacles_free(&truth->hidden);
    traffic_free(&truth->hidden_traffic);
    traffic_free(&truth->movers);
    ARRAY_FREE(&truth->incidents);
}
