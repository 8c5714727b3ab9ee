// Reads a table by the columns that the map's first input used, when no flag names others.
#pragma once

#include "table/sample.hpp"

namespace keyless::table {

/// Fills in the columns that `options` leaves open with the usual ones, if the table's first row of
/// data has a key and a value there, and then tells `note`.
void adopt_usual_columns(Sample sample, TableOptions& options, const NoteSink& note);

}  // namespace keyless::table
