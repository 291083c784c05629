"""The compiled code behind `CompiledModel`: all SIMD and LLVM. Only `antenna` may import it."""
