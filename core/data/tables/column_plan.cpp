#include "core/data/tables/column_plan.h"

#include "core/data/files/decoding.h"
#include "core/data/limits.h"
#include "core/data/tables/column_choice.h"
#include "core/data/tables/identifiers.h"
#include "core/support/text.h"

#include <set>

namespace crescendo {
namespace {

using Use = ColumnPlan::Use;

constexpr std::size_t mostAutomaticCategories = 1000;
constexpr std::size_t mostStepsOfScale = 12;

/// The labels of a shorter excerpt may all be the same by chance.
constexpr std::size_t fewestRowsToRefuse = 10;

/// The greater of two classes is the positive one, and as text "+1" comes before "-1".
void sortIfNumbers(std::vector<std::string>& classes) {
    const auto numberOf = [](const std::string& name) { return parseNumber(name).value_or(notANumber); };
    if (std::ranges::none_of(classes, [&](const std::string& name) { return std::isnan(numberOf(name)); })) {
        std::ranges::stable_sort(classes, {}, numberOf);
    }
}

class Planner {
public:
    explicit Planner(Table& table) : table_(table) {}

    ColumnPlan plan(const TableColumn& column, const ColumnProfile& profile) {
        using Role = TableColumn::Role;
        const bool isLabel = column.position == table_.labelColumn();
        if (column.ignored) {
            return {Use::Dropped, "not used"};
        }
        if (const Sighting* formula = column.uncalculatedFormula()) {
            throw InputError(
                table_.placeOf(*formula) + ": the formula in " + placeOf(column) +
                " was never calculated; recalculate the workbook in a spreadsheet and save it, or "
                "list the column under ignore");
        }
        if (profile.content == ColumnProfile::Content::Dates) {
            return drop(column, "dates or times", "");
        }
        if (column.missingCells == table_.rows()) {
            return column.name.empty() && !isLabel ? ColumnPlan{Use::Dropped, "dropped: no values"}
                                                   : drop(column, "no values", "");
        }
        if (isLabel && !table_.options().given("label") && profile.distinct == 1 &&
            profile.present >= fewestRowsToRefuse) {
            refuseAsLabel(column, "the same value in every row");
        }
        const std::size_t numbers = table_.numberCells(column);
        const bool suspect = profile.looksLikeIdentifier && !isLabel && column.role == Role::Unknown;
        const TableColumn::Word* stray = column.firstRealWord();
        if (stray == nullptr && (numbers > 0 || column.role == Role::Number)) {
            if (profile.looksLikeDates && !suspect && !isLabel && column.role == Role::Unknown) {
                note(column, firstNumberOf(column), "Kept ",
                     " of what may be dates as plain numbers (ignore leaves one out, numeric confirms it)");
            }
            return suspect ? numericIdentifier(column) : number(column);
        }
        if (suspect && holdsMixedCodes(table_, column)) {
            return drop(column, "identifiers that mix numbers and codes", "categorical");
        }
        if (column.role == Role::Number ||
            (numbers > 0 && !isScale(column, numbers) && 2 * numbers >= column.words.size() &&
             4 * numbers >= column.wordCells)) {
            const bool otherDecimal =
                parseSpelledNumber(stray->text, '.') || parseSpelledNumber(stray->text, ',');
            throw InputError(table_.placeOf(*stray) + ": " + inQuotes(stray->text) + " in " +
                             placeOf(column) + " is not a finite number, unlike the rest; " +
                             (otherDecimal ? "set decimal in [data], or mend it"
                                           : "mend it, or in [data] list it under missing, or the column "
                                             "under categorical or ignore"));
        }
        return category(column, numbers, isLabel);
    }

    void finishWarnings() {
        for (const auto& [reason, names] : grouped_) {
            std::vector<std::string> shown(names.begin(),
                                           names.begin() + std::min<std::ptrdiff_t>(std::ssize(names), 6));
            table_.warnings().push_back(reason.first + counted(names.size(), "column") + reason.second +
                                        ": " + joined(shown) + (names.size() > 6 ? ", …" : "."));
        }
        if (missingCategories_ > 0) {
            table_.warnings().push_back("Counted " + counted(missingCategories_, "missing cell") +
                                        " of text as a value of their own, such as " + missingCategory_ +
                                        ".");
        }
        if (unseen_ > 0) {
            table_.warnings().push_back("Ignored " + counted(unseen_, "test cell") +
                                        " whose text the training file lacks, such as " + unseenWord_ + ".");
        }
    }

private:
    static std::string placeOf(const TableColumn& column) {
        return column.name.empty() ? column.title() : "the column " + inQuotes(column.name);
    }

    /// Columns with the same note share a warning, which quotes a cell of each.
    void note(const TableColumn& column, const Sighting* cell, const std::string& before,
              const std::string& after) {
        grouped_[{before, after}].push_back(column.title() +
                                            (cell != nullptr ? " (" + cell->quoted() + ")" : ""));
    }

