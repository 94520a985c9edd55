#include "agent/planning/automatic/space/thicket.h"

#include "agent/planning/shape/bypass.h"
#include "agent/planning/shape/steer.h"
#include "core/base/angle.h"

#define CELL_WIDTH 1.3  // of the leg's scale
#define CELL_TRACK 2    // widths of a cell over which its height can be climbed
#define CELL_SECTORS 12 // of yaw
#define NARROW_CELLS 2  // small cells across an ordinary one
#define BLOCK_CELLS 3   // cells across a block
#define STAGES 6        // in which the lengths of a long way are counted

// The lowest eight bits of a key hold the sector, this bit, and then the stage.
#define NARROW_BIT 16U
#define STAGE_SHIFT 5U

#define CROWDING 0.5  // turns that a new cell waits for each other one in its block
#define OPEN_ROOM 0.5 // of a cell's width, beyond which obstacles leave a branch in the open
#define OPEN_EFFORT 4 // turns that are charged for a branch in the open
#define BACK_UP 0.33  // the chance of taking a branch's parent instead, and so on
#define LEVEL 1e-9    // rad of pitch that are rounding

Thicket thicket_make(const Leg *leg, double shortest)
{
    double width = CELL_WIDTH * leg_scale(leg);
    double height = steer_reach(CELL_TRACK * width, leg->envelope.agility);
    return (Thicket){.leg = leg,
                     .stage = shortest > 0 ? shortest / STAGES : INFINITY,
                     .width = width,
                     .height = clamp(height, width / 8, width)};
}

void thicket_free(Thicket *thicket)
{
    ARRAY_FREE(&thicket->branches);
    ARRAY_FREE(&thicket->segments);
    ARRAY_FREE(&thicket->cells);
    ARRAY_FREE(&thicket->turns);
    table_free(&thicket->places);
    table_free(&thicket->blocks);
}

// Names the box of some size that a point is in, in all but the lowest eight bits.
static uint64_t box_key(Vec3 point, double width, double height)
{
    uint64_t column = (uint64_t)(int64_t)floor(point.x / width) & 0xFFFFFU;
    uint64_t row = (uint64_t)(int64_t)floor(point.y / width) & 0xFFFFFU;
    uint64_t layer = (uint64_t)(int64_t)floor(point.z / height) & 0xFFFFU;
    return column << 44U | row << 24U | layer << 8U;
}

uint64_t thicket_key(const Thicket *thicket, Pose pose)
{
    bool turns = thicket->leg->envelope.agility.radius > 0;
    double sector = turns ? angle_positive(pose.yaw) * CELL_SECTORS / TAU : 0;
    return box_key(pose.position, thicket->width, thicket->height) | (uint64_t)sector;
}

// Enters the newest branch in a cell, which waits its turn in a block if it is new. A cell keeps a
// fair sample of its branches, in which a shorter way may replace a longer.
static void enter(Thicket *thicket, uint64_t key, uint64_t block)
{
    int *place = table_at(&thicket->places, key);
    if (*place == 0) {
        heap_push(&thicket->turns, CROWDING * (*table_at(&thicket->blocks, block))++,
                  thicket->cells.count);
        ARRAY_PUSH(&thicket->cells, (Cell){0});
        *place = thicket->cells.count;
    }
    Cell *cell = &thicket->cells.items[*place - 1];
    int slot = cell->count < CELL_BRANCHES ? cell->count
                                           : random_below(thicket->leg->random, cell->count + 1);
    int *rival = &cell->branches[slot % CELL_BRANCHES];
    if (slot < CELL_BRANCHES ||
        ARRAY_LAST(&thicket->branches).length < thicket->branches.items[*rival].length)
        *rival = thicket->branches.count - 1;
    cell->count++;
}

int thicket_add(Thicket *thicket, int parent, const Path *edge, bool narrow)
{
    Branch branch = {path_end(edge), path_length(edge), parent, thicket->segments.count,
                     edge->count};
    if (parent >= 0)
        branch.length += thicket->branches.items[parent].length;
    if (fabs(branch.pose.pitch) < LEVEL)
        branch.pose.pitch = 0;
    ARRAY_EACH (const Segment, segment, edge)
        ARRAY_PUSH(&thicket->segments, *segment);
    ARRAY_PUSH(&thicket->branches, branch);

    uint64_t stage = (uint64_t)least(branch.length / thicket->stage, STAGES) << STAGE_SHIFT;
    uint64_t block = box_key(branch.pose.position, BLOCK_CELLS * thicket->width, INFINITY) | stage;
    enter(thicket, thicket_key(thicket, branch.pose) | stage, block);
    if (narrow) {
        Pose magnified = {vec3_scale(branch.pose.position, NARROW_CELLS), branch.pose.yaw, 0};
        enter(thicket, thicket_key(thicket, magnified) | stage | NARROW_BIT, block | NARROW_BIT);
    }
    return thicket->branches.count - 1;
}

static int any_branch(const Thicket *thicket, int index)
{
    const Cell *cell = &thicket->cells.items[index];
    int count = cell->count < CELL_BRANCHES ? cell->count : CELL_BRANCHES;
    return cell->branches[random_below(thicket->leg->random, count)];
}

// Often goes back towards the root, since a branch may be past the point of any escape.
static int back_up(const Thicket *thicket, int branch)
{
    while (thicket->branches.items[branch].parent >= 0 &&
           random_chance(thicket->leg->random, BACK_UP))
        branch = thicket->branches.items[branch].parent;
    return branch;
}

int thicket_next(Thicket *thicket)
{
    HeapEntry turn = heap_pop(&thicket->turns);
    int branch = any_branch(thicket, turn.value);
    Vec3 point = thicket->branches.items[branch].pose.position;
    const World *world = thicket->leg->surroundings.space.world;
    bool open = !world_obstacle_within(world, point, point,
                                       world->airspace.clearance + OPEN_ROOM * thicket->width);
    heap_push(&thicket->turns, turn.key + (open ? OPEN_EFFORT : 1), turn.value);
    return back_up(thicket, branch);
}

double thicket_effort(const Thicket *thicket)
{
    return thicket->turns.items[0].key;
}

int thicket_leading_to(Thicket *thicket, Pose pose, int looks)
{
    const Leg *leg = thicket->leg;
    for (int i = 0; i < looks; i++) {
        Pose before = steer_reversed(bypass_wander(leg, steer_reversed(pose)));
        uint64_t stage =
            isinf(thicket->stage) ? 0 : (uint64_t)random_below(leg->random, STAGES + 1);
        int place =
            *table_at(&thicket->places, thicket_key(thicket, before) | stage << STAGE_SHIFT);
        if (place > 0)
            return back_up(thicket, any_branch(thicket, place - 1));
    }
    return -1;
}

void thicket_trace(const Thicket *thicket, int branch, Path *path)
{
    Branch last = thicket->branches.items[branch];
    if (last.parent >= 0)
        thicket_trace(thicket, last.parent, path);
    for (int i = 0; i < last.count; i++)
        path_append(path, thicket->segments.items[last.first + i]);
}
