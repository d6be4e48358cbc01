#include "support/support.h"

#include <libgen.h>
#include <spawn.h>
#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

outcome shell(const char *format, ...)
{
    char *command;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&command, format, arguments);
    va_end(arguments);
    keep(length < 0 ? NULL : command, free);
    char *script = text("PATH='%s':$PATH; { %s\n} </dev/null >.out 2>.err",
                        dirname(text("%s", NDFA_COMMAND)), command);
    pid_t child;
    int status;
    cr_assert_eq(posix_spawnp(&child, "bash", NULL, NULL,
                              (char *[]){"bash", "-o", "pipefail", "-c", script, NULL}, environ),
                 0);
    cr_assert_eq(waitpid(child, &status, 0), child);
    const outcome result = {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                            read_file(".out", NULL), read_file(".err", NULL)};
    unlink(".out");
    unlink(".err");
    return result;
}

const char *succeed(outcome result)
{
    cr_assert_eq(result.status, 0, "exit %d: %s", result.status, result.err);
    return result.out;
}

const char *files_here(void)
{
    return succeed(shell("ls -A | sed '/^.out$/d; /^.err$/d'"));
}

void assert_refused(outcome result, int status, const char *part)
{
    cr_assert_eq(result.status, status, "exit %d, not %d: %s", result.status, status, result.err);
    CONTAINS(result.err, part);
}

static void free_json(void *json)
{
    json_decref(json);
}

const json_t *parse_json(const char *content)
{
    json_error_t error;
    json_t *root = json_loads(content ? content : "", 0, &error);
    cr_assert(root, "not JSON: %s", error.text);
    return keep(root, free_json);
}

const json_t *at(const json_t *root, const char *path)
{
    char *rest = text("%s", path);
    for (const char *key; root && (key = strsep(&rest, "."));)
        root = json_is_array(root) ? json_array_get(root, strtoul(key, NULL, 10))
                                   : json_object_get(root, key);
    cr_assert(root, "the report has no %s", path);
    return root;
}

double number_at(const json_t *root, const char *path)
{
    cr_assert(json_is_number(at(root, path)), "%s is no number", path);
    return json_number_value(at(root, path));
}
