#pragma once

#include "core/settings/value.h"
#include "core/support/errors.h"
#include "core/support/numbers.h"

namespace crescendo {

struct Range {
    double low = -infinity;
    double high = infinity;
    bool excludesLow = false;
    bool excludesHigh = false;

    static Range positive() { return {.low = 0, .excludesLow = true}; }
    static Range atLeast(double low) { return {.low = low}; }
    static Range between(double low, double high) { return {low, high}; }
    static Range strictlyBetween(double low, double high) { return {low, high, true, true}; }

    /// False for anything that is not finite.
    bool contains(double number) const;

    /// Such as "at least 1".
    std::string describe() const;
};

enum class Kind : std::uint8_t {
    Flag,
    Integer,
    Number,
    Formula,     ///< A number, one of the parameter's words, or a formula in the problem's constants.
    SizeFormula, ///< A formula that may also use k, t and previous.
    Choice,      ///< One of the parameter's words.
    Text,
    Path,
    Color,    ///< #rrggbb
    Column,   ///< A name or a position.
    Schedule, ///< A table with a kind.
    Table,    ///< One whose keys are checked elsewhere.
    Numbers,
    Choices,
    Names,  ///< A list of texts or numbers.
    Points, ///< A list of [place, size] pairs.
};

/// One key of the experiment file. Validation, the forms and `crescendo methods` all work from this.
struct Parameter {
    std::string key;
    std::string title;
    Kind kind = Kind::Formula;
    Value fallback; ///< The default; empty if the parameter is required or has none.
    Range range;
    std::vector<std::string> words;
    std::string help;
    std::string unset = "none"; ///< What a form shows for no value, if there is no default.
    bool required = false;
    bool advanced = false;     ///< Folded away in forms.
    double usual = notANumber; ///< Where a tuning starts, if that is not at the default.

    /// Whether the value is a list by nature, so that a list is not a sweep.
    bool takesList() const {
        return kind == Kind::Numbers || kind == Kind::Choices || kind == Kind::Names || kind == Kind::Points;
    }

    /// What would be right, such as "a whole number, at least 1".
    std::string expectation() const;

    /// Why the value is wrong, or nothing. The keys inside a schedule are checked by its own parameters.
    std::string fault(const Value& value) const;
};

using Parameters = std::vector<Parameter>;

const Parameter* findParameter(const Parameters& parameters, std::string_view key);

/// Where a setting stands in an experiment.
struct Place {
    std::string section; ///< Such as "data" or "run"; empty at the top of the file.
    int index = -1;      ///< Which [[run]] or [[plot]], from 0.
    std::string key;     ///< Dotted inside a schedule: "schedule.rate".

    Place inside(std::string_view innerKey) const;
    auto operator<=>(const Place&) const = default;
};

/// A wrong setting, with its place, so that a file can give the line and a form can mark the field.
class SettingError : public InputError {
public:
    SettingError(Place place, const Value& value, std::string reason);

    const Place& place() const { return place_; }
    const std::string& reason() const { return reason_; }

private:
    Place place_;
    std::string reason_;
};

} // namespace crescendo
