#include "coordinator/command/meter.h"

#include <stdio.h>
#include <unistd.h>

#define REDRAW 0.05 // s
#define BAR "##############################"

static void draw(void *context, const char *stage, double done, double total)
{
    Meter *meter = context;
    double now = clock_steady();
    if (now - meter->drawn < REDRAW)
        return;
    meter->drawn = now;
    int width = (int)sizeof BAR - 1;
    int filled = total > 0 ? (int)(width * clamp(done / total, 0, 1)) : 0;
    fprintf(stderr, "\r%-10s [%-*.*s] %.0f of %.0f\033[K", stage, width, filled, BAR, done, total);
}

static void remark(void *context, const char *text)
{
    meter_clear(context);
    fprintf(stderr, "skein: %s\n", text);
}

Listener meter_listener(Meter *meter, bool quiet)
{
    return (Listener){.context = meter,
                      .progress = !quiet && isatty(STDERR_FILENO) ? draw : NULL,
                      .remark = quiet ? NULL : remark};
}

void meter_clear(Meter *meter)
{
    if (meter->drawn > 0)
        fputs("\r\033[K", stderr);
    meter->drawn = 0;
}
