#include "proto/codec/form.h"

#include <string.h>

typedef ProtobufCFieldDescriptor WireField;

/// Stands for any ARRAY. It is copied to and from the real one, which has another type.
typedef ARRAY(char) AnyArray;

_Static_assert(sizeof(int) == sizeof(int32_t) && sizeof(Ending) == sizeof(int32_t),
               "ints and enums are copied as 32 bits");

/// The bytes that one value takes in protobuf-c's struct.
static size_t wire_size(const WireField *wire)
{
    switch (wire->type) {
    case PROTOBUF_C_TYPE_MESSAGE:
    case PROTOBUF_C_TYPE_STRING:
        return sizeof(void *);
    case PROTOBUF_C_TYPE_DOUBLE:
    case PROTOBUF_C_TYPE_UINT64:
        return sizeof(uint64_t);
    default:
        return sizeof(int32_t);
    }
}

/// The bytes that one value takes in ours.
static size_t item_size(const Field *field, const WireField *wire)
{
    if (field->layout)
        return field->layout->size;
    return wire->type == PROTOBUF_C_TYPE_BOOL ? sizeof(bool) : wire_size(wire);
}

static Form nested(const Field *field, const WireField *wire)
{
    return (Form){wire->descriptor, field->layout};
}

/// The values that a struct has for a field, however it keeps them.
static AnyArray items_of(const Field *field, const WireField *wire, const void *value)
{
    AnyArray items = {.items = (char *)value + field->offset, .count = 1};
    if (field->storage == STORAGE_ARRAY)
        memcpy(&items, (const char *)value + field->offset, sizeof items);
    else if (field->storage == STORAGE_FIXED)
        items.count = (int)(field->size / item_size(field, wire));
    else if (field->storage == STORAGE_BOUNDED)
        memcpy(&items.count, (const char *)value + field->count_offset, sizeof items.count);
    return items;
}

static void encode_item(const Field *field, const WireField *wire, const void *from, void *to,
                        Arena *arena)
{
    if (field->layout)
        *(ProtobufCMessage **)to = form_encode(nested(field, wire), from, arena);
    else if (wire->type == PROTOBUF_C_TYPE_BOOL)
        *(protobuf_c_boolean *)to = *(const bool *)from;
    else if (wire->type != PROTOBUF_C_TYPE_STRING || *(char *const *)from)
        memcpy(to, from, wire_size(wire));
}

static void encode_array(const Field *field, const WireField *wire, AnyArray array, char *message,
                         Arena *arena)
{
    size_t count = (size_t)array.count;
    char *items = arena_allocate(arena, count * wire_size(wire));
    for (size_t i = 0; i < count; i++)
        encode_item(field, wire, array.items + i * item_size(field, wire),
                    items + i * wire_size(wire), arena);
    memcpy(message + wire->offset, &items, sizeof items);
    memcpy(message + wire->quantifier_offset, &count, sizeof count);
}

/// protobuf-c takes a negative zero for the default and leaves it out, which would change the
/// result of `atan2`. It does write fields that it does not know, so the number goes as one.
static void keep_negative_zero(ProtobufCMessage *message, const WireField *wire, double number,
                               Arena *arena)
{
    if (number != 0 || !signbit(number))
        return;
    if (!message->unknown_fields)
        message->unknown_fields =
            arena_allocate(arena, message->descriptor->n_fields * sizeof *message->unknown_fields);
    uint8_t *bytes = arena_allocate(arena, sizeof number);
    bytes[sizeof number - 1] = 0x80;
    message->unknown_fields[message->n_unknown_fields++] =
        (ProtobufCMessageUnknownField){wire->id, PROTOBUF_C_WIRE_TYPE_64BIT, sizeof number, bytes};
}

ProtobufCMessage *form_encode(Form form, const void *value, Arena *arena)
{
    ProtobufCMessage *message = arena_allocate(arena, form.descriptor->sizeof_message);
    protobuf_c_message_init(form.descriptor, message);
    for (int i = 0; i < form.layout->count; i++) {
        const Field *field = &form.layout->fields[i];
        const WireField *wire = &form.descriptor->fields[i];
        const void *from = (const char *)value + field->offset;
        if (field->storage != STORAGE_SINGLE) {
            encode_array(field, wire, items_of(field, wire, value), (char *)message, arena);
            continue;
        }
        encode_item(field, wire, from, (char *)message + wire->offset, arena);
        if (wire->type == PROTOBUF_C_TYPE_DOUBLE)
            keep_negative_zero(message, wire, *(const double *)from, arena);
    }
    return message;
}

