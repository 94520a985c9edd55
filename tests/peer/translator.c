// Skein's MAVLink codec as a filter of lines, for a test in another language to drive.
//
//   describe  prints the table of messages, and the posers' mode numbers, as JSON
//   encode    turns  KEY LINK TIMESTAMP PACKET  into a frame
//   decode    turns  KEY LINK TIMESTAMP FRAME   into a PACKET, or into "refused"
//
// A PACKET is its id, system, component and sequence, then each element of each field. Frames and
// keys are hexadecimal, and a key of "-" is none.
#include "core/base/memory.h"
#include "sim/pose/modes.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdio.h>
#include <string.h>

/// Each type that a field may have: its name, how to read it, and how to print it.
#define EACH_TYPE(X)                                                                               \
    X(float, strtod(word, NULL), "%.17g", double)                                                  \
    X(char, strtol(word, NULL, 10), "%d", unsigned char)                                           \
    X(int8_t, strtol(word, NULL, 10), "%" PRId8, int8_t)                                           \
    X(int16_t, strtol(word, NULL, 10), "%" PRId16, int16_t)                                        \
    X(int32_t, strtol(word, NULL, 10), "%" PRId32, int32_t)                                        \
    X(uint8_t, strtoul(word, NULL, 10), "%" PRIu8, uint8_t)                                        \
    X(uint16_t, strtoul(word, NULL, 10), "%" PRIu16, uint16_t)                                     \
    X(uint32_t, strtoul(word, NULL, 10), "%" PRIu32, uint32_t)                                     \
    X(uint64_t, strtoull(word, NULL, 10), "%" PRIu64, uint64_t)

static void read_element(const char *type, const char *word, void *element)
{
#define READ(Type, parse, format, Printed)                                                         \
    if (strcmp(type, #Type) == 0)                                                                  \
        *(Type *)element = (Type)parse;
    EACH_TYPE(READ)
}

static void print_element(const char *type, const void *element)
{
#define PRINT(Type, parse, format, Printed)                                                        \
    if (strcmp(type, #Type) == 0)                                                                  \
        printf(" " format, (Printed) * (const Type *)element);
    EACH_TYPE(PRINT)
}

static void describe_layout(const MavLayout *layout)
{
    printf("{\"name\": \"%s\", \"id\": %d, \"extra\": %d, \"fields\": [", layout->name,
           (int)layout->id, layout->crc_extra);
    for (int i = 0; i < layout->count; i++) {
        const MavField *field = &layout->fields[i];
        printf("%s{\"name\": \"%s\", \"type\": \"%s\", \"count\": %zu, \"extension\": %s}",
               i ? ", " : "", field->name, field->type, field->size / field->width,
               field->extension ? "true" : "false");
    }
    fputs("]}", stdout);
}

static void describe(void)
{
    fputs("{\"layouts\": [", stdout);
    for (int i = 0; mav_layout_at(i); i++) {
        fputs(i ? ", " : "", stdout);
        describe_layout(mav_layout_at(i));
    }
    for (int kind = POSE_ARDUPLANE; kind <= POSE_ARDUCOPTER; kind++) {
        printf("], \"%s\": [", kind == POSE_ARDUPLANE ? "plane" : "copter");
        for (int mode = 0; mode < FLIGHT_MODES; mode++)
            printf("%s%" PRIu32, mode ? ", " : "", modes_number((PoseKind)kind, (FlightMode)mode));
    }
    puts("]}");
}

static const char *next_word(char **line)
{
    const char *word = strsep(line, " \n");
    return word ? word : "";
}

static uint64_t next_number(char **line)
{
    return strtoull(next_word(line), NULL, 10);
}

/// Reads the next word's bytes, and returns how many there are.
static size_t next_bytes(char **line, uint8_t *bytes, size_t most)
{
    const char *word = next_word(line);
    size_t size = 0;
    return sodium_hex2bin(bytes, most, word, strlen(word), NULL, &size, NULL) == 0 ? size : 0;
}

static void encode(char *line, MavSigner *signer)
{
    MavPacket packet;
    memset(&packet, 0, sizeof packet);
    packet.message.id = (MavId)next_number(&line);
    packet.system = (uint8_t)next_number(&line);
    packet.component = (uint8_t)next_number(&line);
    packet.sequence = (uint8_t)next_number(&line);
    const MavLayout *layout = mav_layout_of(packet.message.id);
    for (const MavField *field = layout->fields; field < layout->fields + layout->count; field++)
        for (size_t at = 0; at < field->size; at += field->width)
            read_element(field->type, next_word(&line),
                         (char *)&packet.message + field->offset + at);

    MavFrame frame = mav_encode(&packet, signer);
    char text[2 * MAV_LONGEST_FRAME + 1];
    puts(sodium_bin2hex(text, sizeof text, frame.bytes, frame.size));
}

static void decode(char *line, MavSigner *signer)
{
    uint8_t bytes[MAV_LONGEST_FRAME];
    size_t size = next_bytes(&line, bytes, sizeof bytes);
    const uint8_t *unread = bytes;
    MavFrame frame;
    MavPacket packet;
    if (!mav_parse(&(MavParser){0}, &unread, &size, &frame) || size > 0 ||
        !mav_decode(&frame, signer, &packet)) {
        puts("refused");
        return;
    }

    printf("%d %d %d %d", (int)packet.message.id, packet.system, packet.component, packet.sequence);
    const MavLayout *layout = mav_layout_of(packet.message.id);
    for (const MavField *field = layout->fields; field < layout->fields + layout->count; field++)
        for (size_t at = 0; at < field->size; at += field->width)
            print_element(field->type, (const char *)&packet.message + field->offset + at);
    putchar('\n');
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return EXIT_FAILURE;
    if (strcmp(argv[1], "describe") == 0) {
        describe();
        return EXIT_SUCCESS;
    }

    char *line = NULL;
    for (size_t capacity = 0; getline(&line, &capacity, stdin) > 0;) {
        char *rest = line;
        MavSigner signer = {0};
        bool keyed = next_bytes(&rest, signer.key, MAV_KEY_SIZE) == MAV_KEY_SIZE;
        signer.link = (uint8_t)next_number(&rest);
        signer.timestamp = next_number(&rest);
        (strcmp(argv[1], "encode") == 0 ? encode : decode)(rest, keyed ? &signer : NULL);
    }
    free(line);
    return EXIT_SUCCESS;
}
