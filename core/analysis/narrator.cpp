#include "core/analysis/narrator.h"

#include "core/support/errors.h"
#include "core/support/text.h"

namespace crescendo {

Narrator::Narrator(const Plan& plan, const CaseResults& results, const Comparison& comparison)
    : budget_(plan.budget), results_(results), comparison_(comparison) {
    invariant(!comparison.mayBeBest.empty(), "an answer has a leader");
}

const Judgement& Narrator::judgement(std::size_t index) const {
    const std::optional<Judgement>& judgement = standing(index).againstLeader;
    invariant(judgement.has_value(), "each complete run but the leader is judged");
    return *judgement;
}

std::optional<std::size_t> Narrator::runnerUp() const {
    const auto found = std::ranges::find_if(
        comparison_.ranking, [&](std::size_t index) { return standing(index).againstLeader.has_value(); });
    return found == comparison_.ranking.end() ? std::nullopt : std::optional(*found);
}

std::vector<std::size_t> Narrator::ties() const {
    std::vector<std::size_t> ties(comparison_.mayBeBest.begin() + 1, comparison_.mayBeBest.end());
    std::erase_if(ties, [&](std::size_t index) { return !comparison_.isNearLeader(standing(index)); });
    return ties;
}

std::optional<std::size_t> Narrator::easiestTie() const {
    const auto needed = [&](std::size_t index) { return judgement(index).verdict.repeatsNeeded; };
    std::vector<std::size_t> decidable = ties();
    if (comparison_.racesToGoodEnough()) {
        // Runs that so many repeats cannot tell apart are as good as each other for training a model.
        constexpr std::size_t mostWorthRunning = 30;
        std::erase_if(decidable, [&](std::size_t index) { return needed(index) > mostWorthRunning; });
    }
    // An imported curve keeps the repeats that it has, however many the others get.
    std::erase_if(decidable, [&](std::size_t index) {
        return needed(index) == 0 || results_.curves[index].isImported() ||
               results_.curves[leader()].isImported();
    });
    return decidable.empty() ? std::nullopt : std::optional(std::ranges::min(decidable, {}, needed));
}

std::size_t Narrator::repeatsNeeded() const {
    const std::optional<std::size_t> rival = easiestTie();
    return rival ? judgement(*rival).verdict.repeatsNeeded : 0;
}

std::string Narrator::listed(const std::vector<std::size_t>& runs) const {
    constexpr std::size_t mostNamed = 3;
    std::vector<std::string> labels;
    std::ranges::transform(runs, std::back_inserter(labels), [&](std::size_t index) { return label(index); });
    return listedInWords(labels, mostNamed);
}

std::string Narrator::costText(std::size_t index, int digits) const {
    const std::string passes = passesText(standing(index).passesToConverge, digits);
    return comparison_.cost == Quantity::Passes ? passes
                                                : updatesText(standing(index).cost) + " (" + passes + ")";
}

std::string Narrator::budgetText() const {
    if (budget_.iterations + budget_.seconds == 0) {
        return "in " + passesText(budget_.passes);
    }
    if (budget_.passes + budget_.seconds == 0) {
        return "in " + counted(static_cast<std::size_t>(budget_.iterations), "iteration");
    }
    if (budget_.passes + budget_.iterations == 0) {
        return "in " + formatRounded(budget_.seconds) + " s";
    }
    return "within the budget";
}

std::string Narrator::noun() const {
    std::string name = infoOf(comparison_.quantity).key;
    std::ranges::replace(name, '_', ' ');
    return (comparison_.quantity == Quantity::Objective ? "an " : "a ") + name;
}

std::string Narrator::valueText(double value) const {
    const int digits = comparison_.resolution > 0 ? 2 : 5;
    return noun() + " of " + formatRounded(value, digits);
}

std::string Narrator::onMoreRepeats() const {
    if (repeats() == 1) {
        return " One repeat cannot tell that from luck; five can.";
    }
    const std::optional<std::size_t> easiest = easiestTie();
    if (!easiest) {
        return {};
    }
    const std::string outcome =
        ties().size() > 1 ? "show whether " + label(*easiest) + " is really behind." : "decide it.";
    return " " + std::to_string(repeatsNeeded()) + " repeats would probably " + outcome;
}

std::optional<Narrator::Timing> Narrator::timing() const {
    const auto seconds = [&](std::size_t index) { return standing(index).secondsToTarget.median; };
    const auto isTimed = [&](std::size_t index) {
        const CurveResult& result = *results_.curves[index].result;
        return result.complete() && result.repeats[0].sideBySide == 1 && seconds(index) > 0 &&
               seconds(index) < infinity;
    };
    std::vector<std::size_t> others = comparison_.ranking;
    std::erase_if(others, [&](std::size_t index) { return index == leader() || !isTimed(index); });
    if (others.empty() || !isTimed(leader())) {
        return std::nullopt;
    }
    const Reference reference = results_.reference();
    const auto secondsOfRepeats = [&](std::size_t index) {
        return overRepeats(*results_.curves[index].result, [&](const RunResult& run) {
            return costToTarget(run, reference, comparison_.fullTarget(), Quantity::Seconds);
        });
    };
    const std::size_t quickest = std::ranges::min(others, {}, seconds);
    constexpr double tick = 1e-9;
    const PairedTest test(secondsOfRepeats(leader()), secondsOfRepeats(quickest),
                          {.floor = tick, .drift = std::log(timingDrift)});
    return Timing{quickest, test.verdict(real(others.size())).outcome, seconds(leader()) / seconds(quickest)};
}

std::string updatesText(double updates) {
    return counted(static_cast<std::size_t>(roundedTo(std::round(updates), 3)), "update");
}

std::string passesText(double passes, int digits) {
    const std::string number = formatRounded(passes, digits);
    return number + (number == "1" ? " pass" : " passes");
}

} // namespace crescendo
