#include "coordinator/scenario/source.h"

#include "core/base/memory.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define MEBIBYTE (1024 * 1024)
#define READ_CHUNK 65536 // bytes
#define LONGEST_WORD 32  // letters that are compared; no key is longer
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

typedef ARRAY(char) Bytes;

// Reads in chunks, as a pipe has no size to ask for.
static bool read_bytes(const char *path, int mebibytes, Bytes *bytes, Error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL(error, "%s: %s", path, strerror(errno));
    size_t got = READ_CHUNK;
    while (got == READ_CHUNK && bytes->count <= mebibytes * MEBIBYTE) {
        ARRAY_RESERVE(bytes, bytes->count + READ_CHUNK);
        got = fread(bytes->items + bytes->count, 1, READ_CHUNK, file);
        bytes->count += (int)got;
    }
    int fault = ferror(file) ? errno : 0;
    fclose(file);
    if (fault)
        return FAIL(error, "%s: %s", path, strerror(fault));
    if (bytes->count > mebibytes * MEBIBYTE)
        return FAIL(error, "%s: larger than the limit of %d MiB", path, mebibytes);
    return true;
}

// Tells the encoding by the byte-order mark, or by the zero bytes of a first character in ASCII.
static const char *encoding_of(const Bytes *bytes)
{
    const char *first = bytes->items;
    if (bytes->count < 4)
        return "UTF-8";
    if (!first[0] && !first[1])
        return "UTF-32BE";
    if (!first[0] || memcmp(first, "\xFE\xFF", 2) == 0)
        return "UTF-16BE";
    if (!first[1] || memcmp(first, "\xFF\xFE", 2) == 0)
        return !first[2] && !first[3] ? "UTF-32LE" : "UTF-16LE";
    return "UTF-8";
}

// The number of the line on which a text ends.
static int last_line(const char *text)
{
    int line = 1;
    for (; *text; text++)
        line += *text == '\n';
    return line;
}

static char *decode(const char *path, const Bytes *bytes, Error *error)
{
    const char *encoding = encoding_of(bytes);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        error_format(error, "%s: this system cannot read %s", path, encoding);
        return NULL;
    }

    // No character doubles in size, so the text always has room and a final zero.
    size_t unread = (size_t)bytes->count, room = 2 * unread;
    char *text = memory_allocate(room + 1, 1), *from = bytes->items, *to = text;
    iconv(converter, &from, &unread, &to, &room);
    iconv_close(converter);
    if (unread > 0 || text + strlen(text) != to) {
        error_format(error, "%s:%d: not valid %s text; save the file as UTF-8", path,
                     last_line(text), encoding);
        free(text);
        return NULL;
    }

    size_t mark = strlen(BYTE_ORDER_MARK);
    if (strncmp(text, BYTE_ORDER_MARK, mark) == 0)
        memmove(text, text + mark, strlen(text + mark) + 1);
    return text;
}

char *source_read(const char *path, int mebibytes, Error *error)
{
    Bytes bytes = {0};
    char *text = read_bytes(path, mebibytes, &bytes, error) ? decode(path, &bytes, error) : NULL;
    ARRAY_FREE(&bytes);
    return text;
}

// The length in bytes of the first character, or 0 if it is a control character or is not UTF-8.
static int printable_length(const char *text)
{
    // Smaller code points are control characters, or have a shorter spelling.
    static const unsigned SMALLEST[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0xC0)
        return byte[0] >= ' ' && byte[0] <= '~';

    int length = 2 + (byte[0] >= 0xE0) + (byte[0] >= 0xF0);
    unsigned code = byte[0] & (0xFFU >> length);
    for (int i = 1; i < length; i++) {
        if ((byte[i] & 0xC0U) != 0x80U)
            return 0;
        code = code << 6U | (byte[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= SMALLEST[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

// The length in bytes of the printable start of a text.
static size_t printable_span(const char *text)
{
    size_t span = 0;
    for (int length = 1; length > 0; span += (size_t)length)
        length = printable_length(text + span);
    return span;
}

char *source_path_beside(const char *scenario, const char *file)
{
    const char *slash = strrchr(scenario, '/');
    int folder = slash && file[0] != '/' ? (int)(slash + 1 - scenario) : 0;
    return text_format("%.*s%s", folder, scenario, file);
}

bool source_is_printable(const char *text)
{
    return text[printable_span(text)] == '\0';
}

void source_make_printable(char *text)
{
    for (text += printable_span(text); *text; text += printable_span(text))
        *text = '?';
}

bool source_number(const char *text, double *number)
{
    // strtod alone would also take hexadecimal, "nan" and "infinity".
    if (text[strspn(text, "0123456789+-.eE ")] != '\0')
        return false;
    char *end = NULL;
    *number = strtod(text, &end);
    return end != text && end[strspn(end, " ")] == '\0' && isfinite(*number);
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

int source_spelling_distance(const char *word, const char *name)
{
    // cost[i][j] turns the first i letters of the word into the first j of the name.
    int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {0};
    int rows = (int)strnlen(word, LONGEST_WORD), columns = (int)strnlen(name, LONGEST_WORD);
    for (int i = 0; i <= LONGEST_WORD; i++)
        cost[i][0] = cost[0][i] = i;
    for (int i = 1; i <= rows; i++) {
        for (int j = 1; j <= columns; j++) {
            int best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = smaller(best, cost[i - 1][j - 1] + !alike(word[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && alike(word[i - 1], name[j - 2]) &&
                alike(word[i - 2], name[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[rows][columns];
}
