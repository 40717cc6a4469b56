#include "app/commands.h"
#include "app/experiment_input.h"
#include "core/data/loading/load.h"
#include "core/experiment/experiment_file.h"
#include "core/problems/models/make_problem.h"
#include "core/setup/advice.h"
#include "core/store/summary.h"
#include "core/support/markup.h"
#include "core/support/text.h"

#include <iostream>

namespace crescendo::app {

namespace {

/// What `run` would fit by default, and what it would warn of. The loss is empty if it would refuse.
std::pair<std::string, std::vector<std::string>>
lossAndWarningsFor(const Settings& settings, const std::shared_ptr<const Dataset>& data) {
    std::vector<std::string> warnings = data->warnings;
    if (data->structured) {
        return {data->structured->loss, warnings};
    }
    try {
        const Problem::Definition problem = makeProblem(data, {})->definition();
        const Advice advice = adviceOn({settings}, *data, problem);
        std::ranges::transform(advice.cautions, std::back_inserter(warnings), &Caution::withRemedy);
        if (advice.rescaling) {
            warnings.push_back(advice.onScales().withRemedy());
        }
        return {problem.loss, warnings};
    } catch (const InputError& error) {
        warnings.emplace_back(error.what());
        return {"", warnings};
    }
}

} // namespace

int inspectCommand(const InspectArguments& arguments) {
    Settings settings{{"path", arguments.file}, {"label", columnNamed(arguments.label)}};
    for (const std::string& setting : arguments.settings) {
        // As in `run`, a key may start with its table, and an empty value removes it.
        constexpr std::string_view table = "data.";
        const auto [key, value] = parseSetting(setting);
        settings.set(key.starts_with(table) ? key.substr(table.size()) : key,
                     value == Value("") ? Value() : value);
    }
    const auto data = loadDataset(settings, 0);
    const auto [loss, warnings] = lossAndWarningsFor(settings, data);
    if (arguments.json) {
        std::cout << datasetJson(*data, loss, warnings);
        return 0;
    }
    std::cout << "format    " << data->format << "\nrows      " << formatCount(data->rows()) << "\nfeatures  "
              << formatCount(data->features()) << '\n';
    if (data->structured) {
        std::cout << "contents  " << data->structured->description << '\n';
    } else {
        std::cout << "nonzeros  " << formatCount(data->nonzeros) << " ("
                  << formatRounded(100 * data->density(), 3) << "%)\nstorage   "
                  << (data->train.matrix.isSparse() ? "sparse, " : "dense, ")
                  << formatBytes(real(data->train.matrix.bytes())) << '\n';
    }
    const DataSummary summary = DataSummary::of(*data);
    std::cout << "label     "
              << onOneLine(summary.label.empty() ? "given by the format" : data->report.labelTitle())
              << "\nlabels    " << onOneLine(summary.describeLabels(25)) << "\nloss      "
              << (loss.empty() ? "none suits" : loss) << '\n';
    for (const auto& [key, value] : data->report.found.entries()) {
        std::cout << key << std::string(10 - std::min<std::size_t>(key.size(), 9), ' ')
                  << onOneLine(value.toPlainText()) << '\n';
    }
    for (std::size_t c = 0; c < data->report.columns.size(); ++c) {
        const ImportReport::Column& column = data->report.columns[c];
        if (c < 40 || column.description != "number") {
            std::cout << "column    " << c + 1 << (column.name.empty() ? "" : " " + inQuotes(column.name))
                      << ", " << column.description << '\n';
        }
    }
    for (const std::string& warning : warnings) {
        std::cout << "warning   " << onOneLine(warning) << '\n';
    }
    return 0;
}

} // namespace crescendo::app
