#pragma once

#include "core/methods/solver.h"
#include "core/support/files.h"

namespace crescendo {

/// Holds a run's rows in a file with no name, so that a long log takes no memory and leaves nothing behind.
class SampleFile final : public SampleLog {
public:
    explicit SampleFile(const std::filesystem::path& folder);

    void write(std::string_view role, RowSpan rows) override;

    /// Gives `log` all that was written.
    void replay(SampleLog& log) const;

private:
    [[noreturn]] void fail() const;

    std::filesystem::path folder_;
    FileHandle file_;
};

} // namespace crescendo
