#pragma once

#include "core/problems/problem.h"
#include "core/scripts/script_host.h"

namespace crescendo {

/// Has a script's process add up the losses and gradients of rows.
class ScriptedSums final : public BatchEvaluator {
public:
    ScriptedSums(std::shared_ptr<ScriptHosts> hosts, bool onTestRows, std::stop_token stop)
        : hosts_(std::move(hosts)), onTestRows_(onTestRows), stop_(std::move(stop)) {}

    double add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) override;

private:
    std::shared_ptr<ScriptHosts> hosts_;
    bool onTestRows_;
    std::stop_token stop_;
};

} // namespace crescendo
