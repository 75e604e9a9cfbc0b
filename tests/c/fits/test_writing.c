/* The FITS image's pixels and cards, and what becomes of the file that was there. */
#include "images.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>

/* Stands in for the C library's, in CFITSIO too, to make a disk that fills up. */
static long long disk_room = -1;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
size_t fwrite(const void *data, size_t size, size_t count, FILE *stream) {
  const size_t length = size * count;
  if (disk_room >= 0 && (long long)length > disk_room) {
    errno = ENOSPC;
    return 0;
  }
  disk_room -= disk_room >= 0 ? (long long)length : 0;
  for (size_t k = 0; k < length; k++)
    if (putc(((const unsigned char *)data)[k], stream) == EOF)
      return k / size;
  return count;
}

static void east_is_to_the_left(void) {
  static const int sides[][2] = {{1, 1}, {4, 3}, {5, 8}, {4099, 2}};
  for (int k = 0; k < COUNT(sides); k++) {
    const int nx = sides[k][0], ny = sides[k][1];
    const wgrid_sky_image image = usual_image(nx, ny);
    CHECK_OK(overwrite(WRITTEN, &image));
    bytes file = load(WRITTEN);
    int holds = CHECK(card_number(&file, "NAXIS1") == nx && card_number(&file, "NAXIS2") == ny &&
                          card_number(&file, "CDELT1") < 0 && card_number(&file, "CDELT2") > 0,
                      "the axes of %d x %d", nx, ny);
    for (int p = 0; holds && p < nx * ny; p++) {
      const int i = nx - 1 - p % nx, j = p / nx;
      holds = CHECK(file_pixel(&file, p) == i + nx * j + 0.5, "pixel %d of %d x %d", p, nx, ny);
    }
    free(file.data);
  }
}

static void row_major_single_precision(void) {
  static const float pixels[2][3] = {{1, 2, 3}, {4, NAN, -6}};
  wgrid_sky_image image = usual_image(2, 3);
  image.dirty = wgrid_row_major(pixels, WGRID_FLOAT32, 2, 3);
  CHECK_OK(overwrite(WRITTEN, &image));
  bytes file = load(WRITTEN);
  CHECK(card_number(&file, "BITPIX") == -32 && file_pixel(&file, 0) == 4 &&
            file_pixel(&file, 1) == 1 && isnan(file_pixel(&file, 2)) && file_pixel(&file, 4) == -6,
        "wrong pixels");
  free(file.data);
}

static void frequency_unit_beam_and_names(void) {
  static const struct {
    const char *key;
    double value;
  } numbers[] = {{"CRVAL3", 1.4e9}, {"CDELT3", 2e7},   {"BMAJ", 3},          {"BMIN", 2},
                 {"BPA", -40},      {"EQUINOX", 2000}, {"MJD-OBS", 51603.75}};
  static const char *const texts[][2] = {{"BUNIT", "'Jy/beam"},  {"CTYPE3", "'FREQ"},
                                         {"RADESYS", "'FK5"},    {"OBJECT", "'3C 0.5"},
                                         {"TELESCOP", "'FORGE"}, {"CUNIT3", "'Hz"}};
  const wgrid_sky_image image = usual_image(4, 4);
  CHECK_OK(overwrite(WRITTEN, &image));
  bytes file = load(WRITTEN);
  for (int k = 0; k < COUNT(numbers); k++)
    CHECK(fabs(card_number(&file, numbers[k].key) / numbers[k].value - 1) < 1e-14, "%s is %s",
          numbers[k].key, card_value(&file, numbers[k].key));
  for (int k = 0; k < COUNT(texts); k++)
    CHECK_SAYS(card_value(&file, texts[k][0]), texts[k][1]);
  free(file.data);
}

