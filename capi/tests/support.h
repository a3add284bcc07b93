/* What the test programs share. `tests/tests/c.rs` builds and runs them. */
#include <auricle.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "line %d: %s (%s)\n", __LINE__, #condition, auricle_last_error()), exit(1)))
#define OK(call) EXPECT((call) == AURICLE_OK)
/* It fails in this way, with these words in its message. */
#define FAILS(call, status, words) EXPECT((call) == (status) && strstr(auricle_last_error(), words))

enum { RATE = 48000 };

/* The caller frees it. */
static inline void *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    EXPECT(file && fseek(file, 0, SEEK_END) == 0);
    *length = (size_t)ftell(file);
    void *bytes = malloc(*length);
    rewind(file);
    EXPECT(fread(bytes, 1, *length, file) == *length && fclose(file) == 0);
    return bytes;
}
