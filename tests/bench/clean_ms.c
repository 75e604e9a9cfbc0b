/* From a Measurement Set to PREFIX-image.fits, -model.fits and -residual.fits, for clean.py.
 *
 *   clean_ms SET PREFIX npix=N pixsize=RADIANS [OPTION=VALUE ...] */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wgrid.h"

enum { MOST_ARGUMENTS = 64 };

typedef struct clean_arguments {
  wgrid_field field;
  wgrid_weighting weighting;
  wgrid_cleaning cleaning;
  wgrid_options options;
  double numbers[MOST_ARGUMENTS]; /* that the structs may borrow */
} clean_arguments;

static void check(wgrid_status status) {
  if (status == WGRID_OK)
    return;
  (void)fprintf(stderr, "clean_ms: %s\n", wgrid_message());
  exit(EXIT_FAILURE);
}

static void print_line(void *context, wgrid_level level, const char *text) {
  (void)context;
  printf("%s%s\n", level == WGRID_WARNING ? "warning: " : "", text);
}

static void set(clean_arguments *given, const char *name, const char *text, double *number) {
  char *end;
  *number = strtod(text, &end);
  const wgrid_array value =
      *end ? wgrid_string(text) : wgrid_row_major(number, WGRID_FLOAT64, 1, 1);
  if (strcmp(name, "npix") == 0)
    given->field.npix[0] = given->field.npix[1] = (int64_t)*number;
  else if (strcmp(name, "pixsize") == 0)
    given->field.pixsize[0] = given->field.pixsize[1] = *number;
  else
    check(wgrid_cleaning_set(&given->cleaning, &given->weighting, &given->options, name, &value));
}

static void write_image(const char *prefix, const char *suffix, wgrid_pixels what,
                        const wgrid_sky_image *image) {
  char file[4096];
  (void)snprintf(file, sizeof file, "%s-%s.fits", prefix, suffix);
  wgrid_write_options options;
  wgrid_write_options_init(&options, sizeof options);
  options.overwrite = 1;
  options.what = what;
  check(wgrid_write_fits(file, image, &options));
}

int main(int count, char **arguments) {
  if (count < 3 || count > MOST_ARGUMENTS) {
    (void)fputs("usage: clean_ms SET PREFIX [OPTION=VALUE ...]\n", stderr);
    return EXIT_FAILURE;
  }
  static clean_arguments given;
  wgrid_weighting_init(&given.weighting, sizeof given.weighting);
  wgrid_cleaning_init(&given.cleaning, sizeof given.cleaning);
  wgrid_options_init(&given.options, sizeof given.options);
  given.options.callbacks.log = print_line;
  for (int k = 3; k < count; k++) {
    char *text = arguments[k] + strcspn(arguments[k], "=");
    if (*text)
      *text++ = '\0';
    set(&given, arguments[k], text, &given.numbers[k]);
  }
  wgrid_observation obs = {.size = sizeof obs};
  wgrid_sky_image image = {.size = sizeof image};
  check(wgrid_read_ms(arguments[1], NULL, &obs));
  check(wgrid_clean(&obs, &given.field, &given.weighting, &given.cleaning, &given.options, &image));
  wgrid_observation_free(&obs);
  write_image(arguments[2], "image", WGRID_RESTORED, &image);
  write_image(arguments[2], "model", WGRID_MODEL, &image);
  write_image(arguments[2], "residual", WGRID_RESIDUAL, &image);
  wgrid_sky_image_free(&image);
  return EXIT_SUCCESS;
}
