#include "core/data/tables/xlsx.h"

#include "core/data/files/xml.h"
#include "core/data/limits.h"
#include "core/data/tables/record_sink.h"
#include "core/data/tables/sheet_opening.h"
#include "core/data/tables/workbook.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

class SheetReader final : public XmlHandler {
public:
    SheetReader(const Workbook& workbook, std::string name, std::function<void(const Record&)> take)
        : workbook_(workbook), name_(std::move(name)), take_(std::move(take)) {}

    void open(std::string_view name, const Attributes& attributes) override {
        if (name == "c") {
            openCell(attributes);
        } else if (name == "row") {
            record_.line = attributes["r"].empty() ? record_.line + 1 : indexIn(attributes["r"]);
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
        const std::size_t style = indexIn(attributes["s"]);
        display_ = style < workbook_.styles.size() ? workbook_.styles[style] : Workbook::Display::Number;
        type_ = attributes["t"];
        hasFormula_ = false;
        value_.clear();
    }

    void closeCell() {
        const FormulaResult formula = formulaResult();
        if (nextColumn_ == 0 || (value_.empty() && formula != FormulaResult::Absent)) {
            return;
        }
        // A stand-in keeps the table's shape. The column is refused later, if it is used.
        Cell cell = formula == FormulaResult::Absent ? Cell{"0", true} : storedValue();
        cell.formula = formula;
        record_.cells.resize(std::max(record_.cells.size(), nextColumn_));
        record_.cells[nextColumn_ - 1] = cell;
    }

    FormulaResult formulaResult() const {
        if (!hasFormula_) {
            return FormulaResult::NoFormula;
        }
        if (value_.empty()) {
            return type_ == "str" ? FormulaResult::Stored : FormulaResult::Absent;
        }
        return workbook_.wantsCalculation && value_ == "0" ? FormulaResult::PerhapsPlaceholder
                                                           : FormulaResult::Stored;
    }

    Cell storedValue() {
        if (type_ == "s") {
            const std::size_t index = indexIn(trimmed(value_));
            if (index >= workbook_.texts.size()) {
                fail("the workbook is damaged: a cell refers to a text that it lacks");
            }
            return {trimmed(workbook_.texts[index])};
        }
        if (type_ == "b") {
            return {isXmlTrue(lowerCase(trimmed(value_))) ? "TRUE" : "FALSE"};
        }
        if (type_ == "e") {
            return {"#N/A"};
        }
        const bool number = type_.empty() || type_ == "n";
        if (number && display_ != Workbook::Display::Number) {
            if (const std::optional<double> days = parseNumber(trimmed(value_))) {
                return {texts_.emplace_back(workbook_.momentText(*days, display_))};
            }
        }
        return {trimmed(texts_.emplace_back(withoutEscapes(value_))), number};
    }

    const Workbook& workbook_;
    std::string name_;
    std::function<void(const Record&)> take_;
    Record record_;
    std::deque<std::string> texts_;
    std::size_t nextColumn_ = 0; ///< The present cell's, from 1.
    std::string type_;
    std::string value_;
    Workbook::Display display_ = Workbook::Display::Number;
    bool hasFormula_ = false;
    bool inValue_ = false;
    bool inPhonetics_ = false;
};

SheetOpening openingOf(const DataFile& file, const Workbook& workbook, const Workbook::Sheet& sheet) {
    struct Enough : std::exception {};
    SheetOpening opening;
    SheetReader reader(workbook, file.name(), [&](const Record& record) {
        opening.add(record);
        if (opening.isFull()) {
            throw Enough();
        }
    });
    try {
        parseXml(file, sheet.part, reader);
    } catch (const Enough&) {
        return opening;
    }
    return opening;
}

/// The first sheet with a table that is no description of another's.
const Workbook::Sheet& likeliestSheet(const DataFile& file, const Workbook& workbook, const std::string& key,
                                      std::vector<std::string>& warnings) {
    std::vector<const Workbook::Sheet*> tables;
    std::vector<SheetOpening> openings;
    for (const Workbook::Sheet& sheet : workbook.sheets) {
        if (sheet.hidden || workbook.sheets.size() == 1) {
            continue;
        }
        if (SheetOpening opening = openingOf(file, workbook, sheet); opening.holdsTable()) {
            tables.push_back(&sheet);
            openings.push_back(std::move(opening));
        }
    }
    if (tables.size() <= 1) {
        return tables.empty() ? workbook.sheets[0] : *tables[0];
    }
    const std::size_t chosen = firstWithData(openings);
    const std::string why = chosen == 0 ? "the first of " + formatCount(tables.size()) + " sheets with tables"
                                        : "as " + inQuotes(tables[0]->name) + " only describes the data";
    warnings.push_back("Read " + inQuotes(tables[chosen]->name) + ", " + why + "; " + key +
                       " chooses another.");
    return *tables[chosen];
}

const Workbook::Sheet& chooseSheet(const DataFile& file, const Workbook& workbook, const std::string& key,
                                   Table& table) {
    std::vector<std::string> names;
    const Value& wanted = table.options().value(key);
    for (const Workbook::Sheet& sheet : workbook.sheets) {
        names.push_back(inQuotes(sheet.name));
        if (wanted == Value(sheet.name) || wanted == Value(real(names.size()))) {
            return sheet;
        }
    }
    if (names.empty()) {
        throw InputError(file.name() + ": the workbook is empty: it has no sheets");
    }
    if (!wanted.empty()) {
        table.options().refuse(key, "the workbook's sheets are " + joined(names));
    }
    return likeliestSheet(file, workbook, key, table.warnings());
}

} // namespace

void readXlsx(const DataFile& file, const std::string& sheetKey, Table& table, ImportReport& report) {
    const Workbook workbook = readWorkbook(file);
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
    parseXml(file, sheet.part, reader);
    sink.finish();
}

} // namespace crescendo
