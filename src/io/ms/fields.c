#include "io/ms/fields.h"

#include <math.h>
#include <string.h>

#include "support/numeric.h"

/* A frame's pole in J2000, and the longitude in that frame of J2000's pole. Degrees. */
typedef struct pole {
  double ra, dec, longitude;
} pole;
static const pole galactic = {192.85948, 27.12825, 122.93192}, ecliptic = {270, 66.5607089, 90};

/* The frames in which a centre has a right ascension and a declination, with casacore's codes. */
static const struct frame {
  const char *name;
  int code;
  const char *radesys;
  double equinox;
  const pole *pole; /* to turn it to J2000 */
} frames[] = {{"J2000", 0, "FK5", 2000, NULL},
              {"ICRS", 21, "ICRS", 0, NULL},
              {"B1950", 4, "FK4", 1950, NULL},
              {"B1950_VLA", 5, "FK4", 1950, NULL},
              {"APP", 3, "GAPPT", 0, NULL},
              {"TOPO", 20, "GAPPT", 0, NULL},
              {"JMEAN", 1, "", 0, NULL},
              {"JTRUE", 2, "", 0, NULL},
              {"BMEAN", 6, "", 0, NULL},
              {"BTRUE", 7, "", 0, NULL},
              {"GALACTIC", 8, "FK5", 2000, &galactic},
              {"ECLIPTIC", 15, "FK5", 2000, &ecliptic}};

wgrid_status wg_list_fields(wg_ms *ms, const int64_t *rows, wg_targets *fields) {
  char(*names)[WGRID_NAME_SIZE];
  WG_NEW(ms->arena, names, ms->field_count);
  WG_NEW(ms->arena, fields->items, ms->field_count);
  WG_TRY(wg_open_subtable(&ms->helper, "FIELD", &(int64_t){0}));
  WG_TRY(wg_get_rows(wg_subcolumn(&ms->helper, "NAME", WG_TEXTS), NULL, 0, ms->field_count, names));
  fields->count = 0;
  for (int32_t number = 0; number < ms->field_count; number++) {
    if (rows[number] == 0)
      continue;
    wg_target *field = &fields->items[fields->count++];
    field->number = number;
    wg_plain_name(field->name, names[number], WGRID_NAME_SIZE);
  }
  return WGRID_OK;
}

static const struct frame *frame_called(const wg_reply *said) {
  for (const struct frame *frame = frames; frame < frames + WG_COUNT(frames); frame++)
    if (said->text[0] ? wg_same_name(said->text, frame->name) : said->code == frame->code)
      return frame;
  return NULL;
}

static void turn_to_equator(const pole *from, wg_target *field) {
  const double degree = WG_PI / 180, turn = from->longitude * degree - field->ra;
  const double sine = sin(from->dec * degree), cosine = cos(from->dec * degree);
  const double height = sin(field->dec), along = cos(field->dec) * cos(turn);
  const double x = height * cosine - along * sine, y = cos(field->dec) * sin(turn);
  field->ra = from->ra * degree + atan2(y, x);
  field->dec = atan2(height * sine + along * cosine, hypot(x, y));
}

static void place(const struct frame *frame, const double direction[2], wg_target *field) {
  field->ra = field->dec = NAN;
  if (!frame || !isfinite(direction[0]) || !(fabs(direction[1]) <= WG_PI / 2 + 1e-5))
    return;
  field->ra = direction[0];
  field->dec = wg_fmin(wg_fmax(direction[1], -WG_PI / 2), WG_PI / 2);
  field->equinox = frame->equinox;
  if (frame->pole)
    turn_to_equator(frame->pole, field);
  field->ra -= 2 * WG_PI * floor(field->ra / (2 * WG_PI));
}

static wgrid_status has_ephemeris(wg_ms *ms, int32_t number, int *has) {
  const wg_table_column column = wg_subcolumn(&ms->helper, "EPHEMERIS_ID", WG_INTS);
  wg_reply facts;
  int32_t ephemeris = -1;
  WG_TRY(wg_describe_column(column, -1, &facts));
  if (facts.type == WG_INTS)
    WG_TRY(wg_get_rows(column, NULL, number, 1, &ephemeris));
  *has = ephemeris >= 0;
  return WGRID_OK;
}

/* PHASE_DIR is a polynomial in time. */
static int is_moving(const wg_cell_values *polynomial) {
  const double *terms = polynomial->data;
  for (int64_t k = 2; k < polynomial->count; k++)
    if (terms[k] != 0)
      return 1;
  return 0;
}

static void warn_of_frame(const wg_voice *voice, const struct frame *frame, const char *name) {
  if (!frame)
    wg_warn(voice,
            "has its phase centre in the frame %.20s, which moves on the sky; l and m are about "
            "that centre",
            name[0] ? name : "of an unknown code");
  else if (frame->pole)
    wg_warn(voice,
            "has its phase centre in the frame %s; ra and dec are its place in J2000, and uvw is "
            "as stored",
            frame->name);
  else if (frame->equinox == 0 && strcmp(frame->radesys, "ICRS") != 0)
    wg_warn(voice, "has its phase centre in the frame %s, so ra and dec are of the date, not J2000",
            frame->name);
}

wgrid_status wg_locate_field(wg_ms *ms, const wg_voice *voice, wg_target *field,
                             const char **radesys) {
  const wg_order order = {.errand = WG_FRAME, .table = WG_SUBTABLE, .first = field->number};
  wg_cell_values direction;
  wg_reply said;
  int follows_ephemeris;
  WG_TRY(wg_open_subtable(&ms->helper, "FIELD", &(int64_t){0}));
  WG_TRY(wg_get_array(wg_subcolumn(&ms->helper, "PHASE_DIR", WG_DOUBLES), field->number, ms->arena,
                      &direction));
  WG_TRY(wg_helper_ask(&ms->helper, "PHASE_DIR", order, &said));
  WG_TRY(has_ephemeris(ms, field->number, &follows_ephemeris));
  if (direction.count < 2)
    return wg_fail(WGRID_ERROR_FILE, "is damaged: PHASE_DIR of field %d has one value",
                   field->number);
  const struct frame *frame = frame_called(&said);
  place(frame, direction.data, field);
  *radesys = frame ? frame->radesys : "";
  warn_of_frame(voice, frame, said.text);
  if (frame && follows_ephemeris)
    wg_warn(voice, "has a phase centre that moves with an ephemeris; l and m are about that "
                   "centre, and ra and dec are only PHASE_DIR, its offset");
  else if (frame && is_moving(&direction))
    wg_warn(voice, "has a phase centre that moves; l and m are about that centre, and ra and dec "
                   "are its place at the field's TIME");
  return WGRID_OK;
}
