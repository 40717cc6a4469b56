#include "core/data/tables/delimited.h"

#include "core/data/limits.h"
#include "core/data/tables/record_sink.h"
#include "core/support/parallel.h"
#include "core/support/text.h"

#include <fast_float/fast_float.h>

#include <map>
#include <utility>

namespace crescendo {
namespace {

/// In the order in which they win a tie. The space stands for any run of blanks.
constexpr std::array<std::pair<char, const char*>, 5> separators{
    {{'\t', "tab"}, {';', "semicolon"}, {'|', "bar"}, {',', "comma"}, {' ', "space"}}};

/// Cuts a record into cells, by RFC 4180 with blanks allowed around them.
class Splitter {
public:
    explicit Splitter(char separator) : separator_(separator) {}

    /// False if a quoted cell is still open at the end, as when it holds a line break.
    bool split(std::string_view text, std::vector<Cell>& cells) {
        cells.clear();
        unquoted_.clear();
        text = separator_ == ' ' ? trimmed(text) : text;
        while (true) {
            while (!text.empty() && isPadding(text[0]) && (separator_ == ' ' || text[0] != separator_)) {
                text.remove_prefix(1);
            }
            const bool quoted = text.starts_with('"');
            if (quoted && !takeQuoted(text)) {
                return false;
            }
            const std::size_t end =
                std::min(text.size(), separator_ == ' ' ? text.find_first_of(" \t") : text.find(separator_));
            cells.push_back(
                {bare(quoted ? unquoted_.back().append(text.substr(0, end)) : text.substr(0, end))});
            if (end == text.size()) {
                return true;
            }
            text.remove_prefix(end + 1);
        }
    }

private:
    static bool isPadding(char c) { return c == ' ' || c == '\t'; }

    static std::string_view bare(std::string_view text) {
        while (text.ends_with('\0')) {
            text.remove_suffix(1);
        }
        return trimmed(text);
    }

    bool takeQuoted(std::string_view& text) {
        std::string& cell = unquoted_.emplace_back();
        while (true) {
            const std::size_t close = text.find('"', 1);
            if (close == std::string_view::npos) {
                return false;
            }
            cell += text.substr(1, close - 1);
            text.remove_prefix(close + 1);
            if (!text.starts_with('"')) {
                return true;
            }
            cell += '"';
        }
    }

    char separator_;
    std::deque<std::string> unquoted_;
};

/// Rewards rows of one length, and then cells that are numbers.
double plausibility(std::string_view opening, char separator) {
    Splitter splitter(separator);
    std::vector<Cell> cells;
    std::map<std::size_t, double> lengths;
    double lines = 0;
    double numbers = 0;
    double cellCount = 0;
    while (!opening.empty() && lines < 100 && (lines < 10 || cellCount < 2000)) {
        const std::string_view line = takeLine(opening);
        if (!trimmed(line).empty() && !line.starts_with('#') && splitter.split(line, cells)) {
            ++lines;
            lengths[cells.size()] += cells.size() > 1 ? 1 : 0;
            numbers += real(std::ranges::count_if(cells, couldBeNumber));
            cellCount += real(cells.size());
        }
    }
    double usual = 0;
    for (const auto& [length, count] : lengths) {
        usual = std::max(usual, count);
    }
    return usual == 0 ? 0 : usual / lines + 0.5 * numbers / cellCount;
}

char chooseSeparator(LineReader& lines, const Options& options, ImportReport& report) {
    std::string_view opening = lines.peek();
    const std::string first = lowerCase(takeLine(opening));
    const bool announced = first.starts_with("sep=") && first.size() == 5; // As Excel writes it.
    std::pair<char, const char*> best{announced ? first[4] : ',', "comma"};
    double highest = 0;
    for (const auto& candidate : separators) {
        const bool told = options.is("separator", "auto") ? announced && first[4] == candidate.first
                                                          : options.is("separator", candidate.second);
        const double score = told ? infinity : (announced ? 0 : plausibility(lines.peek(), candidate.first));
        if (score > highest + 0.02) {
            highest = score;
            best = candidate;
        }
    }
    if (announced) {
        lines.next();
    }
    if (!report.found.contains("separator")) {
        report.found.set("separator", best.second);
    }
    return best.first;
}

/// Reads lines that hold nothing but `width` plain numbers, and stops at the first that is otherwise.
struct PlainRows {
    Vector values;
    std::size_t bytes = 0;

    void parse(std::string_view text, std::size_t width, char separator, char decimal) {
        const fast_float::parse_options options(fast_float::chars_format::general, decimal);
        const char* const end = text.data() + text.size();
        values.clear();
        bytes = 0;
        for (const char* at = text.data(); at != end;) {
            for (std::size_t c = 0; c < width; ++c) {
                while (*at == ' ') {
                    ++at;
                }
                double value = 0;
                const auto [stop, error] = fast_float::from_chars_advanced(at, end, value, options);
                at = stop + (*stop == '\r' ? 1 : 0);
                if (error != std::errc() || !std::isfinite(value) ||
                    *at++ != (c + 1 < width ? separator : '\n')) {
                    values.resize(values.size() - c);
                    return;
                }
                values.push_back(value);
            }
            bytes = static_cast<std::size_t>(at - text.data());
        }
    }
};

class DelimitedReader {
public:
    DelimitedReader(LineReader& lines, Table& table, ImportReport& report)
        : lines_(lines),
          table_(table),
          separator_(chooseSeparator(lines, table.options(), report)),
          splitter_(separator_),
          sink_(table, lines.fileName(), separator_, report),
          pieces_(8) {}

