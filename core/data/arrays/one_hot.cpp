#include "core/data/arrays/one_hot.h"

namespace crescendo {

std::optional<Vector> classesOfOneHot(const Matrix& matrix, std::size_t first) {
    Vector classes;
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        bool isSound = true;
        matrix.forEachEntry(i, [&](std::size_t j, double value) {
            if (value == 1) {
                classes.push_back(real(first + j));
            }
            isSound = isSound && (value == 1 || value == 0 || value == -1);
        });
        if (!isSound || classes.size() != i + 1) {
            return std::nullopt;
        }
    }
    return classes;
}

} // namespace crescendo