    static const Sighting* firstNumberOf(const TableColumn& column) {
        return column.firstNumber ? &*column.firstNumber : nullptr;
    }

    static const Sighting* firstValueOf(const TableColumn& column) {
        return column.words.empty() ? firstNumberOf(column) : &column.words.front();
    }

    [[noreturn]] void refuseAsLabel(const TableColumn& column, const std::string& what) const {
        throw InputError(table_.fileName() + ": the label would be " + placeOf(column) + ", which has " +
                         what + "; " + labelAdvice);
    }

    ColumnPlan drop(const TableColumn& column, const std::string& what, const std::string& key) {
        if (column.position == table_.labelColumn()) {
            refuseAsLabel(column, what);
        }
        note(column, firstValueOf(column), "Dropped ",
             " with " + what + (key.empty() ? "" : " (" + key + " keeps one)"));
        return {Use::Dropped, "dropped: " + what};
    }

    ColumnPlan number(const TableColumn& column) {
        if (!column.spelling.unit.empty()) {
            note(column, firstNumberOf(column), "Took the numbers of ",
                 " as written, without " +
                     inQuotes(column.spelling.unit.before + column.spelling.unit.after));
        }
        return {Use::Number, "number"};
    }

    ColumnPlan numericIdentifier(const TableColumn& column) {
        if (holdsRowNumbers(table_, column)) {
            return drop(column, "row numbers or identifiers", "numeric");
        }
        note(column, firstNumberOf(column), "Kept ",
             " of what may be identifiers (ignore leaves one out, numeric confirms it)");
        return number(column);
    }

    /// Gives up once there are more than `most`.
    std::set<double> distinctNumbers(const TableColumn& column, std::size_t most) const {
        std::set<double> numbers;
        table_.whileCells(column, [&](double cell) {
            if (!std::isnan(cell)) {
                numbers.insert(cell);
            }
            return numbers.size() <= most;
        });
        return numbers;
    }

    /// Whether a few whole numbers and words recur side by side, as in 2, 3, 4 and "5more".
    bool isScale(const TableColumn& column, std::size_t numbers) const {
        const std::set<double> distinct = distinctNumbers(column, mostStepsOfScale);
        return distinct.size() <= mostStepsOfScale && numbers >= 2 * distinct.size() &&
               column.wordCells >= std::max(2 * column.words.size(), table_.rows() / 50) &&
               std::ranges::all_of(distinct, [](double number) { return number == std::floor(number); });
    }

    /// Such as amounts in several currencies. A few, such as "1st", "2nd" and "3rd", are plain categories.
    static bool looksLikeQuantities(const TableColumn& column) {
        return column.words.size() > mostStepsOfScale &&
               std::ranges::all_of(column.words,
                                   [](const Sighting& word) { return couldBeNumber({word.text}); });
    }

    /// The commonest spelling of each value, for every word.
    std::vector<std::string> canonicalSpellings(const TableColumn& column) {
        std::vector<std::string> spellings;
        std::map<std::string, std::size_t> commonest;
        std::vector<std::string> keys;
        for (const TableColumn::Word& word : column.words) {
            spellings.push_back(composed(asUtf8(word.text)));
            keys.push_back(column.role == TableColumn::Role::Category ? spellings.back()
                                                                      : folded(spellings.back()));
            std::size_t& best = commonest.try_emplace(keys.back(), keys.size() - 1).first->second;
            best = word.count > column.words[best].count ? keys.size() - 1 : best;
        }
        std::vector<std::string> canonical;
        std::ranges::transform(keys, std::back_inserter(canonical),
                               [&](const std::string& key) { return spellings[commonest[key]]; });
        if (const auto joined = std::ranges::mismatch(spellings, canonical).in1; joined != spellings.end()) {
            note(column, &column.words[static_cast<std::size_t>(joined - spellings.begin())],
                 "Joined words that differ only in case or by a full stop in ",
                 " (categorical keeps them apart)");
        }
        if (const auto foreign = std::ranges::find_if_not(column.words, isUtf8, &TableColumn::Word::text);
            foreign != column.words.end()) {
            note(column, &*foreign, "Read ", " as Windows-1252, which encoding can change");
        }
        return canonical;
    }

    /// A short code that differs from an earlier one only in case may be a slip, or another code.
    void warnOfNearlyEqualCodes(const TableColumn& column, const std::vector<std::string>& spellings) {
        std::map<std::string, std::string> firstSpellings;
        for (std::size_t w = 0; w < spellings.size(); ++w) {
            if (firstSpellings.try_emplace(fullyFolded(spellings[w]), spellings[w]).first->second !=
                spellings[w]) {
                note(column, &column.words[w],
                     "Kept apart short codes that differ only in case or by a full stop in ",
                     " (categorical confirms it)");
                return;
            }
        }
    }

