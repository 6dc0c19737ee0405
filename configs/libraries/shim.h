/* What the shims in this folder share: reading parameters, and a few helpers. */

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* A whole number from `least` to `most`, or else one of `words`, whose index is then the value. */
struct param {
    const char *name;
    int *value;
    int least, most;
    const char *const *words; /* ends with NULL */
};

static inline bool read_value(const struct param *param, const char *text) {
    if (param->words) {
        int index = 0;
        while (param->words[index] && strcmp(param->words[index], text) != 0) index++;
        *param->value = index;
        return param->words[index] != NULL;
    }
    char *end;
    long number = strtol(text, &end, 10);
    *param->value = (int)number;
    return end != text && *end == '\0' && param->least <= number && number <= param->most;
}

/* Reads "level=9;shuffle=bit" into `params`, which end with {0}. It refuses a key that is not among
 * them, a dictionary included, since the results would claim a setting that had no effect. */
static inline bool read_params(const char *text, const struct param *params) {
    char key[32], value[32];
    for (int used; sscanf(text, "%31[^=]=%31[^;]%n", key, value, &used) == 2; text += used) {
        if (text[used] == ';') used++;
        /* The harness applies a filter itself. */
        if (!strcmp(key, "filter") || (!strcmp(key, "dictionary") && !strcmp(value, "0"))) continue;
        const struct param *param = params;
        while (param->name && strcmp(param->name, key) != 0) param++;
        if (!param->name || !read_value(param, value)) return false;
    }
    return *text == '\0';
}

/* A state that starts as a copy of `initial`. */
static inline void *new_state(const void *initial, size_t bytes) {
    void *state = malloc(bytes);
    return state ? memcpy(state, initial, bytes) : NULL;
}

/* As much of a capacity as a library that counts in 32 bits can be told of. */
static inline uint32_t capacity32(size_t capacity) {
    return capacity < UINT32_MAX ? (uint32_t)capacity : UINT32_MAX;
}

/* "name version", for `harness_version`. */
static inline const char *named_version(const char *name, const char *version) {
    static char text[128];
    snprintf(text, sizeof text, "%s %s", name, version);
    return text;
}

/* For a library that cannot be asked its version: the name of the file that a function was loaded
 * from, such as libsnappy.so.1.1.9. */
static inline const char *file_version(const void *function) {
    Dl_info library;
    char *path = dladdr(function, &library) ? realpath(library.dli_fname, NULL) : NULL;
    return path ? strrchr(path, '/') + 1 : NULL;
}
