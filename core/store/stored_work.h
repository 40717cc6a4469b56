#pragma once

#include "core/experiment/job.h"
#include "core/results/results.h"
#include "core/store/store.h"

namespace crescendo {

/// Raise this whenever a change alters any result by more than round-off, so that stored ones are not reused.
inline constexpr int numericsVersion = 1;

/// The finished work on one problem that a store holds. A key has the data's content, the problem, the
/// method's settings, the budget and the seed, and nothing about labels, colours or order.
class StoredWork {
public:
    /// With a null store, nothing is found and nothing is kept.
    StoredWork(std::shared_ptr<Store> store, const Dataset& data, const Settings& settings,
               const Problem::Definition& problem);

    bool isActive() const { return store_ != nullptr; }

    std::optional<Optimum> optimum() const;
    void keep(const Optimum& optimum) const;

    /// One candidate of a job, tuned on that many seeds.
    static std::string tuningKey(const Job& job, std::size_t candidate, std::size_t seeds);
    std::optional<Tuning> tuning(const std::string& key) const;
    void keep(const std::string& key, const Tuning& tuning) const;

    /// One repeat of a candidate: a key for each of the `steps` that replace its own, or else one key.
    static std::vector<std::string> runKeys(const Job& job, std::size_t candidate, std::size_t repeat,
                                            const Vector& steps);
    std::optional<RunResult> run(const std::string& key) const;
    void keep(const std::string& key, const RunResult& run) const;

private:
    std::shared_ptr<Store> store_;
    std::string problemKey_;
};

} // namespace crescendo
