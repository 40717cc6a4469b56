#include "core/support/large_vector.h"

#include "core/support/memory.h"

namespace crescendo {
namespace {

Vector withRoomFor(std::size_t size) {
    Vector values;
    values.reserve(size);
    preferHugePages(values.data(), size * sizeof(double));
    return values;
}

} // namespace

Vector largeZeros(std::size_t size) {
    Vector values = withRoomFor(size);
    values.resize(size);
    return values;
}

Vector largeCopy(const Vector& values) {
    Vector copy = withRoomFor(values.size());
    copy.assign(values.begin(), values.end());
    return copy;
}

} // namespace crescendo