static bool check_scalar(const Field *field, const WireField *wire, const void *from, Census census,
                         Error *error)
{
    switch (wire->type) {
    case PROTOBUF_C_TYPE_DOUBLE:
        return rule_check(field->rule, *(const double *)from, census, error);
    case PROTOBUF_C_TYPE_INT32:
        return rule_check(field->rule, *(const int32_t *)from, census, error);
    case PROTOBUF_C_TYPE_ENUM:
        return protobuf_c_enum_descriptor_get_value(wire->descriptor, *(const int *)from) ||
               FAIL(error, "%d is not one of its values", *(const int *)from);
    default:
        return true;
    }
}

static bool decode_item(const Field *field, const WireField *wire, const void *from, Census census,
                        void *to, Error *error)
{
    if (field->layout)
        return form_decode(nested(field, wire), *(ProtobufCMessage *const *)from, census, to,
                           error);
    if (wire->type == PROTOBUF_C_TYPE_STRING)
        *(char **)to = text_copy(*(char *const *)from);
    else if (wire->type == PROTOBUF_C_TYPE_BOOL)
        *(bool *)to = *(const protobuf_c_boolean *)from != 0;
    else
        memcpy(to, from, wire_size(wire));
    return check_scalar(field, wire, from, census, error);
}

/// Gives a struct `count` zeroed items for a field that repeats.
static bool make_room(const Field *field, const WireField *wire, int count, void *value,
                      Error *error)
{
    if (field->storage == STORAGE_ARRAY) {
        char *items = count > 0 ? memory_allocate((size_t)count, item_size(field, wire)) : NULL;
        AnyArray array = {items, count, count};
        memcpy((char *)value + field->offset, &array, sizeof array);
        return true;
    }

    int capacity = (int)(field->size / item_size(field, wire));
    if (field->storage == STORAGE_FIXED)
        return count == capacity || FAIL(error, "expected %d items, not %d", capacity, count);
    if (count > capacity)
        return FAIL(error, "expected at most %d items, not %d", capacity, count);
    memcpy((char *)value + field->count_offset, &count, sizeof count);
    return true;
}

static bool decode_array(const Field *field, const WireField *wire, const char *message,
                         Census census, void *value, Error *error)
{
    const char *items = NULL;
    size_t count = 0;
    memcpy(&items, message + wire->offset, sizeof items);
    memcpy(&count, message + wire->quantifier_offset, sizeof count);

    // Every item took at least a byte of the message, so the count fits in an int.
    if (!make_room(field, wire, (int)count, value, error))
        return FAIL_WITHIN(error, "%s", field->name);
    AnyArray array = items_of(field, wire, value);
    for (size_t i = 0; i < count; i++)
        if (!decode_item(field, wire, items + i * wire_size(wire), census,
                         array.items + i * item_size(field, wire), error))
            return FAIL_WITHIN(error, "%s[%zu]", field->name, i);
    return true;
}

bool form_decode(Form form, const ProtobufCMessage *wire, Census census, void *value, Error *error)
{
    if (!wire)
        return FAIL(error, "it is missing");
    for (int i = 0; i < form.layout->count; i++) {
        const Field *field = &form.layout->fields[i];
        const WireField *source = &form.descriptor->fields[i];
        const char *message = (const char *)wire;
        void *to = (char *)value + field->offset;
        if (field->storage != STORAGE_SINGLE) {
            if (!decode_array(field, source, message, census, value, error))
                return false;
        } else if (!decode_item(field, source, message + source->offset, census, to, error)) {
            return FAIL_WITHIN(error, "%s", field->name);
        }
    }
    return !form.layout->finish || form.layout->finish(value, error);
}

static void release_field(const Field *field, const WireField *wire, void *value)
{
    AnyArray array = items_of(field, wire, value);
    for (int i = 0; i < array.count; i++) {
        void *item = array.items + (size_t)i * item_size(field, wire);
        if (field->layout)
            form_release(nested(field, wire), item);
        else if (wire->type == PROTOBUF_C_TYPE_STRING)
            free(*(char **)item);
    }
    if (field->storage == STORAGE_ARRAY)
        free(array.items);
}

void form_release(Form form, void *value)
{
    if (form.layout->release) {
        form.layout->release(value);
        return;
    }
    for (int i = 0; i < form.layout->count; i++)
        release_field(&form.layout->fields[i], &form.descriptor->fields[i], value);
}
