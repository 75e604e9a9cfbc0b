#include "io/ms/casacore.h"

#include <casacore/casa/System/Aipsrc.h>
#include <casacore/tables/DataMan/StandardStMan.h>
#include <casacore/tables/DataMan/TiledColumnStMan.h>
#include <casacore/tables/Tables/ArrColDesc.h>
#include <casacore/tables/Tables/ArrayColumn.h>
#include <casacore/tables/Tables/ScaColDesc.h>
#include <casacore/tables/Tables/ScalarColumn.h>
#include <casacore/tables/Tables/SetupNewTab.h>
#include <casacore/tables/Tables/TableAttr.h>
#include <casacore/tables/Tables/TableRecord.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <stdexcept>
#include <string>

extern "C" char **environ; // NOLINT(readability-redundant-declaration): not every unistd.h has it

namespace {

using namespace casacore;
using std::to_string;

constexpr int bucket_bytes = 32768, tile_values = 16384;

Table &table_at(wg_table which) {
  static Table *const tables = new Table[2]; // the process ends without destroying them
  return tables[which];
}

void set_text(char *text, size_t size, const std::string &value) {
  (void)std::snprintf(text, size, "%s", value.c_str());
}

// casacore replaces $NAME in a path only if that variable is set. So once it has read its own
// settings, nothing is left in the environment but where to find storage managers.
void disarm_paths() {
  static char *kept[8];
  if (environ == kept)
    return;
  (void)setenv("HOME", "/", 0);
  String unused;
  (void)Aipsrc::find(unused, "table.tsm.option");
  size_t count = 0;
  for (char **entry = environ; *entry && count + 1 < std::size(kept); entry++)
    if (std::strstr(*entry, "_LDPATH=") || std::strstr(*entry, "LD_LIBRARY_PATH="))
      kept[count++] = *entry;
  environ = kept;
}

int64_t open_table(wg_table which, const String &path, bool writes) {
  table_at(which) = Table();
  table_at(which) =
      Table(path, TableLock(writes ? TableLock::PermanentLocking : TableLock::NoLocking),
            writes ? Table::Update : Table::Old, TSMOption(TSMOption::Cache));
  return static_cast<int64_t>(table_at(which).nrow());
}

// Each stays open, so that coming back to it costs nothing.
int64_t open_subtable(const char *name) {
  static auto *const opened = new std::map<std::string, Table>;
  const TableRecord &keywords = table_at(WG_MAIN).keywordSet();
  if (!keywords.isDefined(name) || keywords.dataType(name) != TpTable)
    throw std::runtime_error("it is missing");
  const int64_t rows = open_table(WG_SUBTABLE, keywords.tableAttributes(name).name(), false);
  (*opened)[name] = table_at(WG_SUBTABLE);
  return rows;
}

// ---- Values ----

struct text {
  char letters[WGRID_NAME_SIZE];
};

template <class From, class To> void convert(const From &from, To &to) {
  to = static_cast<To>(from);
}
void convert(const Complex &from, Float &to) {
  to = from.real();
}
void convert(const String &from, text &to) {
  set_text(to.letters, sizeof to.letters, from);
}
void convert(const text &from, String &to) {
  to = from.letters;
}

// Lets `use` fill or read `values` as an array of the column's own type, in place if it can.
template <class Stored, class Value, class Use>
void as_array(const IPosition &shape, Value *values, bool puts, Use use) {
  if constexpr (std::is_same_v<Stored, Value>) {
    Array<Stored> view(shape, values, SHARE);
    use(view);
  } else {
    Array<Stored> copy(shape);
    for (size_t k = 0; puts && k < copy.size(); k++)
      convert(values[k], copy.data()[k]);
    use(copy);
    for (size_t k = 0; !puts && k < copy.size(); k++)
      convert(copy.data()[k], values[k]);
  }
}

Slicer row_range(int64_t first, int64_t count) {
  return Slicer(IPosition(1, first), IPosition(1, count));
}

template <class Stored, class Value> void move_scalars(const wg_order &order) {
  ScalarColumn<Stored> column(table_at(order.table), order.name);
  const bool puts = order.errand == WG_PUT_SCALARS;
  as_array<Stored>(IPosition(1, order.count), static_cast<Value *>(order.data), puts,
                   [&](Array<Stored> &array) {
                     Vector<Stored> vector(array);
                     if (puts)
                       column.putColumnRange(row_range(order.first, order.count), vector);
                     else
                       column.getColumnRange(row_range(order.first, order.count), vector);
                   });
}

IPosition shape_of(const int32_t shape[2]) {
  return shape[1] ? IPosition(2, shape[0], shape[1]) : IPosition(1, shape[0]);
}

// casacore crashes on a range whose rows differ in shape, so each is checked.
bool is_defined(const TableColumn &column, const IPosition &fixed, const wg_table_cell &cell,
                bool allows_gaps) {
  const auto row = static_cast<rownr_t>(cell.row);
  const IPosition &shape = !fixed.empty()          ? fixed
                           : column.isDefined(row) ? column.shape(row)
                                                   : fixed;
  if (shape.isEqual(shape_of(cell.shape)))
    return true;
  if (shape.product() == 0 && allows_gaps)
    return false;
  throw std::runtime_error("row " + to_string(cell.row + 1) +
                           (shape.product() == 0
                                ? std::string(" holds nothing")
                                : " has the shape " + shape.toString() + ", where " +
                                      shape_of(cell.shape).toString() + " is due"));
}

bool continues(const wg_table_cell &before, const wg_table_cell &cell) {
  return cell.row == before.row + 1 && cell.shape[0] == before.shape[0] &&
         cell.shape[1] == before.shape[1] && cell.first == before.first &&
         cell.count == before.count && cell.is_defined == before.is_defined;
}

template <class Stored, class Value>
void move_range(ArrayColumn<Stored> &column, const wg_table_cell &cell, int64_t rows, Value *values,
                bool puts) {
  const IPosition shape = cell.shape[1] ? IPosition(3, cell.shape[0], cell.count, rows)
                                        : IPosition(2, cell.shape[0], rows);
  as_array<Stored>(shape, values, puts, [&](Array<Stored> &array) {
    if (puts)
      column.putColumnRange(row_range(cell.row, rows), array);
    else if (cell.count >= cell.shape[1])
      column.getColumnRange(row_range(cell.row, rows), array);
    else
      column.getColumnRange(row_range(cell.row, rows),
                            Slicer(IPosition(2, 0, cell.first), shape.getFirst(2)), array);
  });
}

template <class Stored, class Value> void move_cells(const wg_order &order) {
  ArrayColumn<Stored> column(table_at(order.table), order.name);
  const bool puts = order.errand == WG_PUT_CELLS;
  const IPosition fixed = column.shapeColumn();
  wg_table_cell *const end = order.cells + order.count;
  for (wg_table_cell *cell = order.cells; cell < end; cell++)
    cell->is_defined =
        cell->count > 0 && (puts || is_defined(column, fixed, *cell, order.allows_gaps));
  auto *values = static_cast<Value *>(order.data);
  for (const wg_table_cell *cell = order.cells, *next = cell; cell < end; cell = next) {
    for (next++; next < end && continues(next[-1], *next);)
      next++;
    const int64_t length = (next - cell) * cell->shape[0] * cell->count;
    if (cell->is_defined)
      move_range(column, *cell, next - cell, values, puts);
    else
      std::fill_n(values, length, Value());
    values += length;
  }
}

template <class Stored, class Value = Stored> void move(const wg_order &order) {
  if (order.errand == WG_GET_SCALARS || order.errand == WG_PUT_SCALARS)
    move_scalars<Stored, Value>(order);
  else
    move_cells<Stored, Value>(order);
}

// casacore itself refuses a type that is not listed here.
void move_values(const wg_order &order) {
  const TableDesc &columns = table_at(order.table).tableDesc();
  if (!columns.isColumn(order.name))
    throw std::runtime_error("it is missing");
  const DataType stored = columns.columnDesc(order.name).dataType();
  switch (order.type) {
  case WG_BOOLS:
    return move<Bool>(order);
  case WG_INTS:
    return move<Int>(order);
  case WG_FLOATS:
    return stored == TpDouble ? move<Double, Float>(order) : move<Float>(order);
  case WG_DOUBLES:
    return stored == TpFloat ? move<Float, Double>(order) : move<Double>(order);
  case WG_COMPLEXES:
    return stored == TpFloat      ? move<Float, Complex>(order)
           : stored == TpDComplex ? move<DComplex, Complex>(order)
                                  : move<Complex>(order);
  default:
    return move<String, text>(order);
  }
}

// ---- Descriptions ----

wg_value_type value_type(DataType type) {
  return type == TpComplex || type == TpDComplex ? WG_COMPLEXES
         : type == TpFloat                       ? WG_FLOATS
         : type == TpInt                         ? WG_INTS
                                                 : WG_OTHER_VALUES;
}

void describe(const Table &table, const wg_order &order, wg_reply &reply) {
  if (!table.tableDesc().isColumn(order.name))
    return;
  const TableColumn column(table, order.name);
  reply.type = value_type(column.columnDesc().dataType());
  reply.is_array = column.columnDesc().isArray();
  if (table.isRootTable() && table.getPartNames().size() == 1)
    reply.manager = static_cast<int>(table.findDataManager(order.name, True)->sequenceNr());
  const auto row = static_cast<rownr_t>(order.first);
  if (order.first >= 0 && reply.is_array && column.isDefined(row) && column.ndim(row) <= 2) {
    const IPosition shape = column.shape(row);
    std::copy(shape.begin(), shape.end(), reply.shape);
  }
}

std::string visibility_columns(const TableDesc &columns) {
  std::string list;
  for (const String &name : columns.columnNames())
    if (value_type(columns[name].dataType()) == WG_COMPLEXES || name == "FLOAT_DATA")
      list += (list.empty() ? "" : ", ") + name;
  return list;
}

std::string text_of(const TableRecord &record, const char *name) {
  return record.isDefined(name) && record.dataType(name) == TpString ? record.asString(name) : "";
}

// A frame is fixed, or else in another column: by name, or by a code that the table may explain.
std::string frame_of(const Table &table, const wg_order &order, int &code) {
  const TableRecord &keywords = table.tableDesc()[order.name].keywordSet();
  const TableRecord measure =
      keywords.isDefined("MEASINFO") ? keywords.subRecord("MEASINFO") : TableRecord();
  if (!measure.isDefined("VarRefCol"))
    return text_of(measure, "Ref");
  const TableColumn frames(table, measure.asString("VarRefCol"));
  const auto row = static_cast<rownr_t>(order.first);
  if (frames.columnDesc().dataType() == TpString)
    return frames.asString(row);
  code = frames.asInt(row);
  if (!measure.isDefined("TabRefTypes"))
    return "";
  const Vector<String> names(measure.asArrayString("TabRefTypes"));
  const Vector<Int> codes(measure.toArrayInt("TabRefCodes"));
  for (size_t k = 0; k < std::min(names.size(), codes.size()); k++)
    if (codes[k] == code)
      return names[k];
  return "";
}

int64_t find_root(const Table &table, char *path) {
  const Block<String> parts = table.getPartNames(True);
  if (parts.size() != 1)
    throw std::runtime_error("it joins several sets; write to each, such as " + parts[0]);
  set_text(path, WG_PATH_SIZE, parts[0]);
  return open_table(WG_SUBTABLE, parts[0], false);
}

void list_root_rows(const Table &table, const wg_order &order) {
  static const RowNumbers *const numbers = new RowNumbers(table.rowNumbers());
  std::copy_n(numbers->data() + order.first, order.count, static_cast<int64_t *>(order.data));
}

// ---- New tables and columns ----

template <class T> ColumnDesc plain_column(const wg_column_plan &plan) {
  if (plan.dimensions == 0)
    return ColumnDesc(ScalarColumnDesc<T>(plan.name));
  if (plan.shape[0] == 0)
    return ColumnDesc(ArrayColumnDesc<T>(plan.name, plan.dimensions));
  return ColumnDesc(
      ArrayColumnDesc<T>(plan.name, shape_of(plan.shape),
                         plan.shape[1] ? ColumnDesc::FixedShape : ColumnDesc::Direct));
}

ColumnDesc planned_column(const wg_column_plan &plan) {
  static constexpr ColumnDesc (*makers[])(const wg_column_plan &) = {
      plain_column<Bool>,   plain_column<Int>,     plain_column<Float>,
      plain_column<Double>, plain_column<Complex>, plain_column<String>};
  ColumnDesc column = makers[plan.type - WG_BOOLS](plan);
  const String measure = plan.measure;
  const size_t axes = measure == "direction"                      ? 2
                      : measure == "position" || measure == "uvw" ? 3
                                                                  : 1;
  if (plan.unit[0])
    column.rwKeywordSet().define("QuantumUnits", Vector<String>(axes, plan.unit));
  if (column.name() == "FLAG_CATEGORY")
    column.rwKeywordSet().define("CATEGORY", Vector<String>());
  if (!measure.empty()) {
    TableRecord facts;
    facts.define("type", measure);
    facts.define(plan.frame[0] ? "Ref" : "VarRefCol", plan.frame[0] ? plan.frame : "MEAS_FREQ_REF");
    column.rwKeywordSet().defineRecord("MEASINFO", facts);
  }
  return column;
}

// The name of a storage manager must be new to its table.
std::string manager_name(const Table &table, const wg_column_plan &plan) {
  return plan.name + std::string("_") + to_string(table.isNull() ? 0 : table.tableDesc().ncolumn());
}

TiledColumnStMan tiles_for(const Table &table, const wg_column_plan &plan) {
  const int rows = std::max(1, tile_values / (plan.shape[0] * plan.shape[1]));
  return TiledColumnStMan(manager_name(table, plan),
                          IPosition(3, plan.shape[0], plan.shape[1], rows));
}

void add_column(Table &table, const wg_column_plan &plan) {
  if (!table.isRootTable())
    table.addColumn(planned_column(plan), False);
  else if (plan.shape[1])
    table.addColumn(planned_column(plan), tiles_for(table, plan));
  else
    table.addColumn(planned_column(plan), StandardStMan(manager_name(table, plan), bucket_bytes));
}

void create(const wg_order &order) {
  Table &main = table_at(WG_MAIN), &table = table_at(order.table);
  const wg_column_plan *const end = order.plans + order.count;
  const bool is_main = order.table == WG_MAIN;
  TableDesc columns;
  for (const wg_column_plan *plan = order.plans; plan < end; plan++)
    columns.addColumn(planned_column(*plan));
  SetupNewTable setup(is_main ? String(static_cast<char *>(order.data))
                              : main.tableName() + "/" + order.name,
                      columns, Table::NewNoReplace, StorageOption(StorageOption::SepFile));
  setup.bindAll(is_main ? StandardStMan(bucket_bytes) : StandardStMan());
  for (const wg_column_plan *plan = order.plans; plan < end; plan++)
    if (plan->shape[1])
      setup.bindColumn(plan->name, tiles_for(Table(), *plan));
  table = Table(setup, TableLock(TableLock::PermanentLocking), static_cast<rownr_t>(order.first),
                False, Table::AipsrcEndian, TSMOption(TSMOption::Cache));
  if (is_main) {
    main.rwKeywordSet().define("MS_VERSION", 2.0F);
    main.tableInfo().setType(TableInfo::type(TableInfo::MEASUREMENTSET));
  } else
    main.rwKeywordSet().defineTable(order.name, table);
}

void serve(const wg_order &order, wg_reply &reply) {
  disarm_paths();
  Table &table = table_at(order.table);
  switch (order.errand) {
  case WG_OPEN:
  case WG_OPEN_TO_WRITE:
    reply.rows = open_table(WG_MAIN, static_cast<char *>(order.data), order.errand != WG_OPEN);
    return;
  case WG_OPEN_SUBTABLE:
    reply.rows = open_subtable(order.name);
    return;
  case WG_CREATE:
    return create(order);
  case WG_ADD_COLUMN:
    return add_column(table, *order.plans);
  case WG_CLOSE:
    table.flush(True);
    table = Table();
    return;
  case WG_DESCRIBE:
    return describe(table, order, reply);
  case WG_LIST_COLUMNS:
    return set_text(reply.text, sizeof reply.text, visibility_columns(table.tableDesc()));
  case WG_KEYWORD:
    return set_text(reply.text, sizeof reply.text, text_of(table.keywordSet(), order.name));
  case WG_FRAME:
    return set_text(reply.text, sizeof reply.text, frame_of(table, order, reply.code));
  case WG_ROOT:
    reply.rows = find_root(table, static_cast<char *>(order.data));
    reply.code = !table.isRootTable();
    return;
  case WG_ROOT_ROWS:
    return list_root_rows(table, order);
  default:
    return move_values(order);
  }
}

} // namespace

void wg_casacore_serve(const wg_order *order, wg_reply *reply) {
  *reply = wg_reply{};
  try {
    serve(*order, *reply);
  } catch (const std::bad_alloc &) {
    reply->status = WGRID_ERROR_FILE;
    set_text(reply->text, sizeof reply->text, "casacore asked for more memory than there is");
  } catch (const std::exception &error) {
    reply->status = WGRID_ERROR_FILE;
    set_text(reply->text, sizeof reply->text, error.what());
  }
}
