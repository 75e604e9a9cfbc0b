/* Selecting, joining and rephasing, against the sample's own arrays and geometry. */
#include "records/sample.h"
#include "support/memory.h"
#include "support/settings.h"

static const double centre[2] = {6.1, -0.6}, source[2] = {0.1, -0.4};
static sample a, b;
static wgrid_observation result = {.size = sizeof result};

static wgrid_selection everything(void) {
  wgrid_selection selection;
  wgrid_selection_init(&selection, sizeof selection);
  wgrid_observation_free(&result);
  observe(&a, centre, source);
  return selection;
}

/* Whether a sample of the result is a given one of `from`. */
static int is_copy(int64_t row, int64_t column, const sample *from, int from_row, int from_column) {
  return value_at(&result.vis, row, column) == from->vis[from_row][from_column] &&
         wg_get(&result.wgt, row, column) == from->wgt[from_row][from_column] &&
         wg_get(&result.mask, row, column) == from->mask[from_row][from_column] &&
         wg_get(&result.uvw, row, 2) == from->uvw[from_row][2] &&
         wg_get(&result.time, row, 0) == from->time[from_row] &&
         wg_get(&result.antenna2, row, 0) == from->antennas[1][from_row];
}

static void indices_are_taken_in_their_order(void) {
  const double rows[] = {2100, 7, 8, 9, 7}, channels[] = {18, 1};
  wgrid_selection selection = everything();
  selection.rows = list_of(rows, 5);
  selection.channels = list_of(channels, 2);
  selection.stokes = wgrid_string("vi");
  if (!CHECK_OK(wgrid_select(&a.obs, &selection, NULL, &result)))
    return;
  CHECK(result.vis.shape[0] == 5 && result.vis.shape[1] == 4, "shape");
  CHECK(result.stokes.count == 2 && result.stokes.codes[0] == WGRID_V, "stokes");
  CHECK(wg_get(&result.freq, 0, 0) == a.freq[17] && result.dec == centre[1], "labels");
  for (int r = 0; r < 5; r++)
    for (int k = 0; k < 4; k++)
      CHECK(is_copy(r, k, &a, (int)rows[r] - 1, (k < 2 ? 36 : 0) + (int)channels[k % 2] - 1),
            "%d, %d", r, k);
}

static void a_row_must_meet_every_condition(void) {
  static uint8_t is_odd[ROWS];
  wgrid_selection selection = everything();
  for (int r = 0; r < ROWS; r++)
    is_odd[r] = r % 2;
  selection.rows = wgrid_row_major(is_odd, WGRID_BOOL, 1, ROWS);
  selection.antennas = list_of((double[]){9, 0, 4, 2, 77}, 5);
  selection.time[0] = 60003;
  selection.time[1] = 60090;
  if (!CHECK_OK(wgrid_select(&a.obs, &selection, NULL, &result)))
    return;
  int kept = 0;
  for (int r = 3 * 21; r < 91 * 21; r++)
    if (r % 2 && r % 3 != 1 && (r % 7 == 1 || r % 7 == 6))
      CHECK(kept < result.uvw.shape[0] && is_copy(kept++, 53, &a, r, 53), "row %d", r);
  CHECK(kept == result.uvw.shape[0], "%d rows", kept);
}

static void shared_and_absent_arrays_are_filled_in(void) {
  (void)everything();
  a.obs.wgt = list_of(a.time, ROWS);
  a.obs.mask = (wgrid_array){0};
  a.obs.time.shape[0] = 5;
  if (!CHECK_OK(wgrid_select(&a.obs, NULL, NULL, &result)))
    return;
  CHECK(wg_get(&result.wgt, 2099, 53) == a.time[2099] && wg_get(&result.mask, 0, 0) == 1, "values");
  CHECK(!wg_is_present(&result.time), "a time of the wrong length was kept");
}

static void bad_selections_are_named(void) {
  wgrid_selection selection = everything();
  const double bad[] = {0, -1, 2101, 1.5, NAN};
  for (int k = 0; k < 5; k++) {
    selection.rows = list_of((double[]){3, bad[k]}, 2);
    CHECK_REFUSAL(wgrid_select(&a.obs, &selection, NULL, &result), WGRID_ERROR_VALUE, "position 2");
  }
  selection.rows = list_of((double[]){1, 1, 0}, 3);
  CHECK_REFUSAL(wgrid_select(&a.obs, &selection, NULL, &result), WGRID_ERROR_SHAPE, "2100 rows");
  selection = everything();
  selection.stokes = wgrid_string("U");
  CHECK_REFUSAL(wgrid_select(&a.obs, &selection, NULL, &result), WGRID_ERROR_VALUE, "I, Q, V");
  selection.stokes = wgrid_string("II");
  CHECK_REFUSAL(wgrid_select(&a.obs, &selection, NULL, &result), WGRID_ERROR_VALUE, "twice");
  CHECK_REFUSAL(wgrid_select(&a.obs, NULL, NULL, &a.obs), WGRID_ERROR_VALUE, "also an input");
  a.obs.stokes.count = 2;
  CHECK_REFUSAL(wgrid_select(&a.obs, NULL, NULL, &result), WGRID_ERROR_SHAPE, "obs.stokes");
}

