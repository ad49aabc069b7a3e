// `C precise` and `C extends B`.
#include "solver/claims/claims.h"

namespace handoff {

Goal precision_goal(const Contract& contract, const Bounds& bounds) {
  return {"precision/" + contract.name, contract.name + " is precise", Precision{&contract},
          bounds};
}

Goal extension_goal(const Contract& contract, const Contract& base, const Bounds& bounds) {
  return {"extension", contract.name + " extends " + base.name, Extension{&contract, &base},
          bounds};
}

} // namespace handoff
