#include "plan/options.h"

#include <inttypes.h>
#include <math.h>

#include "layout/airy.h"
#include "support/array.h"
#include "support/memory.h"

enum { LONGEST_SIDE = 1 << 20 };

const char *const wg_precision_names[] = {"double", "single", NULL};
const char *const wg_method_names[] = {"gridding", "direct", NULL};
const char *const wg_kernel_names[] = {"optimal", "es", NULL};
const char *const wg_normal_names[] = {"gridding", "convolution", NULL};
const char *const wg_fft_names[] = {"auto", "fftw", NULL};

#define OPTION(field, kind) WG_SETTING(wgrid_options, field, kind, NULL)
const wg_setting wg_operator_settings[] = {
    OPTION(epsilon, WG_POSITIVE),
    OPTION(wgt, WG_ARRAY),
    OPTION(mask, WG_ARRAY),
    OPTION(center, WG_TWO),
    OPTION(sigma, WG_PAIR),
    OPTION(w_range, WG_TWO),
    OPTION(max_memory, WG_POSITIVE),
    WG_SETTING(wgrid_options, precision, WG_CHOICE, wg_precision_names),
    WG_SETTING(wgrid_options, method, WG_CHOICE, wg_method_names),
    WG_SETTING(wgrid_options, kernel, WG_CHOICE, wg_kernel_names),
    OPTION(do_wgridding, WG_FLAG),
    OPTION(divide_by_n, WG_FLAG),
    OPTION(flip_u, WG_FLAG),
    OPTION(flip_v, WG_FLAG),
    OPTION(flip_w, WG_FLAG),
    OPTION(nthreads, WG_INT),
    OPTION(verbosity, WG_INT),
    OPTION(progress, WG_FLAG),
    OPTION(warnings, WG_FLAG),
    OPTION(spectrum, WG_ARRAY),
    OPTION(beams, WG_ARRAY),
    OPTION(beam_rows, WG_ARRAY),
    OPTION(beam_channels, WG_ARRAY),
    OPTION(dish, WG_POSITIVE),
    OPTION(pointing, WG_TWO),
    OPTION(complex_image, WG_FLAG),
    WG_SETTING(wgrid_options, normal, WG_CHOICE, wg_normal_names),
    WG_SETTING(wgrid_options, fft, WG_CHOICE, wg_fft_names),
    {0}};

void wgrid_options_init(wgrid_options *options, size_t size) {
  static const wgrid_options defaults = {
      .w_range = {0, HUGE_VAL}, .do_wgridding = 1, .divide_by_n = 1, .progress = 1, .warnings = 1};
  wg_settings_init(options, size, &defaults, sizeof defaults);
}

wgrid_status wgrid_options_set(wgrid_options *options, const char *name, const wgrid_array *value) {
  return wg_settings_set(&(wg_settings){options, wg_operator_settings}, 1, name, value);
}

static wgrid_status check_epsilon(const wgrid_options *options) {
  const double least = options->precision == WGRID_SINGLE ? 1e-5 : 2e-13, most = 0.1;
  const double slack = 1 + 1e-6; /* for a limit that was rounded to single precision */
  if (options->epsilon * slack >= least && options->epsilon <= most * slack)
    return WGRID_OK;
  if (options->precision == WGRID_SINGLE)
    return wg_fail(WGRID_ERROR_VALUE,
                   "epsilon is %g; in single precision it must be from 1e-5 to 0.1 (double "
                   "precision reaches 2e-13)",
                   options->epsilon);
  return wg_fail(WGRID_ERROR_VALUE, "epsilon is %g; it must be from 2e-13 to 0.1",
                 options->epsilon);
}

static wgrid_status check_ranges(const wgrid_options *options) {
  const double *center = options->center, *sigma = options->sigma, *w = options->w_range;
  if (!(fabs(center[0]) < 1e100 && fabs(center[1]) < 1e100))
    return wg_fail(WGRID_ERROR_VALUE,
                   "center is %g, %g; it must be two finite direction cosines, under 1e100 in size",
                   center[0], center[1]);
  if ((sigma[0] != 0 || sigma[1] != 0) && !(sigma[0] >= 0 && sigma[1] >= sigma[0] && sigma[1] > 1))
    return wg_fail(WGRID_ERROR_VALUE,
                   "sigma is %g, %g; it must be a rising range that reaches above 1, such as "
                   "1.5, 2",
                   sigma[0], sigma[1]);
  if (!(w[0] >= 0 && w[1] >= w[0]))
    return wg_fail(WGRID_ERROR_VALUE, "w_range is %g, %g; it must be a rising range of |w|", w[0],
                   w[1]);
  return WGRID_OK;
}

