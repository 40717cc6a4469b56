#include "core/analysis/evidence.h"

#include "core/support/text.h"

namespace crescendo {

std::vector<std::vector<std::string>> EvidenceTable::cells(const std::string& valueHeading) const {
    const Row headings{"Data set", "Run", valueHeading, "Weights, first repeat", ""};
    std::vector<std::vector<std::string>> table(rows_.size() + 1);
    for (const auto column : {&Row::caseTitle, &Row::label, &Row::value, &Row::weights, &Row::remark}) {
        const bool isUsed = !std::ranges::all_of(rows_, &std::string::empty, column);
        for (std::size_t r = 0; isUsed && r < table.size(); ++r) {
            table[r].push_back((r == 0 ? headings : rows_[r - 1]).*column);
        }
    }
    return table;
}

std::string fewWeightsOf(const RunResult& run) {
    constexpr std::size_t mostShown = 3;
    std::vector<std::string> parts;
    if (!run.snapshots.empty() && run.snapshots.back().checkpoint + 1 == run.trace.size() &&
        run.snapshots.back().weights->size() <= mostShown) {
        for (const double weight : *run.snapshots.back().weights) {
            parts.push_back(formatRounded(weight, 3));
        }
    }
    return joined(parts);
}

std::string dataOfClaims(const Results& results) {
    if (results.cases.empty()) {
        return {};
    }
    std::vector<std::string> names;
    std::vector<std::size_t> rows;
    for (const CaseResults& one : results.cases) {
        const std::string name = one.data.name + (one.data.format == "generated" ? " (generated)" : "");
        names.insert(names.end(), std::ranges::count(names, name) == 0 ? 1 : 0, name);
        rows.push_back(one.definition.rows);
    }
    const auto [fewest, most] = std::ranges::minmax(rows);
    return "Ran on " + listedInWords(names, 4) + ", with " +
           (fewest < most ? formatCount(fewest) + " to " : "") + counted(most, "training row") + " and " +
           counted(results.plan.repeats, "repeat") +
           (results.plan.variesData ? ", which also redraw generated data and the split." : ".");
}

} // namespace crescendo
