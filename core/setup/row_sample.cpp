#include "core/setup/row_sample.h"

#include "core/data/matrix_builder.h"
#include "core/support/random.h"

namespace crescendo {

std::vector<RowIndex> shuffledSample(std::size_t rows, std::size_t most) {
    const std::size_t count = std::min(rows, most);
    std::vector<RowIndex> sample;
    Random random(0, Stream::Probe);
    for (std::size_t k = 0; k < count; ++k) {
        // Anywhere in its stretch, as a file's classes may take turns.
        const std::size_t first = k * rows / count;
        const std::size_t end = (k + 1) * rows / count;
        sample.push_back(static_cast<RowIndex>(first + random.below(end - first)));
        std::swap(sample[k], sample[random.below(k + 1)]);
    }
    return sample;
}

LabelledRows rowsAt(const LabelledRows& all, RowSpan chosen) {
    MatrixBuilder builder(all.matrix.features());
    Vector labels;
    for (const RowIndex row : chosen) {
        all.matrix.forEachEntry(row, [&](std::size_t j, double value) { builder.add(j, value); });
        builder.endRow();
        labels.push_back(all.labels[row]);
    }
    return {builder.finish(), labels};
}

} // namespace crescendo
