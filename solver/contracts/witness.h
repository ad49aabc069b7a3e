// Has the reference interpreter confirm what the solver found against a contract.
//
// Each function gives the witness its sentence, or throws Undecided if it shows nothing.
#pragma once

#include "solver/contracts/checks.h"

namespace handoff {

void confirm_imprecision(const Model& model, const MethodContract& method, const Bounds& bounds,
                         ContractWitness& witness);

void confirm_no_extension(const Model& model, const MethodContract& method,
                          const MethodContract& base, const std::string& base_name,
                          const Bounds& bounds, ContractWitness& witness);

} // namespace handoff
