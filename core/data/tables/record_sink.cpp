#include "core/data/tables/record_sink.h"

#include "core/data/files/decoding.h"
#include "core/data/tables/spellings.h"
#include "core/support/text.h"

#include <utility>

namespace crescendo {
namespace {

constexpr std::size_t fewestHeld = 50;
constexpr std::size_t cellsHeld = 10'000;

bool isFilled(const Cell& cell) {
    return !cell.text.empty();
}

} // namespace

void reportColumns(ImportReport& report, const TableLayout& layout) {
    for (std::size_t c = 0; c < layout.width; ++c) {
        report.columns.push_back({layout.names.empty() ? "" : composed(asUtf8(layout.names[c]))});
    }
}

void reportRow(ImportReport& report, const Record& record) {
    if (report.rows.size() < ImportReport::mostRows) {
        auto& row = report.rows.emplace_back();
        for (const Cell& cell :
             std::span(record.cells).first(std::min(record.cells.size(), ImportReport::mostCells))) {
            row.push_back(asUtf8(cell.text));
        }
    }
}

RecordSink::RecordSink(Table& table, std::string fileName, char separator, ImportReport& report)
    : table_(table), fileName_(std::move(fileName)), separator_(separator), report_(report) {}

void RecordSink::take(const Record& record) {
    if (std::ranges::none_of(record.cells, isFilled)) {
        return;
    }
    if (started_) {
        takeData(record);
        return;
    }
    held_.push_back(keptCopyOf(record));
    if (held_.size() >= fewestHeld && heldTexts_.size() >= cellsHeld) {
        start();
    }
}

Record RecordSink::keptCopyOf(const Record& record) {
    Record copy = record;
    for (Cell& cell : copy.cells) {
        cell.text = heldTexts_.emplace_back(cell.text);
    }
    return copy;
}

void RecordSink::start() {
    started_ = true;
    if (separator_ == '\0') {
        const std::size_t longest = std::ranges::max(held_, {}, [](const Record& record) {
                                        return record.cells.size();
                                    }).cells.size();
        std::ranges::for_each(held_, [longest](Record& record) { record.cells.resize(longest); });
    }
    layout_ = findLayout(held_, table_.options());
    const auto rows = std::span(held_).subspan(layout_.firstDataRecord);
    if (table_.fileCount() == 0) {
        reportColumns(report_, layout_);
        std::ranges::for_each(rows, [&](const Record& record) { reportRow(report_, record); });
        report_.found.set("header", layout_.names.empty() ? "no" : "yes");
    }
    findSpellings(layout_, held_, table_.options(), separator_, fileName_);
    if (table_.fileCount() == 0) {
        report_.found.set("decimal",
                          std::ranges::count(layout_.spellings, ',', &TableLayout::Spelling::decimal) > 0
                              ? "comma"
                              : "point");
    }
    table_.beginFile(fileName_, layout_);
    totals_.emplace(rows, layout_);
    std::ranges::for_each(rows, [&](const Record& record) { takeData(record); });
    held_.clear();
}

void RecordSink::refuseLength(std::size_t line, std::size_t cells) const {
    throw InputError(
        fileName_ + ", line " + std::to_string(line) + ": the row has " + counted(cells, "cell") +
        ", but the table has " + counted(layout_.width, "column") +
        (cells > layout_.width && separator_ == ',' ? "; a cell with a comma needs quotes" : ""));
}

void RecordSink::passOver(const Record& record) {
    if (passedOver_++ == 0) {
        firstPassedOver_ = startOf(record);
    }
}

void RecordSink::takeData(const Record& record) {
    const std::span cells(record.cells);
    const bool repeatsHeader = !layout_.names.empty() && cells.size() >= layout_.width &&
                               std::ranges::equal(cells.first(layout_.width), layout_.names, {}, &Cell::text);
    using Verdict = TotalsFinder::Verdict;
    const bool mayHoldTotals = table_.form() != Table::Form::Cells || !couldBeNumber(cells[0]);
    const Verdict verdict = mayHoldTotals ? totals_->judge(record, table_.sums()) : Verdict::Data;
    if (repeatsHeader || verdict == Verdict::Totals || (verdict == Verdict::TotalsAtEdge && rows_ == 0)) {
        passOver(record);
        return;
    }
    if (separator_ != '\0' && cells.size() == 1 && !couldBeNumber(cells[0])) {
        firstNote_ = firstNote_.value_or(record.line);
        passOver(record);
        return;
    }
    if (firstNote_) {
        refuseLength(*firstNote_, 1);
    }
    if (cells.size() < layout_.width ? separator_ != '\0'
                                     : std::ranges::any_of(cells.subspan(layout_.width), isFilled)) {
        refuseLength(record.line, cells.size());
    }
    if (totalsIfLast_) {
        addDoubtfulRow(*totalsIfLast_);
        totalsIfLast_.reset();
    }
    if (verdict == Verdict::TotalsAtEdge) {
        totalsIfLast_ = keptCopyOf(record);
    } else if (verdict == Verdict::DoubtfulData) {
        addDoubtfulRow(record);
    } else {
        addRow(record);
    }
}

void RecordSink::addRow(const Record& record) {
    table_.addRow(record);
    ++rows_;
}

void RecordSink::addDoubtfulRow(const Record& record) {
    if (!std::exchange(doubted_, true)) {
        table_.warnings().push_back("Kept the row with " + startOf(record).quoted() +
                                    " as data; remove it if it holds totals.");
    }
    addRow(record);
}

void RecordSink::finish() {
    if (!started_ && held_.empty()) {
        throw InputError(fileName_ + ": the file is empty: it has no rows of data");
    }
    if (!started_) {
        start();
    }
    if (totalsIfLast_) {
        passOver(*totalsIfLast_);
    }
    if (passedOver_ > 0) {
        table_.warnings().push_back("Passed over " + counted(passedOver_, "row") +
                                    " of totals, notes or repeated headers, from " +
                                    firstPassedOver_.quoted() + ".");
    }
}

} // namespace crescendo
