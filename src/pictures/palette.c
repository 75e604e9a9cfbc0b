#include "pictures/palette.h"

#include <math.h>

#include "support/numeric.h"

static const double white[2] = {0.1978398, 0.4683363}; /* u' and v' of D65 */
static const double xyz_to_rgb[3][3] = {{3.240479, -1.537150, -0.498535},
                                        {-0.969256, 1.875992, 0.041556},
                                        {0.055648, -0.204043, 1.057311}};

static double srgb_level(double linear) {
  const double level = linear > 0.00304 ? 1.055 * pow(linear, 1 / 2.4) - 0.055 : 12.92 * linear;
  return round(255 * fmin(fmax(level, 0), 1)) / 255;
}

/* From polar CIELUV, with the hue in degrees and the lightness above 8. */
static void to_srgb(double hue, double chroma, double lightness, double rgb[3]) {
  const double u = white[0] + chroma * cos(hue * WG_PI / 180) / (13 * lightness);
  const double v = white[1] + chroma * sin(hue * WG_PI / 180) / (13 * lightness);
  const double y = pow((lightness + 16) / 116, 3);
  const double x = y * 9 * u / (4 * v), z = y * (12 - 3 * u - 20 * v) / (4 * v);
  for (int k = 0; k < 3; k++)
    rgb[k] = srgb_level(xyz_to_rgb[k][0] * x + xyz_to_rgb[k][1] * y + xyz_to_rgb[k][2] * z);
}

/* The path through hue, chroma and lightness is the one that R calls viridis. */
wgrid_status wg_make_palette(wg_arena *arena, wgrid_array *colours) {
  double *rgb;
  WG_NEW(arena, rgb, 3 * WG_COLOURS);
  for (int k = 0; k < WG_COLOURS; k++) {
    const double t = (double)k / (WG_COLOURS - 1);
    to_srgb(300 - 225 * t, 40 + 55 * t, 90 - 75 * pow(1 - t, 1.1), rgb + 3 * k);
  }
  *colours = wgrid_row_major(rgb, WGRID_FLOAT64, WG_COLOURS, 3);
  return WGRID_OK;
}
