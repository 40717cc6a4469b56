#include "core/data/tables/table_encoder.h"

#include "core/data/tables/column_plan.h"
#include "core/data/tables/profiling.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

class Encoder {
public:
    Encoder(Table& table, std::vector<ColumnPlan> plans)
        : table_(table), plans_(std::move(plans)), label_(table.labelColumn()) {
        for (const TableColumn& column : table.columns()) {
            const ColumnPlan& plan = plans_[column.position];
            firstFeature_.push_back(names_.size());
            if (column.position == label_ || plan.use == ColumnPlan::Use::Dropped) {
                continue;
            }
            if (plan.use == ColumnPlan::Use::Number) {
                names_.push_back(column.title());
                continue;
            }
            std::ranges::transform(plan.values, std::back_inserter(names_),
                                   [&](const std::string& value) { return column.title() + "=" + value; });
            zeroCounts_ = zeroCounts_ || plan.valueOfNumber.contains(0);
        }
        allNumbers_ = std::ranges::all_of(plans_, [&](const ColumnPlan& plan) {
            return &plan == &plans_[label_] || plan.use == ColumnPlan::Use::Number;
        });
    }

    const std::vector<std::string>& featureNames() const { return names_; }
    void noteFeatures(std::vector<ColumnProfile>& profile) const {
        for (std::size_t c = 0; c < profile.size(); ++c) {
            const std::size_t end = c + 1 < profile.size() ? firstFeature_[c + 1] : names_.size();
            profile[c].firstFeature = firstFeature_[c];
            profile[c].features = end - firstFeature_[c];
        }
    }

    std::size_t unlabelled() const { return unlabelled_; }

    /// Takes that many rows' chunks from the front.
    RawData encode(std::deque<Matrix>& chunks, std::size_t rows, const Monitor& monitor) {
        RawData data{.labelNames = plans_[label_].values};
        MatrixBuilder builder(names_.size());
        data.labels.reserve(rows);
        for (; rows > 0; chunks.pop_front()) {
            throwIfStopped(monitor.stop);
            Matrix& chunk = chunks.front();
            if (zeroCounts_) {
                chunk.makeDense();
            }
            encodeRows(chunk, takeLabels(chunk, data.labels), builder);
            rows -= chunk.rows();
            requireRoom(table_.fileName(), data.labels.size(), real(builder.bytes()));
        }
        data.matrix = builder.finish();
        return data;
    }

private:
    /// Gives the rows that have one.
    std::vector<std::size_t> takeLabels(const Matrix& chunk, Vector& labels) {
        const ColumnPlan& plan = plans_[label_];
        std::vector<std::size_t> labelled;
        labelled.reserve(chunk.rows());
        for (std::size_t i = 0; i < chunk.rows(); ++i) {
            const double cell = chunk.at(i, label_);
            const double label = plan.use == ColumnPlan::Use::Number ? cell : real(plan.valueOf(cell));
            if (!std::isnan(label)) {
                labels.push_back(label);
                labelled.push_back(i);
            }
        }
        unlabelled_ += chunk.rows() - labelled.size();
        return labelled;
    }

    void encodeRows(const Matrix& chunk, const std::vector<std::size_t>& rows, MatrixBuilder& builder) const {
        if (allNumbers_ && label_ == names_.size() && !chunk.isSparse()) {
            builder.addRows(rows.size(), [&](std::size_t r) {
                return std::span(&chunk.values()[rows[r] * chunk.features()], label_);
            });
            return;
        }
        for (const std::size_t row : rows) {
            encodeRow(chunk, row, builder);
        }
    }

    void encodeRow(const Matrix& chunk, std::size_t i, MatrixBuilder& builder) const {
        chunk.forEachEntry(i, [&](std::size_t c, double value) {
            const ColumnPlan& plan = plans_[c];
            if (c != label_ && plan.use == ColumnPlan::Use::Number) {
                builder.add(firstFeature_[c], value);
            } else if (c != label_ && plan.use == ColumnPlan::Use::Category &&
                       plan.valueOf(value) != ColumnPlan::none) {
                builder.add(firstFeature_[c] + plan.valueOf(value), 1);
            }
        });
        builder.endRow();
    }

    Table& table_;
    std::vector<ColumnPlan> plans_;
    std::size_t label_;
    std::vector<std::size_t> firstFeature_;
    std::vector<std::string> names_;
    bool zeroCounts_ = false; ///< Whether 0 is a category somewhere, which a sparse chunk does not store.
    bool allNumbers_ = false;
    std::size_t unlabelled_ = 0;
};

/// In a column of numbers, a word such as "-" is a missing number too.
std::string quoteMissingNumber(const TableColumn& column) {
    if (column.firstMissing) {
        return column.firstMissing->quoted();
    }
    return column.words.empty() ? "" : column.words.front().quoted();
}

std::string quoteMissingFeature(const Table& table, const std::vector<ColumnPlan>& plans) {
    for (const TableColumn& column : table.columns()) {
        const bool isFeature =
            column.position != table.labelColumn() && plans[column.position].use == ColumnPlan::Use::Number;
        if (const std::string cell = isFeature ? quoteMissingNumber(column) : ""; !cell.empty()) {
            return cell;
        }
    }
    return {};
}

std::string unlabelledWarning(const Table& table, std::size_t rows) {
    const std::optional<Sighting>& first = table.firstUnlabelled();
    const std::string cell =
        first ? first->quoted() : quoteMissingNumber(table.columns()[table.labelColumn()]);
    const bool couldBeClass = first && !first->text.empty() && first->text != "?" &&
                              meansMissing(first->text) && table.columns()[table.labelColumn()].wordCells > 0;
    return "Left out " + counted(rows, "row") + " with no label, such as " + cell +
           (couldBeClass ? "; if that is a class, list the column under categorical." : ".");
}

void reportPlans(const std::vector<ColumnPlan>& plans, std::size_t label, ImportReport& report) {
    for (std::size_t c = 0; c < plans.size(); ++c) {
        const bool used = plans[c].use != ColumnPlan::Use::Dropped;
        report.columns.at(c).description = (c == label ? "label: " : "") + plans[c].description;
        report.columns[c].used = used;
        report.profile[c].role = used ? ColumnProfile::Role::Feature : ColumnProfile::Role::LeftOut;
    }
    report.profile[label].role = ColumnProfile::Role::Label;
}

} // namespace

RawPair encodeTable(Table& table, const std::string& format, ImportReport& report, const Monitor& monitor) {
    table.finish();
    report.labelName = table.columns()[table.labelColumn()].name;
    report.labelPosition = table.labelColumn() + 1;
    report.profile = profileColumns(table, monitor);
    const std::vector<ColumnPlan> plans = planColumns(table, report.profile);
    reportPlans(plans, table.labelColumn(), report);
    std::deque<Matrix> chunks = table.takeChunks();
    Encoder encoder(table, plans);
    encoder.noteFeatures(report.profile);
    RawPair pair;
    pair.train = encoder.encode(chunks, table.trainingRows(), monitor);
    pair.test = encoder.encode(chunks, table.rows() - table.trainingRows(), monitor);
    pair.train.format = pair.test.format = format;
    pair.train.featureNames = encoder.featureNames();
    pair.train.warnings = table.warnings();
    pair.train.missingNumber = quoteMissingFeature(table, plans);
    if (const std::size_t leftOut = table.unlabelledRows() + encoder.unlabelled(); leftOut > 0) {
        pair.train.warnings.push_back(unlabelledWarning(table, leftOut));
    }
    return pair;
}

} // namespace crescendo
