// Methods that step along the mean gradient of a batch: gradient descent, SGD and growing batches.
#include "core/methods/estimators/first_order.h"
#include "core/methods/families.h"

namespace crescendo {
namespace {

using Memory = EngineSpec::Memory;

class BatchGradient final : public FirstOrderSolver {
public:
    BatchGradient(const FirstOrderSetup& setup, const SolverContext& context)
        : FirstOrderSolver(setup, context),
          schedule_(setup.options.value("schedule").empty()
                        ? nullptr
                        : makeSchedule(setup.options, "schedule", problem().rows())),
          fixedSize_(setup.options.value("batch").empty() ? problem().rows()
                                                          : setup.options.size("batch", problem().rows())),
          nested_(setup.options.is("sampling", "nested")),
          sampler_(setup.options.value("sampling").toPlainText(), problem().rows(), context.seed) {}

private:
    std::size_t nextSize() {
        return schedule_ ? schedule_->size(static_cast<std::size_t>(progress_.iterations), taken_)
                         : fixedSize_;
    }

    std::size_t nextWork() override { return nextSize(); }

    void plan(const Limit& limit) override {
        const bool adaptive = schedule_ && schedule_->adaptive();
        std::size_t size = 0;
        do {
            size = nextSize();
            sampler_.draw(nextRows(size));
            if (adaptive && size < problem().rows()) {
                inform(*schedule_, nextRows(size));
            }
            addIteration(plainStep(size), size);
            taken_ = nested_ ? std::max(taken_, size) : taken_ + size;
        } while (!adaptive && hasRoom(limit) && affords(limit, nextSize()));
        progress_.batch = real(size);
        progress_.sample = real(nested_ ? size : problem().rows());
    }

    std::vector<Branch> nextLaw() override { return {{1, plainStep(nextSize()), sampler_.law(nextSize())}}; }

    std::unique_ptr<Schedule> schedule_;
    std::size_t fixedSize_;
    bool nested_;
    BatchSampler sampler_;
    std::size_t taken_ = 0;
};

MethodPlan planStochastic(const Problem& problem, const Options& options) {
    if (options.given("batch")) {
        options.size("batch");
    }
    return FirstOrderSetup(problem, options, Memory::None, [&] { return 1 / problem.smoothness(); })
        .plan<BatchGradient>();
}

MethodPlan planDescent(const Problem& problem, const Options& options) {
    return FirstOrderSetup(problem, options, Memory::None, [&] { return 1 / options.constants()("L_full"); })
        .plan<BatchGradient>();
}

} // namespace

std::vector<Method> batchMethods() {
    return {
        {.name = "growing-batch",
         .title = "Growing batch",
         .family = family::growing,
         .summary = "SGD whose batches grow until it is gradient descent.",
         .formula = "y = the mean of gᵢ over qₖ rows",
         .source = "Friedlander and Schmidt 2012, Hybrid deterministic-stochastic methods for data fitting",
         .parameters =
             common::withStep("1/L", {common::schedule({{"kind", "recurrence"}}, "The batch sizes."),
                                      common::sampling({"uniform", "nested", "shuffle", "cyclic"})}),
         .plan = planStochastic},
        {.name = "sgd",
         .title = "SGD",
         .family = family::baseline,
         .summary = "Steps along the gradient of a few random rows.",
         .formula = "y = the mean of gᵢ over a batch",
         .source = "Robbins and Monro 1951; averaging by Polyak and Juditsky 1992",
         .parameters = common::withStep("1/L", {common::batch(),
                                                {.key = "average",
                                                 .title = "Average",
                                                 .kind = Kind::Flag,
                                                 .fallback = false,
                                                 .help = "Reports the mean of the iterates w₁ … wₖ."},
                                                common::sampling()}),
         .plan = planStochastic},
        {.name = "gd",
         .title = "GD",
         .family = family::baseline,
         .summary = "Gradient descent, with a whole pass for every step.",
         .formula = "y = the mean of gᵢ over all rows",
         .source = "Cauchy 1847",
         .parameters = common::withStep("1/L_full", {}),
         .plan = planDescent},
    };
}

} // namespace crescendo
