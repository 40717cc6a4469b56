// The parts of a workbook, by ECMA-376.
#include "core/data/tables/xlsx.h"

#include "core/data/files/xml.h"
#include "core/data/limits.h"
#include "core/data/tables/record_sink.h"
#include "core/support/text.h"

#include <chrono>
#include <map>

namespace crescendo {
namespace {

std::size_t wholeNumber(std::string_view text) {
    const double number = parseNumber(text).value_or(-1);
    return number >= 0 && number < 1e15 ? static_cast<std::size_t>(number)
                                        : std::numeric_limits<std::size_t>::max();
}

bool isDateFormat(std::string_view code) {
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at] == '"' || code[at] == '[') {
            at = std::min(code.size(), code.find(code[at] == '"' ? '"' : ']', at + 1));
        } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
            ++at;
        } else if (std::string_view("ymdhsYMDHS").find(code[at]) != std::string_view::npos) {
            return true;
        }
    }
    return false;
}

/// What the sheets refer to: their list, the shared texts, and which styles show dates.
class Workbook final : public XmlHandler {
public:
    struct Sheet {
        std::string name;
        std::string link;
        bool hidden = false;
    };

    explicit Workbook(const DataFile& file) : fileName_(file.name()) {
        for (const char* part :
             {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/sharedStrings.xml"}) {
            if (file.hasPart(part)) {
                parseXml(file, part, *this);
            }
        }
        std::erase_if(sheets, [&](const Sheet& sheet) { return !parts.contains(sheet.link); });
    }

    void open(std::string_view name, const Attributes& attributes) override {
        if (name == "sheet") {
            sheets.push_back({std::string(attributes["name"]), std::string(attributes["id"]),
                              attributes["state"].ends_with("idden")});
        } else if (name == "Relationship" && attributes["Type"].ends_with("/worksheet")) {
            const std::string target(attributes["Target"]);
            parts[std::string(attributes["Id"])] =
                target.starts_with('/') ? target.substr(1) : "xl/" + target;
        } else if (name == "numFmt") {
            dateFormats_.try_emplace(wholeNumber(attributes["numFmtId"]),
                                     isDateFormat(attributes["formatCode"]));
        } else if (name == "xf" && inCellStyles_) {
            const std::size_t format = wholeNumber(attributes["numFmtId"]);
            const bool builtIn = (format >= 14 && format <= 22) || (format >= 27 && format <= 36) ||
                                 (format >= 45 && format <= 47) || (format >= 50 && format <= 58);
            dateStyles.push_back(dateFormats_.contains(format) ? dateFormats_[format] : builtIn);
        } else if (name == "si") {
            texts.emplace_back();
            bytes_ += sizeof(std::string);
        }
        track(name, true);
    }
    void close(std::string_view name) override { track(name, false); }
    void text(std::string_view piece) override {
        if (inText_ && !inPhonetics_ && !texts.empty()) {
            texts.back() += piece;
            bytes_ += real(piece.size());
        }
        if (bytes_ > checkedBytes_ + 1e7) {
            requireRoom(fileName_, 0, checkedBytes_ = bytes_);
        }
    }

    std::vector<Sheet> sheets;
    std::map<std::string, std::string> parts;
    std::vector<std::string> texts;
    std::vector<bool> dateStyles;

private:
    void track(std::string_view name, bool inside) {
        inCellStyles_ = name == "cellXfs" ? inside : inCellStyles_;
        inPhonetics_ = name == "rPh" ? inside : inPhonetics_;
        inText_ = inside && name == "t";
    }

    std::string fileName_;
    std::map<std::size_t, bool> dateFormats_;
    double bytes_ = 0;
    double checkedBytes_ = 0;
    bool inCellStyles_ = false;
    bool inPhonetics_ = false;
    bool inText_ = false;
};

std::string dateText(std::string_view serial) {
    using namespace std::chrono;
    const double count = parseNumber(serial).value_or(0);
    const year_month_day date(sys_days(1899y / December / 30) +
                              days(count > 0 && count < 3e6 ? static_cast<int>(count) : 0));
    return std::to_string(int{date.year()}) + "-" + std::to_string(unsigned{date.month()}) + "-" +
           std::to_string(unsigned{date.day()});
}

class SheetReader final : public XmlHandler {
public:
    SheetReader(const Workbook& workbook, std::string name, std::function<void(const Record&)> take)
        : workbook_(workbook), name_(std::move(name)), take_(std::move(take)) {}

    void open(std::string_view name, const Attributes& attributes) override {
        if (name == "c") {
            openCell(attributes);
        } else if (name == "row") {
            record_.line = attributes["r"].empty() ? record_.line + 1 : wholeNumber(attributes["r"]);
            record_.cells.clear();
            texts_.clear();
            nextColumn_ = 0;
        }
        hasFormula_ = hasFormula_ || name == "f";
        inPhonetics_ = inPhonetics_ || name == "rPh";
        inValue_ = (name == "v" || name == "t") && !inPhonetics_;
    }

    void text(std::string_view piece) override {
        if (inValue_ && value_.append(piece).size() > limits::lineBytes) {
            fail("a cell is too long");
        }
    }

