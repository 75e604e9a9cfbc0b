/* Files that are not UVFITS, are damaged, or have awkward names. */
#include "reading.h"

static void check_refused(const char *path, const char *words) {
  if (CHECK_STATUS(read_path(path, usual_options()), WGRID_ERROR_FILE)) {
    CHECK_SAYS(wgrid_message(), path);
    CHECK_SAYS(wgrid_message(), words);
  }
}

static void check_forgery_refused(bytes file, const char *words) {
  install(file);
  check_refused(FORGED, words);
}

/* `table` gets the offset of the FQ table. */
static bytes sound_file(size_t *table) {
  variant kind = usual_variant();
  kind.bands = 2;
  bytes file = forge(&kind);
  *table = put_bands(&file, 2, (double[]){0, 5e7}, NULL, NULL);
  return file;
}

static void things_that_are_not_files(void) {
  check_refused("absent.uvfits", "No such file");
  CHECK(mkdir("a.ms", 0700) == 0 && mkfifo("pipe", 0600) == 0, "cannot make the fixtures");
  check_refused("a.ms", "is a folder");
  save("a.ms/visdata", "", 0);
  check_refused("a.ms", "MIRIAD");
  save("a.ms/table.dat", "", 0);
  check_refused("a.ms", "folder of a Measurement Set, not a FITS file; read it with wgrid_read_ms");
  check_refused("pipe", "is a pipe");
  CHECK_STATUS(read_path("", usual_options()), WGRID_ERROR_VALUE);
  CHECK_STATUS(read_path(NULL, usual_options()), WGRID_ERROR_VALUE);
  CHECK_STATUS(wgrid_read_uvfits("a.ms", NULL, NULL), WGRID_ERROR_VALUE);
}

static void other_formats(void) {
  static const char *const starts[][2] = {{"", "is empty"},
                                          {"<html>", "not a FITS file"},
                                          {"\211HDF\r\n", "HDF5"},
                                          {"BZh91AY", "unpack it"}};
  for (int k = 0; k < COUNT(starts); k++) {
    save(FORGED, starts[k][0], strlen(starts[k][0]));
    check_refused(FORGED, starts[k][1]);
  }
}

static void other_kinds_of_fits(void) {
  static const char *const tables[][2] = {
      {"UV_DATA", "is FITS-IDI"}, {"AIPS UV", "FITTP"}, {"EVENTS", "holds no random groups"}};
  variant kind = usual_variant();
  bytes file = forge(&kind);
  set_card(&file, 0, "NAXIS1", "5");
  set_card(&file, 0, "GROUPS", NULL);
  set_card(&file, 0, "PCOUNT", NULL);
  set_card(&file, 0, "GCOUNT", NULL);
  check_forgery_refused(file, "is a FITS image");
  kind.rows = 0;
  for (int k = 0; k < COUNT(tables); k++) {
    file = forge(&kind);
    set_card(&file, 0, "NAXIS", k == 2 ? "7" : "0");
    put_table(&file, tables[k][0], 1, (column[]){{"FLUX", 1, 'E', (double[]){1}, NULL}, {0}});
    check_forgery_refused(file, tables[k][1]);
  }
}

/* Cut in the padding before the table, it is a file without its table. */
static void cut_anywhere(void) {
  size_t table;
  bytes file = sound_file(&table), packed = {0};
  const size_t data_end = 2 * 2880 + 7 * 4 * (6 + 72), table_end = table + 2880 + 44;
  for (size_t size = 1; size<table_end; size += size % 2880> 2870 ? 1 : 37) {
    save(FORGED, file.data, size);
    check_refused(FORGED, size >= data_end && size <= table ? "no FQ table" : "is truncated");
  }
  put_gzip(&packed, file.data, file.size);
  for (size_t size = packed.size - 1; size > 500; size -= 499) {
    save(FORGED, packed.data, size);
    check_refused(FORGED, "truncated gzip");
  }
  packed.data[5000] ^= 1;
  check_forgery_refused(packed, "damaged gzip");
  free(file.data);
}

static void absurd_sizes_are_refused_before_allocating(void) {
  static const char *const keys[] = {"GCOUNT", "PCOUNT", "NAXIS4"};
  static const char *const sizes[] = {"1000", "2147483648", "4294967303", "4611686018427387904"};
  for (int k = 0; k < COUNT(keys) * COUNT(sizes); k++) {
    size_t table;
    bytes file = sound_file(&table);
    set_card(&file, 0, keys[k % 3], sizes[k / 3]);
    wg_fail_allocation(1);
    check_forgery_refused(file, "is truncated: its headers claim");
    CHECK(wg_fail_allocation(0) == 1, "allocated with %s = %s", keys[k % 3], sizes[k / 3]);
  }
}

