#include "app/commands.h"
#include "core/methods/catalogue.h"
#include "core/methods/updates/update_rule.h"
#include "core/problems/models/models.h"
#include "core/problems/structured/models.h"
#include "core/schedules/schedule.h"

#include <iostream>

namespace crescendo::app {
namespace {

void print(const Parameter& parameter) {
    std::cout << "    " << parameter.key
              << (parameter.fallback.empty() ? "" : " = " + parameter.fallback.toToml())
              << (parameter.required ? " (required)" : "") << "\n        " << parameter.help
              << "\n        Takes " << parameter.expectation() << ".\n";
}

bool everyMethodHas(const Parameter& parameter) {
    return std::ranges::all_of(methods(), [&](const Method& method) {
        return findParameter(method.parameters, parameter.key) != nullptr;
    });
}

void printUpdateRules() {
    std::cout << "\nUPDATE RULES\n";
    for (const UpdateRule& rule : std::span(updateRules()).subspan(1)) {
        std::cout << '\n'
                  << rule.name << ": " << rule.formula << "\n  " << rule.summary
                  << "\n  The automatic step is " << rule.stepFormula << ".\n  Source: " << rule.source
                  << '\n';
    }
}

void printProblems() {
    std::cout << "\nLOSSES\n";
    for (const LossKind& kind : lossKinds()) {
        std::cout << '\n' << kind.name << ": " << kind.formula << "\n  Source: " << kind.source << '\n';
        std::ranges::for_each(kind.parameters, print);
    }
    for (const StructuredKind& kind : structuredKinds()) {
        std::cout << '\n' << kind.name << ": " << kind.formula << "\n  Source: " << kind.source << '\n';
    }
    std::cout << "\nMODELS\n";
    for (const ModelKind& kind : modelKinds()) {
        std::cout << '\n' << kind.name << ": " << kind.formula << '\n';
        std::ranges::for_each(kind.parameters, print);
    }
}

} // namespace

int methodsCommand() {
    std::cout << "METHODS\n";
    std::vector<Method> all = methods();
    std::ranges::copy(ownMethods(), std::back_inserter(all));
    for (const Method& method : all) {
        std::cout << '\n'
                  << method.name << ": " << method.title << "\n  " << method.summary << "\n  "
                  << method.formula << "\n  Source: " << method.source << '\n';
        for (const Parameter& parameter : method.parameters) {
            if (!everyMethodHas(parameter)) {
                print(parameter);
            }
        }
    }
    std::cout << "\nKEYS OF EVERY RUN\n\n";
    for (const Parameter& parameter : std::span(methods()[0].parameters).subspan(1)) {
        if (everyMethodHas(parameter)) {
            print(parameter);
        }
    }
    std::cout << "\nSCHEDULES\n";
    for (const ScheduleKind& kind : scheduleKinds()) {
        std::cout << '\n' << kind.name << ": " << kind.formula << "\n  " << kind.summary << '\n';
        std::ranges::for_each(std::span(kind.parameters).subspan(1), print);
    }
    printUpdateRules();
    printProblems();
    return 0;
}

} // namespace crescendo::app
