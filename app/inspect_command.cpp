#include "app/commands.h"
#include "core/data/loading/load.h"
#include "core/experiment/experiment_file.h"
#include "core/store/summary.h"
#include "core/support/markup.h"
#include "core/support/text.h"

#include <iostream>

namespace crescendo::app {

int inspectCommand(const InspectArguments& arguments) {
    Settings settings{{"path", arguments.file}};
    if (!arguments.label.empty()) {
        const std::optional<double> position = parseNumber(arguments.label);
        settings.set("label", position ? Value(*position) : Value(arguments.label));
    }
    for (const std::string& setting : arguments.settings) {
        // As in `run`, a key may start with its table, and an empty value removes it.
        constexpr std::string_view table = "data.";
        const auto [key, value] = parseSetting(setting);
        settings.set(key.starts_with(table) ? key.substr(table.size()) : key,
                     value == Value("") ? Value() : value);
    }
    const auto data = loadDataset(settings, 0);
    if (arguments.json) {
        std::cout << datasetJson(*data);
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
    std::cout << "labels    " << onOneLine(DataSummary::of(*data).describeLabels(25)) << '\n';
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
    for (const std::string& warning : data->warnings) {
        std::cout << "warning   " << onOneLine(warning) << '\n';
    }
    return 0;
}

} // namespace crescendo::app