    ColumnPlan category(const TableColumn& column, std::size_t numberCells, bool isLabel) {
        const std::set<double> numbers =
            numberCells > 0 ? distinctNumbers(column, limits::classes) : std::set<double>();
        const std::size_t count = column.words.size() + numbers.size();
        const bool declared = column.role == TableColumn::Role::Category;
        const bool nearlyUnique = isNearlyUnique(table_, column, count);
        if (column.hasTooManyWords || count > limits::classes * (declared ? 100 : 1) ||
            (!declared && (nearlyUnique || (!isLabel && count > mostAutomaticCategories)))) {
            return declared ? drop(column, "over " + formatCount(limits::declaredCategories) + " values", "")
                            : drop(column,
                                   nearlyUnique ? "identifiers or free text" : "over 1,000 different words",
                                   "categorical");
        }
        warnOfDoubtfulWords(column, isLabel);
        return numberedValues(column, numbers, isLabel);
    }

    void warnOfDoubtfulWords(const TableColumn& column, bool isLabel) {
        const bool declared = column.role == TableColumn::Role::Category;
        if (table_.numberCells(column) > 0) {
            note(column, firstNumberOf(column), "Took the numbers as words in ", " with both");
        } else if (!declared && looksLikeQuantities(column)) {
            note(column, firstValueOf(column), "Took what may be quantities as words in ",
                 " (categorical confirms it)");
        }
        if (const auto na = column.wordNumbers.find("NA");
            isLabel && !declared && na != column.wordNumbers.end()) {
            table_.warnings().push_back(
                "Took " + column.words[na->second].quoted() +
                R"( as a class like the other codes; missing = ["NA"] leaves it out.)");
        }
    }

    /// Gives each value of a category its position.
    ColumnPlan numberedValues(const TableColumn& column, const std::set<double>& numbers, bool isLabel) {
        const std::vector<std::string> spellings = canonicalSpellings(column);
        if (column.role != TableColumn::Role::Category) {
            warnOfNearlyEqualCodes(column, spellings);
        }
        std::set<std::string> values;
        for (std::size_t w = 0; w < spellings.size(); ++w) {
            if (!column.words[w].inTestFile || isLabel) {
                values.insert(spellings[w]);
            }
        }
        std::ranges::transform(numbers, std::inserter(values, values.end()), formatExact);
        ColumnPlan plan{.use = Use::Category,
                        .values = {values.begin(), values.end()},
                        .valueOfCode = {ColumnPlan::none, ColumnPlan::none}};
        if (isLabel) {
            sortIfNumbers(plan.values);
        }
        std::map<std::string, std::size_t> positions;
        for (const std::string& value : plan.values) {
            positions.emplace(value, positions.size());
        }
        const auto positionOf = [&](const std::string& value) {
            return positions.contains(value) ? positions[value] : ColumnPlan::none;
        };
        for (std::size_t w = 0; w < spellings.size(); ++w) {
            plan.valueOfCode.push_back(positionOf(spellings[w]));
            if (plan.valueOfCode.back() == ColumnPlan::none) {
                unseenWord_ = unseen_ == 0 ? column.words[w].quoted() : unseenWord_;
                unseen_ += column.words[w].count;
            }
        }
        for (const double number : numbers) {
            plan.valueOfNumber[number] = positionOf(formatExact(number));
        }
        if (column.missingCells > 0) {
            plan.valueOfCode[staged::missing] = plan.values.size();
            plan.values.emplace_back("(missing)");
            missingCategory_ = missingCategories_ == 0 ? column.firstMissing->quoted() : missingCategory_;
            missingCategories_ += column.missingCells;
        }
        plan.description = "text, " + counted(plan.values.size(), "value");
        return plan;
    }

    Table& table_;
    std::map<std::pair<std::string, std::string>, std::vector<std::string>> grouped_;
    std::size_t missingCategories_ = 0;
    std::string missingCategory_; ///< One of them, quoted.
    std::size_t unseen_ = 0;
    std::string unseenWord_;
};

} // namespace

std::size_t ColumnPlan::valueOf(double cell) const {
    if (std::isnan(cell)) {
        return valueOfCode[staged::codeOf(cell)];
    }
    const auto found = valueOfNumber.find(cell);
    return found == valueOfNumber.end() ? none : found->second;
}

std::vector<ColumnPlan> planColumns(Table& table, const std::vector<ColumnProfile>& profiles) {
    Planner planner(table);
    std::vector<ColumnPlan> plans;
    for (const TableColumn& column : table.columns()) {
        plans.push_back(planner.plan(column, profiles[column.position]));
    }
    planner.finishWarnings();
    return plans;
}

} // namespace crescendo
