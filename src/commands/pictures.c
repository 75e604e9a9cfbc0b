/* The commands for pictures: deciding one, and putting the host's drawing of it in a file. */
#include "commands/commands.h"
#include "pictures/publish.h"
#include "pictures/show.h"

#define PART(name, kind, member)                                                                   \
  { name, WG_MEMBER_##kind, offsetof(wg_picture, member), 0, NULL }
/* NOLINTBEGIN(bugprone-macro-parentheses): `ruler` names a member */
#define RULER_PARTS(ruler)                                                                         \
  PART("range", PAIR, ruler.range), PART("ticks", VECTOR, ruler.ticks),                            \
      PART("marks", NAME, ruler.marks), PART("label", NAME, ruler.label)
/* NOLINTEND(bugprone-macro-parentheses) */

static const wg_member x_members[] = {RULER_PARTS(x), {0}};
static const wg_member y_members[] = {RULER_PARTS(y), {0}};
static const wg_member bar_members[] = {RULER_PARTS(bar), {0}};

static const wg_member picture_members[] = {
    WG_MEMBER(wg_picture, title, NAME),
    WG_MEMBER(wg_picture, format, NAME),
    {.name = "x", .kind = WG_MEMBER_GROUP, .members = x_members},
    {.name = "y", .kind = WG_MEMBER_GROUP, .members = y_members},
    {.name = "bar", .kind = WG_MEMBER_GROUP, .members = bar_members},
    WG_MEMBER(wg_picture, aspect, NUMBER),
    WG_MEMBER(wg_picture, shades, MATRIX),
    WG_MEMBER(wg_picture, colours, MATRIX),
    WG_MEMBER(wg_picture, contours, MATRIX),
    WG_MEMBER(wg_picture, negative_contours, MATRIX),
    WG_MEMBER(wg_picture, graticule, MATRIX),
    WG_MEMBER(wg_picture, beam, MATRIX),
    WG_MEMBER(wg_picture, points, MATRIX),
    {0}};

static wgrid_status show_value(const wg_host *host, const wg_value *x,
                               const wg_show_options *options, wg_picture *picture) {
  if (x->kind == WG_VALUE_ARRAY)
    return wg_show_matrix(&x->array, x->rank > 2 && x->dims[1] ? x->array.shape[1] / x->dims[1] : 1,
                          options, picture);
  if (x->kind != WG_VALUE_RECORD)
    return wg_fail(WGRID_ERROR_TYPE, "x must be an image, an observation or a real matrix");
  if (wg_is_observation(x)) {
    wgrid_observation obs;
    WG_TRY(wg_value_observation(host, x, "obs", &obs));
    return wg_show_observation(&obs, options, picture);
  }
  wgrid_sky_image image;
  WG_TRY(wg_value_image(host, x, "img", &image));
  return wg_show_image(&image, options, picture);
}

static wgrid_status picture(wg_request *request) {
  const wg_value *x = wg_take(request);
  wg_show_options options;
  wg_show_options_init(&options);
  WG_TRY(wg_take_count(request, "dots", &options.dots));
  wg_connect(request, &options.callbacks, NULL);
  WG_TAKE_OPTIONS(request, wg_show_options_set, &options);
  wg_picture *made; /* the result borrows its texts */
  WG_NEW(&request->arena, made, 1);
  wgrid_status status = show_value(request->host, x, &options, made);
  if (status == WGRID_OK)
    status = wg_give_record(request, &(wg_record_type){.members = picture_members}, made);
  wg_arena_free(&made->arena);
  return status;
}

static wgrid_status publish_picture(wg_request *request) {
  const char *drawn, *file;
  WG_TRY(wg_take_path(request, "drawn", &drawn));
  WG_TRY(wg_take_path(request, "file", &file));
  return wg_publish_picture(drawn, file);
}

static wgrid_status survive_size_limit(wg_request *request) {
  int64_t is_on;
  WG_TRY(wg_take_count(request, "is_on", &is_on));
  wg_survive_size_limit(is_on != 0);
  return WGRID_OK;
}

const wg_command wg_picture_commands[] = {{"picture", picture, 2},
                                          {"publish_picture", publish_picture, 2},
                                          {"survive_size_limit", survive_size_limit, 1},
                                          {0}};
