/** Whether a core is left for hashing. If not, handing a block to another thread only adds a copy and two wake-ups. */
export function hasSpareCore(): boolean {
  const cores =
    globalThis.navigator?.hardwareConcurrency ??
    globalThis.process?.getBuiltinModule?.('node:os').availableParallelism() ??
    1
  return cores > 1
}