static wgrid_status join_both(void) {
  wgrid_observation_free(&result);
  return wgrid_join((const wgrid_observation *[]){&a.obs, &b.obs}, 2, NULL, &result);
}

/* b has a's channels backwards, but for two new ones that are equal; and its slices turned round.
 */
static void equal_frequencies_share_a_channel(void) {
  (void)everything();
  observe(&b, centre, centre);
  for (int c = 0; c < CHANNELS; c++)
    b.freq[c] = c < 2 ? 5e7 : a.freq[CHANNELS - 1 - c];
  b.obs.stokes = (wgrid_stokes_list){3, {WGRID_V, WGRID_I, WGRID_Q}};
  if (!CHECK_OK(join_both()) || !CHECK(result.vis.shape[1] == 60, "20 channels"))
    return;
  for (int r = 0; r < ROWS; r += 99)
    for (int k = 0; k < 60; k++) {
      const int slice = k / 20, c = k % 20, in_b = c >= 18 ? c - 18 : c < 16 ? 17 - c : -1;
      const int64_t lacking = c >= 18 ? r : in_b < 0 ? ROWS + r : -1;
      CHECK(wg_get(&result.freq, c, 0) == (c < 18 ? a.freq[c] : 5e7), "freq %d", c);
      CHECK(c >= 18 || is_copy(r, k, &a, r, slice * CHANNELS + c), "a %d, %d", r, k);
      CHECK(in_b < 0 || is_copy(ROWS + r, k, &b, r, (slice + 1) % 3 * CHANNELS + in_b), "b %d", k);
      CHECK(lacking < 0 || (!wg_get(&result.mask, lacking, k) && !wg_get(&result.wgt, lacking, k) &&
                            value_at(&result.vis, lacking, k) == 0),
            "flag %d", k);
    }
}

static void antennas_are_merged_while_they_agree(void) {
  double positions[3][3] = {{1, 2, 3}, {40, 50, 60}, {700, 800, 900}};
  (void)everything();
  observe(&b, centre, centre);
  a.obs.antennas = wgrid_row_major(positions, WGRID_FLOAT64, 2, 3);
  b.obs.antennas = wgrid_row_major(positions[1], WGRID_FLOAT64, 2, 3);
  CHECK(join_both() == WGRID_OK && !wg_is_present(&result.antennas), "1 is in two places");
  b.obs.antenna_numbers = list_of((double[]){2, 0}, 2);
  if (CHECK_OK(join_both()) && CHECK(result.antennas.shape[0] == 3, "three antennas"))
    CHECK(wg_get(&result.antenna_numbers, 0, 0) == 0 && wg_get(&result.antennas, 0, 2) == 900, "0");
}

static void what_cannot_be_joined_is_refused(void) {
  (void)everything();
  observe(&b, (double[]){centre[0] - 2 * WG_PI, centre[1]}, source);
  CHECK_OK(join_both());
  b.obs.dec += 1e-9;
  CHECK_REFUSAL(join_both(), WGRID_ERROR_VALUE, "wgrid_rephase");
  b.obs = a.obs;
  b.obs.stokes.codes[1] = WGRID_U;
  CHECK_REFUSAL(join_both(), WGRID_ERROR_VALUE, "in observation 2, obs.stokes is I, U, V");
  b.obs = a.obs;
  wgrid_array *rows[] = {&b.obs.uvw, &b.obs.vis, &b.obs.wgt, &b.obs.mask};
  for (int k = 0; k < 4; k++) {
    rows[k]->shape[0] = INT64_C(1) << 40;
    rows[k]->stride[0] = 0;
  }
  CHECK_REFUSAL(join_both(), WGRID_ERROR_MEMORY, "18 channels");
  CHECK_STATUS(wgrid_join(NULL, 0, NULL, &result), WGRID_ERROR_TYPE);
}

