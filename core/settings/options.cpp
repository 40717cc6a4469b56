#include "core/settings/options.h"

#include "core/support/text.h"

#include <map>

namespace crescendo {
namespace {

std::string unknownKeyFault(const std::string& key, const Parameters& parameters, const Place& place) {
    // What other tools call them.
    static const std::map<std::string, std::string> synonyms{
        {"lr", "step"},    {"learning_rate", "step"}, {"eta", "step"},          {"step_size", "step"},
        {"lambda", "l2"},  {"alpha", "l2"},           {"epochs", "passes"},     {"batch_size", "batch"},
        {"name", "label"}, {"file", "path"},          {"random_state", "seed"}, {"solver", "method"}};
    if (!place.section.empty() && (key == "repeats" || key == "seed")) {
        return "belongs at the top of the file, above the first table";
    }
    std::vector<std::string> keys;
    for (const Parameter& known : parameters) {
        keys.push_back(known.key);
    }
    const auto synonym = synonyms.find(key);
    const bool translates = synonym != synonyms.end() && std::ranges::count(keys, synonym->second) > 0;
    return "unknown key; the nearest is " + inQuotes(translates ? synonym->second : nearestWord(key, keys)) +
           " (known here: " + joined(keys) + ")";
}

} // namespace

Options::Options(Settings settings, const Parameters& parameters, Place place, ConstantLookup constants)
    : settings_(std::move(settings)),
      parameters_(&parameters),
      place_(std::move(place)),
      constants_(std::move(constants)) {
    for (const auto& [key, given] : settings_.entries()) {
        const Parameter* parameter = findParameter(parameters, key);
        if (parameter == nullptr) {
            refuse(key, unknownKeyFault(key, parameters, place_));
        }
        if (const std::string fault = parameter->fault(given); !fault.empty()) {
            const bool isSeveral = given.isList() || (parameter->kind == Kind::Formula &&
                                                      given.toPlainText().find(", ") != std::string::npos);
            const bool takesOne = parameter->kind == Kind::Formula || parameter->kind == Kind::Number ||
                                  parameter->kind == Kind::Integer;
            const bool belongsToCase = place_.section == "data" || place_.section == "problem";
            refuse(key, isSeveral && takesOne && belongsToCase
                            ? "only runs can be swept; for several values here, give each a [[case]] in the "
                              "experiment file"
                            : fault);
        }
    }
    for (const Parameter& parameter : parameters) {
        if (parameter.required && !given(parameter.key)) {
            refuse(parameter.key, "is missing; it must be " + parameter.expectation());
        }
    }
}

const Value& Options::value(std::string_view key) const {
    const Parameter* parameter = findParameter(*parameters_, key);
    if (parameter == nullptr) {
        throw std::logic_error("the setting " + std::string(key) + " is read but not declared");
    }
    return given(key) ? settings_[key] : parameter->fallback;
}

bool Options::is(std::string_view key, std::string_view word) const {
    return value(key).isText() && text(key) == word;
}

double Options::number(std::string_view key) const {
    if (value(key).isNumber()) {
        return value(key).number();
    }
    double result = 0;
    try {
        Expression expression(text(key));
        expression.bindConstants(constants_);
        result = expression.evaluate();
    } catch (const InputError& error) {
        refuse(key, error.what());
    }
    const Range& range = findParameter(*parameters_, key)->range;
    if (!range.contains(result)) {
        refuse(key, "comes to " + formatRounded(result) + ", but must be " + range.describe());
    }
    return result;
}

std::size_t Options::size(std::string_view key, std::size_t limit) const {
    const double exact = number(key);
    return exact == std::floor(exact) && exact < real(limit) ? static_cast<std::size_t>(exact)
                                                             : ceilingAtMost(exact, limit);
}

void Options::refuse(std::string_view key, const std::string& reason) const {
    throw SettingError(place_.inside(key), declares(key) ? value(key) : settings_[key], reason);
}

} // namespace crescendo
