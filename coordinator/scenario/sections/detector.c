// A vehicle's `detector`: where its detections come from, if not from the simulator alone.
#include "coordinator/scenario/sections/sections.h"

char *section_detector(Reader *reader, const Node *map, const Vehicle *vehicle)
{
    (void)vehicle;
    reader_refuse(reader, map, "detector");
    return NULL;
}
