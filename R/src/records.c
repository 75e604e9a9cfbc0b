/* Observations, images and partitions, as C structs and as named lists. */
#include <stdio.h>
#include <string.h>

#include "glue.h"

typedef enum member_kind { MATRIX, VECTOR, NUMBER, PAIR, NAME, BEAM, SPLIT } member_kind;

/* A table of these ends with a NULL name. */
typedef struct member {
  const char *name;
  member_kind kind;
  size_t offset;
} member;

#define MEMBER(type, name, kind)                                                                   \
  { #name, kind, offsetof(type, name) }
#define OBS(name, kind) MEMBER(wgrid_observation, name, kind)
#define IMG(name, kind) MEMBER(wgrid_sky_image, name, kind)

static const member observation_members[] = {OBS(uvw, MATRIX),      OBS(freq, VECTOR),
                                             OBS(vis, MATRIX),      OBS(wgt, MATRIX),
                                             OBS(mask, MATRIX),     OBS(ra, NUMBER),
                                             OBS(dec, NUMBER),      OBS(equinox, NUMBER),
                                             OBS(time, VECTOR),     OBS(antenna1, VECTOR),
                                             OBS(antenna2, VECTOR), OBS(telescope, NAME),
                                             OBS(object, NAME),     {0}};

static const member image_members[] = {
    IMG(dirty, MATRIX), IMG(psf, MATRIX),     IMG(l, VECTOR),    IMG(m, VECTOR),
    IMG(beam, BEAM),    IMG(pixsize, PAIR),   IMG(center, PAIR), IMG(ra, NUMBER),
    IMG(dec, NUMBER),   IMG(equinox, NUMBER), IMG(freq, NUMBER), IMG(bandwidth, NUMBER),
    IMG(time, NUMBER),  IMG(telescope, NAME), IMG(object, NAME), {0}};

static const member beam_members[] = {MEMBER(wgrid_beam, major, NUMBER),
                                      MEMBER(wgrid_beam, minor, NUMBER),
                                      MEMBER(wgrid_beam, angle, NUMBER),
                                      {0}};

#define PARTS(name, kind) MEMBER(wgrid_parts, name, kind)
static const member parts_members[] = {PARTS(split, SPLIT),
                                       PARTS(first, VECTOR),
                                       PARTS(last, VECTOR),
                                       PARTS(w_range, MATRIX),
                                       PARTS(cost, VECTOR),
                                       PARTS(memory, VECTOR),
                                       {0}};

static void to_numbers(const char *name, SEXP x, int count, double *numbers) {
  if (!Rf_isNumeric(x) || XLENGTH(x) < 1 || XLENGTH(x) > count)
    glue_fail(WGRID_ERROR_TYPE, "%s must be %s", name,
              count == 1 ? "one number" : "one number or two");
  SEXP reals = Rf_coerceVector(x, REALSXP);
  for (int k = 0; k < count; k++)
    numbers[k] = REAL(reals)[k % XLENGTH(reals)];
}

/* What the list lacks stays zero. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void to_record(const char *owner, SEXP list, const member *members, void *record) {
  if (TYPEOF(list) != VECSXP)
    glue_fail(WGRID_ERROR_TYPE, "%s is of type %s; it must be a list with %s, %s and so on", owner,
              Rf_type2char((SEXPTYPE)TYPEOF(list)), members[0].name, members[1].name);
  for (const member *each = members; each->name; each++) {
    SEXP x = glue_element(list, each->name);
    void *place = (char *)record + each->offset;
    char name[WGRID_NAME_SIZE];
    (void)snprintf(name, sizeof name, "%s$%s", owner, each->name);
    if (Rf_isNull(x))
      continue;
    if (each->kind == MATRIX || each->kind == VECTOR)
      *(wgrid_array *)place = glue_view(name, x);
    else if (each->kind == NAME)
      (void)snprintf(place, WGRID_NAME_SIZE, "%s", glue_text(name, x));
    else if (each->kind == BEAM)
      to_record(name, x, beam_members, place);
    else
      to_numbers(name, x, each->kind == PAIR ? 2 : 1, place);
  }
}

void glue_to_observation(SEXP list, wgrid_observation *obs) {
  *obs = (wgrid_observation){.size = sizeof *obs};
  to_record("obs", list, observation_members, obs);
}

void glue_to_image(SEXP list, wgrid_sky_image *image) {
  *image = (wgrid_sky_image){.size = sizeof *image};
  to_record("img", list, image_members, image);
}

static SEXP from_member(glue_call *call, const member *each, const void *place) {
  if (each->kind == NAME) /* any bytes are valid Latin-1 */
    return Rf_ScalarString(Rf_mkCharCE(place, CE_LATIN1));
  if (each->kind == SPLIT)
    return Rf_mkString(wgrid_split_name(*(const wgrid_split *)place));
  if (each->kind == NUMBER || each->kind == PAIR) {
    SEXP numbers = Rf_allocVector(REALSXP, each->kind == PAIR ? 2 : 1);
    memcpy(REAL(numbers), place, (size_t)XLENGTH(numbers) * sizeof(double));
    return numbers;
  }
  SEXP array = PROTECT(glue_take(call, each->name));
  if (each->kind == VECTOR && !Rf_isNull(array))
    Rf_setAttrib(array, R_DimSymbol, R_NilValue);
  UNPROTECT(1);
  return array;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static SEXP from_record(glue_call *call, const member *members, const void *record,
                        const char *class_name) {
  int count = 0;
  while (members[count].name)
    count++;
  SEXP list = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (int k = 0; k < count; k++) {
    const void *place = (const char *)record + members[k].offset;
    SET_STRING_ELT(names, k, Rf_mkChar(members[k].name));
    SET_VECTOR_ELT(list, k,
                   members[k].kind == BEAM ? from_record(call, beam_members, place, NULL)
                                           : from_member(call, &members[k], place));
  }
  Rf_setAttrib(list, R_NamesSymbol, names);
  Rf_setAttrib(list, R_ClassSymbol, PROTECT(class_name ? Rf_mkString(class_name) : R_NilValue));
  UNPROTECT(3);
  return list;
}

SEXP glue_from_observation(glue_call *call, const wgrid_observation *obs) {
  return from_record(call, observation_members, obs, "wgrid_observation");
}

SEXP glue_from_image(glue_call *call, const wgrid_sky_image *image) {
  return from_record(call, image_members, image, "wgrid_image");
}

SEXP glue_from_parts(glue_call *call, const wgrid_parts *parts) {
  return from_record(call, parts_members, parts, NULL);
}