    void close(std::string_view name) override {
        inValue_ = false;
        inPhonetics_ = inPhonetics_ && name != "rPh";
        if (name == "c") {
            closeCell();
        } else if (name == "row") {
            take_(record_);
        }
    }

private:
    [[noreturn]] void fail(const std::string& reason) const {
        throw InputError(name_ + ", line " + std::to_string(record_.line) + ": " + reason);
    }

    void openCell(const Attributes& attributes) {
        constexpr std::size_t mostColumns = 16'384;
        std::size_t column = 0;
        for (const char letter : attributes["r"]) {
            column = letter >= 'A' && letter <= 'Z'
                         ? std::min(26 * column + static_cast<std::size_t>(letter - 'A' + 1), mostColumns + 1)
                         : column;
        }
        nextColumn_ = column > 0 ? column : nextColumn_ + 1;
        if (nextColumn_ > mostColumns) {
            fail("a cell lies beyond the last column of a sheet");
        }
        const std::size_t style = wholeNumber(attributes["s"]);
        isDate_ = style < workbook_.dateStyles.size() && workbook_.dateStyles[style];
        type_ = attributes["t"];
        hasFormula_ = false;
        value_.clear();
    }

    void closeCell() {
        const bool number = type_.empty() || type_ == "n";
        if (value_.empty() || nextColumn_ == 0) {
            if (hasFormula_ && number) {
                fail("a formula has no stored result; open the workbook in a spreadsheet and save it");
            }
            return;
        }
        if (type_ == "s" && wholeNumber(value_) >= workbook_.texts.size()) {
            fail("the workbook is damaged: a cell refers to a text that it lacks");
        }
        if (type_ == "b" || type_ == "e" || (number && isDate_)) {
            value_ = type_ == "b" ? (value_ == "0" ? "FALSE" : "TRUE")
                                  : (type_ == "e" ? "#N/A" : dateText(value_));
        }
        record_.cells.resize(std::max(record_.cells.size(), nextColumn_));
        record_.cells[nextColumn_ - 1] = {
            trimmed(type_ == "s" ? workbook_.texts[wholeNumber(value_)] : texts_.emplace_back(value_)),
            number && !isDate_};
    }

    const Workbook& workbook_;
    std::string name_;
    std::function<void(const Record&)> take_;
    Record record_;
    std::deque<std::string> texts_;
    std::size_t nextColumn_ = 0; ///< The present cell's, from 1.
    std::string type_;
    std::string value_;
    bool isDate_ = false;
    bool hasFormula_ = false;
    bool inValue_ = false;
    bool inPhonetics_ = false;
};

/// Whether a sheet has three rows of several cells, as a cover or a page of notes does not.
bool holdsTable(const DataFile& file, const Workbook& workbook, const Workbook::Sheet& sheet) {
    struct Enough : std::exception {};
    int rows = 0;
    SheetReader reader(workbook, file.name(), [&](const Record& record) {
        if (std::ranges::count_if(record.cells, [](const Cell& cell) { return !cell.text.empty(); }) > 1 &&
            ++rows == 3) {
            throw Enough();
        }
    });
    try {
        parseXml(file, workbook.parts.at(sheet.link), reader);
    } catch (const Enough&) {
        return true;
    }
    return false;
}

const Workbook::Sheet& chooseSheet(const DataFile& file, const Workbook& workbook, const std::string& key,
                                   Table& table) {
    std::vector<std::string> names;
    std::vector<const Workbook::Sheet*> tables;
    const Value& wanted = table.options().value(key);
    for (const Workbook::Sheet& sheet : workbook.sheets) {
        names.push_back(inQuotes(sheet.name));
        if (wanted == Value(sheet.name) || wanted == Value(real(names.size()))) {
            return sheet;
        }
        if (wanted.empty() && !sheet.hidden && workbook.sheets.size() > 1 &&
            holdsTable(file, workbook, sheet)) {
            tables.push_back(&sheet);
        }
    }
    if (names.empty()) {
        throw InputError(file.name() + ": the workbook is empty: it has no sheets");
    }
    if (!wanted.empty()) {
        table.options().refuse(key, "the workbook's sheets are " + joined(names));
    }
    if (tables.size() > 1) {
        table.warnings().push_back("Read " + inQuotes(tables[0]->name) + ", the first of " +
                                   formatCount(tables.size()) + " sheets with tables; " + key +
                                   " chooses another.");
    }
    return tables.empty() ? workbook.sheets[0] : *tables[0];
}

} // namespace

void readXlsx(const DataFile& file, const std::string& sheetKey, Table& table, ImportReport& report) {
    const Workbook workbook(file);
    if (table.fileCount() == 0) {
        std::ranges::transform(workbook.sheets, std::back_inserter(report.sheets), &Workbook::Sheet::name);
    }
    const Workbook::Sheet& sheet = chooseSheet(file, workbook, sheetKey, table);
    report.found.set(sheetKey, sheet.name);
    const std::string name = file.name() + ", sheet " + inQuotes(sheet.name);
    const std::size_t skipped = table.options().size("skip_lines");
    RecordSink sink(table, name, '\0', report);
    SheetReader reader(workbook, name, [&](const Record& record) {
        if (record.line > skipped) {
            sink.take(record);
        }
    });
    parseXml(file, workbook.parts.at(sheet.link), reader);
    sink.finish();
}

} // namespace crescendo
