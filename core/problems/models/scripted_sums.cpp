#include "core/problems/models/scripted_sums.h"

#include "core/support/eigen_view.h"
#include "core/support/parallel.h"

namespace crescendo {

double ScriptedSums::add(RowSpan rows, const Vector& w, Vector& gradient, double* squaredNorms) {
    if (rows.empty()) {
        return 0;
    }
    Message request{{{"do", "add"},
                     {"weights", real(w.size())},
                     {"test", onTestRows_},
                     {"norms", squaredNorms != nullptr}}};
    request.append(std::span(w));
    request.append(rows);
    const Message reply = ScriptHosts::Lease(hosts_, stop_).ask(request);
    addWorkSeconds(reply.fields["seconds"].number());
    const Vector sums = reply.numbers();
    if (squaredNorms != nullptr) {
        *squaredNorms += sums.at(w.size() + 1);
    }
    const double loss = sums.at(w.size());
    view(gradient) += view(sums).head(eigenSize(w.size()));
    return loss;
}

} // namespace crescendo
