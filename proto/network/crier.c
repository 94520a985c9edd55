#include "proto/network/crier.h"

#include "core/base/clock.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

static const Quota LINES = {.rate = 0.5, .burst = 20};

void crier_tame(char *text)
{
    for (; *text; text++)
        if (iscntrl((unsigned char)*text))
            *text = '?';
}

void crier_say(Crier *crier, const char *format, ...)
{
    Error line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line.message, sizeof line.message, format, arguments);
    va_end(arguments);
    crier_tame(line.message);
    if (!crier->file || strcmp(line.message, crier->last.message) == 0)
        return;
    if (!throttle_spend(&crier->throttle, LINES, 1, clock_steady())) {
        crier->withheld++;
        return;
    }

    if (crier->withheld > 0)
        fprintf(crier->file, "%s: (%d lines left out)\n", crier->name, crier->withheld);
    fprintf(crier->file, "%s: %s\n", crier->name, line.message);
    crier->last = line;
    crier->withheld = 0;
}
