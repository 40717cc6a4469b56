#include "core/data/tables/table.h"

#include "core/data/files/decoding.h"
#include "core/data/limits.h"
#include "core/data/tables/column_choice.h"
#include "core/support/text.h"

#include <numeric>

namespace crescendo {
namespace {

using Role = TableColumn::Role;

constexpr std::size_t chunkBytesWanted = 16'000'000;
constexpr std::size_t bytesForEachWord = 150; // Its entries in a column's list and map, beside its text.

} // namespace

void Table::beginFile(const std::string& fileName, const TableLayout& layout,
                      const std::vector<Role>& roles) {
    fileNames_.push_back(fileName);
    trainingRows_ = rows_;
    sums_.assign(layout.width, 0);
    if (fileCount() == 1) {
        defineColumns(layout, roles);
    } else {
        endChunk();
        matchColumns(layout);
    }
    for (TableColumn& column : columns_) {
        column.spelling = layout.spellings.at(std::min(sources_[column.position], layout.width - 1));
    }
    warnings_.insert(warnings_.end(), layout.warnings.begin(), layout.warnings.end());
}

void Table::defineColumns(const TableLayout& layout, const std::vector<Role>& roles) {
    if (layout.width < 2) {
        throw InputError(fileName() + ": there is only one column, and a label and a feature are needed; if "
                                      "there are more, set separator in [data]");
    }
    std::vector<std::string> names;
    std::ranges::transform(layout.names, std::back_inserter(names),
                           [](const std::string& name) { return composed(asUtf8(name)); });
    const ColumnChoice choice(options_, names, layout.width, 1);
    label_ = form_ == Form::Labelled ? choice.label() : layout.width;
    const std::vector<bool> used = choice.used();
    const std::vector<bool> numbers = choice.listed("numeric");
    const std::vector<bool> categories = choice.listed("categorical");
    columns_.resize(layout.width);
    for (std::size_t c = 0; c < layout.width; ++c) {
        columns_[c].name = names.empty() ? "" : names[c];
        columns_[c].position = c;
        columns_[c].role =
            numbers[c] ? Role::Number
                       : (categories[c] ? Role::Category : (roles.empty() ? Role::Unknown : roles[c]));
        columns_[c].takesNaAsCode = layout.spellings[c].hasCodes;
        columns_[c].ignored = !used[c] && c != label_;
    }
    if (const auto foreign = std::ranges::find_if_not(layout.names, isUtf8); foreign != layout.names.end()) {
        warnings_.push_back("The header is not UTF-8, and was read as Windows-1252; set encoding if " +
                            inQuotes(asUtf8(*foreign)) + " looks wrong.");
    }
    listedMissing_ = options_.given("missing") ? options_.value("missing").list() : Value::List();
    sources_.resize(layout.width);
    std::iota(sources_.begin(), sources_.end(), std::size_t{0});
    row_.resize(layout.width);
    chunk_.emplace(layout.width);
}

void Table::matchColumns(const TableLayout& layout) {
    std::vector<std::string> own;
    std::vector<std::string> theirs;
    std::ranges::transform(columns_, std::back_inserter(own),
                           [](const TableColumn& column) { return folded(column.name); });
    std::ranges::transform(layout.names, std::back_inserter(theirs),
                           [](const std::string& name) { return folded(asUtf8(name)); });
    if (theirs.empty() || own == theirs || std::ranges::all_of(own, &std::string::empty)) {
        if (layout.width != columns_.size()) {
            throw InputError(fileName() + ": it has " + counted(layout.width, "column") +
                             ", but the training file has " + formatCount(columns_.size()));
        }
        return;
    }
    for (const TableColumn& column : columns_) {
        sources_[column.position] =
            static_cast<std::size_t>(std::ranges::find(theirs, own[column.position]) - theirs.begin());
        if (!column.ignored && std::ranges::count(theirs, own[column.position]) != 1) {
            throw InputError(fileName() + ": it needs just one column " + inQuotes(column.title()) +
                             ", as in the training file");
        }
    }
}

std::string Table::placeOf(const Sighting& cell) const {
    return (cell.inTestFile ? fileNames_.back() : fileNames_.front()) + ", line " + std::to_string(cell.line);
}

void Table::noteFirst(std::optional<Sighting>& first, const Cell& cell, std::size_t line) const {
    if (!first) {
        first = {std::string(cell.text), line, fileCount() > 1};
    }
}

/// A number in the list stands for all its spellings, such as -999.0, and a text for itself.
bool Table::isListedAsMissing(const TableColumn& column, const Cell& cell) const {
    return std::ranges::any_of(listedMissing_, [&](const Value& listed) {
        return listed.isText() ? listed.text() == cell.text : column.numberIn(cell) == listed.number();
    });
}

bool Table::isMissing(const TableColumn& column, const Cell& cell) const {
    if (isListedAsMissing(column, cell)) {
        return true;
    }
    // A file that declares its categories may well call one of them "NA".
    if (column.isDeclaredWords()) {
        return !cell.isLiteral && (cell.text.empty() || cell.text == "?");
    }
    if (form_ == Form::Cells && !cell.text.empty() && parseNumber(cell.text)) {
        return false;
    }
    return meansMissing(cell.text) && !(column.takesNaAsCode && cell.text == "NA");
}

double Table::convert(TableColumn& column, const Cell& cell, std::size_t line) {
    if (cell.formula == FormulaResult::Stored) {
        column.hasStoredResults = true;
    } else if (cell.formula != FormulaResult::NoFormula) {
        noteFirst(cell.formula == FormulaResult::Absent ? column.firstWithoutResult : column.firstPlaceholder,
                  cell, line);
    }
    if (column.role == Role::Date) {
        return 0;
    }
    if (!column.isDeclaredWords() && !isListedAsMissing(column, cell)) {
        if (const std::optional<double> number = column.numberIn(cell)) {
            noteFirst(column.firstNumber, cell, line);
            return *number;
        }
    }
    return convertWord(column, cell, line);
}

double Table::convertWord(TableColumn& column, const Cell& cell, std::size_t line) {
    auto known = column.wordNumbers.find(cell.text);
    if ((known == column.wordNumbers.end() || cell.text == "?") && isMissing(column, cell)) {
        ++column.missingCells;
        noteFirst(column.firstMissing, cell, line);
        return staged::box(staged::missing);
    }
    ++column.wordCells;
    if (known == column.wordNumbers.end()) {
        if (column.words.size() ==
            (column.role == Role::Category ? limits::declaredCategories : limits::classes)) {
            column.hasTooManyWords = true;
            return staged::box(staged::surplusWord);
        }
        column.words.push_back({{std::string(cell.text), line, fileCount() > 1}});
        known = column.wordNumbers.emplace(column.words.back().text, column.words.size() - 1).first;
        bytes_ += real(cell.text.size() + bytesForEachWord);
    }
    ++column.words[known->second].count;
    return staged::box(staged::firstWord + known->second);
}

bool Table::lacksLabel(const Cell& label, std::size_t line) {
    if (!isMissing(columns_[label_], label)) {
        return false;
    }
    ++unlabelled_;
    noteFirst(firstUnlabelled_, label, line);
    return true;
}

void Table::addRow(const Record& record) {
    const auto cellOf = [&](std::size_t column) {
        return sources_[column] < record.cells.size() ? record.cells[sources_[column]] : Cell();
    };
    if (form_ == Form::Labelled && lacksLabel(cellOf(label_), record.line)) {
        return;
    }
    for (TableColumn& column : columns_) {
        const double value = convert(column, cellOf(column.position), record.line);
        row_[column.position] = value;
        if (sources_[column.position] < sums_.size() && !std::isnan(value)) {
            sums_[sources_[column.position]] += value;
        }
    }
    addNumbers(row_);
}

void Table::addSparseRow(const std::vector<std::pair<std::size_t, Cell>>& cells, std::size_t line) {
    if (!std::ranges::is_sorted(sources_)) {
        throw InputError(fileName() + ": its attributes must be in the order of the training file's");
    }
    const auto label = std::ranges::find(cells, label_, &std::pair<std::size_t, Cell>::first);
    if (label != cells.end() && lacksLabel(label->second, line)) {
        return;
    }
    for (const auto& [column, cell] : cells) {
        if (column < columns_.size()) {
            chunk_->add(column, convert(columns_[column], cell, line));
        }
    }
    chunk_->endRow();
    endRow();
}

bool Table::takesPlainNumbers(char decimal) const {
    return listedMissing_.empty() && std::ranges::all_of(columns_, [&](const TableColumn& column) {
               return column.role != Role::Category && column.spelling.decimal == decimal &&
                      sources_[column.position] == column.position;
           });
}

void Table::addNumbers(std::span<const double> row) {
    chunk_->addRow(row);
    endRow();
}

void Table::endRow() {
    ++rows_;
    if (chunk_->bytes() >= chunkBytesWanted) {
        endChunk();
    }
}

void Table::endChunk() {
    bytes_ += real(chunk_->bytes());
    chunks_.push_back(chunk_->finish());
    chunk_.emplace(columns_.size());
    requireRoom(fileName(), rows_, bytes_);
}

void Table::finish() {
    if (trainingRows() == 0 || (fileCount() > 1 && rows_ == trainingRows())) {
        throw InputError(fileName() + (unlabelled_ > 0 ? ": no row has a label; " + std::string(labelAdvice)
                                                       : ": the file is empty: it has no rows of data"));
    }
    endChunk();
}

bool Table::holdsDates(const TableColumn& column) const {
    if (column.role != Role::Unknown && column.role != Role::Text) {
        return column.role == Role::Date;
    }
    const auto dates = std::ranges::count_if(column.words, looksLikeDate, &TableColumn::Word::text);
    return 2 * column.wordCells > numberCells(column) && 5 * dates > 4 * std::ssize(column.words);
}

} // namespace crescendo
