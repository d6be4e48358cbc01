/* What a batch system or a container allows this process. */
#ifndef NDFA_CORE_RESOURCES_H
#define NDFA_CORE_RESOURCES_H

/* Infinite where there is no limit. */
typedef struct {
    double processors;
    double bytes;
} cgroup_limits;

/* The least limits from the process's cgroups up to the root, in version 1 or 2. On a real system
 * the arguments are /proc/self/cgroup and /sys/fs/cgroup. */
cgroup_limits ndfa_read_cgroup_limits(const char *membership, const char *root);

int ndfa_default_threads(void);

/* The bytes that the machine has, or the cgroup allows if that is less. */
double ndfa_physical_memory(void);

#endif
