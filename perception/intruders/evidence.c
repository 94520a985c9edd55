#include "perception/intruders/evidence.h"

#define JITTER 4.0  // times navigation's variance, up to which a vehicle's path counts as straight
#define LOOMING 3.5 // sigmas by which a thing must grow, to be seen to

static Bearing bearing_of(const Streak *streak, const Blip *blips, int count)
{
    Blip mean = {0};
    for (int i = 0; i < count; i++) {
        mean.time += blips[i].time / count;
        mean.origin = vec3_add_scaled(mean.origin, 1.0 / count, blips[i].origin);
        mean.direction = vec3_add(mean.direction, blips[i].direction);
        mean.size += blips[i].size / count;
    }
    mean.direction = vec3_unit(mean.direction);

    // Errors that drift are not averaged away.
    return (Bearing){.blip = mean,
                     .across = streak_across(mean.direction),
                     .vehicle = streak->vehicle,
                     .eye = streak->eye,
                     .count = count,
                     .sweep = vec3_distance(blips[0].direction, blips[count - 1].direction),
                     .share = clamp(2 * streak->eye.drift / EVIDENCE_MOMENT, 1.0 / count, 1)};
}

static void add_streak(Evidence *evidence, const Streak *streak, double since)
{
    const Blip *blips = streak->blips.items;
    int before = evidence->bearings.count, first = 0;
    while (blips[first].time < since)
        first++;
    while (first < streak->blips.count) {
        int count = 1;
        while (first + count < streak->blips.count &&
               blips[first + count].time < blips[first].time + EVIDENCE_MOMENT)
            count++;
        Bearing bearing = bearing_of(streak, blips + first, count);
        if (evidence->bearings.count > before && streak->eye.drift > 0) {
            double gap = bearing.blip.time - ARRAY_LAST(&evidence->bearings).blip.time;
            bearing.memory = exp(-gap / streak->eye.drift);
        }
        first += count;
        bearing.outermost = evidence->bearings.count == before || first == streak->blips.count;
        ARRAY_PUSH(&evidence->bearings, bearing);
    }
}

// The jitter of navigation would pass for parallax, and give a lone vehicle a range that it cannot
// have. So its origins are put on the line that fits them, if they leave it only by noise.
static void steady_origins(Evidence *evidence, int vehicle)
{
    // Sums of times and places, taken from the anchor's.
    Blip anchor = *evidence_anchor(evidence);
    double count = 0, time = 0, spread = 0, scatter = 0, noise = 0;
    Vec3 middle = {0}, moment = {0};
    ARRAY_EACH (const Bearing, bearing, &evidence->bearings) {
        if (bearing->vehicle != vehicle)
            continue;
        double after = bearing->blip.time - anchor.time;
        Vec3 offset = vec3_sub(bearing->blip.origin, anchor.origin);
        count++;
        time += after;
        spread += square(after);
        middle = vec3_add(middle, offset);
        moment = vec3_add_scaled(moment, after, offset);
        scatter += vec3_dot(offset, offset);
        noise += 3 * square(bearing->eye.position_sigma) * bearing->share;
    }
    if (count < 3 || noise == 0)
        return;

    // The same about their means, and the scatter that the line leaves.
    time /= count;
    middle = vec3_scale(middle, 1 / count);
    spread -= count * square(time);
    moment = vec3_add_scaled(moment, -count * time, middle);
    scatter -= count * vec3_dot(middle, middle) + vec3_dot(moment, moment) / spread;

    if (scatter > JITTER * noise)
        return;
    ARRAY_EACH (Bearing, bearing, &evidence->bearings) {
        if (bearing->vehicle != vehicle)
            continue;
        Blip *blip = &bearing->blip;
        blip->origin = vec3_add_scaled(vec3_add(anchor.origin, middle),
                                       (blip->time - anchor.time - time) / spread, moment);
        bearing->eye.position_sigma = 0;
    }
}

void evidence_gather(Evidence *evidence, Streak *const *streaks, int count, double since)
{
    evidence->bearings.count = 0;
    evidence->size = streaks[0]->measured;
    for (int i = 0; i < count; i++) {
        add_streak(evidence, streaks[i], since);
        if (i == 0)
            evidence->first_count = evidence->bearings.count;
    }
    for (int i = 0; i < count; i++) {
        int first = 0;
        while (streaks[first]->vehicle != streaks[i]->vehicle)
            first++;
        if (first == i)
            steady_origins(evidence, streaks[i]->vehicle);
    }
}

bool evidence_looms(const Evidence *evidence)
{
    // The slope of a line through the first streak's sizes, against its error.
    double weights = 0, time = 0, spread = 0, moment = 0;
    const Bearing *first = evidence->bearings.items, *end = first + evidence->first_count;
    for (const Bearing *bearing = first; bearing < end; bearing++) {
        weights += bearing->count;
        time += bearing->count * bearing->blip.time;
    }
    for (const Bearing *bearing = first; bearing < end; bearing++) {
        double after = bearing->blip.time - time / weights;
        spread += bearing->count * square(after);
        moment += bearing->count * after * bearing->blip.size;
    }
    return moment > LOOMING * first->eye.pixel_sigma * sqrt(spread);
}

const Blip *evidence_anchor(const Evidence *evidence)
{
    return &evidence->bearings.items[evidence->first_count - 1].blip;
}