static void rephasing_gives_what_would_have_been_observed(void) {
  const double centres[][2] = {{0.1, -0.4}, {6.1, -0.6},    {6.1 + 1e-9, -0.6},
                               {3, 0.7},    {1, WG_PI / 2}, {-1, -WG_PI / 2}};
  for (size_t k = 0; k < WG_COUNT(centres); k++) {
    (void)everything();
    observe(&b, centres[k], source);
    if (!CHECK_OK(wgrid_rephase(&a.obs, centres[k][0], centres[k][1], NULL, &result)))
      continue;
    double worst = 0;
    for (int r = 0; r < ROWS; r++)
      for (int c = 0; c < SLICES * CHANNELS; c++)
        worst = fmax(worst, cabs(value_at(&result.vis, r, c) - b.vis[r][c]) +
                                fabs(wg_get(&result.uvw, r, c % 3) - b.uvw[r][c % 3]));
    CHECK(worst < 1e-11, "centre %zu is off by %g", k, worst);
    CHECK(result.ra >= 0 && result.dec == centres[k][1] && result.wgt.data == a.wgt, "labels");
  }
  wgrid_observation_free(&result);
  CHECK_REFUSAL(wgrid_rephase(&a.obs, 0, -30, NULL, &result), WGRID_ERROR_VALUE, "radians");
}

static void directions_follow_the_vectors(void) {
  double axes[3][3], star[3][3], lm[2] = {0}, back[2] = {0};
  const wgrid_array cosines = list_of(lm, 2), angles = list_of(back, 2);
  const wgrid_array l = list_of(lm, 1), m = list_of(lm + 1, 1);
  for (int k = 0; k < 400; k++) {
    const double from[2] = {k * 0.015, k < 8 ? WG_PI / 2 : 1.5 * sin(k)};
    const double to[2] = {fmod(k * 2.1 + 0.1, 6.2), 1.5 * cos(3 * k)};
    const wgrid_array ra = list_of(to, 1), dec = list_of(to + 1, 1);
    axes_at(from, axes);
    axes_at(to, star);
    CHECK_OK(wgrid_lm(from, &ra, &dec, &cosines));
    CHECK_OK(wgrid_radec(from, &l, &m, &angles));
    if (dot(star[2], axes[2]) < 0)
      CHECK(isnan(lm[0]) && isnan(lm[1]) && isnan(back[0]) && isnan(back[1]), "far side %d", k);
    else
      CHECK(hypot(lm[0] - dot(star[2], axes[0]), lm[1] - dot(star[2], axes[1])) < 2e-15 &&
                hypot(back[0] - to[0], back[1] - to[1]) < 1e-11,
            "direction %d", k);
  }
}

/* All past the older struct is 0xAB, and must stay so. */
static void a_struct_of_the_first_release_is_honoured(void) {
  const size_t size = WG_SIZE_THROUGH(wgrid_observation, object);
  wgrid_observation old;
  memset(&old, 0xAB, sizeof old);
  old.size = size;
  (void)everything();
  CHECK_REFUSAL(wgrid_select(&a.obs, NULL, NULL, &old), WGRID_ERROR_VALUE, "older release");
  CHECK_OK(wgrid_simulate(NULL, &old));
  CHECK(wgrid_select(&old, NULL, NULL, &result) == WGRID_OK && result.stokes.count == 0, "input");
  wgrid_observation_free(&old);
  for (size_t at = size; at < sizeof old; at++)
    CHECK(((unsigned char *)&old)[at] == 0xAB, "byte %zu", at);
}

static void nothing_leaks_when_memory_runs_out(void) {
  (void)everything();
  b.obs = a.obs;
  for (int call = 0; call < 3; call++) {
    wgrid_status status = WGRID_ERROR_MEMORY;
    for (int n = 1; status == WGRID_ERROR_MEMORY; n++) {
      wg_fail_allocation(n);
      status = call == 0   ? join_both()
               : call == 1 ? wgrid_select(&a.obs, NULL, NULL, &result)
                           : wgrid_rephase(&a.obs, 0, 0, NULL, &result);
      wg_fail_allocation(0);
      if (status == WGRID_OK)
        wgrid_observation_free(&result);
      CHECK(wg_live_blocks() == 0, "call %d, allocation %d", call, n);
    }
    CHECK_OK(status);
  }
}

int main(void) {
  RUN(indices_are_taken_in_their_order);
  RUN(a_row_must_meet_every_condition);
  RUN(shared_and_absent_arrays_are_filled_in);
  RUN(bad_selections_are_named);
  RUN(equal_frequencies_share_a_channel);
  RUN(antennas_are_merged_while_they_agree);
  RUN(what_cannot_be_joined_is_refused);
  RUN(rephasing_gives_what_would_have_been_observed);
  RUN(directions_follow_the_vectors);
  RUN(a_struct_of_the_first_release_is_honoured);
  RUN(nothing_leaks_when_memory_runs_out);
  return check_finish();
}
