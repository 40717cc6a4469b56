#include "core/settings/expression.h"

#include "core/support/errors.h"
#include "core/support/text.h"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace crescendo {
namespace {

/// muparser reads "n = 3" as an assignment, which is never what a setting means.
bool assigns(std::string_view text) {
    for (std::size_t at = text.find('='); at != std::string_view::npos; at = text.find('=', at + 1)) {
        const bool endsComparison =
            at > 0 && std::string_view("<>!=").find(text[at - 1]) != std::string::npos;
        if (!endsComparison && !text.substr(at).starts_with("==")) {
            return true;
        }
    }
    return false;
}

} // namespace

const std::vector<std::string>& constantNames() {
    static const std::vector<std::string> names{"n", "d", "L", "L_full", "mu", "kappa"};
    return names;
}

struct Expression::Parser {
    mu::Parser engine;
    std::vector<std::string> names; ///< The arguments, then the constants.
    std::vector<double> values;
    std::vector<std::size_t> usedConstants;
};

Expression::Expression(const std::string& text, const std::vector<std::string>& arguments) {
    // muparser sets up its error texts and its locale in unguarded static variables.
    static std::mutex parsing;
    const std::scoped_lock lock(parsing);
    parser_ = std::make_unique<Parser>();
    auto& [engine, names, values, usedConstants] = *parser_;
    names = arguments;
    names.insert(names.end(), constantNames().begin(), constantNames().end());
    values.assign(names.size(), 1.0);
    if (assigns(text)) {
        throw InputError("a formula has no \"=\"; give only its right side");
    }
    try {
        // The optimiser turns (k + 1)/3 into k/3 + 1/3, which falls just short of a whole number.
        engine.EnableOptimizer(false);
        engine.DefineFun("log", +[](double x) { return std::log(x); });
        engine.DefineFun("ceil", +[](double x) { return std::ceil(x); });
        engine.DefineFun("floor", +[](double x) { return std::floor(x); });
        for (std::size_t i = 0; i < names.size(); ++i) {
            engine.DefineVar(names[i], &values[i]);
        }
        engine.SetExpr(text);
        for (const auto& [name, address] : engine.GetUsedVar()) {
            const auto index = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
            if (index == names.size()) {
                throw InputError("the name " + inQuotes(name) + " is unknown; a formula can use " +
                                 joined(names));
            }
            if (index >= arguments.size()) {
                usedConstants.push_back(index);
            }
        }
        engine.Eval();
    } catch (const mu::Parser::exception_type& error) {
        throw InputError("not a number or a formula such as 1/(4*L): " + error.GetMsg());
    }
    if (engine.GetNumResults() != 1) {
        throw InputError("a formula gives one value; write decimals with a point");
    }
}

Expression::Expression(Expression&&) noexcept = default;
Expression& Expression::operator=(Expression&&) noexcept = default;
Expression::~Expression() = default;

void Expression::bindConstants(const ConstantLookup& lookup) {
    for (const std::size_t index : parser_->usedConstants) {
        parser_->values[index] = lookup(parser_->names[index]);
    }
}

double Expression::evaluate(std::initializer_list<double> arguments) {
    std::ranges::copy(arguments, parser_->values.begin());
    return parser_->engine.Eval();
}

} // namespace crescendo