static wgrid_status check_not_negative(const char *name, double value) {
  if (value >= 0)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "%s is %g; it must be 0 or more", name, value);
}

static wgrid_status check_choice(const char *name, const char *type, unsigned value) {
  if (value <= 1)
    return WGRID_OK;
  return wg_fail(WGRID_ERROR_VALUE, "%s is %u; it must be a wgrid_%s", name, value, type);
}

wgrid_status wg_options_resolve(const wgrid_options *given, wgrid_options *options) {
  wgrid_options_init(options, sizeof *options);
  WG_TRY(wg_settings_adopt("options", options, WG_SIZE_THROUGH(wgrid_options, warnings), given));
  WG_TRY(check_choice("precision", "precision", options->precision));
  WG_TRY(check_choice("method", "method", options->method));
  WG_TRY(check_choice("kernel", "kernel", options->kernel));
  WG_TRY(check_choice("normal", "normal_method", options->normal));
  WG_TRY(check_choice("fft", "fft", options->fft));
  if (options->normal == WGRID_NORMAL_CONVOLUTION && options->method == WGRID_DIRECT)
    return wg_fail(
        WGRID_ERROR_VALUE,
        "normal is \"convolution\", which method \"direct\" rules out; leave out one of them");
  WG_TRY(wg_check_dish(options->dish, options->pointing));
  if (options->epsilon == 0)
    options->epsilon = options->precision == WGRID_SINGLE ? 1e-4 : 1e-6;
  WG_TRY(check_epsilon(options));
  WG_TRY(check_ranges(options));
  WG_TRY(check_not_negative("max_memory", options->max_memory));
  WG_TRY(check_not_negative("nthreads", options->nthreads));
  return check_not_negative("verbosity", options->verbosity);
}

static wgrid_status check_npix(const int64_t npix[2]) {
  if (npix[0] < 1 || npix[1] < 1)
    return wg_fail(WGRID_ERROR_VALUE,
                   "npix (the image's size) is %" PRId64 " x %" PRId64 "; it must be 1 x 1 or more",
                   npix[0], npix[1]);
  if (npix[0] > LONGEST_SIDE || npix[1] > LONGEST_SIDE)
    return wg_fail(WGRID_ERROR_LIMIT,
                   "npix is %" PRId64 " x %" PRId64 ", an image of %s; a side may have %d pixels",
                   npix[0], npix[1], wg_format_bytes(8 * (double)npix[0] * (double)npix[1]).text,
                   LONGEST_SIDE);
  return WGRID_OK;
}

static wgrid_status check_pixsize(const double pixsize[2]) {
  for (int axis = 0; axis < 2; axis++)
    if (!(pixsize[axis] > 0 && pixsize[axis] < 1e100))
      return wg_fail(WGRID_ERROR_VALUE,
                     "pixsize is %g; it must be positive and finite, in radians, and under 1e100",
                     pixsize[axis]);
  return WGRID_OK;
}

wgrid_status wg_check_field(const wgrid_field *field) {
  if (!field)
    return wg_fail(WGRID_ERROR_VALUE, "field is NULL; it must give npix and pixsize");
  WG_TRY(check_npix(field->npix));
  return check_pixsize(field->pixsize);
}

wgrid_status wgrid_field_set(wgrid_field *field, const wgrid_array *npix,
                             const wgrid_array *pixsize) {
  static const wg_setting settings[] = {WG_SETTING(wgrid_field, npix, WG_INT64_PAIR, NULL),
                                        WG_SETTING(wgrid_field, pixsize, WG_PAIR, NULL)};
  if (!field)
    return wg_check_field(field);
  *field = (wgrid_field){0};
  WG_TRY(wg_setting_convert(&settings[0], npix, field->npix));
  WG_TRY(wg_setting_convert(&settings[1], pixsize, field->pixsize));
  if (wg_is_present(npix))
    WG_TRY(check_npix(field->npix));
  return wg_is_present(pixsize) ? check_pixsize(field->pixsize) : WGRID_OK;
}
