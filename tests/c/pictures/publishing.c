/* A drawing replaces a file whole, or leaves it as it was. */
#include "support/posix.h"

#include <sys/resource.h>
#include <unistd.h>

#include "pictures/publish.h"
#include "refusal.h"

enum { SIZE = 40000 };

static void write_file(const char *name, const char *start, const char *end, long size) {
  FILE *file = fopen(name, "wb");
  if (!CHECK(file, "cannot write %s", name))
    return;
  (void)fprintf(file, "%s%*s", start, SIZE - (int)strlen(start), end);
  (void)fclose(file);
  CHECK(truncate(name, size) == 0, "cannot cut %s", name);
}

static long size_of(const char *name) {
  FILE *file = fopen(name, "rb");
  if (!file)
    return -1;
  const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
  (void)fclose(file);
  return size;
}

static const char *const kinds[][3] = {{"a.PNG", "\x89PNG\r\n", "IEND\xae\x42\x60\x82"},
                                       {"plain", "\x89PNG\r\n", "IEND\xae\x42\x60\x82"},
                                       {"a.jpeg", "\xff\xd8\xff", "\xff\xd9"},
                                       {"a.png.pdf", "%PDF-1.5", "%%EOF\n"},
                                       {"a.svg", "<?xml", "</svg>\n\n"}};

static void only_a_whole_drawing_replaces_a_file(void) {
  const long stumps[] = {0, 10, 8192, SIZE - 4};
  for (int k = 0; k < LENGTH(kinds); k++) {
    const char *name = kinds[k][0];
    write_file(name, "old", "", 3);
    CHECK_REFUSAL(wg_publish_picture("absent", name), WGRID_ERROR_FILE, name);
    for (int stump = 0; stump < LENGTH(stumps); stump++) {
      write_file("drawn", kinds[k][1], kinds[k][2], stumps[stump]);
      CHECK_REFUSAL(wg_publish_picture("drawn", name), WGRID_ERROR_FILE, name, "cut short");
    }
    CHECK(size_of(name) == 3, "%s has changed", name);
    write_file("drawn", kinds[k][1], kinds[k][2], SIZE);
    CHECK_OK(wg_publish_picture("drawn", name));
    CHECK(size_of(name) == SIZE && unlink(name) == 0, "%s is not whole", name);
  }
  CHECK_REFUSAL(wg_publish_picture("drawn", "a.pdf"), WGRID_ERROR_FILE, "a.pdf");
  CHECK_REFUSAL(wg_publish_picture("drawn", "a.doc"), WGRID_ERROR_VALUE, "a.doc", ".svg");
}

static void a_size_limit_ends_nothing(void) {
  write_file("drawn", "<", "</svg>", SIZE);
  write_file("a.svg", "old", "", 3);
  struct rlimit usual;
  if (!CHECK(getrlimit(RLIMIT_FSIZE, &usual) == 0, "no limit to read"))
    return;
  (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){8192, usual.rlim_max});
  const wgrid_status status = wg_publish_picture("drawn", "a.svg");
  wg_survive_size_limit(1);
  const int has_grown = truncate("a.svg", SIZE) == 0;
  wg_survive_size_limit(0);
  (void)setrlimit(RLIMIT_FSIZE, &usual);
  CHECK_REFUSAL(status, WGRID_ERROR_FILE, "a.svg", "ulimit");
  CHECK(!has_grown && size_of("a.svg") == 3 && unlink("a.svg") == 0, "the file has changed");
}

static char folder[] = "pictures-XXXXXX";

static void no_draft_is_left(void) {
  CHECK(unlink("drawn") == 0 && chdir("..") == 0 && rmdir(folder) == 0, "%s is not empty", folder);
}

int main(void) {
  if (!mkdtemp(folder) || chdir(folder) != 0)
    return 1;
  RUN(only_a_whole_drawing_replaces_a_file);
  RUN(a_size_limit_ends_nothing);
  RUN(no_draft_is_left);
  return check_finish();
}
