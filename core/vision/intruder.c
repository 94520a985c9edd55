#include "core/vision/intruder.h"

bool intruder_note(IntruderArray *intruders, const Intruder *news)
{
    ARRAY_EACH (Intruder, known, intruders) {
        if (known->id != news->id)
            continue;
        if (known->time >= news->time)
            return false;
        *known = *news;
        return true;
    }
    ARRAY_PUSH(intruders, *news);
    return true;
}
