#pragma once

#include "core/problems/problem.h"
#include "core/settings/value.h"

// The runs that the advice is chosen from. All have their steps still to be tuned.
namespace crescendo {

class Contenders {
public:
    /// `own` has the user's keys. Throws a SettingError if they are not those of SGD.
    Contenders(const Problem& problem, const Settings& own, bool tunesOnTestRows);

    Settings constant(double batch) const;

    /// Powers of two, from the smallest that is affordable.
    Vector batchSizes() const;
    double usualBatch() const;

    std::vector<Settings> decaying(double batch) const;

    /// Around the best constant batch, which takes that many passes.
    std::vector<Settings> growing(double batch, double passes) const;

private:
    const Problem& problem_;
    Settings base_;
};

} // namespace crescendo
