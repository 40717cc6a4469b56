#include "core/data/loading/load.h"

#include "core/data/checksum.h"
#include "core/data/classes.h"
#include "core/data/generators/generators.h"
#include "core/data/readers/read_files.h"
#include "core/data/row_choices.h"
#include "core/data/scaling.h"
#include "core/data/structured/assemble.h"
#include "core/support/memory.h"
#include "core/support/text.h"

#include <filesystem>
#include <map>

namespace crescendo {
namespace {

Parameters withCommonParameters(Parameters parameters) {
    std::ranges::move(rowParameters(), std::back_inserter(parameters));
    parameters.insert(parameters.end(),
                      {{.key = "scale",
                        .title = "Scaling",
                        .kind = Kind::Choice,
                        .fallback = "none",
                        .words = {"none", "standardize", "max-abs", "unit-rows"},
                        .help = "Fitted on the training rows. Standardising makes sparse data dense."},
                       {.key = "storage",
                        .title = "Storage",
                        .kind = Kind::Choice,
                        .fallback = "auto",
                        .words = {"auto", "dense", "sparse"},
                        .help = "By default rows are dense if over a third of the entries are not zero.",
                        .advanced = true}});
    return parameters;
}

Parameter generatorParameter() {
    Parameter parameter{
        .key = "generator", .title = "Generator", .kind = Kind::Choice, .help = "Made-up data."};
    for (const Generator& generator : generators()) {
        parameter.words.push_back(generator.name);
    }
    return parameter;
}

void chooseStorage(const Options& options, Dataset& data) {
    const bool dense = options.is("storage", "auto")
                           ? data.density() > denseFrom || options.is("scale", "standardize")
                           : options.is("storage", "dense");
    if (data.test.size() == 0) {
        data.test.matrix = {};
    }
    for (Matrix* matrix : {&data.train.matrix, &data.test.matrix}) {
        dense ? matrix->makeDense() : matrix->makeSparse();
    }
}

/// A single name stands for a list of one.
Settings withListsOfNames(Settings data) {
    for (const Parameter& parameter : dataParameters(data)) {
        const Value& given = data[parameter.key];
        if (parameter.kind == Kind::Names && (given.isText() || given.isNumber())) {
            data.set(parameter.key, given.items());
        }
    }
    return data;
}

} // namespace

const Parameters& dataParameters(const Settings& data) {
    static const auto bySource = [] {
        std::map<std::string, Parameters> all;
        for (const Generator& generator : generators()) {
            Parameters parameters = generator.parameters;
            parameters.insert(parameters.begin(), generatorParameter());
            all[generator.name] = withCommonParameters(parameters);
            std::erase_if(all[generator.name], [&](const Parameter& parameter) {
                return generator.structured && findParameter(parameters, parameter.key) == nullptr &&
                       parameter.key != "test_fraction" && parameter.key != "row_limit";
            });
        }
        Parameters parameters = fileParameters();
        parameters.insert(parameters.end(), {generatorParameter(), leastCountParameter()});
        all[""] = withCommonParameters(parameters);
        return all;
    }();
    const auto found = bySource.find(data["generator"].toPlainText());
    return found != bySource.end() ? found->second : bySource.at("");
}

Options checkedDataOptions(const Settings& data) {
    const Place place{"data"};
    if (data.contains("generator") == data.contains("path")) {
        throw SettingError(place.inside("path"), data["path"], "give either a path or a generator");
    }
    if (const Value& name = data["generator"]; !name.empty() && !generatorParameter().fault(name).empty()) {
        throw SettingError(place.inside("generator"), name, generatorParameter().fault(name));
    }
    Options options(withListsOfNames(data), dataParameters(data), place);
    if (options.given("test_path") && options.number("test_fraction") > 0) {
        options.refuse("test_fraction", "give either a test file or a share to hold out, not both");
    }
    return options;
}

std::shared_ptr<const Dataset> loadDataset(const Settings& settings, std::uint64_t seed,
                                           const Monitor& monitor, ImportReport* report) {
    const Options options = checkedDataOptions(settings);
    auto data = std::make_shared<Dataset>();
    data->origin = {{"data", settings}, {"seed", std::to_string(seed)}};
    RawPair raw;
    if (options.given("generator")) {
        data->name = options.text("generator");
        raw.train = findGenerator(data->name)->generate(options, seed, monitor);
        raw.train.format = "generated";
    } else {
        data->name = std::filesystem::path(options.text("path")).filename().string();
        raw = readFiles(options, report != nullptr ? *report : data->report, monitor);
        data->report = report != nullptr ? *report : data->report;
    }
    data->format = raw.train.format;
    if (raw.train.isStructured()) {
        for (const char* key : {"validation_fraction", "test_on"}) {
            if (options.given(key)) {
                options.refuse(key, "applies to rows of features, and this file is " + data->format);
            }
        }
        assembleStructured(std::move(raw.train), options, seed, monitor, *data);
        data->checksum = checksumOf(*data);
        return data;
    }
    if (options.given("least_count")) {
        options.refuse("least_count", "applies to tagged sentences, and this file is " + data->format);
    }
    // A few sparse rows can name a huge index, and the statistics of the columns are dense.
    constexpr double vectorsOfAnyModel = 8;
    requireMemory(vectorsOfAnyModel * real(raw.train.matrix.features() * sizeof(double)),
                  data->name + ": working on " + counted(raw.train.matrix.features(), "feature"));
    data->featureNames = std::move(raw.train.featureNames);
    data->firstFeatureNumber = raw.train.usesIndexZero ? 0 : 1;
    data->warnings = std::move(raw.train.warnings);
    data->train = {std::move(raw.train.matrix), std::move(raw.train.labels)};
    data->test = {std::move(raw.test.matrix), std::move(raw.test.labels)};
    chooseRows(options, seed, *data, raw.train.labelNames);
    const std::string ofValidationRows = setAsideValidationRows(options, seed, *data);
    if (!options.given("generator")) {
        if (const std::size_t filled = fillMissing(data->train.matrix, data->test.matrix); filled > 0) {
            const std::string& example = raw.train.missingNumber;
            data->warnings.push_back("Filled " + counted(filled, "missing number") +
                                     " with the training mean" +
                                     (example.empty() ? "." : ", such as " + example + "."));
        }
        data->scalesDiffer = scalesDifferWidely(data->train.matrix);
    }
    findClasses(*data, raw.train.labelNames);
    data->nonzeros = data->train.matrix.nonzeros();
    monitor.report(1);
    try {
        data->scaling = applyScaling(options.text("scale"), data->train.matrix, data->test.matrix);
    } catch (const InputError& error) {
        options.refuse("scale", error.what() + std::string("; max-abs and unit-rows keep the data sparse"));
    }
    chooseStorage(options, *data);
    data->checksum =
        ofValidationRows.empty() ? checksumOf(*data) : checksumOf(checksumOf(*data) + ofValidationRows);
    return data;
}

std::vector<ColumnProfile> profileTable(const Settings& settings, const Monitor& monitor) {
    const Options options = checkedDataOptions(settings);
    return options.given("path") ? profileFile(options, monitor) : std::vector<ColumnProfile>();
}

} // namespace crescendo