static void dates(void) {
  static const struct {
    double time;
    const char *text;
  } cases[] = {{51603.75, "2000-02-29T18:00:00.000"},
               {15079.5, "1900-03-01T12:00:00.000"},
               {60675.9999999999, "2025-01-01T00:00:00.000"},
               {40587 + 3723.5 / 86400, "1970-01-01T01:02:03.500"}};
  for (int k = 0; k < COUNT(cases); k++) {
    wgrid_sky_image image = usual_image(1, 1);
    image.time = cases[k].time;
    CHECK_OK(overwrite(WRITTEN, &image));
    bytes file = load(WRITTEN);
    CHECK_SAYS(card_value(&file, "DATE-OBS"), cases[k].text);
    free(file.data);
  }
}

/* Its exit status is the number of errors and warnings. */
static void check_with_fitsverify(const wgrid_sky_image *image) {
  CHECK_OK(overwrite(WRITTEN, image));
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 1, "report", O_WRONLY | O_CREAT | O_TRUNC, 0600);
  extern char **environ; /* NOLINT(readability-redundant-declaration): not every system has it */
  pid_t child;
  int result = 0;
  const int is_started = !posix_spawnp(&child, "fitsverify", &actions, NULL,
                                       (char *[]){"fitsverify", "-q", WRITTEN, NULL}, environ);
  posix_spawn_file_actions_destroy(&actions);
  if (!is_started || waitpid(child, &result, 0) != child || WEXITSTATUS(result) == 127) {
    check_skip("fitsverify is not installed");
    return;
  }
  bytes report = load("report");
  put_bytes(&report, "", 1);
  CHECK(result == 0 && strstr((char *)report.data, "verification OK"), "%s", (char *)report.data);
  free(report.data);
}

static void clean_under_fitsverify(void) {
  wgrid_sky_image image = usual_image(33, 20);
  check_with_fitsverify(&image);
  image.center[0] = 0.3;
  image.equinox = 1950;
  image.pixsize[0] = image.pixsize[1] = 1e-11;
  snprintf(image.object, sizeof image.object, "a'b/\n\xc3\xa9%%s&");
  memset(image.telescope, '\'', sizeof image.telescope); /* and no terminator */
  check_with_fitsverify(&image);
  bytes file = load(WRITTEN);
  CHECK_SAYS(card_value(&file, "OBJECT"), "'a''b/???%s&'");
  free(file.data);
  image = (wgrid_sky_image){.size = sizeof image, .dirty = image.dirty, .pixsize = {1, 1}};
  check_with_fitsverify(&image);
}

static void wrong_images_are_refused(void) {
  const wgrid_sky_image good = usual_image(4, 4);
  wgrid_sky_image image;
  double *const numbers[] = {&image.pixsize[0], &image.pixsize[1], &image.center[1],
                             &image.ra,         &image.dec,        &image.freq,
                             &image.time,       &image.beam.minor};
  for (int k = 0; k < COUNT(numbers); k++) {
    image = good;
    *numbers[k] = NAN;
    CHECK_STATUS(overwrite("never.fits", &image), WGRID_ERROR_VALUE);
  }
  image = good;
  image.dec = -30;
  CHECK_STATUS(overwrite("never.fits", &image), WGRID_ERROR_VALUE);
  CHECK_SAYS(wgrid_message(), "dec is -30");
  image = usual_image(0, 4);
  CHECK_STATUS(overwrite("never.fits", &image), WGRID_ERROR_SHAPE);
  image.dirty.type = WGRID_COMPLEX64;
  CHECK_STATUS(overwrite("never.fits", &image), WGRID_ERROR_TYPE);
  CHECK_STATUS(overwrite("never.fits", NULL), WGRID_ERROR_VALUE);
  CHECK_STATUS(overwrite(NULL, &good), WGRID_ERROR_VALUE);
  CHECK(access("never.fits", F_OK) != 0, "a file was made");
}

/* The folder "kept" holds just one file, which says "old". */
static void check_old_file(void) {
  bytes file = load("kept/a.fits");
  CHECK(file.size == 3 && memcmp(file.data, "old", 3) == 0, "the old file was changed");
  free(file.data);
  DIR *folder = opendir("kept");
  int entries = 0;
  while (folder && readdir(folder))
    entries++;
  CHECK(folder && closedir(folder) == 0 && entries == 3, "something was left in the folder");
}

