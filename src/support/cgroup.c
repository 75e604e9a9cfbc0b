#include "support/posix.h"

#include "support/cgroup.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_PATH = 1024, LONGEST_LINE = 3 * LONGEST_PATH, MOST_MOUNTS = 8 };

/* Version 1 has a tree for each controller, and version 2 one for all. */
typedef enum tree { MEMORY_TREE, CPU_TREE, UNIFIED_TREE, TREES } tree;
static const char *const controllers[] = {"memory", "cpu"};

/* The folder `point` shows the group `top`, which in a container need not be the tree's root. */
typedef struct mount {
  tree tree;
  char top[LONGEST_PATH], point[LONGEST_PATH];
} mount;

typedef struct mounts {
  int count;
  mount list[MOST_MOUNTS];
} mounts;

static FILE *open_in(const char *folder, const char *name) {
  char path[LONGEST_LINE];
  const int length = snprintf(path, sizeof path, "%s/%s", folder, name);
  return length > 0 && length < LONGEST_LINE ? fopen(path, "re") : NULL;
}

/* Reads a line without its end. One that is too long reads as empty. */
static int read_line(FILE *file, char line[LONGEST_LINE]) {
  if (!fgets(line, LONGEST_LINE, file))
    return 0;
  size_t length = strcspn(line, "\n");
  if (length == LONGEST_LINE - 1) {
    for (int c = 0; c != '\n' && c != EOF;)
      c = getc(file);
    length = 0;
  }
  line[length] = '\0';
  return 1;
}

/* Whether a list with commas has that word. */
static int lists(const char *list, const char *word) {
  for (size_t length; *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (length == strlen(word) && strncmp(list, word, length) == 0)
      return 1;
  }
  return 0;
}

