#include "core/store/result_files.h"

#include "core/experiment/inputs.h"
#include "core/results/anonymous.h"
#include "core/results/linear_model.h"
#include "core/results/sample_file.h"
#include "core/store/archive.h"
#include "core/store/folder_update.h"
#include "core/store/parts.h"
#include "core/store/summary.h"
#include "core/support/text.h"

namespace crescendo {
namespace {

/// Calls visit(case, curve, repeat, run) for every run that was started.
template <class Visit>
void forEachRun(const Results& results, const Visit& visit) {
    for (const CaseResults& one : results.cases) {
        for (const Curve& curve : one.curves) {
            for (std::size_t repeat = 0; curve.result && repeat < curve.result->repeats.size(); ++repeat) {
                visit(one, curve, repeat, curve.result->repeats[repeat]);
            }
        }
    }
}

/// Quantities that are newer than the column `case` follow it, so that no column ever moves.
bool precedesCase(const QuantityInfo& info) {
    return info.quantity == Quantity::BestTestLoss;
}

std::string traceCells(const Checkpoint& checkpoint, const Reference& reference, const std::string& title,
                       const std::vector<std::string>& reported) {
    const auto cellOf = [](double value) { return std::isnan(value) ? "," : "," + formatExact(value); };
    std::string cells;
    for (const QuantityInfo& info : quantities()) {
        cells += cellOf(reference.value(checkpoint, info.quantity));
        cells += precedesCase(info) ? "," + csvText(title) : "";
    }
    for (const std::string& name : reported) {
        cells += cellOf(checkpoint.reportedAs(name));
    }
    return cells;
}

void writeTrace(const Results& results, AtomicFile& file) {
    const std::vector<std::string> reported = results.reportedNames();
    std::string heading = "label,repeat";
    for (const QuantityInfo& info : quantities()) {
        heading += "," + info.key + (precedesCase(info) ? ",case" : "");
    }
    for (const std::string& name : reported) {
        const bool isTaken = isQuantityKey(name) || name == "label" || name == "repeat" || name == "case";
        heading += "," + csvText(isTaken ? name + " (logged)" : name);
    }
    file.write(heading + "\n");

    const CaseResults* current = nullptr;
    Reference reference;
    forEachRun(results,
               [&](const CaseResults& one, const Curve& curve, std::size_t repeat, const RunResult& run) {
                   if (std::exchange(current, &one) != &one) {
                       reference = one.reference();
                   }
                   const std::string start = csvText(curve.spec.label) + "," + std::to_string(repeat);
                   for (const Checkpoint& checkpoint : run.trace) {
                       file.write(start + traceCells(checkpoint, reference, one.title, reported) + "\n");
                   }
               });
}

/// The names and values of one class's weights.
using NamedWeights = std::vector<std::pair<std::string, double>>;

NamedWeights solverWeights(const CaseResults& one, const Vector& weights, std::size_t classIndex) {
    const Problem::Definition& problem = one.definition;
    const DataSummary::Names& names = *one.data.names;
    // A model that is not linear in the features has weights that belong to none.
    const bool byFeature =
        problem.penalised == problem.features * problem.classes && problem.model != torchModelName;
    NamedWeights named;
    for (std::size_t j = classIndex; j < weights.size(); j += problem.classes) {
        if (!byFeature) {
            named.emplace_back("weight " + std::to_string(j + 1), weights[j]);
        } else {
            named.emplace_back(j < problem.penalised
                                   ? nameOrNumber(names.features, names.firstNumber, j / problem.classes)
                                   : "(intercept)",
                               weights[j]);
        }
    }
    return named;
}

NamedWeights modelWeights(const CaseResults& one, const LinearModel& model, std::size_t classIndex) {
    const DataSummary::Names& names = *one.data.names;
    NamedWeights named;
    for (const double weight : model.weights[classIndex]) {
        named.emplace_back(nameOrNumber(names.features, names.firstNumber, named.size()) +
                               (model.onUnitRows ? " / row length" : ""),
                           weight);
    }
    named.emplace_back("(offset)", model.offsets[classIndex]);
    return named;
}

std::string weightsTable(const Results& results, bool inFileUnits) {
    std::string text = "label,repeat,class,feature,weight\n";
    forEachRun(results, [&](const CaseResults& one, const Curve& curve, std::size_t repeat,
                            const RunResult& run) {
        const std::size_t classes = one.definition.classes;
        const std::optional<LinearModel> model = inFileUnits ? linearModelOf(one, run.weights) : std::nullopt;
        if (inFileUnits && !one.data.scaling && !run.weights.empty()) {
            throw InputError("these results do not say how " + one.data.name +
                             " was scaled; run them again to get the model");
        }
        const std::string start = csvText((one.title.empty() ? "" : one.title + ": ") + curve.spec.label) +
                                  "," + std::to_string(repeat) + ",";
        for (std::size_t c = 0; c < classes; ++c) {
            const std::string name = classes > 1 ? csvText(one.data.names->classes.at(c)) : "";
            for (const auto& [feature, weight] :
                 model ? modelWeights(one, *model, c) : solverWeights(one, run.weights, c)) {
                text += start + name + "," + csvText(feature) + "," + formatExact(weight) + "\n";
            }
        }
    });
    return text;
}

class JsonLines final : public SampleLog {
public:
    JsonLines(AtomicFile& file, const CaseResults& one, const std::string& label, std::size_t repeat)
        : file_(file),
          data_(*one.dataset),
          // A string in TOML as written here is one in JSON too.
          start_("{" + (one.title.empty() ? "" : "\"case\": " + Value(one.title).toToml() + ", ") +
                 "\"label\": " + Value(label).toToml() + ", \"repeat\": " + std::to_string(repeat) + ", \"") {
    }

