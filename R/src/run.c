/* Running a command of the core: R's values to wg_value and back. */
#include <string.h>

#include "commands/find.h"
#include "glue.h"

enum { DEEPEST = 2 }; /* an image, and its beam */

static wg_value *new_values(R_xlen_t count) {
  return (wg_value *)R_alloc((size_t)count + 1, sizeof(wg_value));
}

static int is_member_name(const char *name) {
  static const char *known[WG_MOST_MEMBERS];
  static int count;
  if (count == 0)
    count = wg_member_names(known);
  for (int k = 0; k < count; k++)
    if (strcmp(name, known[k]) == 0)
      return 1;
  return 0;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static wg_value describe(SEXP x, const char *name, int depth) {
  wg_value value = glue_describe(x);
  value.name = name;
  if (TYPEOF(x) != VECSXP || depth == DEEPEST)
    return value;
  wg_value *members = new_values(XLENGTH(x));
  for (R_xlen_t k = 0; k < XLENGTH(x); k++)
    if (is_member_name(glue_name_at(x, k)))
      members[value.count++] = describe(VECTOR_ELT(x, k), glue_name_at(x, k), depth + 1);
  value.kind = WG_VALUE_RECORD;
  value.members = members;
  return value;
}

static const wg_value *describe_each(SEXP list) {
  wg_value *values = new_values(Rf_xlength(list));
  for (R_xlen_t k = 0; k < Rf_xlength(list); k++)
    values[k] = describe(VECTOR_ELT(list, k), glue_name_at(list, k), 0);
  return values;
}

/* Other bytes are taken as Latin-1, in which all are valid. */
static SEXP new_string(const char *text) {
  SEXP bytes = PROTECT(Rf_mkString(text));
  SEXP question = PROTECT(Rf_lang2(Rf_install("validUTF8"), bytes));
  const int is_utf8 = Rf_asLogical(Rf_eval(question, R_BaseEnv));
  UNPROTECT(2);
  return Rf_mkCharCE(text, is_utf8 ? CE_UTF8 : CE_LATIN1);
}

static SEXP from_texts(const char *const *texts, int64_t count) {
  SEXP x = PROTECT(Rf_allocVector(STRSXP, count));
  for (int64_t k = 0; k < count; k++)
    SET_STRING_ELT(x, k, new_string(texts[k]));
  UNPROTECT(1);
  return x;
}

static SEXP from_array(const wg_value *value) {
  if (!value->is_new)
    return value->handle;
  SEXP x = PROTECT(glue_claim_array(value->handle));
  glue_set_dims(x, value->rank, value->dims);
  UNPROTECT(1);
  return x;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static SEXP from_value(const wg_value *value) {
  if (value->kind == WG_VALUE_ARRAY)
    return from_array(value);
  if (value->kind == WG_VALUE_TEXT)
    return from_texts(&value->text, 1);
  if (value->kind == WG_VALUE_TEXTS)
    return from_texts(value->texts, value->count);
  if (value->kind != WG_VALUE_RECORD)
    return R_NilValue;
  SEXP list = PROTECT(Rf_allocVector(VECSXP, value->count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, value->count));
  for (int64_t k = 0; k < value->count; k++) {
    SET_STRING_ELT(names, k, Rf_mkChar(value->members[k].name));
    SET_VECTOR_ELT(list, k, from_value(&value->members[k]));
  }
  SEXP class_name = PROTECT(value->class_name ? Rf_mkString(value->class_name) : R_NilValue);
  Rf_setAttrib(list, R_NamesSymbol, names);
  Rf_setAttrib(list, R_ClassSymbol, class_name);
  UNPROTECT(3);
  return list;
}

typedef struct job {
  const wg_command *command;
  glue_call call;
  wg_request request;
} job;

static SEXP run_job(void *data) {
  job *running = data;
  glue_end(&running->call, running->command->run(&running->request));
  return from_value(&running->request.result);
}

static void end_request(void *request) {
  wg_request_end(request);
}

SEXP glue_run(SEXP name, SEXP arguments, SEXP options) {
  wg_host host = glue_host;
  job running = {.request = {&host, describe_each(arguments), describe_each(options),
                             Rf_length(arguments), .option_count = Rf_length(options)}};
  glue_check(wg_find_command(glue_text("name", name), &running.command));
  PROTECT(glue_begin(&running.call));
  host.callbacks = glue_callbacks(&running.call);
  host.allocate = glue_lend_array;
  wg_request_begin(&running.request);
  SEXP result = R_ExecWithCleanup(run_job, &running, end_request, &running.request);
  UNPROTECT(1);
  return result;
}
