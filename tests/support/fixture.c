#include "support/support.h"

#include <ftw.h>
#include <stdarg.h>
#include <unistd.h>

typedef struct kept {
    void *pointer;
    void (*release)(void *);
    struct kept *next;
} kept;

ndfa_context *context;
static kept *belongings;
static const char *folder;

void *keep(void *pointer, void (*release)(void *))
{
    kept *item = malloc(sizeof *item);
    if (!pointer || !item)
        abort();
    *item = (kept){pointer, release, belongings};
    belongings = item;
    return pointer;
}

void *zeros(size_t count, size_t size)
{
    return keep(calloc(count + 1, size), free);
}

char *text(const char *format, ...)
{
    char *result;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&result, format, arguments);
    va_end(arguments);
    return keep(length < 0 ? NULL : result, free);
}

void begin_test(void)
{
    context = ndfa_context_new();
    folder = mkdtemp(text("%s/ndfa-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp"));
    cr_assert(context && folder && chdir(folder) == 0);
    seed_random(1);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk)
{
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

void end_test(void)
{
    nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    while (belongings) {
        kept *item = belongings;
        belongings = item->next;
        item->release(item->pointer);
        free(item);
    }
    ndfa_context_free(context);
}

void near(double value, double expected, double tolerance, const char *what, int line)
{
    if (!(fabs(value - expected) <= tolerance))
        cr_assert_fail("line %d: %s is %.12g, not %.12g within %g", line, what, value, expected,
                       tolerance);
}

void contains(const char *whole, const char *part, int line)
{
    cr_assert(whole && strstr(whole, part), "line %d: '%s' is not in '%.2000s'", line, part, whole);
}

const char *messages(void)
{
    const char *all = "";
    for (size_t i = 0; ndfa_context_note(context, i); i++)
        all = text("%snote: %s\n", all, ndfa_context_note(context, i));
    for (size_t i = 0; ndfa_context_warning(context, i); i++)
        all = text("%swarning: %s\n", all, ndfa_context_warning(context, i));
    return all;
}

const char *write_bytes(const char *path, const void *bytes, size_t count)
{
    FILE *file = fopen(path, "w");
    cr_assert(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
    return path;
}

const char *write_file(const char *path, const char *content)
{
    return write_bytes(path, content, strlen(content));
}

char *read_file(const char *path, size_t *length)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return NULL;
    fseek(file, 0, SEEK_END);
    const size_t size = (size_t)ftell(file);
    char *content = zeros(size, 1);
    rewind(file);
    cr_assert(fread(content, 1, size, file) == size);
    fclose(file);
    if (length)
        *length = size;
    return content;
}

const char *public_data(const char *name)
{
    const char *root = getenv("NDFA_DATA");
    const char *path = root ? text("%s/%s", root, name) : "";
    if (access(path, R_OK) != 0) {
        cr_assert(!getenv("CI"), "under CI, NDFA_DATA must hold %s", name);
        cr_skip_test("NDFA_DATA does not hold %s", name);
    }
    return path;
}
