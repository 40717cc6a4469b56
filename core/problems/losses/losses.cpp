#include "core/problems/losses/losses.h"

namespace crescendo {

LossKind logisticLoss();
LossKind squaredLoss();
LossKind multinomialLoss();
LossKind huberLoss();
LossKind squaredHingeLoss();

const std::vector<LossKind>& lossKinds() {
    static const std::vector<LossKind> kinds{logisticLoss(), squaredLoss(), multinomialLoss(), huberLoss(),
                                             squaredHingeLoss()};
    return kinds;
}

const LossKind& usualLoss(const Dataset& data) {
    Labels labels = Labels::Numbers;
    if (data.looksCategorical) {
        labels = data.classes.size() > 2 ? Labels::Classes : Labels::TwoClasses;
    }
    return *std::ranges::find(lossKinds(), labels, &LossKind::labels);
}

} // namespace crescendo