    void write(std::string_view role, RowSpan rows) override {
        line_.assign(start_).append(role).append("\": [");
        for (const RowIndex row : rows) {
            line_.append(std::to_string(data_.fileRows.empty() ? row : data_.fileRows[row])).append(", ");
        }
        line_.resize(line_.size() - 2);
        file_.write(line_.append("]}\n"));
    }

private:
    AtomicFile& file_;
    const Dataset& data_;
    std::string start_;
    std::string line_;
};

void draftFiles(const Results& results, const std::filesystem::path& folder, bool withWeights,
                FolderUpdate& update) {
    writeTrace(results, update.draft("trace.csv"));
    const Results forOthers = anonymous(results, folder);
    update.draft("summary.json").write(summaryJson(forOthers));
    update.draft(archiveName).write(toArchive(forOthers));
    forEachRun(results,
               [&](const CaseResults& one, const Curve& curve, std::size_t repeat, const RunResult& run) {
                   if (run.samples && run.complete()) {
                       JsonLines lines(update.draft("samples.jsonl"), one, curve.spec.label, repeat);
                       run.samples->replay(lines);
                   }
               });
    const auto knowsUnits = [](const CaseResults& one) { return one.data.scaling != nullptr; };
    if (withWeights) {
        update.draft("weights.csv").write(weightsCsv(results));
    }
    if (withWeights && std::ranges::all_of(results.cases, knowsUnits)) {
        update.draft("model.csv").write(modelCsv(results));
    }
}

bool haveAllEnded(const Results& results) {
    return std::ranges::all_of(results.cases, &CaseResults::hasNothingLeftToRun);
}

bool holdsEndedResults(const std::filesystem::path& folder) {
    try {
        return haveAllEnded(readArchive(folder / archiveName));
    } catch (const InputError&) {
        return false;
    }
}

void moveResultFiles(const std::filesystem::path& from, const std::filesystem::path& to) {
    makeFolder(to);
    for (const char* name : resultFileNames) {
        std::filesystem::remove(to / name);
        if (std::filesystem::exists(from / name)) {
            std::filesystem::rename(from / name, to / name);
        }
    }
}

/// Only beside an archive are files of these names known to be this program's.
void removeStaleFiles(const std::filesystem::path& folder, const FolderUpdate& update) {
    if (!std::filesystem::exists(folder / archiveName)) {
        return;
    }
    for (const char* name : resultFileNames) {
        if (!update.replaces(name)) {
            std::filesystem::remove(folder / name);
        }
    }
}

} // namespace

void refuseFolderWithInput(const Experiment& experiment, const std::filesystem::path& folder) {
    for (const char* name : resultFileNames) {
        refuseToOverwriteInput(experiment, folder / name);
    }
}

std::optional<std::filesystem::path>
writeResultFiles(const Results& results, const std::filesystem::path& folder, FolderOptions options) {
    refuseFolderWithInput(results.plan.experiment, folder);
    FolderUpdate update(folder);
    draftFiles(results, folder, options.withWeights, update);
    std::optional<std::filesystem::path> kept;
    update.commit([&] {
        if (!haveAllEnded(results) && holdsEndedResults(folder)) {
            refuseFolderWithInput(results.plan.experiment, kept.emplace(folder / "previous"));
            moveResultFiles(folder, *kept);
        }
        removeStaleFiles(folder, update);
    });
    if (options.origin != FolderOptions::Origin::SomeParts) {
        Parts::closeIn(folder, options.origin == FolderOptions::Origin::AllParts);
    }
    return kept;
}

std::string weightsCsv(const Results& results) {
    return weightsTable(results, false);
}

std::string modelCsv(const Results& results) {
    return weightsTable(results, true);
}

} // namespace crescendo
