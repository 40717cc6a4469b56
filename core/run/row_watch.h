#pragma once

#include "core/methods/solver.h"

namespace crescendo {

/// Counts the uses of some evenly spread rows, and passes all rows on to another log if there is one.
class RowWatch final : public SampleLog {
public:
    RowWatch(std::size_t rows, SampleLog* next)
        : stride_(static_cast<RowIndex>((rows + mostRows - 1) / mostRows)),
          uses_((rows + stride_ - 1) / stride_),
          next_(next) {}

    void write(std::string_view role, RowSpan rows) override {
        for (const RowIndex row : rows) {
            if (row % stride_ == 0) {
                ++uses_[row / stride_];
            }
        }
        if (next_ != nullptr) {
            next_->write(role, rows);
        }
    }

    const Vector& uses() const { return uses_; }

private:
    /// As many as a small panel can show apart.
    static constexpr std::size_t mostRows = 60;

    RowIndex stride_;
    Vector uses_;
    SampleLog* next_;
};

} // namespace crescendo
