#include "coordinator/inspect/polyline.h"

// m by which a planner may itself cut a limit.
#define PLANNING_PRECISION 0.001

Interval polyline_times(const Polyline *line)
{
    return (Interval){line->samples[0].time, line->samples[line->count - 1].time};
}

int polyline_find(const Polyline *line, double time)
{
    int low = 0, high = line->count;
    while (high - low > 1) {
        int middle = low + (high - low) / 2;
        if (line->samples[middle].time <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

// How far along the chord from `sample` to the next one a time lies, from 0 to 1.
static double chord_fraction(const Sample *sample, double time)
{
    return clamp((time - sample[0].time) / (sample[1].time - sample[0].time), 0, 1);
}

static Vec3 chord_velocity(const Sample *sample)
{
    Vec3 chord = vec3_sub(sample[1].position, sample[0].position);
    return vec3_scale(chord, 1 / (sample[1].time - sample[0].time));
}

Vec3 polyline_on_chord(const Polyline *line, int index, double time)
{
    const Sample *sample = &line->samples[index];
    if (index == line->count - 1)
        return sample->position;
    return vec3_lerp(sample[0].position, sample[1].position, chord_fraction(sample, time));
}

Vec3 polyline_position(const Polyline *line, double time)
{
    return polyline_on_chord(line, polyline_find(line, time), time);
}

double polyline_leeway(const Polyline *line, double time)
{
    int index = polyline_find(line, time);
    if (index == line->count - 1)
        return line->slack;

    // The velocity swings by no more than the vehicle allows, or than the chords on each side show.
    const Sample *sample = &line->samples[index];
    double duration = sample[1].time - sample[0].time;
    double swing = least(line->acceleration * duration / 2, 2 * line->speed);
    if (index > 0 && index + 2 < line->count) {
        Vec3 velocity = chord_velocity(sample);
        swing = least(swing, vec3_distance(chord_velocity(sample - 1), velocity) +
                                 vec3_distance(velocity, chord_velocity(sample + 1)));
    }

    // The flight is pinned at both samples, so it strays furthest half-way between them.
    double fraction = chord_fraction(sample, time);
    return greatest(line->slack, swing * duration * fraction * (1 - fraction) + PLANNING_PRECISION);
}

Box polyline_box(const Polyline *line, Interval times)
{
    int index = polyline_find(line, times.low);
    Vec3 point = polyline_on_chord(line, index, times.low);
    Box box = {point, point};
    while (index + 1 < line->count && line->samples[index + 1].time < times.high) {
        point = line->samples[++index].position;
        box = box_union(box, (Box){point, point});
    }
    point = polyline_on_chord(line, index, times.high);
    return box_union(box, (Box){point, point});
}

Interval interval_shared(Interval a, Interval b)
{
    return (Interval){greatest(a.low, b.low), least(a.high, b.high)};
}

bool polyline_next_spell(const Polyline *line, Polyline *spell)
{
    int first = spell->samples ? (int)(spell->samples - line->samples) + spell->count : 0;
    while (first < line->count && line->samples[first].authority != AUTHORITY_AGENT)
        first++;
    if (first == line->count)
        return false;
    int end = first;
    while (end < line->count && line->samples[end].authority == AUTHORITY_AGENT)
        end++;
    *spell = *line;
    spell->samples += first;
    spell->count = end - first;
    return true;
}
