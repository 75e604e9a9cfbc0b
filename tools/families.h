/* The search for each family's table. */
#ifndef TOOLS_FAMILIES_H
#define TOOLS_FAMILIES_H

#include "minimax.h"

enum { MAX_ENTRIES = 2000 };

typedef struct entry {
  wg_recipe recipe;
  figures stated; /* the error allows for rounding in double precision */
} entry;

typedef struct table {
  int count;
  entry entries[MAX_ENTRIES];
} table;

/* Rounds the parameters to the digits that matter, and measures the kernel that those give. */
entry make_entry(const wg_recipe *recipe);

void add_entry(table *found, const entry *kernel);

/* What rounding can add to the error, even if the kernel is built in plain double. */
double rounding_allowance(double peak_gain);

/* Fine enough to search on. */
grid search_grid(const wg_recipe *recipe);

/* Oversampling number `index`: 1.15 to 2 in steps of 0.05, then `large`, which ends with 0. */
double listed_sigma(int index, const double *large);

void find_optimal(table *found);
void find_interpolators(table *found);
void find_es(table *found);

#endif
