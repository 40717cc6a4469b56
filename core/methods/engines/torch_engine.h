#pragma once

#include "core/methods/engines/engine.h"
#include "core/problems/models/torch_problem.h"

namespace crescendo {

/// Has the process of a PyTorch model take plain steps with torch.optim. For each block, only the rows and
/// the step sizes go there; the weights come back when they are asked for.
class TorchEngine final : public Engine {
public:
    static bool serves(const Problem& problem) { return problem.definition().model == torchModelName; }
    static EngineTraits traits(const Problem& problem);

    TorchEngine(const TorchProblem& problem, const EngineSpec& spec, const std::stop_token& stop);

    void run(std::span<Step> steps, RowSpan rows) override;
    Vector reportedWeights(std::size_t column) override;
    void read(Vector& weights, Vector& sum) override;
    Moments moments(RowSpan rows, bool lessStored) override;

    void fillTable(RowSpan /*rows*/) override { refuseMemory(); }
    void setAnchor(RowSpan /*rows*/) override { refuseMemory(); }
    void mark() override { refuseMemory(); }
    void returnToMark() override { refuseMemory(); }

private:
    static void refuseMemory();
    Vector weights(bool asReported);

    const TorchProblem& problem_;
    std::stop_token stop_;
    ScriptHosts::Lease host_;
};

} // namespace crescendo
