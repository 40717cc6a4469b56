#pragma once

#include "core/problems/problem.h"
#include "core/scripts/script_host.h"

namespace crescendo {

/// A user's PyTorch module, which lives in the processes of crescendo_host/torch_host.py.
///
/// Its w is the module's whole state: the penalised parameters, the biases, the buffers and frozen
/// parameters, and last the seed that the module was made with. Any process can therefore measure any
/// iterate, which it does in eval mode.
class TorchProblem final : public Problem {
public:
    /// `facts` are the host's answer to "describe".
    TorchProblem(Definition definition, std::shared_ptr<ScriptHosts> hosts, Settings facts, double dataBytes)
        : Problem(std::move(definition)),
          hosts_(std::move(hosts)),
          facts_(std::move(facts)),
          dataBytes_(dataBytes) {}

    const std::shared_ptr<ScriptHosts>& hosts() const { return hosts_; }

    /// Whether the script defines data() in vain, as the experiment names other data.
    bool passesOverOwnData() const { return facts_["unused_data"].flag(); }

    Vector startingPoint(std::uint64_t seed) const override;
    std::unique_ptr<BatchEvaluator> evaluator(std::stop_token stop) const override;
    std::vector<Measurement> measure(std::span<const Vector> iterates, MeasureRequest request,
                                     const std::stop_token& stop) const override;
    Vector testLosses(const Vector& w, const std::stop_token& stop) const override;
    double rowCost() const override;
    double evaluatorBytes() const override;

private:
    /// The loss of each training or test row, and after them the number of errors.
    Vector score(const Vector& w, bool onTestRows, const std::stop_token& stop) const;
    double findFullSmoothness(const std::stop_token& stop) const override;

    std::shared_ptr<ScriptHosts> hosts_;
    Settings facts_;
    double dataBytes_;
};

} // namespace crescendo
