/* The limits that containers, systemd and Slurm put on a process through Linux's control groups, of version 1
 * or 2. The tightest limit of the process's group and of those above it counts. */
#pragma once

typedef struct {
    double processors; /* the CPU time that it may use in a second */
    double bytes;
} cgroup_limits;

/* Reads /proc and /sys under the folder `root`; "" is the system's. No limit is INFINITY. */
cgroup_limits cgroup_read(const char *root);

/* The system's, read once. */
cgroup_limits cgroup_own(void);
