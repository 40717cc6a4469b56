#include "core/logs/log_table.h"

#include "core/data/files/decoding.h"
#include "core/data/loading/load.h"
#include "core/data/readers/read_files.h"
#include "core/data/tables/column_names.h"
#include "core/logs/log_names.h"
#include "core/support/files.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

namespace crescendo {

namespace {

using Rows = std::vector<std::size_t>;

/// Weights & Biases heads a column "run - metric".
constexpr std::string_view runFromMetric = " - ";

bool isOfTensorBoard(const std::vector<std::string>& headings) {
    return headings == std::vector<std::string>{"Wall time", "Step", "Value"};
}

bool isOfWandb(const std::vector<std::string>& headings) {
    return headings.size() > 1 &&
           std::all_of(headings.begin() + 1, headings.end(), [](const std::string& heading) {
               return heading.find(runFromMetric) != std::string::npos;
           });
}

double cellOf(const CellColumn* column, std::size_t row) {
    return column != nullptr && std::isfinite(column->numbers[row]) ? column->numbers[row] : notANumber;
}

/// If the times are since 1970, the run's start is put at its usual rate before the first line.
void findStart(Log& log) {
    constexpr double year2001 = 1e9;
    constexpr double inMilliseconds = 1e12;
    if (log.records.empty() || !(log.records.front().time > year2001)) {
        return;
    }
    if (log.records.front().time > inMilliseconds) {
        std::ranges::for_each(log.records, [](LogRecord& record) { record.time /= 1000; });
    }
    const LogRecord& first = log.records.front();
    const LogRecord& last = log.records.back();
    const double rate = (last.time - first.time) / (last.position() - first.position());
    const bool countsWork = first.position() != first.time;
    log.began = first.time - (countsWork && rate > 0 && rate < infinity ? rate * first.position() : 0);
}

/// A count that starts again in each epoch, or the duration of each, is no axis. Where a run was resumed, all
/// its counts go back together.
bool goesBackAlone(const CellColumn& column, const CellColumn* leader, const Rows& rows) {
    double previous = notANumber;
    double previousOfLeader = notANumber;
    for (const std::size_t row : rows) {
        const double value = cellOf(&column, row);
        if (value < previous && cellOf(leader, row) > previousOfLeader) {
            return true;
        }
        if (!std::isnan(value)) {
            previous = value;
            previousOfLeader = cellOf(leader, row);
        }
    }
    return false;
}

const CellColumn* columnForAxis(Quantity axis, std::span<const CellColumn> table, const CellColumn* leader,
                                const Rows& rows) {
    const CellColumn* best = nullptr;
    std::size_t leastDoubt = SIZE_MAX;
    for (const CellColumn& column : table) {
        const std::optional<AxisName> name = axisNamed(column.title);
        if (name && name->axis == axis && name->doubt < leastDoubt && column.firstWord.empty() &&
            !goesBackAlone(column, leader, rows)) {
            best = &column;
            leastDoubt = name->doubt;
        }
    }
    return best;
}

LogColumns axesOf(std::span<const CellColumn> table, const Rows& rows) {
    LogColumns columns;
    columns.epoch = columnForAxis(Quantity::Passes, table, nullptr, rows);
    columns.step = columnForAxis(Quantity::Iteration, table, columns.epoch, rows);
    const CellColumn* leader = columns.step != nullptr ? columns.step : columns.epoch;
    columns.examples = columnForAxis(Quantity::Gradients, table, leader, rows);
    columns.time = columnForAxis(Quantity::Seconds, table, leader, rows);
    return columns;
}

const CellColumn* columnCalled(const std::vector<CellColumn>& table,
                               std::initializer_list<std::string_view> names) {
    const auto found = std::ranges::find_first_of(
        table, names, {}, [](const CellColumn& column) { return lowerCase(column.title); });
    return found == table.end() ? nullptr : &*found;
}

bool hasNumbers(const CellColumn& column) {
    return std::ranges::any_of(column.numbers, [](double number) { return !std::isnan(number); });
}

/// A column that names the run, the seed or the split may part it into several runs, or a run's metrics.
LogFile logsOfPlainTable(const std::vector<CellColumn>& table, const Rows& rows) {
    const CellColumn* name =
        columnCalled(table, {"run", "run_name", "name", "method", "optimizer", "solver"});
    name = name != nullptr ? name : columnCalled(table, {"label", "solver_name"});
    const CellColumn* seed = columnCalled(table, {"seed", "repeat", "rep", "idx_rep", "trial", "fold"});
    const CellColumn* split = columnCalled(table, {"split", "phase", "mode", "stage"});
    split = split != nullptr && !split->firstWord.empty() ? split : nullptr;

    LogFile file;
    for (const Rows& own : rowsAlikeIn(std::array{name, seed, split}, rows)) {
        LogColumns columns = axesOf(table, own);
        const std::array others{name,        seed, split, columns.step, columns.epoch, columns.examples,
                                columns.time};
        const std::string prefix = split != nullptr ? split->textAt(own[0]) + "/" : "";
        for (const CellColumn& column : table) {
            if (std::ranges::count(others, &column) == 0) {
                columns.metrics.emplace_back(prefix + column.title, &column);
            }
        }
        std::vector<std::string> parts{name != nullptr ? name->textAt(own[0]) : ""};
        if (seed != nullptr) {
            parts.push_back((lowerCase(seed->title) == "seed" ? "seed" : "run") + seed->textAt(own[0]));
        }
        std::erase(parts, "");
        file.logs.push_back(logOfRows(columns, own));
        file.logs.back().run = joined(parts, "/");
    }
    for (const CellColumn& column : table) {
        if (!column.firstWord.empty() && hasNumbers(column) && &column != name && &column != seed) {
            file.notes.push_back("has text among the numbers of " + inQuotes(column.title) + ", from " +
                                 column.firstWord + ", which is passed over");
        }
    }
    return file;
}

/// The file is named "run-NAME-tag-TAG", or in later versions after the run alone.
LogFile logsOfTensorBoard(const std::vector<CellColumn>& table, const Rows& rows, const std::string& stem) {
    constexpr std::string_view beforeTag = "-tag-";
    const std::size_t tag = stem.find(beforeTag);
    const bool namesBoth =
        tag != std::string::npos && (stem.starts_with("run-") || stem.starts_with("run_")) && tag >= 4;
    LogColumns columns = axesOf(table, rows);
    columns.metrics.emplace_back(namesBoth ? stem.substr(tag + beforeTag.size()) : "value", &table.back());
    LogFile file{.logs = {logOfRows(columns, rows)}, .isExport = true};
    file.logs[0].run = namesBoth ? stem.substr(4, tag - 4) : stem;
    return file;
}

/// The first column is the chart's horizontal axis. Each metric has two more columns, for its range within a
/// group.
LogFile logsOfWandb(const std::vector<CellColumn>& table, const Rows& rows) {
    const LogColumns axes = axesOf(std::span(table).first(1), {});
    std::map<std::string, LogColumns> runs;
    for (const CellColumn& column : std::span(table).subspan(1)) {
        const std::size_t dash = column.title.rfind(runFromMetric);
        const std::string metric = column.title.substr(dash + runFromMetric.size());
        if (!metric.ends_with("__MIN") && !metric.ends_with("__MAX") && metric != "_step") {
            runs.try_emplace(column.title.substr(0, dash), axes)
                .first->second.metrics.emplace_back(metric, &column);
        }
    }
    LogFile file{.isExport = true};
    for (const auto& [name, columns] : runs) {
        file.logs.push_back(logOfRows(columns, rows));
        file.logs.back().run = name;
    }
    return file;
}

bool endsWithinLine(const std::filesystem::path& path) {
    const FileHandle file = openForReading(path);
    const int last = std::fseek(file.get(), -1, SEEK_END) == 0 ? std::fgetc(file.get()) : '\n';
    return last != '\n' && last != '\r';
}

} // namespace

Log logOfRows(const LogColumns& columns, std::span<const std::size_t> rows) {
    Log log;
    for (const auto& [name, column] : columns.metrics) {
        log.metrics.push_back(name);
    }
    for (const std::size_t row : rows) {
        LogRecord record{cellOf(columns.step, row), cellOf(columns.epoch, row), cellOf(columns.examples, row),
                         cellOf(columns.time, row)};
        for (; record.metric < columns.metrics.size() && !std::isnan(record.position()); ++record.metric) {
            const CellColumn& column = *columns.metrics[record.metric].second;
            record.value = column.numbers[row];
            if (!std::isnan(record.value) || std::ranges::binary_search(column.rowsWithNan, row)) {
                log.records.push_back(record);
            }
        }
    }
    findStart(log);
    return log;
}

std::vector<Rows> rowsAlikeIn(std::span<const CellColumn* const> columns, std::span<const std::size_t> rows) {
    std::map<std::vector<std::string>, std::size_t> positions;
    std::vector<Rows> sets;
    std::vector<std::string> texts;
    for (const std::size_t row : rows) {
        texts.clear();
        for (const CellColumn* column : columns) {
            texts.push_back(column != nullptr ? column->textAt(row) : "");
        }
        const std::size_t position = positions.try_emplace(texts, positions.size()).first->second;
        sets.resize(positions.size());
        sets[position].push_back(row);
    }
    return sets;
}

std::vector<std::string> headingsOfFile(const std::filesystem::path& path) {
    constexpr std::size_t mostBytes = 65'536;
    std::string start(mostBytes, '\0');
    try {
        start.resize(readBlock(openForReading(path), path, start));
    } catch (const InputError&) {
        return {};
    }
    const bool hasMark = start.starts_with("\xEF\xBB\xBF");
    std::vector<std::string> headings(1);
    bool isQuoted = false;
    for (const char letter : start.substr(0, start.find_first_of("\r\n")).substr(hasMark ? 3 : 0)) {
        if (letter == '"') {
            isQuoted = !isQuoted;
        } else if (!isQuoted && (letter == ',' || letter == ';' || letter == '\t')) {
            headings.emplace_back();
        } else {
            headings.back() += letter;
        }
    }
    // The last heading of a longer line is not whole.
    if (start.size() == mostBytes && start.find_first_of("\r\n") == std::string::npos) {
        headings.pop_back();
    }
    return headings;
}

bool couldHeadLog(const std::vector<std::string>& headings) {
    const auto countsWork = [](const std::string& heading) {
        const std::optional<AxisName> name = axisNamed(heading);
        return name && name->axis != Quantity::Seconds;
    };
    return isOfWandb(headings) ? axisNamed(headings[0]).has_value()
                               : headings.size() > 1 && std::ranges::any_of(headings, countsWork);
}

bool surelyHeadLog(const std::vector<std::string>& headings) {
    const auto isLossOrAccuracy = [](const std::string& heading) {
        const std::vector<std::string> words = wordsOfName(heading);
        return std::ranges::count(words, "loss") + std::ranges::count(words, "accuracy") > 0;
    };
    return couldHeadLog(headings) && (isOfTensorBoard(headings) || isOfWandb(headings) ||
                                      std::ranges::any_of(headings, isLossOrAccuracy));
}

LogFile readLogTable(const std::filesystem::path& path, const Monitor& monitor) {
    std::vector<std::string> headings = headingsOfFile(path);
    if (!couldHeadLog(headings)) {
        throw InputError(
            path.string() +
            ": this is no training log, since its first line names no column of steps or epochs");
    }
    // A training loop ends each line, so one that is open may stop within a number. An export is whole.
    const bool isUnfinished = !isOfTensorBoard(headings) && !isOfWandb(headings) && endsWithinLine(path);
    const Options reading =
        checkedDataOptions({{"path", path.string()}, {"sentences", "no"}, {"header", "yes"}});
    const std::vector<CellColumn> table =
        readCells(reading, monitor, isUnfinished ? LastLine::PassOver : LastLine::Keep);
    invariant(!table.empty(), "a table has columns");
    Rows rows(table[0].numbers.size());
    std::iota(rows.begin(), rows.end(), std::size_t{0});

    headings.clear();
    std::ranges::transform(table, std::back_inserter(headings), &CellColumn::title);
    if (isOfTensorBoard(headings)) {
        return logsOfTensorBoard(table, rows, asUtf8(path.stem().string()));
    }
    LogFile file = isOfWandb(headings) ? logsOfWandb(table, rows) : logsOfPlainTable(table, rows);
    if (isUnfinished) {
        file.notes.emplace_back("ends within a line; what precedes that line is kept");
    }
    return file;
}

} // namespace crescendo