static void a_failed_write_leaves_the_old_file(void) {
  const wgrid_sky_image image = usual_image(180, 180);
  CHECK(mkdir("kept", 0700) == 0, "cannot make the folder");
  save("kept/a.fits", "old", 3);
  CHECK_STATUS(wgrid_write_fits("kept/a.fits", &image, NULL), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "file \"kept/a.fits\" already exists; set overwrite");
  static const long long rooms[] = {0, 3000, 100000, 180 * 180 * 8};
  for (int k = 0; k < COUNT(rooms); k++) {
    disk_room = rooms[k];
    const wgrid_status status = overwrite("kept/a.fits", &image);
    disk_room = -1;
    CHECK_STATUS(status, WGRID_ERROR_FILE);
    CHECK_SAYS(wgrid_message(), "No space left");
    check_old_file();
  }
  struct rlimit limit;
  CHECK(!getrlimit(RLIMIT_FSIZE, &limit) &&
            !setrlimit(RLIMIT_FSIZE, &(struct rlimit){100000, limit.rlim_max}),
        "cannot set the limit");
  const wgrid_status status = overwrite("kept/a.fits", &image);
  setrlimit(RLIMIT_FSIZE, &limit);
  CHECK_STATUS(status, WGRID_ERROR_FILE);
  check_old_file();
}

static void overwriting_keeps_links_and_permissions(void) {
  const wgrid_sky_image image = usual_image(4, 4);
  wgrid_write_options options;
  wgrid_write_options_init(&options, sizeof options);
  const wgrid_array yes = wgrid_row_major(&(double){1}, WGRID_FLOAT64, 1, 1);
  CHECK_OK(wgrid_write_options_set(&options, "overwrite", &yes));
  save("target", "old", 3);
  CHECK(chmod("target", 0640) == 0 && symlink("target", "link") == 0 && mkfifo("pipe", 0600) == 0,
        "cannot make the fixtures");
  CHECK_OK(wgrid_write_fits("link", &image, &options));
  struct stat facts;
  CHECK(lstat("link", &facts) == 0 && S_ISLNK(facts.st_mode), "the link was replaced");
  CHECK(stat("target", &facts) == 0, "the target has gone");
  CHECK(facts.st_size % 2880 == 0 && (facts.st_mode & 0777) == 0640,
        "the target has size %ld and mode %o", (long)facts.st_size, (unsigned)facts.st_mode);
  CHECK_STATUS(overwrite("pipe", &image), WGRID_ERROR_FILE);
  CHECK_STATUS(overwrite(".", &image), WGRID_ERROR_FILE);
  CHECK_STATUS(overwrite("absent/a.fits", &image), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "No such file");
}

static void a_name_is_only_a_name(void) {
  static const char *const names[] = {"two words", " leading", "a[1]", "a(b)", "!b",
                                      "-",         "stdout",   "a.gz", "~/a",  "[x] (y)/a"};
  const wgrid_sky_image image = usual_image(4, 4);
  CHECK(mkdir("~", 0700) == 0 && mkdir("[x] (y)", 0700) == 0, "cannot make the folders");
  for (int k = 0; k < COUNT(names); k++) {
    CHECK_OK(wgrid_write_fits(names[k], &image, NULL));
    bytes file = load(names[k]);
    CHECK(card_number(&file, "NAXIS1") == 4, "\"%s\" is not the image", names[k]);
    free(file.data);
  }
}

int main(void) {
  enter_scratch();
  RUN(east_is_to_the_left);
  RUN(row_major_single_precision);
  RUN(frequency_unit_beam_and_names);
  RUN(dates);
  RUN(clean_under_fitsverify);
  RUN(wrong_images_are_refused);
  RUN(a_failed_write_leaves_the_old_file);
  RUN(overwriting_keeps_links_and_permissions);
  RUN(a_name_is_only_a_name);
  return leave_scratch();
}
