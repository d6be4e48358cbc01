#include "core/resources.h"

#include "core/memory.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Reads a file's first two numbers. What is missing, "max", or negative reads as infinity. */
static double read_limit(const char *folder, const char *name, double *second)
{
    char path[PATH_MAX];
    char text[64] = "";
    FILE *file =
        snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
    if (file) {
        if (!fgets(text, sizeof text, file))
            text[0] = '\0';
        fclose(file);
    }
    char *end;
    const double first = (double)strtoll(text, &end, 10);
    if (second)
        *second = (double)strtoll(end, NULL, 10);
    return first > 0 && first < 0x1p62 ? first : HUGE_VAL;
}

static void lower_limits(const char *folder, cgroup_limits *limits)
{
    double period;
    const double quota = read_limit(folder, "cpu.max", &period);
    /* fmin passes over the NaN of ∞ / ∞. */
    limits->processors = fmin(limits->processors, quota / period);
    limits->processors =
        fmin(limits->processors, read_limit(folder, "cpu.cfs_quota_us", NULL) /
                                     read_limit(folder, "cpu.cfs_period_us", NULL));
    limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.max", NULL));
    limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.limit_in_bytes", NULL));
}

cgroup_limits ndfa_read_cgroup_limits(const char *membership, const char *root)
{
    cgroup_limits limits = {HUGE_VAL, HUGE_VAL};
    FILE *file = fopen(membership, "re");
    char line[PATH_MAX / 2];
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        char folder[PATH_MAX];
        if (!group ||
            (*controllers && !strstr(controllers, "cpu") && !strstr(controllers, "memory")) ||
            snprintf(folder, sizeof folder, "%s/%s%s/", root, controllers, group) >= PATH_MAX)
            continue;
        for (char *slash; (slash = strrchr(folder + strlen(root) + 1, '/'));) {
            *slash = '\0';
            lower_limits(folder, &limits);
        }
    }
    if (file)
        fclose(file);
    return limits;
}

static cgroup_limits allowed;

static void find_limits(void)
{
    allowed = ndfa_read_cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
    const char *slurm = getenv("SLURM_CPUS_PER_TASK");
    if (slurm && strtol(slurm, NULL, 10) > 0)
        allowed.processors = fmin(allowed.processors, (double)strtol(slurm, NULL, 10));
    /* OpenMP's own default is OMP_NUM_THREADS, or else the affinity mask. */
    const double threads = omp_get_max_threads();
    allowed.processors =
        getenv("OMP_NUM_THREADS") ? threads : fmin(threads, ceil(allowed.processors));
}

static const cgroup_limits *limits_of_process(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_limits);
    return &allowed;
}

int ndfa_default_threads(void)
{
    return (int)limits_of_process()->processors;
}

int64_t ndfa_memory_limit(void)
{
    return isfinite(limits_of_process()->bytes) ? (int64_t)limits_of_process()->bytes : 0;
}

double ndfa_physical_memory(void)
{
    const double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(bytes > 0 ? bytes : HUGE_VAL, limits_of_process()->bytes);
}
