#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Cuts a truncated message back to a whole UTF-8 character, so that it stays valid text.
static void end_on_character(char *text, size_t length)
{
    while (length > 0 && ((unsigned char)text[length - 1] & 0xC0U) == 0x80U)
        length--;
    if (length > 0 && (unsigned char)text[length - 1] >= 0xC0U)
        length--;
    text[length] = '\0';
}

void error_format(Error *error, const char *format, ...)
{
    if (!error)
        return;

    // Format into a copy, as the arguments may include the old message.
    Error next;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(next.message, sizeof next.message, format, arguments);
    va_end(arguments);
    if (length >= (int)sizeof next.message)
        end_on_character(next.message, sizeof next.message - 1);
    *error = next;
}

void error_prefix(Error *error, const char *format, ...)
{
    if (!error)
        return;

    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    error_format(error, "%s: %s", context, error->message);
}
