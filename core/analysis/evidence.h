#pragma once

#include "core/results/results.h"

namespace crescendo {

/// The numbers that one claim is judged by, gathered into a small table.
class EvidenceTable {
public:
    struct Row {
        std::string caseTitle;
        std::string label;
        std::string value;
        std::string weights;
        std::string remark;
    };

    void add(Row row) { rows_.push_back(std::move(row)); }

    /// The headings and then the rows, without the columns that no row fills.
    std::vector<std::vector<std::string>> cells(const std::string& valueHeading) const;

private:
    std::vector<Row> rows_;
};

/// The final weights, if they are few enough for a cell and were kept; otherwise empty.
std::string fewWeightsOf(const RunResult& run);

/// What claims are judged on, such as "Ran on line (generated), with 1,000 training rows and 10 repeats."
std::string dataOfClaims(const Results& results);

} // namespace crescendo
