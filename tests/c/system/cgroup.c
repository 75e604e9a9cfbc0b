/* Control groups, in folders that imitate /proc and /sys as the kernel's manual describes them. */
#include "support/posix.h"

#include <ftw.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "check.h"
#include "support/cgroup.h"

static char root[256];

static const char unified_mounts[] =
    "22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw\n"
    "30 24 0:26 / /sys/fs/cgroup rw,nosuid shared:4 master:2 - cgroup2 cgroup2 rw,nsdelegate\n";

static const char split_mounts[] =
    "31 30 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
    "32 30 0:28 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "33 30 0:29 / /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "34 30 0:30 / /sys/fs/cgroup/memory rw shared:9 - cgroup cgroup rw,memory\n";

static void put(const char *name, const char *text) {
  char path[1024];
  (void)snprintf(path, sizeof path, "%s/%s", root, name);
  for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
    *slash = '\0';
    (void)mkdir(path, 0700);
  }
  FILE *file = fopen(path, "w");
  if (!file || fputs(text, file) < 0 || fclose(file) != 0)
    CHECK(0, "cannot write %s", path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

static void remove_system(void) {
  if (*root)
    (void)nftw(root, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static void new_system(const char *mounts, const char *groups) {
  remove_system();
  (void)snprintf(root, sizeof root, "cgroup-XXXXXX");
  if (!mkdtemp(root))
    exit(99);
  put("proc/self/mountinfo", mounts);
  put("proc/self/cgroup", groups);
}

#define EXPECT_LIMITS(bytes, processors)                                                           \
  CHECK(wg_cgroup_memory(root) == (bytes) && wg_cgroup_processors(root) == (processors),           \
        "%g bytes and %g processors", wg_cgroup_memory(root), wg_cgroup_processors(root))

static void the_tightest_group_on_the_way_up_counts(void) {
  new_system(unified_mounts, "0::/slurm/job_7/step_0\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/slurm/job_8/memory.max", "1000\n");
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
  put("sys/fs/cgroup/memory.max", "9000000000\n");
  put("sys/fs/cgroup/cpu.max", "800000 100000\n");
  EXPECT_LIMITS(9e9, 8);
  put("sys/fs/cgroup/slurm/job_7/memory.max", "4000000000\n");
  put("sys/fs/cgroup/slurm/cpu.max", "125000 50000\n");
  EXPECT_LIMITS(4e9, 2.5);
  put("sys/fs/cgroup/slurm/job_7/step_0/memory.max", "5000000000\n");
  put("sys/fs/cgroup/slurm/job_7/step_0/cpu.max", "50000 100000\n");
  EXPECT_LIMITS(4e9, 0.5);
}

static void version_1_has_a_tree_for_each_controller(void) {
  new_system(split_mounts, "5:cpuset:/pinned\n4:memory:/slurm/job_7\n3:cpu,cpuacct:/batch/a\n"
                           "1:name=systemd:/other\n0::/other\n");
  put("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "9223372036854771712\n");
  put("sys/fs/cgroup/memory/batch/memory.limit_in_bytes", "1000\n");
  put("sys/fs/cgroup/cpu,cpuacct/batch/a/cpu.cfs_quota_us", "-1\n");
  put("sys/fs/cgroup/cpu,cpuacct/batch/a/cpu.cfs_period_us", "100000\n");
  put("sys/fs/cgroup/cpu,cpuacct/pinned/cpu.cfs_quota_us", "1000\n");
  put("sys/fs/cgroup/cpu,cpuacct/pinned/cpu.cfs_period_us", "100000\n");
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
  put("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "2000000000\n");
  put("sys/fs/cgroup/cpu,cpuacct/batch/cpu.cfs_quota_us", "300000\n");
  put("sys/fs/cgroup/cpu,cpuacct/batch/cpu.cfs_period_us", "100000\n");
  EXPECT_LIMITS(2e9, 3);
  put("sys/fs/cgroup/unified/other/memory.max", "1000000000\n");
  EXPECT_LIMITS(1e9, 3);
}

static void memory_in_use_counts_but_cached_files_do_not(void) {
  new_system(unified_mounts, "0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "4000\n");
  put("sys/fs/cgroup/job/memory.stat", "anon_thp 7\nanon 1000\nfile 2900\nshmem 200\n");
  EXPECT_LIMITS(2800, HUGE_VAL);
  put("sys/fs/cgroup/job/memory.stat", "anon 4100\n");
  EXPECT_LIMITS(0, HUGE_VAL);
  new_system(split_mounts, "4:memory:/job\n");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4000\n");
  put("sys/fs/cgroup/memory/job/memory.stat",
      "rss 10\ntotal_cache 2900\ntotal_rss_huge 7\ntotal_rss 1000\ntotal_shmem 200\n");
  EXPECT_LIMITS(2800, HUGE_VAL);
}

static void a_container_may_mount_only_its_own_group(void) {
  static const char mounts[] = "40 30 0:30 /docker/abc /groups\\040here ro - cgroup none memory\n";
  new_system(mounts, "4:memory:/docker/abc/app:1\n");
  put("groups here/memory.limit_in_bytes", "6000\n");
  EXPECT_LIMITS(6000, HUGE_VAL);
  put("groups here/app:1/memory.limit_in_bytes", "5000\n");
  EXPECT_LIMITS(5000, HUGE_VAL);
  put("proc/self/cgroup", "4:memory:/docker/abc\n");
  EXPECT_LIMITS(6000, HUGE_VAL);
  put("proc/self/cgroup", "4:memory:/docker/abcd\n");
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
}

static void a_namespace_shows_the_group_as_the_root(void) {
  new_system(unified_mounts, "0::/\n");
  put("sys/fs/cgroup/memory.max", "6000\n");
  put("sys/fs/memory.max", "10\n");
  EXPECT_LIMITS(6000, HUGE_VAL);
  put("proc/self/cgroup", "0::/../elsewhere\n");
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
}

static void odd_files_set_no_limit(void) {
  static char mounts[20000];
  memset(mounts, 'x', 10000); /* as long as an overlay file system's line */
  (void)snprintf(mounts + 10000, 10000, "\n1 2 - cgroup2\n\n%s", unified_mounts);
  new_system(mounts, "nonsense\n1:\n\n0::/job");
  put("sys/fs/cgroup/job/memory.max", "");
  put("sys/fs/cgroup/job/cpu.max", "100000 0\n");
  put("sys/fs/cgroup/cpu.max", "100000\n");
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
  put("sys/fs/cgroup/job/memory.max", "7000");
  EXPECT_LIMITS(7000, HUGE_VAL);
  remove_system();
  EXPECT_LIMITS(HUGE_VAL, HUGE_VAL);
}

int main(void) {
  RUN(the_tightest_group_on_the_way_up_counts);
  RUN(version_1_has_a_tree_for_each_controller);
  RUN(memory_in_use_counts_but_cached_files_do_not);
  RUN(a_container_may_mount_only_its_own_group);
  RUN(a_namespace_shows_the_group_as_the_root);
  RUN(odd_files_set_no_limit);
  return check_finish();
}
