#pragma once

#include "core/results/results.h"
#include "core/store/keys.h"
#include "core/store/store.h"

namespace crescendo {

/// Raise this whenever a change alters any result by more than round-off, so that stored ones are not reused.
inline constexpr int numericsVersion = 2;

/// The finished work on one problem that a store holds. A key has the data's content, the problem, the
/// method's settings, the budget and the seed, and nothing about labels, colours or order.
class StoredWork {
public:
    /// With a null store, nothing is found and nothing is kept.
    StoredWork(std::shared_ptr<Store> store, const Dataset& data, const Settings& problem);

    bool isActive() const { return store_ != nullptr; }

    std::optional<Optimum> optimum() const;
    void keep(const Optimum& optimum) const;

    std::optional<Tuning> tuning(const std::string& key) const;
    void keep(const std::string& key, const Tuning& tuning) const;

    std::optional<RunResult> run(const std::string& key) const;
    void keep(const std::string& key, const RunResult& run) const;

private:
    std::shared_ptr<Store> store_;
    std::string problemKey_;
};

} // namespace crescendo
