#include "perception/fusion/association/history.h"

#define SPARSE_STEP 0.49 // s
#define ANY_SPEED 40.0   // m/s along each axis
#define ANY_PUSH 3.0     // m/s^2
#define STEADY_PUSH 0.02 // m/s^2, of an object that a lone sensor can range
#define STILL_SPEED 0.05 // m/s
#define LEAST_SPARSE 6   // rays, to tell motion from range
#define OUTLIER_SHARE 3  // one ray in so many may be left out

static void ring_add(RayRing *ring, const Bearing *bearing)
{
    ring->newest = (ring->newest + 1) % HISTORY_RAYS;
    ring->rays[ring->newest] = *bearing;
    ring->count += ring->count < HISTORY_RAYS;
}

static void ring_gather(const RayRing *ring, int most, Sheaf *sheaf)
{
    for (int i = 0; i < ring->count && i < most && sheaf->count < MOST_RAYS; i++)
        sheaf->rays[sheaf->count++] = &ring->rays[(ring->newest + HISTORY_RAYS - i) % HISTORY_RAYS];
}

void history_add(History *history, const Bearing *bearing)
{
    double gap = history->recent.count ? bearing->time - history_newest(history)->time : 0;
    if (gap > 0)
        history->interval =
            history->interval > 0 ? history->interval + (gap - history->interval) / 4 : gap;
    ring_add(&history->recent, bearing);
    RayRing *sparse = &history->sparse;
    if (!sparse->count || bearing->time >= sparse->rays[sparse->newest].time + SPARSE_STEP)
        ring_add(sparse, bearing);
}

const Bearing *history_newest(const History *history)
{
    return &history->recent.rays[history->recent.newest];
}

Sheaf history_sheaf(const Setting *setting, double time)
{
    return (Sheaf){.time = time,
                   .speed = ANY_SPEED,
                   .push = ANY_PUSH,
                   .drift = setting->drift,
                   .surface = setting->surface};
}

void history_gather(const History *history, int most, Sheaf *sheaf)
{
    ring_gather(&history->recent, most, sheaf);
}

// Whether the rays start from more than one place, by more than the error in those places.
static bool has_baseline(const Sheaf *sheaf)
{
    const Bearing *first = sheaf->rays[0];
    for (int i = 1; i < sheaf->count; i++)
        if (vec3_distance(sheaf->rays[i]->origin, first->origin) > 8 * first->position_sigma)
            return true;
    return false;
}

// How many rays there are before the first of another sensor.
static int count_run(const Sheaf *sheaf, int sensor)
{
    int count = 0;
    while (count < sheaf->count && sheaf->rays[count]->sensor == sensor)
        count++;
    return count;
}

bool history_locate(const History *history, const Setting *setting, double time,
                    Triangulation *result, Ranging *ranging)
{
    *ranging = RANGING_CROSSED;
    int sensor = history_newest(history)->sensor;
    Sheaf sheaf = history_sheaf(setting, time);
    history_gather(history, HISTORY_RAYS, &sheaf);
    sheaf.outliers = sheaf.count / OUTLIER_SHARE;
    if (setting->surface.present || count_run(&sheaf, sensor) < sheaf.count)
        return triangulate(&sheaf, result);

    // A lone sensor needs a longer time, in which it turns and the object does not.
    sheaf.count = 0;
    ring_gather(&history->sparse, HISTORY_RAYS, &sheaf);
    sheaf.count = count_run(&sheaf, sensor);
    if (sheaf.count < LEAST_SPARSE || !has_baseline(&sheaf))
        return false;
    *ranging = RANGING_STRAIGHT;
    sheaf.push = STEADY_PUSH;
    sheaf.outliers = sheaf.count / LEAST_SPARSE;
    if (triangulate(&sheaf, result))
        return true;
    sheaf.speed = STILL_SPEED;
    sheaf.outliers = 0;
    *ranging = RANGING_STILL;
    return triangulate(&sheaf, result);
}
