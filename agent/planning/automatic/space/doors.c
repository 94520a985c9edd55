#include "agent/planning/automatic/space/doors.h"

#include "agent/planning/shape/steer.h"

#define ROOM_EFFORT 12 // how much more a door is charged, for each scale of its room

static void keep(Doors *doors, const Thicket *thicket, Bypass door)
{
    int *known = table_at(&doors->known, thicket_key(thicket, door.pose));
    if (*known == 0) {
        heap_push(&doors->turns, 0, doors->all.count);
        ARRAY_PUSH(&doors->all, door);
        *known = doors->all.count;
    }
    Bypass *old = &doors->all.items[*known - 1];
    if (random_chance(thicket->leg->random, least(old->room / door.room, 1)))
        *old = door;
}

void doors_add(Doors *doors, const Thicket *thicket, Bypass door)
{
    keep(doors, thicket, door);
    keep(doors, thicket, (Bypass){steer_reversed(door.pose), door.room});
}

void doors_charge(Doors *doors, const Leg *leg, HeapEntry turn, double effort)
{
    double width = doors->all.items[turn.value].room / leg_scale(leg);
    heap_push(&doors->turns, turn.key + effort * (1 + ROOM_EFFORT * width), turn.value);
}

void doors_free(Doors *doors)
{
    ARRAY_FREE(&doors->all);
    ARRAY_FREE(&doors->turns);
    table_free(&doors->known);
}
