/* Predicts the visibilities of a point source far from the phase centre, and images them.
 *
 *   cc point_source.c $(pkg-config --cflags --libs wgrid) -lm */
#include <math.h>
#include <stdio.h>

#include <wgrid.h>

enum { ROWS = 2000, CHANNELS = 4, SIDE = 256 };

static double uvw[ROWS][3];           /* metres */
static double vis[ROWS][CHANNELS][2]; /* real and imaginary parts */
static double image[SIDE][SIDE];

/* Baselines along a spiral, in a tilted plane. */
static void make_baselines(void) {
  for (int row = 0; row < ROWS; row++) {
    const double length = 300.0 * (row + 1) / ROWS, angle = 2.4 * row;
    uvw[row][0] = length * cos(angle);
    uvw[row][1] = length * sin(angle);
    uvw[row][2] = 0.5 * uvw[row][0];
  }
}

static void print_peak(void) {
  int peak_i = 0, peak_j = 0;
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++)
      if (image[i][j] > image[peak_i][peak_j]) {
        peak_i = i;
        peak_j = j;
      }
  printf("peak %.4f Jy at %d, %d\n", image[peak_i][peak_j] / (ROWS * CHANNELS), peak_i, peak_j);
}

int main(void) {
  make_baselines();
  image[40][200] = 2.5;
  const double freq[CHANNELS] = {140e6, 150e6, 160e6, 170e6};
  const wgrid_array uvw_view = wgrid_row_major(uvw, WGRID_FLOAT64, ROWS, 3);
  const wgrid_array freq_view = wgrid_row_major(freq, WGRID_FLOAT64, CHANNELS, 1);
  const wgrid_array vis_view = wgrid_row_major(vis, WGRID_COMPLEX128, ROWS, CHANNELS);
  const wgrid_array image_view = wgrid_row_major(image, WGRID_FLOAT64, SIDE, SIDE);
  const wgrid_field field = {.npix = {SIDE, SIDE}, .pixsize = {2e-3, 2e-3}};

  wgrid_options options;
  wgrid_options_init(&options, sizeof options);
  options.epsilon = 1e-7;
  options.divide_by_n = 0; /* the image is in Jy per pixel */

  wgrid_plan *plan = NULL;
  wgrid_array isa;
  const int failed = wgrid_plan_create(&plan, &uvw_view, &freq_view, &field, &options) ||
                     wgrid_forward(plan, &image_view, &vis_view) ||
                     wgrid_adjoint(plan, &vis_view, &image_view) || wgrid_info(plan, "isa", &isa);
  if (failed) {
    fprintf(stderr, "%s\n", wgrid_message());
  } else {
    printf("wgrid %s, %s\n", wgrid_version(), (const char *)isa.data);
    print_peak();
  }
  wgrid_plan_destroy(plan);
  return failed;
}
