#include "records.h"

#include <stdio.h>
#include <string.h>

#include "host.h"

typedef enum field_kind { ARRAY, NUMBER, PAIR, TEXT, SPLIT } field_kind;

typedef struct record_field {
  const char *name;
  field_kind kind;
  size_t offset;
} record_field;

struct record_layout {
  const char *name, *maker;
  size_t size;
  const record_field *fields;
};

#define FIELD(name, kind)                                                                          \
  { #name, kind, offsetof(wgrid_observation, name) }
static const record_field observation_fields[] = {FIELD(uvw, ARRAY),      FIELD(freq, ARRAY),
                                                  FIELD(vis, ARRAY),      FIELD(wgt, ARRAY),
                                                  FIELD(mask, ARRAY),     FIELD(ra, NUMBER),
                                                  FIELD(dec, NUMBER),     FIELD(equinox, NUMBER),
                                                  FIELD(time, ARRAY),     FIELD(antenna1, ARRAY),
                                                  FIELD(antenna2, ARRAY), FIELD(telescope, TEXT),
                                                  FIELD(object, TEXT),    {0}};
#undef FIELD

#define FIELD(name, kind)                                                                          \
  { #name, kind, offsetof(wgrid_sky_image, name) }
static const record_field sky_image_fields[] = {
    FIELD(dirty, ARRAY),       FIELD(psf, ARRAY),         FIELD(l, ARRAY),
    FIELD(m, ARRAY),           FIELD(beam.major, NUMBER), FIELD(beam.minor, NUMBER),
    FIELD(beam.angle, NUMBER), FIELD(pixsize, PAIR),      FIELD(center, PAIR),
    FIELD(ra, NUMBER),         FIELD(dec, NUMBER),        FIELD(equinox, NUMBER),
    FIELD(freq, NUMBER),       FIELD(bandwidth, NUMBER),  FIELD(time, NUMBER),
    FIELD(telescope, TEXT),    FIELD(object, TEXT),       {0}};
#undef FIELD

#define FIELD(name, kind)                                                                          \
  { #name, kind, offsetof(wgrid_parts, name) }
static const record_field parts_fields[] = {FIELD(split, SPLIT),
                                            FIELD(first, ARRAY),
                                            FIELD(last, ARRAY),
                                            FIELD(w_range, ARRAY),
                                            FIELD(cost, ARRAY),
                                            FIELD(memory, ARRAY),
                                            {0}};
#undef FIELD

const record_layout parts_layout = {"parts", "wgrid_partition", sizeof(wgrid_parts), parts_fields};
const record_layout observation_layout = {"obs", "wgrid_read_uvfits or wgrid_simulate",
                                          sizeof(wgrid_observation), observation_fields};
const record_layout sky_image_layout = {"img", "wgrid_image", sizeof(wgrid_sky_image),
                                        sky_image_fields};

static void clear_record(const record_layout *layout, void *record) {
  memset(record, 0, layout->size);
  memcpy(record, &layout->size, sizeof layout->size);
}

static int is_one_struct(const mxArray *value) {
  return value && mxIsStruct(value) && mxGetNumberOfElements(value) == 1;
}

/* NULL if it is missing. mxGetField would copy the whole struct. */
static const mxArray *find_field(mex_call *call, const mxArray *value, const char *name) {
  while (*name) {
    char part[mxMAXNAME];
    const size_t length = strcspn(name, ".");
    snprintf(part, sizeof part, "%.*s", (int)length, name);
    if (!is_one_struct(value))
      return NULL;
    value = hold(call, host_share_field(value, part));
    name += length + (name[length] == '.');
  }
  return value;
}

/* One number serves for both of a pair. */
static void read_numbers(const mxArray *value, const char *name, size_t count, double *numbers) {
  const size_t length = mxGetNumberOfElements(value);
  if (!mxIsNumeric(value) || mxIsComplex(value))
    fail(WGRID_ERROR_TYPE, "%s must be real and numeric", name);
  if (length > count)
    fail(WGRID_ERROR_SHAPE, "%s has %zu values; it must have %zu", name, length, count);
  mxArray *given = (mxArray *)value, *doubles;
  mexCallMATLAB(1, &doubles, 1, &given, "double");
  for (size_t k = 0; k < count; k++)
    numbers[k] = ((const double *)mxGetData(doubles))[k % length];
}

static void read_field(const mxArray *value, const char *name, field_kind kind, void *target) {
  if (kind == ARRAY)
    *(wgrid_array *)target = optional_view(value, name);
  else if (!value || mxIsEmpty(value))
    return;
  else if (kind == TEXT)
    snprintf(target, WGRID_NAME_SIZE, "%s", text_of(value, name));
  else
    read_numbers(value, name, kind == PAIR ? 2 : 1, target);
}

void next_record(mex_call *call, const record_layout *layout, void *record) {
  const mxArray *structure = next_argument(call);
  if (!is_one_struct(structure))
    fail(WGRID_ERROR_TYPE, "%s is a %zu x %zu %s; it must be one struct, as from %s", layout->name,
         mxGetM(structure), mxGetN(structure), mxGetClassName(structure), layout->maker);
  clear_record(layout, record);
  for (const record_field *field = layout->fields; field->name; field++) {
    char name[mxMAXNAME];
    snprintf(name, sizeof name, "%s.%s", layout->name, field->name);
    read_field(find_field(call, structure, field->name), name, field->kind,
               (char *)record + field->offset);
  }
}

/* The struct already has the field, so nothing here throws. */
static int allocate_field(void *structure, const char *name, wgrid_array *array) {
  const int number = mxGetFieldNumber(structure, name);
  const wgrid_type type = array->type == WGRID_INT32 ? WGRID_FLOAT64 : array->type;
  *array = wgrid_column_major(NULL, type, array->shape[0], array->shape[1]);
  mxArray *value = number < 0 ? NULL : host_new_matrix(array);
  if (value)
    mxSetFieldByNumber(structure, 0, number, value);
  return value == NULL;
}

mxArray *begin_record(const record_layout *layout, void *record, wgrid_callbacks *callbacks) {
  mxArray *structure = mxCreateStructMatrix(1, 1, 0, NULL);
  for (const record_field *field = layout->fields; field->name; field++)
    set_field(structure, field->name, NULL);
  clear_record(layout, record);
  callbacks->context = structure;
  callbacks->allocate = allocate_field;
  return structure;
}

mxArray *finish_record(const record_layout *layout, const void *record, mxArray *structure) {
  for (const record_field *field = layout->fields; field->name; field++) {
    const void *source = (const char *)record + field->offset;
    if (field->kind == TEXT)
      set_field(structure, field->name, mxCreateString(source));
    else if (field->kind == SPLIT)
      set_field(structure, field->name,
                mxCreateString(wgrid_split_name(*(const wgrid_split *)source)));
    else if (field->kind != ARRAY)
      set_field(structure, field->name, new_row(source, field->kind == PAIR ? 2 : 1));
  }
  return structure;
}
