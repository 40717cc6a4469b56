#include "core/data/tables/arff.h"

#include "core/data/tables/record_sink.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

class ArffReader {
public:
    ArffReader(LineReader& lines, Table& table, ImportReport& report)
        : lines_(lines), table_(table), report_(report) {}

    void read() {
        bool inData = false;
        while (const std::optional<std::string_view> next = lines_.next()) {
            std::string_view line = trimmed(*next);
            texts_.clear();
            if (line.empty() || line[0] == '%') {
                continue;
            }
            if (inData) {
                line[0] == '{' ? readSparseRow(line.substr(1)) : readDenseRow(line);
            } else if (const std::string keyword = lowerCase(takeToken(line, " \t"));
                       keyword == "@attribute") {
                readAttribute(line);
            } else if (keyword == "@data") {
                beginData();
                inData = true;
            } else if (keyword != "@relation") {
                lines_.fail(inQuotes(keyword) + " stands where @attribute or @data should");
            }
        }
        if (!inData) {
            lines_.fail("the file ends before @data, so it has no rows");
        }
    }

private:
    using Role = TableColumn::Role;

    /// A word in either kind of quotes, or else all up to one of the `ends`.
    std::string_view takeToken(std::string_view& text, std::string_view ends) {
        text = trimmed(text);
        if (!text.starts_with('\'') && !text.starts_with('"')) {
            const std::string_view token = text.substr(0, text.find_first_of(ends));
            text = trimmed(text.substr(token.size()));
            return trimmed(token);
        }
        std::string& token = texts_.emplace_back();
        for (std::size_t at = 1; at < text.size(); ++at) {
            if (text[at] == text[0]) {
                text = trimmed(text.substr(at + 1));
                return token;
            }
            at += text[at] == '\\' && at + 1 < text.size() ? 1U : 0U;
            token += text[at];
        }
        lines_.fail("a quote is never closed");
    }

    static bool takeSign(std::string_view& text, char sign) {
        const bool found = text.starts_with(sign);
        text.remove_prefix(found ? 1 : 0);
        return found;
    }

    void readAttribute(std::string_view line) {
        layout_.names.emplace_back(takeToken(line, " \t{"));
        std::vector<std::string> values;
        if (takeSign(line, '{')) {
            do {
                values.emplace_back(takeToken(line, ",}"));
            } while (takeSign(line, ','));
        }
        const std::string type = values.empty() ? lowerCase(takeToken(line, " \t%[")) : "nominal";
        if (type == "nominal" && values.empty()) {
            lines_.fail("a nominal attribute lists its values in braces, such as {yes, no}");
        }
        // Flags of 0 and 1 are one feature, as they would be in a CSV file.
        const bool flag = values == std::vector<std::string>{"0", "1"};
        if (type == "numeric" || type == "real" || type == "integer" || flag) {
            roles_.push_back(Role::Number);
        } else if (type == "nominal" || type == "string" || type == "date") {
            roles_.push_back(type == "nominal" ? Role::Category
                                               : (type == "date" ? Role::Date : Role::Unknown));
        } else {
            lines_.fail("the type " + inQuotes(type) +
                        " cannot be read; numeric, nominal, string and date can");
        }
        if (roles_.back() == Role::Category) {
            defaults_.emplace_back(roles_.size() - 1, values[0]);
        }
        allowed_.emplace_back(values.begin(), values.end());
    }

    void beginData() {
        layout_.width = roles_.size();
        layout_.spellings.resize(layout_.width);
        if (layout_.width < 2) {
            lines_.fail("a label and a feature are needed, but there are fewer than two attributes");
        }
        if (table_.fileCount() == 0) {
            reportColumns(report_, layout_);
        }
        table_.beginFile(lines_.fileName(), layout_, roles_);
    }

    Cell checked(std::size_t column, std::string_view text) const {
        if (text != "?" && !allowed_[column].empty() && !allowed_[column].contains(text)) {
            lines_.fail(inQuotes(text) + " is not a declared value of " + inQuotes(layout_.names[column]));
        }
        return {text};
    }

    void checkEnd(std::string_view rest) const {
        if (rest = trimmed(rest); !rest.empty() && rest[0] != '%') {
            lines_.fail(rest.find('{') != std::string_view::npos
                            ? "the row has a weight, and rows cannot be weighted"
                            : "the row has more than the " + counted(layout_.width, "declared value"));
        }
    }

    void readDenseRow(std::string_view line) {
        record_.cells.clear();
        record_.line = lines_.lineNumber();
        for (std::size_t c = 0; c < layout_.width; ++c) {
            if (line = trimmed(line); line.empty() || line[0] == '%') {
                lines_.fail("the row has " + counted(c, "value") + ", but " + formatCount(layout_.width) +
                            " are declared");
            }
            record_.cells.push_back(checked(c, takeToken(line, ",\t%")));
            takeSign(line, ',');
        }
        checkEnd(line);
        reportRow(report_, record_);
        table_.addRow(record_);
    }

    void readSparseRow(std::string_view line) {
        entries_.clear();
        for (line = trimmed(line); !takeSign(line, '}'); line = trimmed(line)) {
            const double index = parseNumber(takeToken(line, " \t")).value_or(-1);
            const double least = entries_.empty() ? 0 : real(entries_.back().first + 1);
            if (!(index >= least && index < real(layout_.width) && index == std::floor(index))) {
                lines_.fail("a sparse row is {index value, …}, with rising indices from 0 to " +
                            std::to_string(layout_.width - 1));
            }
            entries_.emplace_back(static_cast<std::size_t>(index),
                                  checked(static_cast<std::size_t>(index), takeToken(line, ",}")));
            takeSign(line, ',');
        }
        checkEnd(line);
        // A nominal attribute that is left out has its first value.
        const auto given = std::ssize(entries_);
        const auto columnOf = &std::pair<std::size_t, Cell>::first;
        for (const auto& [column, value] : defaults_) {
            if (!std::ranges::binary_search(entries_.begin(), entries_.begin() + given, column, {},
                                            columnOf)) {
                entries_.emplace_back(column, Cell{value});
            }
        }
        std::ranges::inplace_merge(entries_, entries_.begin() + given, {}, columnOf);
        table_.addSparseRow(entries_, lines_.lineNumber());
    }

    LineReader& lines_;
    Table& table_;
    ImportReport& report_;
    TableLayout layout_;
    std::vector<Role> roles_;
    std::vector<std::set<std::string, std::less<>>> allowed_;
    std::vector<std::pair<std::size_t, std::string>> defaults_;
    std::deque<std::string> texts_;
    Record record_;
    std::vector<std::pair<std::size_t, Cell>> entries_;
};

} // namespace

bool looksLikeArff(std::string_view opening) {
    while (!opening.empty()) {
        if (const std::string_view line = trimmed(takeLine(opening)); !line.empty() && line[0] != '%') {
            const std::string start = lowerCase(line.substr(0, 10));
            return start.starts_with("@relation") || start == "@attribute";
        }
    }
    return false;
}

void readArff(LineReader& lines, Table& table, ImportReport& report) {
    ArffReader(lines, table, report).read();
}

} // namespace crescendo
