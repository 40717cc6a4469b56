#include "core/methods/recordings/curve_table.h"

#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/logs/log_trace.h"
#include "core/support/text.h"

#include <map>
#include <numeric>
#include <set>

namespace crescendo {
namespace {

constexpr std::array recordable{Quantity::Passes,    Quantity::Gradients,    Quantity::Objective,
                                Quantity::Seconds,   Quantity::Iteration,    Quantity::TestLoss,
                                Quantity::TestError, Quantity::GradientNorm, Quantity::Batch};

/// What benchopt and the usual training loops call them.
const std::multimap<std::string, std::string>& otherNames() {
    static const std::multimap<std::string, std::string> names{
        {"passes", "epoch"},      {"passes", "epochs"},
        {"passes", "pass"},       {"objective", "objective_value"},
        {"objective", "loss"},    {"objective", "train_loss"},
        {"seconds", "time"},      {"iteration", "iter"},
        {"repeat", "idx_rep"},    {"repeat", "seed"},
        {"repeat", "rep"},        {"label", "solver_name"},
        {"label", "solver"},      {"label", "method"},
        {"test_loss", "val_loss"}};
    return names;
}

std::vector<std::string> distinctTexts(const CellColumn& column, const std::vector<std::size_t>& rows) {
    std::vector<std::string> texts;
    std::set<std::string> seen;
    for (const std::size_t row : rows) {
        if (seen.insert(column.textAt(row)).second) {
            texts.push_back(column.textAt(row));
        }
    }
    return texts;
}

std::vector<std::size_t> allRowsOf(const CellColumn& column) {
    std::vector<std::size_t> rows(column.numbers.size());
    std::iota(rows.begin(), rows.end(), std::size_t{0});
    return rows;
}

CellColumn passesIn(const LogColumns& columns, std::size_t rowsOfProblem) {
    CellColumn passes = columns.epoch != nullptr ? *columns.epoch : CellColumn();
    for (std::size_t row = 0; columns.examples != nullptr && row < columns.examples->numbers.size(); ++row) {
        passes.numbers.resize(columns.examples->numbers.size(), notANumber);
        if (std::isnan(passes.numbers[row])) {
            passes.numbers[row] = columns.examples->numbers[row] / real(rowsOfProblem);
        }
    }
    return passes;
}

/// In a table whose columns were matched by hand, work that goes back is more likely another run than a
/// resumed one.
void refuseUnsoundWork(const CellColumn& passes, const std::vector<std::size_t>& rows, const Options& run) {
    double previous = 0;
    for (const std::size_t row : rows) {
        const double work = passes.numbers[row];
        const std::string place = "in row " + std::to_string(row + 1) + " of the table ";
        if (!(work >= 0 && work < infinity)) {
            run.refuse("path", place + "the work is missing or negative");
        }
        if (work < std::exchange(previous, work)) {
            run.refuse("path",
                       place + "the work goes back to " + formatRounded(work) +
                           " passes; if another run begins there, match the column of repeats or of names");
        }
    }
}

} // namespace

const Parameters& curveColumnParameters() {
    static const Parameters parameters = [] {
        Parameters all;
        for (const Quantity quantity : recordable) {
            all.push_back({.key = infoOf(quantity).key,
                           .title = infoOf(quantity).title,
                           .kind = Kind::Column,
                           .help = infoOf(quantity).help});
        }
        all.push_back({.key = "repeat",
                       .title = "Repeat",
                       .kind = Kind::Column,
                       .help = "Tells the repeats of a curve apart."});
        all.push_back({.key = "label",
                       .title = "Curve's name",
                       .kind = Kind::Column,
                       .help = "Tells the curves apart."});
        all.push_back(
            {.key = "case", .title = "Data set", .kind = Kind::Column, .help = "Tells the problems apart."});
        return all;
    }();
    return parameters;
}

CurveTable::CurveTable(Settings file, const Monitor& monitor) {
    file.set("sentences", "no");
    columns_ = readCells(checkedDataOptions(file), monitor);
    if (columns_.empty() || columns_[0].numbers.empty()) {
        throw InputError(file["path"].text() + ": the table has no rows");
    }
}

std::vector<std::string> CurveTable::titles() const {
    std::vector<std::string> all;
    std::ranges::transform(columns_, std::back_inserter(all), &CellColumn::title);
    return all;
}

Settings CurveTable::likelyColumns() const {
    Settings likely;
    for (const Parameter& meaning : curveColumnParameters()) {
        std::vector<std::string> names{meaning.key};
        for (auto [other, end] = otherNames().equal_range(meaning.key); other != end; ++other) {
            names.push_back(other->second);
        }
        for (const std::string& name : names) {
            const auto found = std::ranges::find(
                columns_, name, [](const CellColumn& column) { return lowerCase(column.title); });
            if (found != columns_.end() && !likely.contains(meaning.key)) {
                likely.set(meaning.key, found->title);
            }
        }
    }
    return likely;
}

const CellColumn* CurveTable::find(const Value& column) const {
    if (column.isNumber()) {
        return column.number() <= real(columns_.size())
                   ? &columns_[static_cast<std::size_t>(column.number()) - 1]
                   : nullptr;
    }
    auto found = std::ranges::find(columns_, column.text(), &CellColumn::title);
    if (found == columns_.end()) {
        found = std::ranges::find(columns_, lowerCase(column.text()),
                                  [](const CellColumn& other) { return lowerCase(other.title); });
    }
    return found == columns_.end() ? nullptr : &*found;
}

std::vector<std::string> CurveTable::valuesIn(const std::string& title) const {
    const CellColumn* column = find(title);
    return column == nullptr ? std::vector<std::string>() : distinctTexts(*column, allRowsOf(*column));
}

/// Only a column with the very name is taken unasked, and an empty name takes none.
const CellColumn* CurveTable::columnFor(const Options& run, const std::string& key) const {
    const Options matched(run.given("columns") ? run.value("columns").table() : Settings(),
                          curveColumnParameters(), run.place().inside("columns"));
    const CellColumn* column = find(matched.given(key) ? matched.value(key) : Value(key));
    if (column == nullptr && matched.given(key) && !matched.is(key, "")) {
        matched.refuse(key, "the file has no such column; it has " + listedInWords(titles(), 20));
    }
    return column;
}

bool CurveTable::countsEpochs(const Options& run) const {
    const CellColumn* column = columnFor(run, "passes");
    return column != nullptr && lowerCase(column->title) == "epoch";
}

void CurveTable::keepChosen(std::vector<std::size_t>& rows, const Options& run, const char* columnKey,
                            const char* choiceKey) const {
    const CellColumn* column = columnFor(run, columnKey);
    if (column == nullptr) {
        if (run.given(choiceKey)) {
            run.refuse(choiceKey,
                       std::string("the file has no column of names; say which it is with columns = { ") +
                           columnKey + " = … }");
        }
        return;
    }
    const std::vector<std::string> present = distinctTexts(*column, rows);
    if (run.given(choiceKey) || present.size() > 1) {
        std::erase_if(rows, [&](std::size_t row) { return !run.is(choiceKey, column->textAt(row)); });
    }
    if (rows.empty()) {
        std::vector<std::string> quoted;
        quoted.reserve(present.size());
        for (const std::string& name : present) {
            quoted.push_back(inQuotes(name));
        }
        run.refuse(choiceKey, "must name one, or list several, of those in the column " +
                                  inQuotes(column->title) + ": " + listedInWords(quoted, 20));
    }
}

LogColumns CurveTable::columnsOfLog(const Options& run) const {
    const auto has = [&](const char* key) { return columnFor(run, key) != nullptr; };
    if (!has("objective") || !(has("passes") || has("gradients"))) {
        run.refuse("path", "needs a column for the objective, and one for passes or gradients; it has " +
                               listedInWords(titles(), 20) +
                               R"(, which columns = { passes = "…", objective = "…" } can match)");
    }
    LogColumns columns{.epoch = columnFor(run, "passes"),
                       .examples = columnFor(run, "gradients"),
                       .time = columnFor(run, "seconds")};
    for (const Quantity quantity : recordable) {
        const CellColumn* column = columnFor(run, infoOf(quantity).key);
        if (column != nullptr && !column->firstWord.empty()) {
            run.refuse("path", "the column " + inQuotes(column->title) + " must hold numbers, and has " +
                                   column->firstWord);
        }
        // Curves on a problem go by their passes, so their iterations may count in any way.
        if (column != nullptr && (!isProgress(quantity) || quantity == Quantity::Iteration)) {
            columns.metrics.emplace_back(infoOf(quantity).key, column);
        }
    }
    return columns;
}

std::vector<std::vector<Checkpoint>> CurveTable::repeatsFor(const Options& run,
                                                            std::size_t rowsOfProblem) const {
    LogColumns columns = columnsOfLog(run);
    const CellColumn passes = passesIn(columns, rowsOfProblem);
    columns.epoch = &passes;
    std::vector<std::size_t> rows = allRowsOf(columns_[0]);
    keepChosen(rows, run, "case", "case");
    keepChosen(rows, run, "label", "series");

    std::vector<std::vector<Checkpoint>> repeats;
    for (const std::vector<std::size_t>& own : rowsAlikeIn(std::array{columnFor(run, "repeat")}, rows)) {
        refuseUnsoundWork(passes, own, run);
        const Log log = logOfRows(columns, own);
        for (Checkpoint& checkpoint : repeats.emplace_back(traceOf(std::array{&log}).checkpoints)) {
            for (const auto& [key, value] : std::exchange(checkpoint.reported, {})) {
                checkpoint[quantityNamed(key)] = value;
            }
            checkpoint[Quantity::Gradients] = std::round(checkpoint[Quantity::Passes] * real(rowsOfProblem));
        }
        if (repeats.back().empty()) {
            run.refuse("path", "repeat " + std::to_string(repeats.size()) + " has no objective");
        }
    }
    return repeats;
}

} // namespace crescendo
