#pragma once

#include "core/data/raw_data.h"
#include "core/data/tables/table_column.h"

namespace crescendo {

/// The cells of a training file, and then of any test file, read once and kept as compactly as the final
/// matrix. What each column is gets decided when all have been seen.
class Table {
public:
    /// `Unlabelled` keeps every row and takes no column for the label. It can be profiled but not encoded.
    /// `Cells` is the same for a record of training, in which "nan" is a value and no row of numbers holds
    /// totals.
    enum class Form : std::uint8_t { Labelled, Unlabelled, Cells };

    Table(Options options, Form form) : options_(std::move(options)), form_(form) {}

    /// The first call defines the columns. A second, for the test file, matches them by name or position.
    void beginFile(const std::string& fileName, const TableLayout& layout,
                   const std::vector<TableColumn::Role>& roles = {});

    /// Missing cells at the end count as empty.
    void addRow(const Record& record);

    /// The columns that are left out hold 0. Their positions rise.
    void addSparseRow(const std::vector<std::pair<std::size_t, Cell>>& cells, std::size_t line);

    /// Of the numbers that addRow() has been given, by the present file's columns.
    const Vector& sums() const { return sums_; }

    /// Whether rows of plain numbers with that decimal sign can go to addNumbers().
    bool takesPlainNumbers(char decimal) const;
    void addNumbers(std::span<const double> row);

    const Options& options() const { return options_; }
    Form form() const { return form_; }
    const std::string& fileName() const { return fileNames_.back(); }

    /// The file and the line, to start an error with.
    std::string placeOf(const Sighting& cell) const;
    std::size_t fileCount() const { return fileNames_.size(); }
    std::vector<std::string>& warnings() { return warnings_; }

    /// Ends the reading. The rest is for the profile, the plan and the encoder.
    void finish();

    const std::vector<TableColumn>& columns() const { return columns_; }
    std::size_t labelColumn() const { return label_; }
    std::size_t rows() const { return rows_; }
    std::size_t trainingRows() const { return fileCount() > 1 ? trainingRows_ : rows_; }
    std::size_t unlabelledRows() const { return unlabelled_; }
    const std::optional<Sighting>& firstUnlabelled() const { return firstUnlabelled_; }
    const std::deque<Matrix>& chunks() const { return chunks_; }
    std::deque<Matrix> takeChunks() { return std::move(chunks_); }

    std::size_t numberCells(const TableColumn& column) const {
        return rows_ - column.wordCells - column.missingCells;
    }
    bool holdsDates(const TableColumn& column) const;

    /// Calls visit(cell) down the column for as long as it returns true.
    template <class Visit>
    void whileCells(const TableColumn& column, const Visit& visit) const {
        for (const Matrix& chunk : chunks_) {
            for (std::size_t i = 0; i < chunk.rows(); ++i) {
                if (!visit(chunk.at(i, column.position))) {
                    return;
                }
            }
        }
    }

private:
    void defineColumns(const TableLayout& layout, const std::vector<TableColumn::Role>& roles);
    void matchColumns(const TableLayout& layout);
    bool isListedAsMissing(const TableColumn& column, const Cell& cell) const;
    bool isMissing(const TableColumn& column, const Cell& cell) const;
    void noteFirst(std::optional<Sighting>& first, const Cell& cell, std::size_t line) const;

    /// Whether the row has to be left out.
    bool lacksLabel(const Cell& label, std::size_t line);
    double convert(TableColumn& column, const Cell& cell, std::size_t line);
    double convertWord(TableColumn& column, const Cell& cell, std::size_t line);
    void endRow();
    void endChunk();

    Options options_;
    Form form_;
    Value::List listedMissing_;
    std::vector<std::string> fileNames_;
    std::vector<TableColumn> columns_;
    std::vector<std::size_t> sources_; ///< Where the present file has each column.
    std::size_t label_ = 0;
    std::optional<MatrixBuilder> chunk_;
    std::deque<Matrix> chunks_;
    Vector row_;
    Vector sums_;
    double bytes_ = 0;
    std::size_t rows_ = 0;
    std::size_t trainingRows_ = 0;
    std::size_t unlabelled_ = 0;
    std::optional<Sighting> firstUnlabelled_;
    std::vector<std::string> warnings_;
};

} // namespace crescendo
