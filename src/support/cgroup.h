/* The limits that Linux's control groups put on this process, as Slurm, systemd and containers set
 * them. A limit on any group from the process's own up to the root applies. Versions 1 and 2 may
 * both be in use. Where there is no limit, or no such system, the answer is HUGE_VAL.
 *
 * `root` stands before every path: "" for the real system, or a folder that imitates one. */
#ifndef WG_CGROUP_H
#define WG_CGROUP_H

/* Bytes: a group's limit, less what its processes hold that the kernel cannot drop. */
double wg_cgroup_memory(const char *root);

/* Processors' worth of time, perhaps not a whole number. */
double wg_cgroup_processors(const char *root);

#endif
