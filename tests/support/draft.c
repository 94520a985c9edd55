#include "tests/support/draft.h"

#include <stdio.h>

const char *draft_write_bytes(Draft *draft, const char *name, const void *bytes, size_t size)
{
    if (!draft->folder) {
        const char *temporary = getenv("TMPDIR");
        draft->folder = text_format("%s/skein-XXXXXX", temporary ? temporary : P_tmpdir);
        ck_assert_ptr_nonnull(mkdtemp(draft->folder));
    }
    char *path = text_format("%s/%s", draft->folder, name);
    ARRAY_PUSH(&draft->paths, path);

    FILE *file = fopen(path, "wbe");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

const char *draft_write(Draft *draft, const char *name, const char *text)
{
    return draft_write_bytes(draft, name, text, strlen(text));
}

void draft_remove(Draft *draft)
{
    ARRAY_EACH (char *, path, &draft->paths) {
        remove(*path);
        free(*path);
    }
    ARRAY_FREE(&draft->paths);
    if (draft->folder)
        remove(draft->folder);
    free(draft->folder);
    draft->folder = NULL;
}
