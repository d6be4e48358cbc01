#include "core/resources.h"

#include "core/address_space.h"
#include "core/memory.h"
#include "core/system.h"

#include <limits.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* A limit from here up means none: version 1 of cgroups writes "unlimited" as nearly 2^63. */
static const double UNLIMITED = 0x1p62;

/* Returns the first number in a cgroup's file, or infinity if that is missing, "max" or not
 * positive. `second`, unless NULL, receives the next number, or 0. */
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
    return first > 0 && first < UNLIMITED ? first : HUGE_VAL;
}

/* Lowers `limits` to those that one cgroup's folder sets, in the files of either version. */
static void lower_limits(const char *folder, cgroup_limits *limits)
{
    double period;
    const double quota = read_limit(folder, "cpu.max", &period);
    /* Where the files are missing a quotient may be ∞ / ∞, and fmin ignores that NaN. */
    limits->processors = fmin(limits->processors, quota / period);
    limits->processors =
        fmin(limits->processors, read_limit(folder, "cpu.cfs_quota_us", NULL) /
                                     read_limit(folder, "cpu.cfs_period_us", NULL));
    limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.max", NULL));
    limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.limit_in_bytes", NULL));
}

/* Applies the limits of a cgroup and of each of its ancestors. */
static void lower_up_to_root(const char *root, const char *mount, const char *group,
                             cgroup_limits *limits)
{
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s/%s%s/", root, mount, group) >= PATH_MAX)
        return;
    for (char *slash; (slash = strrchr(folder + strlen(root) + 1, '/'));) {
        *slash = '\0';
        lower_limits(folder, limits);
    }
}

cgroup_limits ndfa_read_cgroup_limits(const char *membership, const char *root)
{
    /* In version 1, a mount need not name its controllers in the order that the kernel does. */
    static const char *const CPU_MOUNTS[] = {"cpu", "cpu,cpuacct", "cpuacct,cpu"};
    cgroup_limits limits = {HUGE_VAL, HUGE_VAL};
    FILE *file = fopen(membership, "re");
    char line[PATH_MAX / 2];
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        const char *group = strsep(&rest, "\n");
        if (!group)
            continue;
        if (!*controllers || strstr(controllers, "memory") || strstr(controllers, "cpu"))
            lower_up_to_root(root, controllers, group, &limits);
        for (size_t i = 0;
             strstr(controllers, "cpuacct") && strchr(controllers, ',') && i < COUNT_OF(CPU_MOUNTS);
             i++)
            lower_up_to_root(root, CPU_MOUNTS[i], group, &limits);
    }
    if (file)
        fclose(file);
    return limits;
}

static cgroup_limits read_own_limits(void)
{
    return ndfa_read_cgroup_limits("/proc/self/cgroup", "/sys/fs/cgroup");
}

int ndfa_count_in_environment(const char *name)
{
    const char *text = getenv(name);
    const long count = text ? strtol(text, NULL, 10) : 0;
    return (int)MIN(MAX(count, 0), INT_MAX);
}

static int least_of_limits(int processors, cgroup_limits cgroup)
{
    const int slurm = ndfa_count_in_environment("SLURM_CPUS_PER_TASK");
    return (int)fmin(slurm ? MIN(slurm, processors) : processors, ceil(cgroup.processors));
}

int ndfa_allowed_processors(void)
{
    return least_of_limits(ndfa_usable_processors(), read_own_limits());
}

typedef struct {
    int threads;
    double bytes;
} allowance;

static allowance allowed;

/* Slurm gives megabytes, for the node or for each of the job's processors on it. Not every site
 * enforces them by a cgroup. */
static double slurm_bytes(void)
{
    const int for_node = ndfa_count_in_environment("SLURM_MEM_PER_NODE");
    const int on_node = ndfa_count_in_environment("SLURM_CPUS_ON_NODE");
    const int processors = on_node ? on_node : ndfa_count_in_environment("SLURM_CPUS_PER_TASK");
    const double megabytes =
        for_node ? for_node
                 : (double)ndfa_count_in_environment("SLURM_MEM_PER_CPU") * MAX(processors, 1);
    return megabytes > 0 ? megabytes * (1 << 20) : HUGE_VAL;
}

/* Runs once in a process, so it must not go by omp_get_max_threads, which a caller may have lowered
 * for a while. omp_get_num_procs gives the affinity mask as it was before any thread was bound. */
static void find_allowance(void)
{
    const cgroup_limits cgroup = read_own_limits();
    const int stated = ndfa_count_in_environment("OMP_NUM_THREADS");
    const int wanted = stated ? stated : least_of_limits(omp_get_num_procs(), cgroup);
    allowed = (allowance){ndfa_reserve_threads(wanted), fmin(cgroup.bytes, slurm_bytes())};
}

static const allowance *allowance_of_process(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_allowance);
    return &allowed;
}

int ndfa_default_threads(void)
{
    return allowance_of_process()->threads;
}

int64_t ndfa_memory_limit_among(int processes)
{
    const double share = allowance_of_process()->bytes / processes;
    /* The limit also counts the memory that is already in use. That memory
     * needs no more address space, so it is added to the free space. */
    const double bytes =
        fmin(share, ndfa_free_address_space() + (double)ndfa_peak_resident_memory());
    return bytes < UNLIMITED ? (int64_t)fmax(bytes, 1) : 0;
}

int64_t ndfa_memory_limit(void)
{
    return ndfa_memory_limit_among(1);
}

double ndfa_physical_memory(void)
{
    return fmin(fmin(ndfa_installed_memory(), ndfa_free_address_space()),
                allowance_of_process()->bytes);
}
