#include "core/store/result_files.h"

#include "core/experiment/inputs.h"
#include "core/results/anonymous.h"
#include "core/results/linear_model.h"
#include "core/results/sample_file.h"
#include "core/store/archive.h"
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

void writeTrace(const Results& results, AtomicFile& file) {
    file.write("label,repeat," + joined(quantityKeys(), ",") + ",case\n");
    const CaseResults* current = nullptr;
    Reference reference;
    forEachRun(results,
               [&](const CaseResults& one, const Curve& curve, std::size_t repeat, const RunResult& run) {
                   if (std::exchange(current, &one) != &one) {
                       reference = one.reference();
                   }
                   const std::string start = csvText(curve.spec.label) + "," + std::to_string(repeat);
                   for (const Checkpoint& checkpoint : run.trace) {
                       std::string line = start;
                       for (const QuantityInfo& info : quantities()) {
                           const double value = reference.value(checkpoint, info.quantity);
                           line += std::isnan(value) ? "," : "," + formatExact(value);
                       }
                       file.write(line + "," + csvText(one.title) + "\n");
                   }
               });
}

/// The names and values of one class's weights.
using NamedWeights = std::vector<std::pair<std::string, double>>;

NamedWeights solverWeights(const CaseResults& one, const Vector& weights, std::size_t classIndex) {
    const Problem::Definition& problem = one.definition;
    const DataSummary::Names& names = *one.data.names;
    // A model that is not linear in the features has weights that belong to none.
    const bool byFeature = problem.penalised == problem.features * problem.classes;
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

} // namespace

void refuseFolderWithInput(const Experiment& experiment, const std::filesystem::path& folder) {
    for (const char* name : resultFileNames) {
        refuseToOverwriteInput(experiment, folder / name);
    }
}

void writeResultFiles(const Results& results, const std::filesystem::path& folder, Extent extent) {
    refuseFolderWithInput(results.experiment, folder);
    AtomicFile trace(folder / "trace.csv");
    writeTrace(results, trace);
    AtomicFile summary(folder / "summary.json");
    const Results forOthers = anonymous(results, folder);
    summary.write(summaryJson(forOthers));
    AtomicFile archive(folder / archiveName);
    archive.write(toArchive(forOthers));
    std::optional<AtomicFile> samples;
    forEachRun(results,
               [&](const CaseResults& one, const Curve& curve, std::size_t repeat, const RunResult& run) {
                   if (run.samples && run.complete()) {
                       JsonLines lines(samples ? *samples : samples.emplace(folder / "samples.jsonl"), one,
                                       curve.spec.label, repeat);
                       run.samples->replay(lines);
                   }
               });
    if (samples) {
        samples->commit();
    }
    archive.commit();
    trace.commit();
    summary.commit();
    if (extent == Extent::Final) {
        Parts::closeIn(folder);
    }
}

std::string weightsCsv(const Results& results) {
    return weightsTable(results, false);
}

std::string modelCsv(const Results& results) {
    return weightsTable(results, true);
}

} // namespace crescendo
