#include "compiler/lanes/llvm.hpp"

#include <dlfcn.h>

#include <memory>
#include <mutex>
#include <stdexcept>
#include <vector>

#include <fmt/core.h>
#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/TargetMachine.h>
#include <llvm/Config/llvm-config.h>

namespace hiss::compiler {
namespace {

void* address_of(const char* name) {
  static void* const library = dlopen(HISS_LLVM_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  void* const address = library != nullptr ? dlsym(library, name) : nullptr;
  if (address == nullptr) {
    throw std::runtime_error(fmt::format("compiled models need LLVM {}, but {} cannot be loaded",
                                         LLVM_VERSION_MAJOR, HISS_LLVM_LIBRARY));
  }
  return address;
}

/// A function of LLVM's C interface, by its name or by a macro for its name.
#define HISS_QUOTED(name) #name
#define HISS_LLVM(name) reinterpret_cast<decltype(&(name))>(address_of(HISS_QUOTED(name)))

template <class Pointer>
auto owned(Pointer pointer, void (*dispose)(Pointer)) {
  return std::unique_ptr<std::remove_pointer_t<Pointer>, void (*)(Pointer)>(pointer, dispose);
}

void check(LLVMBool has_failed, char* const& message) {
  if (has_failed != 0) throw std::runtime_error(fmt::format("LLVM fails: {}", message));
}

void check(LLVMErrorRef error) {
  if (error != nullptr) check(1, HISS_LLVM(LLVMGetErrorMessage)(error));
}

void initialise() {
  static std::once_flag once;
  std::call_once(once, [] {
    HISS_LLVM(LLVM_NATIVE_TARGETINFO)();
    HISS_LLVM(LLVM_NATIVE_TARGET)();
    HISS_LLVM(LLVM_NATIVE_TARGETMC)();
    HISS_LLVM(LLVM_NATIVE_ASMPRINTER)();
  });
}

const char* processor_of(numeric::InstructionSet set) {
  switch (set) {
    case numeric::InstructionSet::avx512: return "skylake-avx512";
    case numeric::InstructionSet::avx2: return "haswell";
    default: return "generic";
  }
}

}  // namespace

std::string target_of(numeric::InstructionSet set) {
  return fmt::format("LLVM {} for {} {}\n", LLVM_VERSION_STRING, LLVM_HOST_TRIPLE,
                     processor_of(set));
}

std::string compile_object(const std::string& text, numeric::InstructionSet set) {
  initialise();
  char* message = nullptr;
  LLVMTargetRef target = nullptr;
  check(HISS_LLVM(LLVMGetTargetFromTriple)(LLVM_HOST_TRIPLE, &target, &message), message);
  const auto machine = owned(
      HISS_LLVM(LLVMCreateTargetMachine)(target, LLVM_HOST_TRIPLE, processor_of(set), "",
                                         LLVMCodeGenLevelLess, LLVMRelocPIC, LLVMCodeModelSmall),
      HISS_LLVM(LLVMDisposeTargetMachine));
  const auto context = owned(HISS_LLVM(LLVMContextCreate)(), HISS_LLVM(LLVMContextDispose));

  LLVMModuleRef module = nullptr;  // the context owns it
  LLVMMemoryBufferRef source =
      HISS_LLVM(LLVMCreateMemoryBufferWithMemoryRange)(text.c_str(), text.size(), "lanes", 1);
  check(HISS_LLVM(LLVMParseIRInContext)(context.get(), source, &module, &message), message);
  check(HISS_LLVM(LLVMVerifyModule)(module, LLVMReturnStatusAction, &message), message);
  HISS_LLVM(LLVMDisposeMessage)(message);
  HISS_LLVM(LLVMSetTarget)(module, LLVM_HOST_TRIPLE);

  LLVMMemoryBufferRef output = nullptr;
  check(HISS_LLVM(LLVMTargetMachineEmitToMemoryBuffer)(machine.get(), module, LLVMObjectFile,
                                                       &message, &output),
        message);
  const auto object = owned(output, HISS_LLVM(LLVMDisposeMemoryBuffer));
  return {HISS_LLVM(LLVMGetBufferStart)(output), HISS_LLVM(LLVMGetBufferSize)(output)};
}

void* link_object(std::string_view object) {
  initialise();
  // Every object has the same name for its function, so each has a linker of its own.
  LLVMOrcLLJITRef jit = nullptr;
  check(HISS_LLVM(LLVMOrcCreateLLJIT)(&jit, nullptr));
  static std::mutex mutex;
  static auto* const kept =
      new std::vector<LLVMOrcLLJITRef>;  // its code runs until the process ends
  const std::scoped_lock lock(mutex);
  kept->push_back(jit);
  LLVMMemoryBufferRef copy =
      HISS_LLVM(LLVMCreateMemoryBufferWithMemoryRangeCopy)(object.data(), object.size(), "lanes");
  LLVMOrcJITDylibRef library = HISS_LLVM(LLVMOrcLLJITGetMainJITDylib)(jit);
  check(HISS_LLVM(LLVMOrcLLJITAddObjectFile)(jit, library, copy));
  LLVMOrcExecutorAddress address = 0;
  check(HISS_LLVM(LLVMOrcLLJITLookup)(jit, &address, "kernel"));
  return reinterpret_cast<void*>(address);  // NOLINT(*-int-to-ptr)
}

}  // namespace hiss::compiler