/* The table of mounts writes a space or a backslash as \040 or \134. */
static void unescape(char *text) {
  const char *from = text;
  for (; *from; text++) {
    const int is_escape = *from == '\\' && strspn(from + 1, "01234567") >= 3;
    *text = (char)(is_escape ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
    from += is_escape ? 4 : 1;
  }
  *text = '\0';
}

/* A line is "id parent device top point options [tags] - type source options". */
static void note_mount(const char *line, mounts *found) {
  mount seen;
  char type[16], options[LONGEST_PATH];
  const char *dash = strstr(line, " - ");
  if (!dash || sscanf(dash, " - %15s %*s %1023s", type, options) != 2 ||
      sscanf(line, "%*s %*s %*s %1023s %1023s", seen.top, seen.point) != 2)
    return;
  unescape(seen.top);
  unescape(seen.point);
  for (seen.tree = 0; seen.tree < TREES && found->count < MOST_MOUNTS; seen.tree++)
    if (seen.tree == UNIFIED_TREE
            ? strcmp(type, "cgroup2") == 0
            : strcmp(type, "cgroup") == 0 && lists(options, controllers[seen.tree]))
      found->list[found->count++] = seen;
}

static void find_mounts(const char *root, mounts *found) {
  char line[LONGEST_LINE];
  FILE *file = open_in(root, "proc/self/mountinfo");
  found->count = 0;
  if (!file)
    return;
  while (read_line(file, line))
    note_mount(line, found);
  (void)fclose(file);
}

/* The real table is slow to read, and stays as it is. The groups and their limits may not. */
static mounts system_mounts;

static void find_system_mounts(void) {
  find_mounts("", &system_mounts);
}

/* Number `index`, from 0, on the file's first line that starts with `key`. "max" is no number. */
static double number_in(const char *folder, const char *name, const char *key, int index,
                        double otherwise) {
  char line[LONGEST_LINE];
  FILE *file = open_in(folder, name);
  if (!file)
    return otherwise;
  int is_found = 0;
  while (!is_found && read_line(file, line))
    is_found = strncmp(line, key, strlen(key)) == 0;
  (void)fclose(file);
  double number = otherwise;
  for (char *at = line + strlen(key), *end; is_found && index >= 0; index--, at = end) {
    number = (double)strtoll(at, &end, 10);
    if (end == at)
      return otherwise;
  }
  return number;
}

/* What one group allows. */
typedef double allowance(const char *folder, int is_unified);

static double memory_allowed(const char *folder, int is_unified) {
  const double unlimited = 0x1p62; /* version 1 says so with a number near 2^63 */
  const double limit =
      number_in(folder, is_unified ? "memory.max" : "memory.limit_in_bytes", "", 0, -1);
  if (limit < 0 || limit >= unlimited)
    return HUGE_VAL;
  const double held =
      number_in(folder, "memory.stat", is_unified ? "anon " : "total_rss ", 0, 0) +
      number_in(folder, "memory.stat", is_unified ? "shmem " : "total_shmem ", 0, 0);
  return fmax(limit - held, 0);
}

/* The group may run for `quota` microseconds in each `period`. */
static double processors_allowed(const char *folder, int is_unified) {
  const double quota = number_in(folder, is_unified ? "cpu.max" : "cpu.cfs_quota_us", "", 0, -1);
  if (quota <= 0)
    return HUGE_VAL;
  const double period =
      number_in(folder, is_unified ? "cpu.max" : "cpu.cfs_period_us", "", is_unified, -1);
  return period > 0 ? quota / period : HUGE_VAL;
}

/* The way from the mount's top to `group`, or NULL if it is not below that. A group outside the
 * process's namespace starts with "/..". */
static const char *path_below(const mount *seen, const char *group) {
  const size_t length = strcmp(seen->top, "/") == 0 ? 0 : strlen(seen->top);
  if (strncmp(group, seen->top, length) != 0)
    return NULL;
  const char *rest = group + length;
  if (*rest && *rest != '/')
    return NULL;
  if (strncmp(rest, "/..", 3) == 0 && (rest[3] == '/' || !rest[3]))
    return NULL;
  return strcmp(rest, "/") == 0 ? "" : rest;
}

static double least_upwards(const char *root, const mount *seen, const char *group,
                            allowance *allowed) {
  const char *below = path_below(seen, group);
  char folder[LONGEST_LINE];
  if (!below || snprintf(folder, sizeof folder, "%s%s%s", root, seen->point, below) >= LONGEST_LINE)
    return HUGE_VAL;
  char *const top_end = folder + strlen(root) + strlen(seen->point);
  double least = HUGE_VAL;
  for (char *end = top_end + strlen(below); end; end = strrchr(top_end, '/')) {
    *end = '\0';
    least = fmin(least, allowed(folder, seen->tree == UNIFIED_TREE));
  }
  return least;
}

/* A line of /proc/self/cgroup is "id:controllers:group", with no controllers in version 2. */
static double least_on_line(const char *root, const mounts *known, char *line, tree own,
                            allowance *allowed) {
  char *list = strchr(line, ':'), *group = list ? strchr(++list, ':') : NULL;
  if (!group)
    return HUGE_VAL;
  *group++ = '\0';
  const tree named = !*list ? UNIFIED_TREE : lists(list, controllers[own]) ? own : TREES;
  double least = HUGE_VAL;
  for (const mount *seen = known->list; seen < known->list + known->count; seen++)
    if (seen->tree == named)
      least = fmin(least, least_upwards(root, seen, group, allowed));
  return least;
}

static double least_of_groups(const char *root, const mounts *known, tree own, allowance *allowed) {
  char line[LONGEST_LINE];
  double least = HUGE_VAL;
  FILE *file = open_in(root, "proc/self/cgroup");
  if (!file)
    return least;
  while (read_line(file, line))
    least = fmin(least, least_on_line(root, known, line, own, allowed));
  (void)fclose(file);
  return least;
}

static double least_allowed(const char *root, tree own, allowance *allowed) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (*root) {
    mounts imitated;
    find_mounts(root, &imitated);
    return least_of_groups(root, &imitated, own, allowed);
  }
  (void)pthread_once(&once, find_system_mounts);
  return least_of_groups(root, &system_mounts, own, allowed);
}

double wg_cgroup_memory(const char *root) {
  return least_allowed(root, MEMORY_TREE, memory_allowed);
}

double wg_cgroup_processors(const char *root) {
  return least_allowed(root, CPU_TREE, processors_allowed);
}
