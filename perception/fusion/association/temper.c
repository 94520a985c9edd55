#include "perception/fusion/association/temper.h"

#include "core/base/angle.h"

#define ROUGHNESS_MEMORY 300 // samples
#define CLUTTER_MEMORY 50    // scans, or strays
#define LEAST_WHITE 0.02
#define DOUBTFUL_WHITE 0.3 // of a sensor that is said to drift, until it has been measured
#define FIRST_SAMPLES 8
#define LEAST_STRAYS 0.2 // a new object may appear in any scan
#define LEAST_FIELD 0.01 // sr
#define MOST_FIELD 1.0   // sr; a camera that turns spreads its strays wider than it sees

// Counts a sample, and returns its weight in a mean that forgets.
static double next_weight(int *count, int memory)
{
    *count += *count < memory;
    return 1.0 / *count;
}

void temper_note_roughness(Temper *temper, double roughness)
{
    // One wild bearing must not spoil the mean.
    double most = 8 * (temper->samples < FIRST_SAMPLES ? 1 : temper->roughness + LEAST_WHITE);
    temper->roughness += next_weight(&temper->samples, ROUGHNESS_MEMORY) *
                         (least(roughness, most) - temper->roughness);
}

double temper_white(const Temper *temper, const Setting *setting)
{
    if (temper->samples < FIRST_SAMPLES)
        return setting->drift_known ? DOUBTFUL_WHITE : 1;

    // Believe the sensor unless the measure is well outside what white noise gives.
    double doubt = 1 + 6 / sqrt(temper->samples), roughness = temper->roughness;
    bool drifts = roughness * (setting->drift_known ? 1 : doubt * doubt) < 1;
    return drifts || roughness > doubt ? greatest(roughness, LEAST_WHITE) : 1;
}

void temper_note_stray(Temper *temper, Vec3 direction)
{
    temper->middle =
        vec3_lerp(temper->middle, direction, next_weight(&temper->stray_count, CLUTTER_MEMORY));
}

void temper_note_scan(Temper *temper, int strays)
{
    temper->strays += next_weight(&temper->scans, CLUTTER_MEMORY) * (strays - temper->strays);
}

double temper_clutter(const Temper *temper)
{
    // Directions that fill a cone have a mean whose length gives the cone's solid angle.
    double field = temper->stray_count < FIRST_SAMPLES
                       ? MOST_FIELD
                       : clamp(4 * PI * (1 - vec3_length(temper->middle)), LEAST_FIELD, MOST_FIELD);
    return greatest(temper->strays, LEAST_STRAYS) / field;
}
