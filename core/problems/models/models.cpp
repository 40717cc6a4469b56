#include "core/problems/models/models.h"

#include "core/data/checksum.h"
#include "core/support/text.h"

namespace crescendo {

kernels::Model rowsForKernels(const Matrix& matrix, const Vector& targets, const Loss& loss) {
    return {.values = matrix.values().data(),
            .indices = matrix.isSparse() ? matrix.indices().data() : nullptr,
            .offsets = matrix.offsets().data(),
            .targets = targets.data(),
            .features = matrix.features(),
            .loss = &loss,
            .kernel = loss.kernel(),
            .usualEntries = static_cast<std::size_t>(1.5 * matrix.entriesPerRow())};
}

std::string checksumOfSnapshot(const FileSnapshot& files) {
    if (!files) {
        return {};
    }
    std::string parts;
    for (const auto& [path, content] : *files) {
        parts += checksumOf(path) + checksumOf(content);
    }
    return checksumOf(parts);
}

std::string recipeFor(const Dataset& data, const Value& problem, const FileSnapshot& scripts) {
    Settings recipe = data.origin;
    recipe.set("checksum", data.checksum);
    recipe.set("problem", problem);
    if (scripts) {
        recipe.set("scripts", checksumOfSnapshot(scripts));
    }
    return Value(recipe).toToml();
}

double largestSquaredNorm(const Dataset& data, const Vector& targets) {
    constexpr double tooLarge = 1e150; // Products of two such sums still fit in a double.
    double largest = 0;
    for (std::size_t i = 0; i < data.train.size(); ++i) {
        largest = std::max(largest, data.train.matrix.squaredNorm(i));
        if (!(largest < tooLarge && targets[i] * targets[i] < tooLarge)) {
            const std::size_t row = data.fileRows.empty() ? i : data.fileRows[i];
            throw InputError(data.name + ", row " + std::to_string(row + 1) + ": " +
                             (largest < tooLarge
                                  ? "the label is so large that its square would overflow"
                                  : "the values are so large that their squares would overflow; "
                                    "set scale = \"max-abs\" in [data]"));
        }
    }
    return largest;
}

Vector givenStart(const Options& options, const Problem::Definition& definition) {
    Vector start(definition.dimension);
    if (!options.given("start")) {
        return start;
    }
    const Value::List& given = options.value("start").list();
    if (given.size() != start.size()) {
        options.refuse("start", "has " + counted(given.size(), "number") + ", but the model has " +
                                    counted(start.size(), "weight"));
    }
    const std::size_t perClass = start.size() / definition.classes;
    for (std::size_t i = 0; i < start.size(); ++i) {
        start[i % perClass * definition.classes + i / perClass] = given[i].number();
    }
    return start;
}

double chosenConvexity(const Options& options, double own) {
    return options.is("mu", "auto") ? own : options.number("mu");
}

} // namespace crescendo
