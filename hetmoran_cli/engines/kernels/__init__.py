"""What the engines' kernels share: compiling, random numbers, arrows and threads."""
