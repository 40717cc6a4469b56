#include "core/data/row_choices.h"

#include "core/data/checksum.h"
#include "core/data/limits.h"
#include "core/support/random.h"
#include "core/support/text.h"

#include <map>
#include <numeric>
#include <set>

namespace crescendo {
namespace {

template <class T>
void keepMarked(std::vector<T>& items, const std::vector<bool>& kept) {
    std::size_t position = 0;
    std::erase_if(items, [&](const T&) { return !kept[position++]; });
}

void keepTrainingRows(Dataset& data, const std::vector<bool>& kept, Matrix* others) {
    if (data.fileRows.empty()) {
        data.fileRows.resize(kept.size());
        std::iota(data.fileRows.begin(), data.fileRows.end(), RowIndex{0});
    }
    keepMarked(data.fileRows, kept);
    keepMarked(data.train.labels, kept);
    data.train.matrix.keepRows(kept, others);
}

template <class Test>
std::size_t keepLabels(Dataset& data, const Test& isKept) {
    const std::size_t before = data.train.size() + data.test.size();
    for (LabelledRows* rows : {&data.train, &data.test}) {
        if (std::ranges::all_of(rows->labels, isKept)) {
            continue;
        }
        std::vector<bool> kept;
        std::ranges::transform(rows->labels, std::back_inserter(kept), isKept);
        if (rows == &data.train) {
            keepTrainingRows(data, kept, nullptr);
        } else {
            keepMarked(rows->labels, kept);
            rows->matrix.keepRows(kept, nullptr);
        }
    }
    return before - data.train.size() - data.test.size();
}

/// Knuth's selection sampling: every set of that many rows is equally likely.
std::vector<bool> drawRows(std::size_t rows, std::size_t wanted, Random random) {
    std::vector<bool> drawn(rows);
    for (std::size_t i = 0; i < rows; ++i) {
        drawn[i] = random.below(rows - i) < wanted;
        wanted -= drawn[i] ? 1U : 0U;
    }
    return drawn;
}

/// By its spelling, or else by its number, so that 1 finds the class "+1".
double positionAmong(const std::vector<std::string>& names, const Value& label) {
    auto found = std::ranges::find(names, label.toPlainText());
    if (found == names.end() && label.isNumber()) {
        found = std::ranges::find_if(
            names, [&](const std::string& name) { return parseNumber(name) == label.number(); });
    }
    return real(found - names.begin());
}

std::set<double> labelsListed(const Options& options, const char* key, const Dataset& data,
                              const std::vector<std::string>& names) {
    std::set<double> labels;
    for (const Value& item : options.value(key).list()) {
        const std::string text = item.toPlainText();
        const double label =
            names.empty() ? parseNumber(text).value_or(notANumber) : positionAmong(names, item);
        if (std::ranges::find(data.train.labels, label) == data.train.labels.end()) {
            options.refuse(
                key, "no row that is used has the label " + inQuotes(text) +
                         (names.empty() ? "" : "; the nearest is " + inQuotes(nearestWord(text, names))));
        }
        labels.insert(label);
    }
    return labels;
}

std::vector<bool> drawShare(const Options& options, const char* key, Random random, std::size_t rows) {
    const std::size_t wanted = ceilingAtMost(options.number(key) * real(rows), rows);
    if (wanted == rows) {
        options.refuse(key, "leaves none of the " + counted(rows, "row") + " for training");
    }
    return drawRows(rows, wanted, random);
}

std::vector<bool> drawWithinLimit(const Options& options, std::uint64_t seed, std::size_t rows) {
    return drawRows(rows, options.size("row_limit", rows), Random(seed, Stream::Split, 1));
}

struct Stratum {
    std::size_t rows = 0;
    std::size_t wanted = 0;
};

/// Each class's share to the nearest row, but never its last row. Empty if the labels are no classes, or if
/// no class would give a row.
std::map<double, Stratum> strataOf(const Vector& labels, double share) {
    std::map<double, Stratum> strata;
    for (const double label : labels) {
        ++strata[label].rows;
        const bool isQuantity = strata.size() > 2 && label != std::floor(label);
        if (isQuantity || strata.size() > std::min(limits::classes, labels.size() / 2)) {
            return {};
        }
    }
    std::size_t wanted = 0;
    for (auto& [label, stratum] : strata) {
        const auto nearest = static_cast<std::size_t>(std::llround(share * real(stratum.rows)));
        stratum.wanted = std::min(nearest, stratum.rows - 1);
        wanted += stratum.wanted;
    }
    return wanted > 0 ? strata : std::map<double, Stratum>();
}

/// Selection sampling within each class.
std::vector<bool> drawByClass(const Vector& labels, std::map<double, Stratum> strata, Random random) {
    std::vector<bool> drawn(labels.size());
    for (std::size_t i = 0; i < labels.size(); ++i) {
        Stratum& left = strata.at(labels[i]);
        drawn[i] = random.below(left.rows--) < left.wanted;
        left.wanted -= drawn[i] ? 1U : 0U;
    }
    return drawn;
}

/// Takes the share under that key from the training rows.
LabelledRows holdOut(const Options& options, const char* key, const Random& random, Dataset& data) {
    std::map<double, Stratum> strata;
    if (options.flag("stratify")) {
        strata = strataOf(data.train.labels, options.number(key));
    }
    std::vector<bool> marked = strata.empty() ? drawShare(options, key, random, data.train.size())
                                              : drawByClass(data.train.labels, strata, random);
    LabelledRows held{.labels = data.train.labels};
    keepMarked(held.labels, marked);
    marked.flip();
    keepTrainingRows(data, marked, &held.matrix);
    return held;
}

} // namespace

Parameters rowParameters() {
    return {
        {.key = "test_fraction",
         .title = "Hold out",
         .kind = Kind::Number,
         .fallback = 0,
         .range = {.low = 0, .high = 1, .excludesHigh = true},
         .help = "The share of the rows, drawn with the seed, that is kept for testing."},
        {.key = "validation_fraction",
         .title = "Validation rows",
         .kind = Kind::Number,
         .fallback = 0,
         .range = {.low = 0, .high = 1, .excludesHigh = true},
         .help =
             "The share of the training rows that is set aside, for runs that tune for the validation loss.",
         .advanced = true},
        {.key = "test_on",
         .title = "Test on",
         .kind = Kind::Choice,
         .fallback = "test",
         .words = {"test", "validation"},
         .help = "The rows that test losses and errors are of. With validation, the test rows stay unseen.",
         .advanced = true},
        {.key = "stratify",
         .title = "Hold out by class",
         .kind = Kind::Flag,
         .fallback = false,
         .help = "The test rows keep each class's share, to the nearest row.",
         .advanced = true},
        {.key = "classes",
         .title = "Keep classes",
         .kind = Kind::Names,
         .help = "The labels whose rows are used.",
         .unset = "all",
         .advanced = true},
        {.key = "positive",
         .title = "Positive classes",
         .kind = Kind::Names,
         .help = "These labels become +1, and all others −1.",
         .unset = "the greater of two",
         .advanced = true},
        {.key = "row_limit",
         .title = "Row limit",
         .kind = Kind::Integer,
         .range = Range::between(1, real(limits::rows)),
         .help = "Uses that many rows, drawn with the seed from the whole file.",
         .advanced = true}};
}

std::string setAsideValidationRows(const Options& options, std::uint64_t seed, Dataset& data) {
    const bool testsOnThem = options.is("test_on", "validation");
    if (options.number("validation_fraction") == 0) {
        if (testsOnThem) {
            options.refuse("test_on", "there are no validation rows; set validation_fraction");
        }
        return {};
    }
    Dataset validation{.train =
                           holdOut(options, "validation_fraction", Random(seed, Stream::Split, 2), data)};
    std::string checksum = checksumOf(validation);
    if (testsOnThem) {
        data.test = std::move(validation.train);
    }
    return checksum;
}

RowSplit splitRows(const Options& options, std::uint64_t seed, std::size_t rows) {
    RowSplit split{std::vector<RowIndex>(rows)};
    std::iota(split.train.begin(), split.train.end(), RowIndex{0});
    if (options.given("row_limit")) {
        keepMarked(split.train, drawWithinLimit(options, seed, rows));
    }
    std::vector<bool> marked =
        drawShare(options, "test_fraction", Random(seed, Stream::Split), split.train.size());
    split.test = split.train;
    keepMarked(split.test, marked);
    marked.flip();
    keepMarked(split.train, marked);
    return split;
}

void chooseRows(const Options& options, std::uint64_t seed, Dataset& data,
                std::vector<std::string>& labelNames) {
    if (const std::size_t leftOut = keepLabels(data, [](double label) { return !std::isnan(label); });
        leftOut > 0) {
        data.warnings.push_back("Left out " + counted(leftOut, "row") + " with no label.");
    }
    if (options.given("classes")) {
        const std::set<double> wanted = labelsListed(options, "classes", data, labelNames);
        keepLabels(data, [&](double label) { return wanted.contains(label); });
    }
    if (data.train.size() == 0) {
        throw InputError(data.name + ": no row has a label that can be used");
    }
    if (options.given("positive")) {
        const std::set<double> positive = labelsListed(options, "positive", data, labelNames);
        for (Vector* labels : {&data.train.labels, &data.test.labels}) {
            std::ranges::transform(*labels, labels->begin(),
                                   [&](double label) { return positive.contains(label) ? 1 : -1; });
        }
        labelNames.clear();
    }
    if (options.given("row_limit") && options.size("row_limit") < data.train.size()) {
        keepTrainingRows(data, drawWithinLimit(options, seed, data.train.size()), nullptr);
    }
    if (options.number("test_fraction") > 0) {
        data.test = holdOut(options, "test_fraction", Random(seed, Stream::Split), data);
    }
}

} // namespace crescendo
