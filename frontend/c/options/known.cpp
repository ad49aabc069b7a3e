// What Handoff knows of the options of GCC and Clang.
#include "frontend/c/options/known.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::c {
namespace {

using enum Treatment;

/// The first that fits is taken.
const std::vector<ValuedOption>& valued_options() {
  static const std::vector<ValuedOption> table{
      {"-D", passed, "-D"},
      {"--define-macro", passed, "-D"},
      {"-U", passed, "-U"},
      {"--undefine-macro", passed, "-U"},
      {"-I", passed, "-I", true},
      {"--include-directory", passed, "-I", true},
      {"-isystem-after", refused},
      {"-isystem", passed, "-isystem", true},
      {"-iquote", passed, "-iquote", true},
      {"-idirafter", passed, "-idirafter", true},
      {"--include-directory-after", passed, "-idirafter", true},
      {"-include-pch", refused},
      {"-include", passed, "-include", true},
      {"--include", passed, "-include", true},
      {"-imacros", passed, "-imacros", true},
      {"--imacros", passed, "-imacros", true},
      {"-isysroot", passed, "-isysroot", true},
      {"--sysroot", passed, "--sysroot=", true},
      {"--std", passed, "-std="},
      {"--target", passed, "--target="},
      {"-target", passed, "--target="},
      {"-Xclang", forwards},
      {"-Xpreprocessor", forwards},
      {"-Xlinker", ignored},
      {"-Xassembler", ignored},
      {"--param", ignored},
      {"-L", ignored},
      {"-l", ignored},
      {"-mllvm", refused},
      {"--config", refused},
      {"-x", refused},
      {"-o", output},
      {"--output", output},
      {"-MF", output},
      {"-MT", output},
      {"-MQ", output},
      {"-MJ", output},
      {"-dumpdir", output},
      {"-dumpbase-ext", output},
      {"-dumpbase", output},
      {"--serialize-diagnostics", output},
  };
  return table;
}

/// Names are separated by spaces, and a final * stands for any ending. `-fx` and `-mx` also stand
/// for `-fno-x` and `-mno-x`. The first row that fits is taken.
struct OptionRow {
  Treatment treatment;
  llvm::StringRef names;
};

const std::vector<OptionRow>& option_rows() {
  static const std::vector<OptionRow> table{
      {ignored, "-fno-merge-all-constants"},
      {refused, "-fno-signed-bitfields -fmerge-all-constants"},
      {passed, "-fno-inline -fstrict-overflow"},
      {forwards, "-Wp,*"},
      {optimises, "-O -O0 -O1 -O2 -O3 -O4 -O5 -O6 -O9 -Og -Os -Oz -Ofast --optimize"},
      {sanitises, "-fsanitize=*"},
      {output, "-M -MM -MD -MMD -MP -MG -save-temps* --save-temps* --coverage -fprofile-arcs "
               "-ftest-coverage -fprofile-generate* -fprofile-instr-generate* -fcoverage-* "
               "-fdump-* -fstack-usage -fcallgraph-info* -fopt-info* -ftime-trace* "
               "-fsave-optimization-record* -gsplit-dwarf*"},
      // Tuning that would pass for a feature of the processor below.
      {ignored, "-mavx256-* -msse2avx -msseregparm"},
      // The language.
      {passed, "-std=* -ansi -pthread -nostdinc -nostdlibinc -nobuiltininc -undef -trigraphs "
               "-ftrigraphs -fdigraphs -fsigned-char -funsigned-char -fshort-enums -fshort-wchar "
               "-fpack-struct -fpack-struct=* -fwrapv -ftrapv -fstrict-aliasing -fgnu89-inline "
               "-fms-extensions -fdeclspec -fasm -fgnu-keywords -fgnuc-version=* -ffreestanding "
               "-fhosted -fbuiltin -fno-builtin-* -fdollars-in-identifiers -fopenmp -ffast-math "
               "-ffinite-math-only -ftrivial-auto-var-init=* -mms-bitfields"},
      {only_cpp,
       "-fexceptions -fcxx-exceptions -frtti -fthreadsafe-statics -fsized-deallocation "
       "-faligned-new -faligned-allocation -felide-constructors -fchar8_t -faccess-control "
       "-foperator-names -fcheck-new -ftemplate-depth* -fconstexpr-depth=* "
       "-fconstexpr-steps=* -nostdinc++"},
      {ignored, "-stdlib=libstdc++ -fuse-cxa-atexit -fconcepts* -ftemplate-backtrace-limit=* "
                "-fconstexpr-* -fstrict-enums -fimplicit-templates -fimplicit-inline-templates"},
      // The target.
      {passed, "-march=* -mcpu=* -m64 -masm=* -mcx16 -mmmx -m3dnow -msse* -mssse3 -mavx* -mamx-* "
               "-mbmi -mbmi2 -mpopcnt -mlzcnt -mfma -mfma4 -mf16c -maes -mvaes -mpclmul -msha "
               "-mvpclmulqdq -mgfni -mcrc32 -madx -mmovbe -mrdrnd -mrdseed -mrdpid -mrtm -mfxsr "
               "-mxsave* -mfsgsbase -mprfchw -mclflushopt -mclwb -mcldemote -mwaitpkg -mmovdiri "
               "-mmovdir64b -msahf -mserialize -mshstk -mpku -m80387 -mgeneral-regs-only"},
      {incidental, "-fPIC -fpic -fPIE -fpie -fstack-protector -fstack-protector-strong "
                   "-fstack-protector-all -fcf-protection -fcf-protection=*"},
      {passed, "-fcommon"},
      // Messages, debug information and linking.
      {ignored, "-c -S -pipe -v -H -w -W* -R* -pedantic* --pedantic* -Qunused-arguments -g -g0 -g1 "
                "-g2 -g3 -ggdb* -gdwarf* -gz* -gline-* -gcolumn-info -gno-* -grecord-* -gfull "
                "-glldb -gstrict-dwarf -gbtf -gctf* -ggnu-pubnames -gpubnames -p -pg -s -shared* "
                "-static* -pie -no-pie -rdynamic -nostdlib -nostartfiles -nodefaultlibs "
                "-no-canonical-prefixes -fuse-ld=* -fuse-linker-plugin -fdiagnostics-* "
                "-fcolor-diagnostics -fansi-escape-codes -fcaret-diagnostics -fshow-* "
                "-fmessage-length=* -fmax-errors=* -ferror-limit=* -fmacro-backtrace-limit=* "
                "-ftrack-macro-expansion* -fanalyzer* -fdebug-* -ffile-prefix-map=* "
                "-fmacro-prefix-map=* -ffile-compilation-dir=* -fvar-tracking* -feliminate-* "
                "-fdwarf* -fstandalone-debug -flimit-debug-info -frecord-* -fident -fverbose-asm "
                "-frandom-seed=* -fworking-directory -fcanonical-system-headers -fpch-* "
                "-fpermissive -finput-charset=UTF-8 -finput-charset=utf-8 -fexec-charset=UTF-8 "
                "-fexec-charset=utf-8 -fsigned-bitfields -flax-vector-conversions* -fsanitize-*"},
      // How code is laid out and hardened. A throw is a violation, so unwinding does not matter.
      {ignored,
       "-fvisibility* -fplt -fsemantic-interposition -ffunction-sections -fdata-sections "
       "-fzero-initialized-in-bss -fnon-call-exceptions -funwind-tables "
       "-fasynchronous-unwind-tables -fomit-frame-pointer -ftls-model=* -femulated-tls "
       "-fstack-clash-protection -fstack-check* -fstack-protector-explicit -fsplit-stack "
       "-fzero-call-used-regs=* -fharden-* -fpatchable-function-entry=* -faddrsig "
       "-fintegrated-as -fkeep-* -ftoplevel-reorder -fconserve-stack -fstack-reuse=* "
       "-fstrict-flex-arrays* -mtune=* -mcmodel=* -mred-zone -momit-leaf-frame-pointer "
       "-mfentry -mrecord-mcount -mnop-mcount -mindirect-branch* -mfunction-return=* "
       "-mretpoline* -mharden-sls=* -mstackrealign -mstack-protector-* -mtls-* "
       "-mpreferred-stack-boundary=* -mincoming-stack-boundary=* -mprefer-* -malign-loops* "
       "-malign-jumps* -malign-functions* -malign-branch* -mbranch* -mvzeroupper "
       "-maccumulate-outgoing-args -minline-* -mskip-rax-setup -moutline-atomics"},
      // Optimisations, and floating point, which is refused anyway.
      {ignored, "-fdelete-null-pointer-checks -fno-allow-store-data-races "
                "-faggressive-loop-optimizations -flto* -ffat-lto-objects -fwhole-program "
                "-finline* -fpartial-inlining -fearly-inlining -funroll-* -fpeel-loops "
                "-funswitch-loops -fsplit-* -ftree-* -fipa-* -floop-* -fgraphite* -fsched* "
                "-fgcse* -fcse-* -fvect* -fslp-vectorize -falign-* -freorder-* -fmerge-* "
                "-fjump-tables -foptimize-* -fexpensive-optimizations -fstrength-reduce "
                "-fprefetch-loop-arrays -fpredictive-commoning -frename-registers -fweb -ftracer "
                "-fpeephole* -fif-conversion* -fcrossjumping -fdefer-pop -fdce -fdse -fivopts "
                "-fira-* -fshrink-wrap* -fthread-jumps -fcaller-saves -fmodulo-sched* "
                "-fguess-branch-probability -fbranch-probabilities -fdevirtualize* "
                "-funit-at-a-time -flifetime-dse* -fisolate-erroneous-paths-* -fprofile-* "
                "-fbuiltin-* -fopenmp-simd -fmath-errno -ftrapping-math -frounding-math "
                "-fsigned-zeros -fsignaling-nans -fassociative-math -freciprocal-math "
                "-funsafe-math-optimizations -ffp-* -fexcess-precision=* -ffloat-store -fcx-* "
                "-mfpmath=* -mieee-fp -mrecip*"},
  };
  return table;
}

bool is_listed(llvm::StringRef names, llvm::StringRef option) {
  for (llvm::StringRef name : llvm::split(names, ' '))
    if (name.consume_back("*") ? option.take_front(name.size()) == name : option == name)
      return true;
  return false;
}

} // namespace

const ValuedOption* find_valued_option(llvm::StringRef argument) {
  for (const ValuedOption& option : valued_options()) {
    llvm::StringRef rest = argument;
    // A long option is parted from its value by = or a space.
    if (rest.consume_front(option.name) &&
        (option.name[1] != '-' || rest.empty() || rest[0] == '='))
      return &option;
  }
  return nullptr;
}

bool renames_symbols(llvm::StringRef option) {
  // The linker takes one dash or two, and any unambiguous start of a name.
  return option.consume_front("-") &&
         is_listed("wr wra wrap defs defsy defsym", option.ltrim('-').split('=').first);
}

Treatment treatment_of(llvm::StringRef option) {
  std::string positive = option.str();
  if (positive.starts_with("-fno-") || positive.starts_with("-mno-")) positive.erase(2, 3);
  for (const auto& [treatment, names] : option_rows())
    if (is_listed(names, option) || is_listed(names, positive)) return treatment;
  return refused;
}

} // namespace handoff::c
