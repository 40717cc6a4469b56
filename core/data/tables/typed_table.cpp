#include "core/data/tables/typed_table.h"

#include "core/data/limits.h"
#include "core/data/tables/record_sink.h"
#include "core/settings/json.h"
#include "core/support/text.h"

#include <algorithm>
#include <array>

namespace crescendo {
namespace {

constexpr std::string_view typedTableMagic = "\x93"
                                             "CRTABLE";

class TypedTableReader {
public:
    TypedTableReader(ByteStream& stream, const std::string& fileName, Table& table, ImportReport& report)
        : stream_(stream), fileName_(fileName), table_(table), report_(report) {}

    void read(const Monitor& monitor) {
        constexpr std::size_t rowsBetweenReports = 256;
        const std::size_t rows = readHeader();
        if (table_.fileCount() == 0) {
            reportColumns(report_, layout_);
        }
        table_.beginFile(fileName_, layout_, roles_);
        const bool takesNumbers =
            table_.takesPlainNumbers('.') && layout_.width == table_.columns().size() && !hasWords_;
        Vector row(layout_.width);
        for (std::size_t i = 0; i < rows; ++i) {
            if (i % rowsBetweenReports == 0) {
                monitor.report(real(i) / real(rows));
            }
            fill({reinterpret_cast<char*>(row.data()), row.size() * sizeof(double)});
            if (takesNumbers && i >= ImportReport::mostRows &&
                std::ranges::all_of(row, [](double cell) { return std::isfinite(cell); })) {
                table_.addNumbers(row);
            } else {
                addCells(row, i + 1);
            }
        }
    }

private:
    using Role = TableColumn::Role;

    [[noreturn]] void refuse(const std::string& cause) const {
        throw InputError(fileName_ + ": the table from Python is damaged: " + cause);
    }

    void fill(std::span<char> bytes) {
        if (stream_.read(bytes) != bytes.size()) {
            refuse("it ends too early");
        }
    }

    /// In pieces, so that a false length takes no more memory than the file has bytes.
    std::string readText(std::uint64_t length) {
        constexpr std::uint64_t piece = 65536;
        std::string text;
        while (text.size() < length) {
            const std::size_t filled = text.size();
            text.resize(filled + std::min(piece, length - filled));
            fill(std::span(text).subspan(filled));
        }
        return text;
    }

    void addColumn(const Json& column) {
        constexpr std::array<std::pair<std::string_view, Role>, 5> kinds{{{"number", Role::Unknown},
                                                                          {"mixed", Role::Unknown},
                                                                          {"category", Role::Category},
                                                                          {"text", Role::Text},
                                                                          {"date", Role::Date}}};
        const std::string kind = column.at("kind");
        const auto* const found = std::ranges::find(kinds, kind, &std::pair<std::string_view, Role>::first);
        if (found == kinds.end()) {
            refuse("it has a column of the kind " + inQuotes(kind));
        }
        layout_.names.push_back(column.at("name"));
        roles_.push_back(found->second);
        words_.emplace_back();
        if (kind != "number") {
            words_.back() = column.at("values").get<std::vector<std::string>>();
            hasWords_ = true;
        }
    }

    /// Gives the number of rows.
    std::size_t readHeader() {
        std::array<std::uint64_t, 2> start{};
        fill({reinterpret_cast<char*>(start.data()), sizeof start});
        double rows = 0;
        try {
            const Json header = Json::parse(readText(start[1]));
            std::ranges::for_each(header.at("columns"), [this](const Json& column) { addColumn(column); });
            rows = header.at("rows");
        } catch (const Json::exception&) {
            refuse("its header cannot be read");
        }
        if (rows < 0 || rows > real(limits::rows)) {
            refuse("it claims " + formatExact(rows) + " rows");
        }
        layout_.width = roles_.size();
        layout_.spellings.resize(layout_.width);
        numbers_.resize(layout_.width);
        if (layout_.width < 2) {
            throw InputError(fileName_ +
                             ": a label and a feature are needed, but there are fewer than two columns");
        }
        return static_cast<std::size_t>(rows);
    }

    Cell cellOf(std::size_t column, double value) {
        if (std::isnan(value)) {
            return {};
        }
        const auto& words = words_[column];
        if (!words) {
            numbers_[column] = formatExact(value);
            return {.text = numbers_[column], .isNumber = true};
        }
        if (value < 0 || value >= real(words->size())) {
            refuse("the column " + inQuotes(layout_.names[column]) + " has no value " + formatExact(value));
        }
        return {.text = (*words)[static_cast<std::size_t>(value)],
                .isLiteral = roles_[column] == Role::Category};
    }

    void addCells(const Vector& row, std::size_t line) {
        record_.line = line;
        record_.cells.clear();
        for (std::size_t c = 0; c < row.size(); ++c) {
            record_.cells.push_back(cellOf(c, row[c]));
        }
        reportRow(report_, record_);
        table_.addRow(record_);
    }

    ByteStream& stream_;
    const std::string& fileName_;
    Table& table_;
    ImportReport& report_;
    TableLayout layout_;
    std::vector<Role> roles_;
    std::vector<std::optional<std::vector<std::string>>> words_; ///< Nothing for a column of numbers.
    bool hasWords_ = false;
    std::vector<std::string> numbers_; ///< The texts of the record's.
    Record record_;
};

} // namespace

bool looksLikeTypedTable(std::string_view head) {
    return head.starts_with(typedTableMagic);
}

void readTypedTable(ByteStream& stream, const std::string& fileName, Table& table, ImportReport& report,
                    const Monitor& monitor) {
    TypedTableReader(stream, fileName, table, report).read(monitor);
}

} // namespace crescendo
