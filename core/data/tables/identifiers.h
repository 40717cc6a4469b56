#pragma once

#include "core/data/column_profile.h"
#include "core/data/tables/table.h"

// Columns that only tell the rows apart. As features they add noise, or leak the order of the file.
namespace crescendo {

/// Whole numbers that surely are no feature: a first column that counts the rows, or one that is plainly
/// called an identifier and hardly repeats.
bool holdsRowNumbers(const Table& table, const TableColumn& column);

/// Whole numbers mixed with codes such as "PC 17599", which hardly repeat.
bool holdsMixedCodes(const Table& table, const TableColumn& column);

/// Whether `distinct` different texts are too many for the rows to be categories.
bool isNearlyUnique(const Table& table, const TableColumn& column, std::size_t distinct);

/// Any of those, and also whole numbers that are likely, but not sure, to be identifiers.
bool looksLikeIdentifier(const Table& table, const TableColumn& column, const ColumnProfile& profile);

} // namespace crescendo
