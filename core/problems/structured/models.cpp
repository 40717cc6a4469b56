#include "core/problems/structured/models.h"

namespace crescendo {

StructuredKind chainCrfKind();
StructuredKind gridCrfKind();
StructuredKind seismicKind();

const std::vector<StructuredKind>& structuredKinds() {
    static const std::vector<StructuredKind> kinds{chainCrfKind(), gridCrfKind(), seismicKind()};
    return kinds;
}

} // namespace crescendo