static void damaged_cards(void) {
  static const struct {
    int is_in_table;
    const char *key, *value, *words;
  } cases[] = {{0, "BITPIX", "24", "BITPIX"},
               {0, "NAXIS", "999", "NAXIS"},
               {0, "NAXIS3", "-4", "NAXISn"},
               {0, "NAXIS3", NULL, "NAXISn"},
               {0, "NAXIS3", "0", "NAXIS3 is 0"},
               {0, "GCOUNT", "99999999999999999999999", "GCOUNT"},
               {0, "PCOUNT", "'six'", "PCOUNT"},
               {0, "PTYPE1", "'X'", "UU and VV"},
               {0, "PSCAL2", "1E999", "PSCAL2"},
               {0, "BSCALE", "'one'", "BSCALE"},
               {0, "CTYPE2", "'PHASE'", "axis 2 (\"PHASE\")"},
               {0, "CTYPE3", "'FREQ'", "axis 4 (\"FREQ\")"},
               {0, "CRVAL4", NULL, "CRVAL4"},
               {0, "CRVAL4", "-1.0", "channel 1 at -1 Hz"},
               {1, "TFIELDS", "2000000000", "damaged AIPS FQ table"},
               {1, "TFIELDS", "6", "damaged AIPS FQ table"},
               {1, "TFORM2", "'2Z'", "damaged AIPS FQ table"},
               {1, "TFORM2", "'2305843009213693954D'", "wider than its row"},
               {1, "TFORM2", "'16A'", "no FQ table"},
               {1, "TFORM2", "'2PD(9)'", "FQ table"},
               {1, "NAXIS1", "0", "damaged AIPS FQ table"},
               {1, "NAXIS2", "1000000000", "is truncated"},
               {1, "XTENSION", "'TABLE'", "not a binary table"}};
  for (int k = 0; k < COUNT(cases); k++) {
    size_t table;
    bytes file = sound_file(&table);
    set_card(&file, cases[k].is_in_table ? table : 0, cases[k].key, cases[k].value);
    check_forgery_refused(file, cases[k].words);
  }
}

/* Every card in turn gets values that fill it from column 10, one more than CFITSIO expects. */
static void overlong_values(void) {
  static const char fillers[][2] = {{'\'', 'x'}, {'\'', '\''}, {'9', '9'}, {'(', ')'}, {'1', 'D'}};
  size_t table;
  bytes file = sound_file(&table);
  for (size_t at = 0; at < file.size; at += 80)
    for (int k = 0; k < COUNT(fillers) && file.data[at + 8] == '='; k++) {
      unsigned char card[80];
      memcpy(card, file.data + at, 80);
      memset(file.data + at + 9, fillers[k][1], 71);
      file.data[at + 9] = (unsigned char)fillers[k][0];
      save(FORGED, file.data, file.size);
      const wgrid_status status = read_path(FORGED, usual_options());
      CHECK(status == WGRID_OK || status == WGRID_ERROR_FILE, "%.8s: %s", card, wgrid_message());
      memcpy(file.data + at, card, 80);
    }
  free(file.data);
}

static void a_name_is_only_a_name(void) {
  static const char *const names[] = {"two words.uvfits",
                                      " leading",
                                      "a[1]",
                                      "a[col x]",
                                      "a(b)",
                                      "~",
                                      "~root",
                                      "-",
                                      "!a",
                                      "a+1",
                                      "mem:",
                                      "stdin",
                                      "a.Z",
                                      "a.gz",
                                      "a.bz2",
                                      "%s%n",
                                      "caf\xc3\xa9"};
  const variant kind = usual_variant();
  bytes file = forge(&kind), packed = {0};
  put_gzip(&packed, file.data, file.size);
  for (int k = 0; k < 2 * COUNT(names); k++) {
    const bytes *content = k % 2 ? &packed : &file;
    save(names[k / 2], content->data, content->size);
    if (CHECK_OK(read_path(names[k / 2], usual_options())))
      check_rows(&kind, 0, 1, kind.rows);
  }
  check_refused("a", "No such file"); /* although a.gz is there */
  check_refused("a.gz[0]", "No such file");
  char long_name[6000] = "";
  memset(long_name, 'x', sizeof long_name - 1);
  CHECK_STATUS(read_path(long_name, usual_options()), WGRID_ERROR_FILE);
  CHECK_SAYS(wgrid_message(), "cannot be opened");
  free(file.data);
  free(packed.data);
}

int main(void) {
  enter_scratch();
  RUN(things_that_are_not_files);
  RUN(other_formats);
  RUN(other_kinds_of_fits);
  RUN(cut_anywhere);
  RUN(absurd_sizes_are_refused_before_allocating);
  RUN(damaged_cards);
  RUN(overlong_values);
  RUN(a_name_is_only_a_name);
  return leave_scratch();
}
