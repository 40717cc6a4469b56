#pragma once

#include "core/analysis/comparison_table.h"

namespace crescendo {

// The comparison table as text, best run first. Labels come out as typed, and never act as markup.

/// Any headings and rows, for a terminal. Columns that no row fills are left out.
std::string alignedColumns(std::vector<std::vector<std::string>> lines, std::string_view indent = {});

std::string toPlainText(const ComparisonTable& table);

/// Exact numbers, with the ends of each interval in columns of their own. A tab gives the form that
/// spreadsheets paste. Only the rows of `order` are written.
std::string toCsv(const ComparisonTable& table, char separator = ',');

std::string toMarkdown(const ComparisonTable& table);

/// A booktabs tabular of the main columns that fits the line, with the caption under it.
std::string toLatex(const ComparisonTable& whole);

std::string toHtml(const ComparisonTable& table);

} // namespace crescendo
