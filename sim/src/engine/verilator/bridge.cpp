// The C interface of a compiled design. harness.rs fills in the copying of its ports.

#include "Vmodel.h"

// Verilator's runtime asks for this; the bench keeps the time.
double sc_time_stamp() { return 0; }

namespace {
struct Context : VerilatedContext {
    Context() { threads(1); }
};

struct Model {
    Context context;
    Vmodel top{&context};
    bool started = false;
};
}  // namespace

#define EXPORTED extern "C" __attribute__((visibility("default")))

EXPORTED void* dotclock_create() { return new Model; }

EXPORTED void dotclock_destroy(void* model) {
    // The runtime reaches a model's context through the thread, which may have run another since.
    Verilated::threadContextp(&static_cast<Model*>(model)->context);
    delete static_cast<Model*>(model);
}

EXPORTED void dotclock_step(void* opaque, const uint32_t* in, uint32_t* out) {
    Model& model = *static_cast<Model*>(opaque);
    Vmodel& top = model.top;
    if (!model.started) {
        // Every input starts low, as in rust-hdl's simulator.
        Verilated::threadContextp(&model.context);
        top.eval();
        model.started = true;
    }
    // copy in
    DOTCLOCK_EVAL;
    // copy out
}
