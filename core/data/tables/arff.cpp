#include "core/data/tables/arff.h"

#include "core/data/tables/arff_tokens.h"
#include "core/data/tables/record_sink.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

class ArffReader {
public:
    ArffReader(LineReader& lines, Table& table, ImportReport& report)
        : lines_(lines), table_(table), report_(report), tokens_(lines) {}

    void read() {
        bool inData = false;
        while (const std::optional<std::string_view> next = lines_.next()) {
            std::string_view line = trimmed(*next);
            tokens_.clear();
            if (line.empty() || line[0] == '%') {
                continue;
            }
            if (inData) {
                line[0] == '{' ? readSparseRow(line.substr(1)) : readDenseRow(line);
            } else if (const std::string keyword = lowerCase(tokens_.take(line, " \t").text);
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

    using Parting = ArffTokens::Parting;

    std::vector<std::string> takeDeclaredValues(std::string_view list) {
        const bool hasComma = list.substr(0, list.find('}')).find(',') != std::string_view::npos;
        std::vector<Cell> tokens;
        tokens_.takeList(list, hasComma ? Parting::Commas : Parting::CommasAndBlanks, true, tokens);
        std::vector<std::string> values;
        values.reserve(tokens.size());
        for (const Cell& value : tokens) {
            values.emplace_back(value.text);
        }
        return values;
    }

    void readAttribute(std::string_view line) {
        layout_.names.emplace_back(tokens_.take(line, " \t{").text);
        const bool nominal = ArffTokens::takeSign(line, '{');
        const std::vector<std::string> values =
            nominal ? takeDeclaredValues(line) : std::vector<std::string>();
        const std::string type = nominal ? "nominal" : lowerCase(tokens_.take(line, " \t%[").text);
        if (type == "nominal" && values.empty()) {
            lines_.fail("a nominal attribute lists its values in braces, such as {yes, no}");
        }
        // Flags of 0 and 1 are one feature, as they would be in a CSV file.
        const bool flag = values == std::vector<std::string>{"0", "1"};
        if (type == "numeric" || type == "real" || type == "integer" || flag) {
            roles_.push_back(Role::Number);
        } else if (type == "nominal") {
            roles_.push_back(Role::Category);
        } else if (type == "string") {
            roles_.push_back(Role::Text);
        } else if (type == "date") {
            roles_.push_back(Role::Date);
        } else {
            lines_.fail("the type " + inQuotes(type) +
                        " cannot be read; numeric, nominal, string and date can");
        }
        if (roles_.back() == Role::Category) {
            defaults_.emplace_back(roles_.size() - 1, values[0]);
        } else if (roles_.back() == Role::Text) {
            defaults_.emplace_back(roles_.size() - 1, "");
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

    Cell checked(std::size_t column, Cell cell) const {
        const bool declared = allowed_[column].empty() || allowed_[column].contains(cell.text);
        if (!declared && cell.text != "?") {
            lines_.fail(inQuotes(cell.text) + " is not a declared value of " +
                        inQuotes(layout_.names[column]));
        }
        cell.isLiteral = cell.isLiteral && declared;
        return cell;
    }

    [[noreturn]] void refuseWeight() const {
        lines_.fail("the row has a weight, and rows cannot be weighted");
    }

    void readDenseRow(std::string_view line) {
        std::vector<Cell>& cells = record_.cells;
        record_.line = lines_.lineNumber();
        std::string_view rest = line;
        tokens_.takeList(rest, Parting::Commas, false, cells);
        const std::size_t byCommas = cells.size();
        if (byCommas < layout_.width) {
            tokens_.takeList(line, Parting::CommasAndBlanks, false, cells);
        }
        if (cells.size() > layout_.width && cells.back().text.ends_with('}')) {
            refuseWeight();
        }
        if (cells.size() != layout_.width) {
            lines_.fail("the row has " + counted(byCommas > 1 ? byCommas : cells.size(), "value") + ", but " +
                        formatCount(layout_.width) + " are declared");
        }
        for (std::size_t c = 0; c < layout_.width; ++c) {
            cells[c] = checked(c, cells[c]);
        }
        reportRow(report_, record_);
        table_.addRow(record_);
    }

    void readSparseRow(std::string_view line) {
        const char* const valueEnds = line.find(',') == std::string_view::npos ? " \t}" : ",}";
        entries_.clear();
        for (line = trimmed(line); !ArffTokens::takeSign(line, '}'); line = trimmed(line)) {
            const double index = parseNumber(tokens_.take(line, " \t").text).value_or(-1);
            const double least = entries_.empty() ? 0 : real(entries_.back().first + 1);
            if (!(index >= least && index < real(layout_.width) && index == std::floor(index))) {
                lines_.fail("a sparse row is {index value, …}, with rising indices from 0 to " +
                            std::to_string(layout_.width - 1));
            }
            const auto column = static_cast<std::size_t>(index);
            entries_.emplace_back(column, checked(column, tokens_.take(line, valueEnds)));
            ArffTokens::takeSign(line, ',');
        }
        if (line = trimmed(line.substr(0, line.find('%'))); line.ends_with('}')) {
            refuseWeight();
        } else if (!line.empty()) {
            lines_.fail(inQuotes(line) + " follows the end of the row");
        }
        // A nominal attribute that is left out has its first value, and a string is missing.
        const auto given = std::ssize(entries_);
        const auto columnOf = &std::pair<std::size_t, Cell>::first;
        for (const auto& [column, value] : defaults_) {
            if (!std::ranges::binary_search(entries_.begin(), entries_.begin() + given, column, {},
                                            columnOf)) {
                entries_.emplace_back(column, Cell{.text = value, .isLiteral = !value.empty()});
            }
        }
        std::ranges::inplace_merge(entries_, entries_.begin() + given, {}, columnOf);
        table_.addSparseRow(entries_, lines_.lineNumber());
    }

    LineReader& lines_;
    Table& table_;
    ImportReport& report_;
    ArffTokens tokens_;
    TableLayout layout_;
    std::vector<Role> roles_;
    std::vector<std::set<std::string, std::less<>>> allowed_;
    std::vector<std::pair<std::size_t, std::string>> defaults_;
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
