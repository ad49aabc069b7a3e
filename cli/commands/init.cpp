// `handoff init`: writes the model that `check` would infer for a source file.
#include "cli/command.h"
#include "cli/shared_options.h"
#include "driver/inference/inference.h"
#include "driver/inference/spelling.h"
#include "report/terminal/verdicts.h"
#include "support/output_file.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Path.h>

namespace handoff {
namespace {

class InitCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"init", "FILE.c", "write a model of a C or C++ file, for you to edit", 1, 1};
  }

  void declare(OptionTable& options) override {
    options.text("output", "FILE", output_,
                 "the new file, or - for standard output; by default FILE.own, beside the source");
    options.abbreviate('o');
    declare_options(options, source_);
  }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    const std::string& source = operands.front();
    if (!is_source_file(source))
      return file_error(source, "init takes a C or C++ file, such as queue.c or queue.cpp");
    llvm::SmallString<128> beside(source);
    llvm::sys::path::replace_extension(beside, "own");
    const std::string path = output_.empty() ? beside.str().str() : output_;
    const bool is_printed = path == "-";
    if (!is_printed)
      if (llvm::Error error = check_creatable(path))
        return failure(llvm::toString(std::move(error)) + "; name a new file with -o");

    inference::Inference inferred;
    if (llvm::Error error = inferred.infer(source, source_)) return error;
    if (auto model = inferred.load({}); !model) return model.takeError();
    auto text = inferred.text_for(llvm::sys::path::parent_path(path).str());
    if (!text) return text.takeError();
    if (!is_printed)
      if (llvm::Error error = create_file(path, *text)) return error;
    if (llvm::Error error = print(is_printed ? *text : describe(path, inferred.summary())))
      return error;
    return ExitStatus::verified;
  }

private:
  static std::string describe(const std::string& path, const InferredModel& model) {
    Page page(ColorChoice::automatic);
    page.paragraph("", "Wrote " + path + ".");
    show_inferred_contract(page, model);
    page.line(printable("Edit it, and run: handoff check " + inference::spell_word(path)));
    return page.text();
  }

  std::string output_;
  SourceOptions source_;
};

} // namespace

std::unique_ptr<Subcommand> make_init_command() { return std::make_unique<InitCommand>(); }

} // namespace handoff
