// libFuzzer's entry into the model parser: any bytes give a well-formed model or a located error.
#include "../frontend/own/well_formed.h"
#include "frontend/load.h"
#include "frontend/text/text_file.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  // No other file is ever opened: absolute paths are skipped, and relative ones start nowhere.
  if (handoff::decode_text({data, size}).find("\"/") != std::string::npos) return 0;
  auto model = handoff::load_model_text("/dev/null/fuzz.own", {data, size});
  if (!model) {
    if (llvm::toString(model.takeError()).find('^') == std::string::npos)
      llvm::report_fatal_error("an error without a caret");
  } else if (const std::string defect = handoff::model_defect(*model); !defect.empty()) {
    llvm::report_fatal_error(llvm::Twine(defect));
  }
  return 0;
}
