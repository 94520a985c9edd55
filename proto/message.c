#include "proto/message.h"

#include "proto/codec/layouts.h"
#include "proto/schema/message.pb-c.h"

#include <string.h>

// The first field of the top-level message is the version. The bodies follow, in order of kind.
static const ProtobufCFieldDescriptor *body_field(MessageKind kind)
{
    return &skein__message__descriptor.fields[1 + kind];
}

static Form form_of(MessageKind kind)
{
    return (Form){body_field(kind)->descriptor, layout_of(kind)};
}

const char *message_name(MessageKind kind)
{
    return body_field(kind)->name;
}

// Every member of a union has the same address, so below `briefing` stands for any body.

void message_encode(const Message *message, Bytes *bytes)
{
    Arena arena = {0};
    Skein__Message wire = SKEIN__MESSAGE__INIT;
    wire.version = MESSAGE_VERSION;
    wire.body_case = body_field(message->kind)->id;
    wire.briefing = (void *)form_encode(form_of(message->kind), &message->briefing, &arena);

    bytes_resize(bytes, skein__message__get_packed_size(&wire));
    skein__message__pack(&wire, bytes->items);
    arena_free(&arena);
}

static bool decode_body(const Skein__Message *wire, Census census, Message *message, Error *error)
{
    if (!wire)
        return FAIL(error, "the bytes are not a message");
    if (wire->version != MESSAGE_VERSION)
        return FAIL(error, "expected a message of version %d, not %u", MESSAGE_VERSION,
                    wire->version);

    MessageKind kind = 0;
    while (kind < MESSAGE_KIND_COUNT && body_field(kind)->id != wire->body_case)
        kind++;
    if (kind == MESSAGE_KIND_COUNT)
        return FAIL(error, "the message has no body of a known kind");

    message->kind = kind;
    if (form_decode(form_of(kind), (const void *)wire->briefing, census, &message->briefing, error))
        return true;
    message_free(message);
    return FAIL_WITHIN(error, "%s", message_name(kind));
}

static void *allocate_in_arena(void *arena, size_t size)
{
    return arena_allocate(arena, size);
}

static void leave_to_arena(void *arena, void *memory)
{
    (void)arena;
    (void)memory;
}

bool message_decode(const Bytes *bytes, Census census, Message *message, Error *error)
{
    memset(message, 0, sizeof *message);
    Arena arena = {0};
    ProtobufCAllocator allocator = {allocate_in_arena, leave_to_arena, &arena};
    Skein__Message *wire = skein__message__unpack(&allocator, (size_t)bytes->count, bytes->items);
    bool decoded = decode_body(wire, census, message, error);
    arena_free(&arena);
    return decoded;
}

void message_free(Message *message)
{
    form_release(form_of(message->kind), &message->briefing);
    memset(message, 0, sizeof *message);
}

bool message_unexpected(const Message *message, Error *error)
{
    return FAIL(error, "unexpected message: %s", message_name(message->kind));
}