    void read() {
        for (std::size_t patience = 1; !lines_.peek().empty();) {
            // A file of words soon stops trying the quick way, and one of numbers soon returns to it.
            patience = readPlainRows() ? 1 : std::min<std::size_t>(2 * patience, 4096);
            for (std::size_t count = 0; patience > 1 && count < patience && !lines_.peek().empty(); ++count) {
                readRecord();
            }
        }
        sink_.finish();
    }

private:
    /// Whether the whole block of lines was plain numbers.
    bool readPlainRows() {
        const std::size_t width = sink_.plainWidth();
        if (width == 0 || sink_.decimal() == separator_) {
            return false;
        }
        const std::vector<std::string_view> parts = splitAtLines(lines_.peek(), pieces_.size());
        parallelFor(parts.size(),
                    [&](std::size_t p) { pieces_[p].parse(parts[p], width, separator_, sink_.decimal()); });
        for (std::size_t p = 0; p < parts.size(); ++p) {
            for (std::size_t first = 0; first < pieces_[p].values.size(); first += width) {
                table_.addNumbers({&pieces_[p].values[first], width});
            }
            lines_.skip(pieces_[p].bytes, pieces_[p].values.size() / width);
            if (pieces_[p].bytes < parts[p].size()) {
                return false;
            }
        }
        return true;
    }

    void readRecord() {
        std::string_view line = lines_.next().value_or("");
        record_.line = lines_.lineNumber();
        if (line.starts_with("# ") || line == "#") {
            // NumPy writes its header as a comment. Other comments above the data are passed over with it.
            if (hasData_) {
                return;
            }
            line.remove_prefix(1);
        } else {
            hasData_ = hasData_ || !trimmed(line).empty();
        }
        if (!splitter_.split(line, record_.cells)) {
            readRestOfRecord(line);
        }
        sink_.take(record_);
    }

    void readRestOfRecord(std::string_view start) {
        joined_ = start;
        for (std::size_t count = 0; count < limits::linesInRecord && joined_.size() < limits::lineBytes;
             ++count) {
            const std::optional<std::string_view> line = lines_.next();
            if (!line) {
                break;
            }
            joined_.append("\n").append(*line);
            if (line->find('"') != std::string_view::npos && splitter_.split(joined_, record_.cells)) {
                checkForSwallowedRows();
                return;
            }
        }
        throw InputError(lines_.fileName() + ", line " + std::to_string(record_.line) +
                         ": a quote opens here and is never closed");
    }

    /// Two stray quotes make one cell of all the rows between them. A real text of several lines seldom has
    /// the table's number of separators in a line, and hardly ever its numbers in every line as well.
    void checkForSwallowedRows() {
        std::string unquoted = joined_;
        std::erase(unquoted, '"');
        Splitter splitter(separator_);
        std::vector<Cell> cells;
        std::size_t lines = 0;
        std::size_t ofFullLength = 0;
        std::size_t alike = 0;
        for (std::string_view rest = unquoted; !rest.empty();) {
            splitter.split(takeLine(rest), cells);
            lines += cells.size() > 1 || !cells[0].text.empty() ? 1U : 0U;
            ofFullLength += cells.size() == record_.cells.size() ? 1U : 0U;
            alike += std::ranges::equal(cells, record_.cells, {}, couldBeNumber, couldBeNumber) ? 1U : 0U;
        }
        const auto swallowing = std::ranges::find_if(
            record_.cells, [](const Cell& cell) { return cell.text.find('\n') != std::string_view::npos; });
        if (swallowing == record_.cells.end() || 2 * ofFullLength <= lines) {
            return;
        }
        const Sighting start{std::string(swallowing->text.substr(0, swallowing->text.find('\n'))),
                             record_.line};
        const std::string finding = "quote before " + start.quoted() + " is closed only on line " +
                                    std::to_string(lines_.lineNumber());
        if (lines > 2 && alike == lines && std::ranges::any_of(record_.cells, couldBeNumber)) {
            throw InputError(lines_.fileName() + ": the " + finding + ", which would make one row of " +
                             formatCount(lines) + "; remove the two quotes");
        }
        if (!std::exchange(warnedOfQuotes_, true)) {
            table_.warnings().push_back("The " + finding + ", so those lines are one row.");
        }
    }

    LineReader& lines_;
    Table& table_;
    char separator_;
    Splitter splitter_;
    RecordSink sink_;
    std::vector<PlainRows> pieces_;
    Record record_;
    std::string joined_;
    bool hasData_ = false;
    bool warnedOfQuotes_ = false;
};

} // namespace

void readDelimited(LineReader& lines, Table& table, ImportReport& report) {
    DelimitedReader(lines, table, report).read();
}

} // namespace crescendo
